#include "derisk/verdict.h"

#include <math.h>

#include "derisk/pool.h"

static const double NOISE = 2e-6;      /* relative: what solvers' tolerances and written figures account for */
static const double LEAST_FALL = 0.01; /* less is not worth a change of plan */
static const double AMPLE_FALL = 0.5;  /* so much is worth any price within the budget */

static bool falls(figure_pair f)
{
    return is_clearly_below(f.derisked, f.nominal, NOISE);
}

/* Unless the user has priced risk, its fall must outdo the rise in cost. */
static verdict_kind weigh(const evidence *e, figure_pair f)
{
    double fall = 1 - f.derisked / f.nominal, rise = e->risk_is_priced ? 0 : fmin(e->cost_rise, AMPLE_FALL);
    return fall >= fmax(LEAST_FALL, rise) - NOISE ? VERDICT_RECOMMENDED : VERDICT_NOT_WORTH_IT;
}

/* A fall is only a promise. Where a stress test was run, it must bear the promise out. */
static ruling judge_fall(const evidence *e, figure_pair f, verdict_reason fall)
{
    const stress_evidence *s = &e->stress;
    if (!s->was_run)
        return (ruling){weigh(e, f), fall};
    if (!s->shows_gain)
        return (ruling){VERDICT_NOT_WORTH_IT, BECAUSE_NO_GAIN_UNDER_STRESS};
    bool pays = s->saving >= s->price;
    if (!pays && s->saving_is_all && !e->risk_is_priced)
        return (ruling){VERDICT_NOT_WORTH_IT, BECAUSE_PRICE_EXCEEDS_SAVING};
    return (ruling){weigh(e, f), fall};
}

/* The first test that applies decides. */
static ruling judge_risk(const evidence *e)
{
    if (e->risk.nominal <= 0)
        return (ruling){VERDICT_NOTHING_FOUND, BECAUSE_NO_RISK};
    if (falls(e->risk))
        return judge_fall(e, e->risk, BECAUSE_RISK_FALLS);
    if (falls(e->tail))
        return judge_fall(e, e->tail, BECAUSE_TAIL_FALLS);
    if (e->is_proven)
        return (ruling){VERDICT_NOT_WORTH_IT, BECAUSE_NONE_EXISTS};
    return (ruling){VERDICT_NOTHING_FOUND, BECAUSE_NONE_FOUND};
}

ruling verdict_of(const evidence *e)
{
    if (e->previous_stands)
        return (ruling){VERDICT_RECOMMENDED, BECAUSE_PREVIOUS_STANDS};
    ruling r = judge_risk(e);
    return e->is_calmer && r.kind != VERDICT_RECOMMENDED ? (ruling){VERDICT_RECOMMENDED, BECAUSE_CALMER} : r;
}
