#include "logistics/solve/calm.h"

#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "logistics/job/question.h"
#include "logistics/plan/retrace.h"
#include "logistics/problem/duties.h"
#include "logistics/problem/usage.h"
#include "logistics/repair/repair.h"
#include "logistics/search/calm.h"
#include "logistics/solve/adopt.h"
#include "logistics/solve/beyond.h"

#define REPAIR_SHARE 0.15     /* of the nominal stage */
#define SEARCH_SHARE 0.9      /* the rest is for the empty trips */
#define FIRST_ROUND_SHARE 0.5 /* from the repaired plan and from the best; the second goes on from the calmer */
#define WORK_PER_PIECE 0.015  /* a small plan is settled long before the time ends */
#define INSIDE (1 - 1e-6)     /* so that the replay's figures are within the limits too */

enum { ATTEMPTS = 2 }; /* in a round */

typedef struct {
    const routing *start;
    meter limit;
    routing found;
    int changes; /* INT_MAX if it is no plan within the limits */
} attempt;

typedef struct {
    solver_state *c;
    calming task;
    attempt attempts[ATTEMPTS];
    double length; /* of each */
    routing calmest;
    int changes, round;
} contest;

static void adopt_repair(solver_state *c, const replan *from, meter *limit)
{
    plan mended = {0};
    meter slice = meter_slice(limit, REPAIR_SHARE * meter_left(limit));
    double effort = fmin(meter_left(&slice), WORK_PER_PIECE * c->job.data->demand_count);
    if (repair(from, (repair_settings){effort, c->job.run->seed, .use_cbc = false}, &slice, &mended))
        adopt_plan(c, &mended, "repair", &slice);
    meter_join(limit, &slice);
    plan_free(&mended);
}

/* A what-if mends its base's plan as a re-plan would at the start. */
void repair_first(solver_state *c, meter *limit)
{
    const job *j = &c->job;
    faults ignored = {0};
    plan base = {0};
    if (!j->replan && j->given_count && option_given(j->run->options, "base"))
        plan_append(&base, &j->given->rows);
    plan_loosen(&base);
    replan *from_base = base.trip_count ? replan_create(j->data, &base, 0, &ignored) : NULL;
    if ((j->replan || from_base) && j->use_heuristics)
        adopt_repair(c, j->replan ? j->replan : from_base, limit);
    replan_free(from_base);
    plan_free(&base);
    faults_free(&ignored);
}

static precedent precedent_of(const solver_state *c)
{
    const dataset *rest = c->job.data;
    plan rows = {0};
    plan_append(&rows, &c->job.replan->ahead);
    for (int i = 0; i < rows.load_count; i++) {
        int merged = c->reduced->supply_of[rest->commodities[rows.loads[i].commodity].first_supply];
        rows.loads[i].commodity = c->reduced->data.supplies[merged].commodity;
    }
    precedent old = precedent_create(state_problem(c), &rows);
    plan_free(&rows);
    return old;
}

static routing what_still_runs(const solver_state *c)
{
    return routing_of_rows(c->reduced, c->p, &c->job.given->rows, NULL);
}

/* It must also make a pair with the nominal plan. Its harm is for the judge to weigh: a plan that keeps to the previous
 * one keeps the protection that was paid for. */
static cost_risk limits_near(const solver_state *c, const pooled *best)
{
    double margin = option_number(c->job.run->options, "margin") * INSIDE;
    if (c->job.by_harm) {
        double protected = fmax(best->at.cost, plans_nominal(&c->pool)->at.cost + previous_premium(&c->job));
        return (cost_risk){fmin(protected + margin * best->price.money, state_goal(c).cost_cap), INFINITY};
    }
    return (cost_risk){fmin(best->at.cost + margin * best->price.money, state_goal(c).cost_cap),
                       fmin(best->at.risk / (1 - margin), fmax(best->at.risk, plans_nominal(&c->pool)->at.risk))};
}

static bool is_within(const contest *s, const routing *r)
{
    const solver_state *c = s->c;
    routing_cost price = routing_price(c->held, r);
    return price.missing <= 0 && price.cost * INSIDE <= s->task.most.cost &&
           routing_risk(c->held, r, s->task.risk) * INSIDE <= s->task.most.risk && usage_keeps_limits(c->held, r);
}

static void restore_empties(const contest *s, const precedent *old, routing *r, meter *limit)
{
    const dataset *data = s->c->p->data;
    routing trial = {0};
    for (int v = 0; v < data->vehicle_count && !meter_expired(limit); v++) {
        routing_copy(&trial, r);
        if (!data->vehicles[v].hired && retime_empties(old, v, limit, &trial) &&
            precedent_count_changes(old, &trial) < precedent_count_changes(old, r) && is_within(s, &trial) &&
            routing_keeps_hours(s->c->p, &trial))
            routing_copy(r, &trial);
    }
    routing_free(&trial);
}

static void make_attempt(void *context, int i)
{
    contest *s = context;
    attempt *own = &s->attempts[i];
    precedent old = precedent_of(s->c);
    calming task = s->task;
    task.old = &old;
    meter search = meter_slice(&own->limit, SEARCH_SHARE * s->length);
    uint64_t seed = s->c->job.run->seed + (uint64_t)(s->round * ATTEMPTS + i);
    chain *own_chain = chain_of_kind(state_problem(s->c), state_hours_bind(s->c), seed);
    bool is_plan = calm_down(own_chain, own->start, &task, &search, &own->found);
    chain_free(own_chain);
    meter_join(&own->limit, &search);
    if (is_plan)
        restore_empties(s, &old, &own->found, &own->limit);
    own->changes = is_plan && is_within(s, &own->found) ? precedent_count_changes(&old, &own->found) : INT_MAX;
    precedent_free(&old);
}

/* Of plans with as many changed trips, an annealed one has also minded the cargo. */
static void hold_round(contest *s, const routing *other_start, double length, meter *limit)
{
    int jobs = s->c->job.run->jobs, count = other_start || jobs > 1 ? ATTEMPTS : 1;
    s->length = jobs > 1 ? length : length / count;
    for (int i = 0; i < count; i++)
        s->attempts[i] =
            (attempt){i == 0 && other_start ? other_start : &s->calmest, .limit = meter_slice(limit, INFINITY)};
    parallel_for(count, jobs, make_attempt, s);

    for (attempt *own = s->attempts; own < s->attempts + count; own++) {
        if (jobs > 1)
            meter_join(limit, &own->limit);
        else
            meter_charge(limit, limit->counts_work ? meter_used(&own->limit) : 0);
        if (own->changes <= s->changes && plans_propose(&s->c->pool, PROPOSAL_CALM, &own->found, "calming")) {
            routing_copy(&s->calmest, &own->found);
            s->changes = own->changes;
        }
        routing_free(&own->found);
    }
    s->round++;
}

static const pooled *plan_of_least_harm(const solver_state *c, double budget)
{
    return has_chances(c->job.whole) && !isnan(budget) ? plans_best_value(&c->pool, c->job.asked.budget)
                                                       : plans_safest(&c->pool, budget, state_goal(c).theta);
}

void find_calm(solver_state *c, meter *limit)
{
    double budget = previous_stance(&c->job).budget; /* it stays near a plan like the one in use */
    const pooled *best = c->job.by_harm                 ? plan_of_least_harm(c, budget)
                         : budget < c->job.asked.budget ? plans_best(&c->pool, state_budget_goal(c, budget))
                                                        : plan_to_refine(c);
    contest s = {c, .task = {.risk = &c->job.asked.risk, .most = limits_near(c, best)}};
    double leeway = best->at.risk > 0 ? s.task.most.risk / best->at.risk : 1;
    s.task.threshold = c->job.by_harm ? INFINITY : fmax(WEIGHT_EPSILON, routing_peak(c->held, &best->route) * leeway);
    routing_copy(&s.calmest, &best->route);
    precedent old = precedent_of(c);
    s.changes = precedent_count_changes(&old, &s.calmest);
    precedent_free(&old);
    routing repaired = what_still_runs(c);
    double length = fmin(meter_left(limit), WORK_PER_PIECE * (s.calmest.parcel_count + s.calmest.trip_count));
    hold_round(&s, &repaired, FIRST_ROUND_SHARE * length, limit);
    hold_round(&s, NULL, fmin(meter_left(limit), (1 - FIRST_ROUND_SHARE) * length), limit);
    if (c->pool.proposed[PROPOSAL_CALM]) /* until the stress test has struck it */
        score_take_harm(&c->pool.proposed[PROPOSAL_CALM]->score, best->score.harm, &c->job);
    routing_free(&repaired);
    routing_free(&s.calmest);
}

/* Each re-plan has the whole budget again, and could upset a large plan every day for a little less risk. */
void settle_for_previous_risk(solver_state *c)
{
    const job *j = &c->job;
    double nominal = plans_nominal(&c->pool)->at.risk;
    if (!j->replan || j->by_harm || j->asked.kind != ASK_BUDGET || nominal <= 0 || state_is_small(c) ||
        !asks_as_before(j))
        return;
    faults ignored = {0};
    replay *ahead = replay_plan(j->whole, &j->replan->previous, &ignored);
    bool needs_mending = ahead->broken;
    for (int d = 0; d < j->whole->demand_count; d++)
        needs_mending |= j->replan->past.told.is_behind[d];
    if (needs_mending)
        c->job.asked.how.stop_at =
            fmax(j->asked.how.stop_at, replay_summed_risk(ahead, j->exposure, &j->asked.risk) / nominal);
    replay_free(ahead);
    faults_free(&ignored);
}
