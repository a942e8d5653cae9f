/* Fix and optimise: a large-neighbourhood search whose moves are sub-MIPs.
 *
 * The largest exposure falls only once all its equals do, which no small part achieves. So for that measure the parts
 * pay for what exceeds a threshold, and the threshold steps down whenever nothing exceeds it. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"
#include "logistics/mip/part.h"

#define FIRST_SIZE 12
#define LEAST_SIZE 4
#define GROWTH 1.06    /* of the size, after a part that was solved with half its limits to spare */
#define SHRINKAGE 0.92 /* after one that was not solved */
/* Small parts gain soonest. Once they gain little, their limits stretch, and their size follows. */
#define PART_LENGTH 0.4
#define PART_NODES 150
#define MOST_STRETCH 2.5
#define STRETCHING 1.04
#define LITTLE_GAIN 2e-3 /* of the objective */
#define STEP_WORK 3e-9
#define PEAK_CHANCE 0.6 /* that a part starts at a peak. The others save the money that those spend. */
#define NEAR_PEAK 0.85  /* of the largest feature */
#define FIRST_STEP 0.08 /* of the risk */
#define MOST_STEP 0.15
#define LEAST_STEP 0.004
#define LEAST_PURSE 0.005 /* of the cost: what a step is worth even where the budget is spent */
#define OVERSHOOT 0.75    /* of the threshold: whole trips may take the peak down so far at once */
#define PRICE_GROWTH 1.15
#define MOST_STALLS 12

/* What one part is asked. */
typedef struct {
    mip_goal wanted;
    blend weights;
    double peak; /* it starts from a feature above this; INFINITY for anywhere */
} errand;

static double value_of(const problem *p, const errand *e, const routing *r, double missing_rate)
{
    return blend_of(e->weights, judge_routing(p, &e->wanted, r)) + missing_rate * routing_price(p, r).missing;
}

static void adapt_size(mip_parts *parts, const routing *plan, const milp_result *result, const meter *slice)
{
    bool is_solved = result->status != MILP_STOPPED && result->status != MILP_NO_POINT;
    double nodes = result->nodes / (parts->stretch * PART_NODES),
           used = meter_used(slice) / (parts->stretch * PART_LENGTH);
    bool was_easy = nodes < 0.5 && used < 0.5;
    if (is_solved && was_easy)
        parts->size *= parts->has_struggled ? GROWTH : pow(GROWTH, 4);
    else if (!is_solved && !was_easy)
        parts->size *= SHRINKAGE;
    parts->has_struggled |= !is_solved || !was_easy;
    parts->size = fmax(LEAST_SIZE, fmin(parts->size, 2.0 * (plan->parcel_count + plan->trip_count) + FIRST_SIZE));
    parts->pace = 0.8 * parts->pace + 0.2 * meter_used(slice);
}

/* Returns whether it has improved `plan`. */
static bool solve_part(const problem *p, const errand *e, routing *plan, mip_parts *parts, meter *limit)
{
    parts->stretch = fmax(1, fmin(MOST_STRETCH, parts->stretch));
    meter slice = meter_slice(limit, parts->stretch * PART_LENGTH);
    parts->size = parts->size > 0 ? parts->size : FIRST_SIZE;
    parts->calls++;
    part a = part_around(p, plan, parts->size, e->peak, parts->hint, &parts->random);
    meter_charge(&slice, STEP_WORK * a.steps);
    a.within.missing_rate = routing_price(p, plan).missing > 0 ? judge_missing_rate(p) : 0;
    formulation f = formulate(&a.within, &e->wanted, FORMULATE_LENIENTLY | FORMULATE_TOTALS);
    formulation_aim(&f, e->weights.cost, e->weights.risk);
    double held = value_of(p, e, plan, a.within.missing_rate), reached = held;
    milp_settings settings = {
        .has_cutoff = true, .cutoff = judge_cutoff(held), .nodes = (int)(parts->stretch * PART_NODES)};
    milp_result result = optimise_part(&f, settings, &slice);
    adapt_size(parts, plan, &result, &slice);
    routing found = {0};
    if (result.values) {
        formulation_read(&f, result.values, &found);
        reached = value_of(p, e, &found, a.within.missing_rate);
    }
    bool is_better = reached < settings.cutoff && (a.within.missing_rate > 0 || routing_price(p, &found).missing == 0);
    if (is_better)
        routing_copy(plan, &found);
    parts->stretch *= held - reached < LITTLE_GAIN * held ? STRETCHING : 1 / STRETCHING;
    routing_free(&found);
    free(result.values);
    formulation_free(&f);
    part_free(&a);
    meter_join(limit, &slice);
    return is_better;
}

/* The goal as it stands. Under a cap the risk may not rise, and a plan above the cap must first become cheaper. */
static errand errand_for(const problem *p, const mip_goal *g, const routing *plan, rng *random)
{
    master_point held = judge_routing(p, g, plan);
    errand e = {*g, judge_blend(p, g, held.phi_l), INFINITY};
    if (g->risk && (isfinite(g->aim.cost_cap) || isfinite(g->risk_limit)))
        e.wanted.risk_limit = routing_risk(p, plan, g->risk) * (1 + 1e-10);
    if (!judge_keeps_cap(g, held.cost)) {
        e.wanted.aim = (goal){0, INFINITY};
        e.weights = (blend){1, 0};
    }
    if (e.weights.risk > 0 && rng_chance(random, PEAK_CHANCE))
        e.peak = NEAR_PEAK * routing_peak(p, plan);
    return e;
}

/* The most that the working plan may cost once its largest feature is down to the threshold. */
static double cap_at_threshold(const problem *p, const mip_goal *g, const routing *best, double threshold)
{
    if (isfinite(g->aim.cost_cap))
        return g->aim.cost_cap;
    double fall = routing_risk(p, best, g->risk) * (1 - OVERSHOOT * threshold / routing_peak(p, best));
    return routing_price(p, best).cost + g->aim.theta * fmax(0, fall);
}

static void step_down(const problem *p, const mip_goal *g, const routing *best, mip_descent *d, double step)
{
    d->step = step < LEAST_STEP ? FIRST_STEP / 2 : fmin(step, MOST_STEP);
    d->threshold = (1 - d->step) * routing_peak(p, &d->working);
    d->stalls = 0;
    mip_goal above = {.threshold = d->threshold};
    master_point at = judge_routing(p, &above, &d->working);
    double purse = fmax(cap_at_threshold(p, g, best, d->threshold) - at.cost, LEAST_PURSE * at.cost);
    d->price = fmax(purse, 1e-3) / at.phi_l;
}

static void descend(const problem *p, const mip_goal *g, const routing *best, mip_parts *parts, meter *limit)
{
    mip_descent *d = &parts->descent;
    errand e = {*g, {1, d->price}, rng_chance(&parts->random, PEAK_CHANCE) ? d->threshold : INFINITY};
    e.wanted.threshold = d->threshold;
    e.wanted.risk_limit = routing_risk(p, &d->working, g->risk) * (1 + 1e-10);
    master_point before = judge_routing(p, &e.wanted, &d->working);
    e.wanted.aim.cost_cap = fmax(before.cost, cap_at_threshold(p, g, best, d->threshold));
    solve_part(p, &e, &d->working, parts, limit);
    double excess = goal_phi_l(p, &e.wanted, &d->working);
    if (excess <= 1e-6 * d->threshold) {
        step_down(p, g, &d->working, d, d->step * (d->stalls < MOST_STALLS / 2 ? 1.3 : 1));
    } else if (excess < 0.99 * before.phi_l) {
        d->stalls = 0;
    } else if (isfinite(e.peak)) {
        d->price *= PRICE_GROWTH;
        if (++d->stalls >= MOST_STALLS)
            step_down(p, g, best, d, d->step / 2);
    }
}

static bool is_better(const problem *p, const mip_goal *g, const routing *one, const routing *other)
{
    master_point a = judge_routing(p, g, one), b = judge_routing(p, g, other);
    blend weights = judge_blend(p, g, b.phi_l);
    return a.is_plan && judge_keeps_cap(g, a.cost) && blend_of(weights, a) < judge_cutoff(blend_of(weights, b));
}

/* Whether the goal asks for a lower maximum than the plan's. */
static bool seeks_lower_peak(const problem *p, const mip_goal *g, const routing *plan)
{
    master_point at = judge_routing(p, g, plan);
    return (g->aim.theta > 0 || isfinite(g->aim.cost_cap)) && g->spelt_out && g->risk->count == 1 && at.is_plan &&
           at.phi_l > 0 && judge_keeps_cap(g, at.cost);
}

/* The working plan lasts from call to call, unless the caller brings another plan or goal than the last call left. */
static void resume_descent(const problem *p, const mip_goal *g, const routing *plan, mip_descent *d)
{
    master_point at = judge_routing(p, g, plan);
    bool is_same = d->threshold > 0 && at.cost == d->left.cost && at.phi_l == d->left.phi_l &&
                   g->aim.theta == d->aim.theta && g->aim.cost_cap == d->aim.cost_cap;
    if (is_same)
        return;
    routing_copy(&d->working, plan);
    d->aim = g->aim;
    step_down(p, g, plan, d, d->step > 0 ? d->step : FIRST_STEP);
}

bool mip_improve(const problem *p, const mip_goal *g, routing *plan, mip_parts *parts, meter *limit)
{
    mip_descent *d = &parts->descent;
    bool improved = false, descends = seeks_lower_peak(p, g, plan);
    if (descends)
        resume_descent(p, g, plan, d);
    do {
        if (descends) {
            descend(p, g, plan, parts, limit);
            if (is_better(p, g, &d->working, plan)) {
                routing_copy(plan, &d->working);
                improved = true;
            }
            d->left = judge_routing(p, g, plan);
            descends = d->threshold > 0;
        } else {
            errand e = errand_for(p, g, plan, &parts->random);
            improved |= solve_part(p, &e, plan, parts, limit);
        }
    } while (meter_left(limit) > parts->pace);
    return improved;
}

void mip_parts_free(mip_parts *parts)
{
    routing_free(&parts->descent.working);
    parts->descent = (mip_descent){0};
}
