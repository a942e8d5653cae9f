#include "logistics/search/calm.h"

#define RISK_SLACK 1e-9 /* relative: rounding in the running totals */
/* Prices in typical trips: of one changed trip, and of an excess as large as the threshold. */
#define FIRST_UPHEAVAL_PRICE 2
#define LEAST_UPHEAVAL_PRICE 0.15
#define MOST_UPHEAVAL_PRICE 8
#define LEAST_EXCESS_PRICE 5
#define MOST_EXCESS_PRICE 3000
#define PRICE_STEP 1.04
#define THRESHOLD_STEP 0.995
enum { MOST_STRIDE = 40 }; /* moves between two steerings */

static const heat MILD = {0.15, 0.02};

typedef struct {
    chain *c;
    const calming *task;
    cooling plan;
    features at;
    snapshot best;
    double least; /* its upheaval, with a trace of its cost */
} calmer;

static bool is_too_risky(calmer *s)
{
    chain_expose(s->c, &s->at);
    s->c->work += CHAIN_STEP_WORK * 20 * s->c->exposed->count;
    return measure_value(s->task->risk, &s->at) > s->task->most.risk * (1 + RISK_SLACK);
}

static void keep_if_best(calmer *s)
{
    double cost = chain_cost(s->c);
    double score = s->c->kind->figures(s->c).upheaval + cost / s->plan.scale / (10 * MOST_UPHEAVAL_PRICE);
    if (score >= s->least || cost > s->task->most.cost || !s->c->kind->has_plan(s->c) || is_too_risky(s))
        return;
    s->least = score;
    s->c->kind->snapshot(s->c, &s->best);
}

static double stepped(double price, bool up, double least, double most)
{
    return fmax(least, fmin(most, up ? price * PRICE_STEP : price / PRICE_STEP));
}

static void steer(calmer *s)
{
    chain *c = s->c;
    double scale = s->plan.scale, per_excess = scale / s->c->threshold;
    bool is_risky = is_too_risky(s), is_dear = chain_cost(s->c) > s->task->most.cost;
    c->upheaval_price = stepped(c->upheaval_price, !is_dear, LEAST_UPHEAVAL_PRICE * scale, MOST_UPHEAVAL_PRICE * scale);
    c->excess_price =
        stepped(c->excess_price, is_risky, LEAST_EXCESS_PRICE * per_excess, MOST_EXCESS_PRICE * per_excess);
    /* A measure of several features can be too high although none passes the threshold. */
    if (is_risky && measure_breadth(s->task->risk) > 1)
        chain_set_threshold(s->c, fmax(THRESHOLD_STEP * s->c->threshold, 1e-3 * s->task->threshold));
    else if (!is_risky && s->c->threshold < s->task->threshold)
        chain_set_threshold(s->c, s->c->threshold / THRESHOLD_STEP);
}

static double typical_trip(const problem *p, const routing *r)
{
    double money = 0, trips = 0;
    for (int i = 0; i < r->trip_count; i++) {
        money += r->trips[i].count * departure_lane(p, r->trips[i].departure)->trip_cost;
        trips += r->trips[i].count;
    }
    return money / fmax(1, trips);
}

bool calm_down(chain *c, const routing *start, const calming *task, meter *limit, routing *out)
{
    c->old = task->old;
    c->excess_price = (1 + task->most.cost) / task->threshold; /* what the start lacks must not raise its peak */
    c->upheaval_price = FIRST_UPHEAVAL_PRICE * typical_trip(c->p, start);
    chain_load(c, start, task->threshold, limit);
    calmer s = {c, task, cooling_begin(c, MILD, limit), .least = INFINITY};
    s.plan.scale = s.plan.scale > 0 ? s.plan.scale : 1;
    c->upheaval_price = FIRST_UPHEAVAL_PRICE * s.plan.scale;
    c->excess_price = sqrt(LEAST_EXCESS_PRICE * MOST_EXCESS_PRICE) * s.plan.scale / task->threshold;
    keep_if_best(&s);
    int stride = (int)fmin(MOST_STRIDE, 2 * c->kind->figures(c).stride);
    for (long i = 1; !meter_expired(limit); i++) {
        if (chain_move(c, cooling_temperature(&s.plan, limit), limit))
            keep_if_best(&s);
        if (i % stride == 0)
            steer(&s);
    }
    bool found = isfinite(s.least) && snapshot_expand(&s.best, &c->scratch, out);
    snapshot_free(&s.best);
    features_free(&s.at);
    c->old = NULL;
    return found;
}
