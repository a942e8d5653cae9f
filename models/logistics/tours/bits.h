/* Rows with a bit for each point. */
#ifndef LOGISTICS_TOURS_BITS
#define LOGISTICS_TOURS_BITS

#include <stdbool.h>
#include <stdint.h>

static inline void bit_put(uint64_t *row, int point, bool is_set)
{
    uint64_t *word = &row[(unsigned)point / 64], bit = UINT64_C(1) << (unsigned)point % 64;
    *word = is_set ? *word | bit : *word & ~bit;
}

/* The last that is set at the point or before; -1 if there is none. */
static inline int bit_by(const uint64_t *row, int point)
{
    if (point < 0)
        return -1;
    int word = point / 64;
    uint64_t bits = row[word] & ~(~UINT64_C(1) << point % 64);
    while (!bits && word > 0)
        bits = row[--word];
    return bits ? 64 * word + 63 - __builtin_clzll(bits) : -1;
}

static inline int bit_after(const uint64_t *row, int words, int point)
{
    int word = point / 64;
    uint64_t bits = row[word] & (~UINT64_C(1) << point % 64);
    while (!bits && word + 1 < words)
        bits = row[++word];
    return bits ? 64 * word + __builtin_ctzll(bits) : -1;
}

#endif
