/* What the solvers did, for summary.json and the page on the method. */
#ifndef LOGISTICS_JOB_EFFORT
#define LOGISTICS_JOB_EFFORT

#include <stddef.h>

#include "base/stash.h"

typedef struct {
    double rounds, cuts, greedy_fallbacks;
    double search_moves;
    double cbc_calls, cbc_improvements;
    double cbc_gain, cbc_risk_gain;        /* the cost and the risk that those improvements took off */
    double offers, replays, refused_plans; /* each of the last is a fault in a method */
} effort;

typedef struct {
    const char *key, *label;
    size_t offset;
    bool is_count;
} effort_row;

extern const effort_row EFFORT_ROWS[]; /* ends in {0} */

static inline double *effort_at(const effort *done, const effort_row *row)
{
    return (double *)((char *)done + row->offset);
}

void effort_stash(stash *s, effort *done);

#endif
