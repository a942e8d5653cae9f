#include "logistics/search/level.h"

#include <stdlib.h>

#include "base/memory.h"

#define GUARD_SLACK 1e-9 /* relative: rounding in the running totals */
/* Prices, in budgets for an excess as large as the threshold. With less, a plan gives up a dear trip that it needs. */
#define LEAST_PRICE 3.5
#define MOST_PRICE 30
#define HEAT_PER_TRIP 0.3   /* temperatures: about what cooling takes off the cost for each trip */
#define FIRST_LENIENCE 0.05 /* of the threshold; it falls to nothing */
/* Steps of the threshold, as shares of it. It rises more slowly than it falls, since cooling may yet repay a debt. */
#define LEAST_FALL 0.001
#define FALL_PER_SLACK 0.04
#define LEAST_RISE 0.0005
#define RISE_PER_DEBT 0.01
enum { BISECTIONS = 20 }; /* to a millionth */

typedef struct {
    cost_risk at;
    snapshot state;
} record;

typedef struct {
    chain *c;
    const levelling *task;
    cooling plan;
    features at;
    record *best; /* per goal */
    int spared;   /* so many features of a group may stay above the threshold */
    int *in_group;
    double first_threshold, budget;
    bool is_mean, done;
} leveller;

static double largest(const chain *c)
{
    double top = 0;
    for (int i = 0; i < c->exposed->count; i++)
        top = c->values[c->exposed->items[i]] > top ? c->values[c->exposed->items[i]] : top;
    return top;
}

static double risk_now(leveller *s, const measure *m)
{
    const chain *c = s->c;
    s->c->work += CHAIN_STEP_WORK * (m->count == 1 ? 2 : 40) * s->c->exposed->count;
    if (m->count == 1) {
        double top = largest(c);
        return measure_tuple(m, &top, 1, NULL);
    }
    chain_expose(s->c, &s->at);
    return measure_value(m, &s->at);
}

static void keep_if_best(leveller *s)
{
    const levelling *task = s->task;
    cost_risk now = {chain_cost(s->c), NAN};
    for (int i = 0; i < task->goal_count; i++) {
        goal g = task->goals[i];
        if (now.cost > g.cost_cap)
            continue;
        if (isnan(now.risk)) {
            if (!s->c->kind->has_plan(s->c) ||
                (task->guard && risk_now(s, task->guard) > task->guard_limit * (1 + GUARD_SLACK)))
                return;
            now.risk = risk_now(s, task->risk);
            s->done |= now.risk <= task->enough && now.cost <= task->cap;
        }
        if (isinf(s->best[i].at.cost) || goal_prefers(g, now, s->best[i].at)) {
            s->best[i].at = now;
            s->c->kind->snapshot(s->c, &s->best[i].state);
        }
    }
}

static bool keeps_under(leveller *s, double value)
{
    const chain *c = s->c;
    bool kept = true;
    for (int t = 0; t < c->p->points; t++)
        s->in_group[t] = 0;
    for (const int *f = c->exposed->items; kept && f < c->exposed->items + c->exposed->count; f++)
        kept = c->values[*f] <= value || ++s->in_group[feature_group(c->p, *f)] <= s->spared;
    return kept;
}

/* The lowest threshold that the draft keeps as it stands. */
static double present_level(leveller *s)
{
    double low = 0, high = largest(s->c);
    if (s->c->p->features.peaks_only) {
        chain_expose(s->c, &s->at);
        features_sort(&s->at);
        return s->spared < s->at.count ? s->at.items[s->spared].value : 0;
    }
    for (int i = 0; s->spared && i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        if (keeps_under(s, middle))
            high = middle;
        else
            low = middle;
    }
    return high;
}

/* What will be left of the budget, as a share of it. */
static double slack_once_cold(const leveller *s, double share)
{
    heat range = s->task->range;
    double warmth = range.hot * pow(range.cold / range.hot, share) - range.cold;
    double cooled = chain_cost(s->c) -
                    (s->task->is_bold ? HEAT_PER_TRIP : 0) * warmth * s->plan.scale * s->c->kind->figures(s->c).trips;
    return (s->task->cap - cooled) / s->budget;
}

/* While it is hot, cost is above what cooling will leave. So the threshold gives way only near the end. */
static void steer(leveller *s, double share)
{
    double *price = &s->c->excess_price, threshold = s->c->threshold;
    double least = LEAST_PRICE * s->budget / threshold, most = MOST_PRICE * s->budget / threshold;
    double slack = slack_once_cold(s, share);
    bool kept = keeps_under(s, threshold * (1.0001 + FIRST_LENIENCE * (1 - share)));
    *price = fmax(least, fmin(most, *price * (kept ? 0.97 : 1.05)));
    if (slack >= 0 && (kept || *price >= most))
        threshold *= 1 - LEAST_FALL - FALL_PER_SLACK * fmin(1, slack);
    else if (slack < 0 && share > COLD_FROM)
        threshold += fmax(threshold, s->first_threshold / 2) * (LEAST_RISE + RISE_PER_DEBT * fmin(1, -slack));
    chain_set_threshold(s->c, fmax(1e-3 * s->first_threshold, fmin(threshold, 2 * s->first_threshold)));
}

/* The mean of the K largest is the K-th largest, plus one K-th of all that lies above it. So the threshold follows the
 * K-th largest, and the price decides what is spent. */
static void steer_mean(leveller *s, double share)
{
    double *price = &s->c->excess_price, usual = s->budget / s->first_threshold / (s->spared + 1);
    double slack = slack_once_cold(s, share);
    if (slack >= 0 || share > COLD_FROM)
        *price = fmax(usual / MOST_PRICE, fmin(MOST_PRICE * usual, *price * exp(0.5 * fmax(-0.3, fmin(0.3, slack)))));
    chain_set_threshold(s->c, fmax(1e-3 * s->first_threshold, 0.98 * present_level(s)));
    s->c->work += CHAIN_STEP_WORK * 40 * s->c->exposed->count;
}

static void run(leveller *s, meter *limit)
{
    int stride = s->c->kind->figures(s->c).stride;
    chain_set_threshold(s->c, 0.99 * s->first_threshold);
    s->c->excess_price = LEAST_PRICE * s->budget / s->c->threshold / (s->is_mean ? 2 * (s->spared + 1) : 1);
    keep_if_best(s);
    for (long i = 1; !s->done && !meter_expired(limit); i++) {
        if (chain_move(s->c, cooling_temperature(&s->plan, limit), limit))
            keep_if_best(s);
        if (i % stride == 0)
            (s->is_mean ? steer_mean : steer)(s, cooling_share(&s->plan, limit));
    }
}

void level(chain *c, const routing *start, const levelling *task, meter *limit, routing *out)
{
    double peak = routing_peak(c->p, start);
    double threshold = fmax(peak, WEIGHT_EPSILON);
    c->excess_price = (1 + task->cap) / threshold; /* what the start lacks must not raise its peak */
    chain_load(c, start, threshold, limit);
    int breadth = measure_breadth(task->risk);
    leveller s = {c,
                  task,
                  cooling_begin(c, task->range, limit),
                  .best = NEW(record, task->goal_count),
                  .is_mean = breadth > 1 && !task->guard,
                  .in_group = NEW(int, c->p->points)};
    s.plan.scale = s.plan.scale > 0 ? s.plan.scale : 1;
    s.budget = fmax(task->cap - task->cheapest, s.plan.scale);
    /* Under a guard the peak must not be traded for the others, so the threshold stays a limit. */
    s.spared = s.is_mean ? breadth - 1 : (int)fmin((breadth - 1) / 2.0, c->exposed->count / 4.0);
    for (int i = 0; i < task->goal_count; i++)
        s.best[i].at.cost = INFINITY;
    s.first_threshold = fmin(peak, present_level(&s));
    if (s.first_threshold < largest(c) * 1e-3)
        s.first_threshold = largest(c);
    if (s.first_threshold > 0)
        run(&s, limit);
    for (int i = 0; i < task->goal_count; i++) {
        if (isinf(s.best[i].at.cost) || !snapshot_expand(&s.best[i].state, &c->scratch, &out[i]))
            routing_clear(&out[i]);
        snapshot_free(&s.best[i].state);
    }
    features_free(&s.at);
    free(s.best);
    free(s.in_group);
}
