/* Seeded random numbers (SplitMix64), the same on every machine. Any state is a valid seed. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} rng;

static inline uint64_t rng_next(rng *r)
{
    uint64_t z = r->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* In 0 … n − 1, for n > 0. */
static inline int rng_below(rng *r, int n)
{
    return (int)(((rng_next(r) >> 32) * (uint64_t)n) >> 32);
}

/* In [0, 1). */
static inline double rng_unit(rng *r)
{
    return (double)(rng_next(r) >> 11) * 0x1p-53;
}

static inline bool rng_chance(rng *r, double probability)
{
    return rng_unit(r) < probability;
}

/* In 0 … n − 1, each as likely as its weight. The weights lie `stride` bytes apart. */
static inline int rng_weighted(rng *r, const double *weights, int n, size_t stride)
{
    const char *bytes = (const char *)weights;
    double total = 0;
    for (int i = 0; i < n; i++)
        total += *(const double *)(bytes + (size_t)i * stride);
    double draw = total * rng_unit(r);
    int i = 0;
    while (i + 1 < n && (draw -= *(const double *)(bytes + (size_t)i * stride)) >= 0)
        i++;
    return i;
}

/* A row of an array of structs that have a member `weight`. */
#define RNG_ROW(r, table)                                                                                              \
    (&(table)[rng_weighted((r), &(table)->weight, (int)(sizeof(table) / sizeof *(table)), sizeof *(table))])

#endif
