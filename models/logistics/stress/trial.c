#include "logistics/stress/trial.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/stress/strike.h"

static const double MONEY_NOISE = 1e-7;   /* relative */
static const double URGENCY_FACTOR = 100; /* times the plan's cost, for the lightest demand that had to arrive */

/* A plan from the strike on. Its replay is of `from->whole`. */
typedef struct {
    aftermath after;
    replan *from;
    plan rows;
    replay *played;
} recovery;

static void recovery_close(recovery *r)
{
    replay_free(r->played);
    plan_free(&r->rows);
    replan_free(r->from);
    aftermath_close(&r->after);
}

/* The solvers must still deliver all they can of what had to arrive. The replay does not see this penalty. */
static void urge_obligations(const trial *t, dataset *rest)
{
    const dataset *data = t->test->data;
    double lightest = INFINITY;
    for (const demand *need = data->demands; need < data->demands + data->demand_count; need++)
        if (isinf(data->commodities[need->commodity].shortfall_penalty) && need->priority * need->weight > 0)
            lightest = fmin(lightest, need->priority * need->weight);
    for (int c = 0; c < data->commodity_count; c++)
        if (isinf(data->commodities[c].shortfall_penalty))
            rest->commodities[c].shortfall_penalty = URGENCY_FACTOR * (1 + t->struck->replay->cost) / fmin(1, lightest);
}

/* `r` must stay where it is until recovery_close, which follows in any case. */
static bool recover(trial *t, recovery *r, bool struck, bool lenient)
{
    *r = (recovery){.after = aftermath_open(t->test->data, lenient)};
    if (struck)
        aftermath_strike(&r->after, t->test, t->event, t->struck);
    faults ignored = {0};
    plan previous = {0};
    plan_append(&previous, &t->struck->rows);
    plan_loosen(&previous); /* a repair's vehicles are named only if it is written */
    meter slice = meter_slice(&t->limit, t->length);
    r->from = replan_create(&r->after.data, &previous, t->event->to[t->struck->slot].point, &ignored);
    if (r->from && lenient)
        urge_obligations(t, &r->from->rest);
    if (r->from && repair(r->from, t->how, &slice, &r->rows)) {
        plan_append(&r->rows, &r->from->history);
        plan_tidy(&r->rows);
        faults found = {0};
        r->played = replay_plan(&r->from->whole, &r->rows, &found);
        own_plan_holds(&found, &t->log);
    }
    meter_join(&t->limit, &slice);
    faults_free(&ignored);
    return r->played != NULL;
}

static bool is_untouched(const trial *t)
{
    faults ignored = {0};
    aftermath after = aftermath_open(t->test->data, false);
    aftermath_strike(&after, t->test, t->event, t->struck);
    after.data.frozen = t->event->to[t->struck->slot].point;
    plan bare = t->struck->rows;
    plan_unpack(&bare);
    replay *played = replay_plan(&after.data, &bare, &ignored);
    bool runs = !played->broken && after.destroyed == 0;
    replay_free(played);
    aftermath_close(&after);
    faults_free(&ignored);
    return runs;
}

static double beyond_noise(double change, double noise)
{
    return fabs(change) > noise ? change : 0;
}

static double unpriced_loss(const dataset *data, const replay *struck, const replay *calm)
{
    double lost = 0;
    for (int d = 0; d < data->demand_count; d++)
        if (isinf(data->commodities[data->demands[d].commodity].shortfall_penalty))
            lost += beyond_noise(calm->delivered[d] - struck->delivered[d], SAME_WEIGHT);
    return lost;
}

/* A repair that fares better with the event owes that to the search, or to a duty that fell away. Neither is a gain. */
static const replay *fair_baseline(const dataset *data, const replay *struck, const replay *calm)
{
    return struck->cost < calm->cost && unpriced_loss(data, struck, calm) <= 0 ? struck : calm;
}

static void measure_damage(const trial *t, recovery *struck, const replay *calm, damage *hit)
{
    const dataset *data = t->test->data;
    const replay *with = struck->played, *without = fair_baseline(data, with, calm);
    for (int d = 0; d < data->demand_count; d++) {
        hit->short_of[d] = beyond_noise(without->delivered[d] - with->delivered[d], SAME_WEIGHT);
        hit->undelivered += hit->short_of[d];
    }
    hit->undelivered = beyond_noise(hit->undelivered, SAME_WEIGHT);
    hit->unpriced = unpriced_loss(data, with, without);
    hit->late = beyond_noise(with->late - without->late, SAME_WEIGHT);
    hit->extra_cost = beyond_noise(with->cost - without->cost, MONEY_NOISE * without->cost) + struck->after.value;
    hit->calm_gain = beyond_noise(t->struck->replay->cost - without->cost, MONEY_NOISE * without->cost);
    hit->destroyed = struck->after.destroyed;
    hit->unvalued = struck->after.unvalued;
    plan_append(&hit->repaired, &struck->rows);
}

void trial_run(trial *t)
{
    damage *hit = &t->event->to[t->struck->slot];
    hit->short_of = NEW(double, t->test->data->demand_count);
    t->is_repaired = is_untouched(t);
    if (t->is_repaired) {
        plan_append(&hit->repaired, &t->struck->rows);
        return;
    }
    recovery struck, calm;
    bool lenient = !recover(t, &struck, true, false);
    if (lenient) {
        recovery_close(&struck);
        recover(t, &struck, true, true);
    }
    if (struck.played) {
        t->is_repaired = recover(t, &calm, false, lenient);
        if (t->is_repaired)
            measure_damage(t, &struck, calm.played, hit);
        recovery_close(&calm);
    }
    recovery_close(&struck);
}
