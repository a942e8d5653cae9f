/* Bounds on risk, by bisection over claims.
 *
 * In a plan whose risk is below L, no feature exceeds some F, so risk-weighted load <= F × trips on every departure.
 * If the relaxation with those rows costs more than the cap, the claim "risk >= L" is proven. A modest claim is proven
 * long before its LP is solved, so it comes first. All claims share one LP, which keeps its rows, columns and basis. */
#include "logistics/relax/risk_prover.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/cut_set.h"
#include "logistics/relax/state.h"

#define FIRST_CLAIM 0.1 /* of the least risk that is known to be out of reach of a proof */
#define EASY_STEP 1.3   /* the nearer a claim is to the truth, the longer it takes, so claims rise by no more */
#define RESOLUTION 1.03 /* bisection ends with so narrow a bracket */
#define HARD_STEP 1.04  /* then each claim needs rounding rows, and is this much bolder than the last */
#define NO_CLAIM 0.02   /* of the best plan's risk: a smaller bound says nothing */
#define SAME_CAP 1e-3   /* relative */

struct risk_prover {
    const problem *p;
    const measure *risk;
    relaxation *lp; /* NULL before the first claim */
    risk_floor floor;
    double cap;
    double claim;    /* being tested; 0 if none is */
    double too_bold; /* the least claim that failed without rounding rows */
    bool is_hard, is_done;
};

risk_prover *risk_prover_create(const problem *p, const measure *m, const risk_floor *known)
{
    risk_prover *s = NEW(risk_prover, 1);
    *s = (risk_prover){.p = p, .risk = m, .cap = -INFINITY};
    risk_floor_merge(&s->floor, known);
    double peak = least_peak(p);
    if (peak > 0)
        risk_floor_add(&s->floor, (risk_line){0, DBL_MAX, measure_tuple(m, &peak, 1, NULL)});
    return s;
}

void risk_prover_free(risk_prover *s)
{
    if (!s)
        return;
    relaxation_free(s->lp);
    risk_floor_free(&s->floor);
    free(s);
}

const risk_floor *risk_prover_floor(const risk_prover *s)
{
    return &s->floor;
}

static void choose_claim(risk_prover *s, double proven, double best)
{
    double high = fmin(s->too_bold, best);
    s->is_hard = high <= fmax(RESOLUTION * proven, NO_CLAIM * best);
    if (s->is_hard)
        s->claim = fmin(best, HARD_STEP * fmax(proven, NO_CLAIM * best));
    else
        s->claim = fmax(FIRST_CLAIM * high, fmin(EASY_STEP * proven, sqrt(proven * high)));
}

static void test_claim(risk_prover *s, meter *limit)
{
    if (!s->lp)
        s->lp = relaxation_create_within(s->p, s->risk, s->claim);
    relax_status status = relaxation_test_claim(s->lp, s->claim, s->cap, s->is_hard, limit);
    risk_floor_merge(&s->floor, relaxation_floor(s->lp));
    if (status == RELAX_STOPPED)
        return;
    if (risk_floor_at(&s->floor, s->cap) < s->claim) {
        s->too_bold = fmin(s->too_bold, s->claim);
        s->is_done = s->is_hard;
    }
    s->claim = 0;
}

bool risk_prover_run(risk_prover *s, double risk, double cap, meter *limit)
{
    if (fabs(cap - s->cap) > SAME_CAP * cap) {
        s->claim = 0;
        s->too_bold = INFINITY;
        s->is_done = false;
    }
    s->cap = cap;
    while (!s->is_done && risk_floor_at(&s->floor, cap) < risk) {
        if (meter_expired(limit))
            return false;
        if (s->claim == 0 || s->claim > risk)
            choose_claim(s, risk_floor_at(&s->floor, cap), risk);
        test_claim(s, limit);
    }
    return true;
}
