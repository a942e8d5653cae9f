#include "logistics/search/level.h"

#include <stdio.h> //KNOB
#include <stdlib.h>

#include "base/memory.h"

#define GUARD_SLACK 1e-9 /* relative: rounding in the running totals */

typedef struct {
    cost_risk at;
    snapshot state;
} record;

typedef struct {
    chain *c;
    draft *d;
    const levelling *task;
    cooling plan;
    features at;
    record *best; /* per goal */
    int spared;   /* so many features of a group may stay above the threshold */
    int *in_group;
    double first_threshold, budget;
    bool done;
} leveller;

static int group_of(const problem *p, int feature_index)
{
    return p->exposure.kind == EXPOSURE_DEPARTURE ? 0 : feature_index % p->points;
}

static double largest(const draft *d)
{
    double top = 0;
    for (int i = 0; i < d->exposed.count; i++)
        top = d->values[d->exposed.items[i]] > top ? d->values[d->exposed.items[i]] : top;
    return top;
}

static double risk_now(leveller *s, const measure *m)
{
    const draft *d = s->d;
    s->c->step.steps += (m->count == 1 ? 2L : 40L) * d->exposed.count;
    if (m->count == 1) {
        double top = largest(d);
        return measure_tuple(m, &top, 1, NULL);
    }
    s->at.count = 0;
    for (const int *f = d->exposed.items; f < d->exposed.items + d->exposed.count; f++)
        features_add(&s->at, *f, d->values[*f], group_of(d->p, *f));
    return measure_value(m, &s->at);
}

static void keep_if_best(leveller *s)
{
    const levelling *task = s->task;
    cost_risk now = {draft_cost(s->d), NAN};
    for (int i = 0; i < task->goal_count; i++) {
        goal g = task->goals[i];
        if (now.cost > g.cost_cap)
            continue;
        if (isnan(now.risk)) {
            if (!chain_has_plan(s->c) ||
                (task->guard && risk_now(s, task->guard) > task->guard_limit * (1 + GUARD_SLACK)))
                return;
            now.risk = risk_now(s, task->risk);
            s->done |= now.risk <= task->enough && now.cost <= task->cap;
        }
        if (isinf(s->best[i].at.cost) || goal_prefers(g, now, s->best[i].at)) {
            s->best[i].at = now;
            chain_snapshot(s->c, &s->best[i].state);
        }
    }
}

static bool keeps_under(leveller *s, double value)
{
    const draft *d = s->d;
    bool kept = true;
    for (int t = 0; t < d->p->points; t++)
        s->in_group[t] = 0;
    for (const int *f = d->exposed.items; kept && f < d->exposed.items + d->exposed.count; f++)
        kept = d->values[*f] <= value || ++s->in_group[group_of(d->p, *f)] <= s->spared;
    return kept;
}

/* The lowest threshold that the draft keeps as it stands. */
static double present_level(leveller *s)
{
    double low = 0, high = largest(s->d);
    for (int i = 0; s->spared && i < 20; i++)
        *(keeps_under(s, (low + high) / 2) ? &high : &low) = (low + high) / 2;
    return high;
}

/* While it is hot, cost is above what cooling will leave. So the threshold gives way only near the end. */
static void steer(leveller *s, double share)
{
    const levelling *task = s->task;
    double *price = &s->c->step.view.excess_price, threshold = s->d->threshold;
    double usual = s->budget / threshold, most = tune(70, 30) * usual;
    double slack = (task->cap - draft_cost(s->d)) / s->budget;
    bool kept = keeps_under(s, threshold * (1 + tune(71, 0.05) * (1 - share) + 1e-4));
    *price = fmax(tune(84, 3) * usual, fmin(most, *price * (kept ? tune(72, 0.97) : tune(73, 1.05))));
    if (slack >= 0 && (kept || *price >= most))
        threshold *= 1 - tune(74, 0.001) - tune(75, 0.04) * fmin(1, slack);
    else if (slack < 0 && share > tune(76, 0.7))
        threshold *= 1 + tune(77, 0.0005) + tune(78, 0.01) * fmin(1, -slack);
    draft_set_threshold(s->d, fmax(1e-3 * s->first_threshold, fmin(threshold, 2 * s->first_threshold)));
}

static void run(leveller *s, meter *limit)
{
    keep_if_best(s);
    int stride = (int)(tune(79, 20) + s->d->piece_count / tune(80, 10));
    draft_set_threshold(s->d, s->first_threshold * tune(81, 0.99));
    s->c->step.view.excess_price = tune(82, 4) * s->budget / s->first_threshold;
    for (long i = 1; !s->done && !meter_expired(limit); i++) {
        if (chain_move(s->c, cooling_temperature(&s->plan, limit), limit))
            keep_if_best(s);
        if (i % stride == 0)
            steer(s, cooling_share(&s->plan, limit));
        if (tune(99,0) && i % (stride*20) == 0) printf("%.2f cost %.0f top %.1f tau %.1f price %.1f pieces %d\n", cooling_share(&s->plan, limit), draft_cost(s->d), largest(s->d), s->d->threshold, s->c->step.view.excess_price*s->d->threshold/s->budget, s->d->piece_count); //KNOB
    }
}

void level(chain *c, const routing *start, const levelling *task, meter *limit, routing *out)
{
    draft *d = c->step.d;
    double one = 1, peak = routing_risk(d->p, start, &(measure){.count = 1, .weights = &one});
    double threshold = fmax(peak, WEIGHT_EPSILON);
    c->step.view.excess_price = (1 + task->cap) / threshold; /* what the start lacks must not raise its peak */
    chain_load(c, start, threshold, limit);
    /* A mean of K features pays to leave a few of them high. */
    leveller s = {c,
                  d,
                  task,
                  cooling_begin(c, task->range, limit),
                  .best = NEW(record, task->goal_count),
                  .spared = (int)((1 / task->risk->weights[0] - 1) * tune(83, 0.5) + 1e-6),
                  .in_group = NEW(int, d->p->points)};
    s.plan.scale = s.plan.scale > 0 ? s.plan.scale : 1;
    s.budget = fmax(task->cap - task->cheapest, s.plan.scale);
    s.spared = (int)fmin(s.spared, d->exposed.count / 4.0);
    for (int i = 0; i < task->goal_count; i++)
        s.best[i].at.cost = INFINITY;
    s.first_threshold = fmin(peak, present_level(&s));
    if (s.first_threshold < largest(d) * 1e-3)
        s.first_threshold = largest(d);
    if (s.first_threshold > 0)
        run(&s, limit);
    for (int i = 0; i < task->goal_count; i++) {
        if (isinf(s.best[i].at.cost) || !chain_expand(c, &s.best[i].state, &out[i]))
            routing_clear(&out[i]);
        snapshot_free(&s.best[i].state);
    }
    features_free(&s.at);
    free(s.best);
    free(s.in_group);
}
