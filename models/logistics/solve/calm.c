#include "logistics/solve/calm.h"

#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "logistics/explain/retrace.h"
#include "logistics/search/calm.h"
#include "logistics/solve/adopt.h"
#include "logistics/solve/question.h"
#include "logistics/stress/repair.h"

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
    const solver_state *c;
    calming task;
    attempt attempts[ATTEMPTS];
    double length; /* of each */
    routing calmest;
    int changes, round;
} contest;

void repair_first(solver_state *c, meter *limit)
{
    if (!c->job.replan || !c->job.use_heuristics)
        return;
    plan mended = {0};
    meter slice = meter_slice(limit, REPAIR_SHARE * meter_left(limit));
    double effort = fmin(meter_left(&slice), WORK_PER_PIECE * c->job.data->demand_count);
    if (repair(c->job.replan, (repair_settings){effort, c->job.run->seed, .use_cbc = false}, &slice, &mended))
        adopt_plan(c, &mended, "repair", &slice);
    meter_join(limit, &slice);
    plan_free(&mended);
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
    plan kept = replan_salvage(c->job.replan);
    routing route = routing_of_rows(c->reduced, c->p, &kept);
    plan_free(&kept);
    return route;
}

/* It must also make a pair with the nominal plan. assess/stand.c holds the replay's figures to the same. */
static cost_risk limits_near(const solver_state *c, const routing *best)
{
    double margin = option_number(c->job.run->options, "margin") * INSIDE;
    routing_cost price = routing_price(c->held, best);
    double risk = routing_risk(c->held, best, c->pool.risk);
    return (cost_risk){fmin(price.cost + margin * price.money, state_goal(c).cost_cap),
                       fmin(risk / (1 - margin), fmax(risk, plans_nominal(&c->pool)->at.risk))};
}

static bool is_within(const contest *s, const routing *r)
{
    const solver_state *c = s->c;
    routing_cost price = routing_price(c->held, r);
    return price.missing <= 0 && price.cost * INSIDE <= s->task.most.cost &&
           routing_risk(c->held, r, c->pool.risk) * INSIDE <= s->task.most.risk && plans_admit(&c->pool, r);
}

static void restore_empties(const contest *s, const precedent *old, routing *r, meter *limit)
{
    const dataset *data = s->c->p->data;
    routing trial = {0};
    for (int v = 0; v < data->vehicle_count && !meter_expired(limit); v++) {
        routing_copy(&trial, r);
        if (!data->vehicles[v].hired && retime_empties(old, v, limit, &trial) &&
            precedent_count_changes(old, &trial) < precedent_count_changes(old, r) && is_within(s, &trial))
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
    bool is_plan = calm_down(state_problem(s->c), own->start, &task, seed, &search, &own->found);
    meter_join(&own->limit, &search);
    if (is_plan)
        restore_empties(s, &old, &own->found, &own->limit);
    own->changes = is_plan && is_within(s, &own->found) ? precedent_count_changes(&old, &own->found) : INT_MAX;
    precedent_free(&old);
}

/* Of plans with as many changed trips, an annealed one has also minded the cargo. Returns whether one is the calmest.
 */
static bool hold_round(contest *s, const routing *other_start, double length, meter *limit)
{
    int jobs = s->c->job.run->jobs, count = other_start || jobs > 1 ? ATTEMPTS : 1;
    s->length = jobs > 1 ? length : length / count;
    for (int i = 0; i < count; i++)
        s->attempts[i] =
            (attempt){i == 0 && other_start ? other_start : &s->calmest, .limit = meter_slice(limit, INFINITY)};
    parallel_for(count, jobs, make_attempt, s);
    bool wins = false;
    for (attempt *own = s->attempts; own < s->attempts + count; own++) {
        if (jobs > 1)
            meter_join(limit, &own->limit);
        else
            meter_charge(limit, limit->counts_work ? meter_used(&own->limit) : 0);
        if (own->changes <= s->changes) {
            routing_copy(&s->calmest, &own->found);
            s->changes = own->changes;
            wins = true;
        }
        routing_free(&own->found);
    }
    s->round++;
    return wins;
}

/* The calm plan may be cheaper than the nominal one, or safer than the best. */
static void offer_calm(solver_state *c, const routing *calm, routing *best)
{
    double cheapest = plans_nominal(&c->pool)->price.cost;
    cost_risk was = plans_best(&c->pool, state_goal(c))->at;
    plans_offer(&c->pool, calm, "calming");
    const pooled *safest = plans_best(&c->pool, state_goal(c));
    if (plans_nominal(&c->pool)->price.cost != cheapest || safest->at.risk != was.risk || safest->at.cost != was.cost)
        routing_copy(best, &safest->route);
}

bool find_calm(solver_state *c, meter *limit, routing *best, routing *calm)
{
    contest s = {c, .task = {.risk = c->pool.risk, .most = limits_near(c, best)}};
    double risk = routing_risk(c->held, best, c->pool.risk);
    s.task.threshold = fmax(WEIGHT_EPSILON, routing_peak(c->held, best) * (risk > 0 ? s.task.most.risk / risk : 1));
    precedent old = precedent_of(c);
    s.changes = precedent_count_changes(&old, best);
    precedent_free(&old);
    routing_copy(&s.calmest, best);
    routing repaired = what_still_runs(c);
    double length = fmin(meter_left(limit), WORK_PER_PIECE * (best->parcel_count + best->trip_count));
    bool found = hold_round(&s, &repaired, FIRST_ROUND_SHARE * length, limit);
    found |= hold_round(&s, NULL, fmin(meter_left(limit), (1 - FIRST_ROUND_SHARE) * length), limit);
    if (found) {
        routing_copy(calm, &s.calmest);
        offer_calm(c, calm, best);
    }
    routing_free(&repaired);
    routing_free(&s.calmest);
    return found;
}

/* Each re-plan has the whole budget again, and could upset a large plan every day for a little less risk. */
void settle_for_previous_risk(solver_state *c)
{
    const job *j = &c->job;
    double nominal = plans_nominal(&c->pool)->at.risk;
    if (!j->replan || j->asked.kind != ASK_BUDGET || nominal <= 0 || state_is_small(c) || !asks_as_before(j))
        return;
    faults ignored = {0};
    replay *ahead = replay_plan(j->whole, &j->replan->previous, &ignored);
    bool needs_mending = ahead->broken;
    for (int d = 0; d < j->whole->demand_count; d++)
        needs_mending |= j->replan->told.is_behind[d];
    if (needs_mending)
        c->job.asked.how.stop_at =
            fmax(j->asked.how.stop_at, replay_summed_risk(ahead, j->exposure, &j->asked.risk) / nominal);
    replay_free(ahead);
    faults_free(&ignored);
}
