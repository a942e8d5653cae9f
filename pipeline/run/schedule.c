#include "run/schedule.h"

#include <math.h>

/* The reserve. Its parts were measured on the bundled datasets, and doubled for a busy machine. */
static const double DRAWING_SECONDS = 2.6; /* of one core; the charts are drawn side by side */
static const int MOST_DRAWING_CORES = 4;
static const double WRITING_SECONDS = 0.6; /* pages, publishing, and a solver that returns late */
static const double ASSESS_SECONDS_PER_BYTE = 4e-6, MOST_ASSESS_SECONDS = 10;
static const double ASSESS_GRACE_SECONDS = 0.5; /* what assess gets where the solvers left it nothing */
static const double SPARE_SHARE = 0.02;         /* of a long run, where it is not missed */
static const double MOST_RESERVE_SHARE = 0.65;  /* even the shortest run must get to solve */
static const double STRESS_SHARE = 0.08;        /* of the run; a repair gains little from more */

/* In a short run, the nominal plan can be further from the cheapest than the whole budget, while de-risking has most of
 * its gain within a second. */
static const double MOST_NOMINAL_SHARE = 0.72;
static const double MOST_REPORT_SHARE = 0.3; /* of the resolve stage */
static const double PLAN_OVERTIME = 0.5, WORK_OVERTIME = 1;
static const double SHEETS_OVERTIME = 1.5; /* enough for all plans of an ordinary run */

static double assess_seconds(const schedule *plan)
{
    return fmin(MOST_ASSESS_SECONDS, 0.1 + ASSESS_SECONDS_PER_BYTE * plan->input_bytes);
}

static double rendering_seconds(const schedule *plan)
{
    return WRITING_SECONDS + DRAWING_SECONDS / fmin(plan->cores, MOST_DRAWING_CORES);
}

static double unused_seconds(const schedule *plan, const stage_record *earlier, stage which)
{
    double left = plan->seconds;
    for (stage before = STAGE_CHECK; before < which; before++)
        left -= before == STAGE_STRESS && !isnan(plan->stress_extra) ? 0 : earlier[before].seconds;
    return left;
}

static double stress_share(const stage_record *earlier, stage which)
{
    return which > STAGE_MODEL ? fmax(STRESS_SHARE, earlier[STAGE_MODEL].needs.stress_share) : STRESS_SHARE;
}

double schedule_solving_seconds(const schedule *plan, const stage_record *earlier, stage which)
{
    if (isinf(plan->seconds) || (which == STAGE_STRESS && !isnan(plan->stress_extra)))
        return INFINITY;
    double reserve = assess_seconds(plan) + rendering_seconds(plan) + SPARE_SHARE * plan->seconds;
    reserve = fmin(reserve, MOST_RESERVE_SHARE * plan->seconds);
    if (plan->has_stress_test && which < STAGE_STRESS)
        reserve += stress_share(earlier, which) * (plan->seconds - reserve);
    return fmax(0, unused_seconds(plan, earlier, which) - reserve);
}

static double stress_allowance(const schedule *plan, const stage_record *earlier)
{
    if (!isnan(plan->stress_extra))
        return plan->stress_extra;
    if (!isnan(plan->work))
        return stress_share(earlier, STAGE_STRESS) * plan->work;
    return fmin(stress_share(earlier, STAGE_STRESS) * plan->seconds,
                schedule_solving_seconds(plan, earlier, STAGE_STRESS));
}

double schedule_allowance(const schedule *plan, const stage_record *earlier, stage which)
{
    bool counts_work = !isnan(plan->work);
    if (which == STAGE_STRESS)
        return stress_allowance(plan, earlier);
    if (which >= STAGE_ASSESS && counts_work)
        return fmin(assess_seconds(plan), plan->seconds * MOST_RESERVE_SHARE);
    if (which >= STAGE_ASSESS)
        return fmax(fmin(assess_seconds(plan), ASSESS_GRACE_SECONDS),
                    unused_seconds(plan, earlier, which) - rendering_seconds(plan));
    double left = counts_work ? plan->work : schedule_solving_seconds(plan, earlier, which), shares_left = 0;
    for (stage before = STAGE_CHECK; counts_work && before < which; before++)
        left -= earlier[before].work;
    for (stage later = which; later < STAGE_STRESS; later++)
        shares_left += plan->shares[later];
    left = fmax(0, left);
    double own = left * (plan->shares[which] > 0 ? plan->shares[which] / shares_left : 1);
    if (which == STAGE_NOMINAL && !counts_work)
        return fmax(own, fmin(earlier[STAGE_MODEL].needs.nominal_seconds, MOST_NOMINAL_SHARE * left));
    if (which == STAGE_RESOLVE && !counts_work)
        return own - fmin(earlier[STAGE_CUTS].needs.report_seconds, MOST_REPORT_SHARE * own);
    return own;
}

double schedule_overtime(const schedule *plan, stage which)
{
    if (which == STAGE_ASSESS)
        return SHEETS_OVERTIME;
    return isnan(plan->work) ? PLAN_OVERTIME : WORK_OVERTIME;
}
