/* Four floats at a time, through the compilers' portable vector types. Rows are padded so that a loop may overrun. */
#ifndef LOGISTICS_QUAD_H
#define LOGISTICS_QUAD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { QUAD = 4 };
typedef float quad __attribute__((vector_size(16)));
typedef int quad_mask __attribute__((vector_size(16)));

static inline quad quad_of(float x)
{
    return (quad){x, x, x, x};
}

static inline quad quad_count_from(int t)
{
    return (quad){0, 1, 2, 3} + (float)t;
}

static inline quad quad_load(const float *from)
{
    quad x;
    memcpy(&x, from, sizeof x);
    return x;
}

static inline void quad_store(float *to, quad x)
{
    memcpy(to, &x, sizeof x);
}

static inline quad quad_choose(quad_mask which, quad yes, quad no)
{
    return (quad)(((quad_mask)yes & which) | ((quad_mask)no & ~which));
}

/* Sets to `value` those of to[0 … 3] that the mask selects. */
static inline void quad_store_ints(int *to, quad_mask which, int value)
{
    quad_mask x;
    memcpy(&x, to, sizeof x);
    x = (which & value) | (x & ~which);
    memcpy(to, &x, sizeof x);
}

static inline bool quad_any(quad_mask which)
{
    uint64_t halves[2];
    memcpy(halves, &which, sizeof which);
    return halves[0] | halves[1];
}

static inline quad quad_min(quad a, quad b)
{
#ifdef __SSE__ /* the innermost step of every search, which compilers do not fold into one instruction */
    return __builtin_ia32_minps(a, b);
#else
    return quad_choose(a < b, a, b);
#endif
}

static inline quad quad_max(quad a, quad b)
{
    return quad_choose(a > b, a, b);
}

static inline float quad_least(quad x)
{
    x = quad_min(x, (quad){x[2], x[3], x[0], x[1]});
    return x[0] < x[1] ? x[0] : x[1];
}

#endif
