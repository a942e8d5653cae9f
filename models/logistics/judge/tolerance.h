/* When two figures of replayed plans count as the same. Plan files hold weights to 1e-6, and all else follows. */
#ifndef LOGISTICS_JUDGE_TOLERANCE
#define LOGISTICS_JUDGE_TOLERANCE

#include <math.h>
#include <stdbool.h>

#define SAME_WEIGHT 1e-4   /* a demand may gather the rounding of a hundred rows */
#define SAME_FIGURE 2e-6   /* relative: of a cost or a risk */
#define BOUND_NOISE 1e-5   /* relative: how far solvers' tolerances can lift a bound above a plan */
#define SURE_ERRORS 2      /* a sampled difference must pass so many standard errors */
#define NOTABLE_SHARE 0.01 /* a figure that changes by less has not changed to speak of */

static inline bool clearly_above(double x, double y)
{
    return x > y + SAME_FIGURE * fabs(y) + 1e-6;
}

static inline bool same_figure(double x, double y)
{
    return !clearly_above(x, y) && !clearly_above(y, x);
}

#endif
