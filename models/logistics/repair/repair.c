#include "logistics/repair/repair.h"

#include "logistics/judge/score.h"
#include "logistics/mip/mip.h"
#include "logistics/plan/retrace.h"
#include "logistics/problem/duties.h"
#include "logistics/problem/reduction.h"
#include "logistics/search/anneal.h"
#include "logistics/tours/chain.h"

static const heat COOL = {0.1, 0.01};               /* too cold to take a good plan apart */
static const double TINY_MODEL = 300;               /* cargo columns: Cbc proves these in some hundredths of a second */
static const double MOST_DEPARTURES_SEARCHED = 4e5; /* a larger network is cut down to its core */
static const double LEAST_CBC_SECONDS = 0.05, CBC_SHARE = 0.5;
static const double LOADING_OVERTIME = 4; /* times the effort: what routing all cargo once may take on top */
static const double SLOW_MACHINE = 4;     /* seconds for one unit of work */

typedef struct {
    reduction *reduced;
    problem *p;
    plan best;   /* the cheapest that the replay has accepted */
    double cost; /* INFINITY while there is none */
} workshop;

static void consider(workshop *w, const routing *route)
{
    plan rows = {0};
    faults ignored = {0};
    reduction_to_plan(w->reduced, w->p, route, &rows);
    replay *played = judge_replay(w->reduced->whole, &rows, &ignored);
    if (!played->broken && played->cost < w->cost && routing_keeps_hours(w->p, route)) {
        plan_free(&w->best);
        w->best = rows;
        w->cost = played->cost;
    } else {
        plan_free(&rows);
    }
    replay_free(played);
    faults_free(&ignored);
}

/* Returns whether that settles it. */
static bool solve_if_tiny(workshop *w, meter *limit)
{
    mip_goal g = mip_least_cost();
    if (meter_left(limit) < LEAST_CBC_SECONDS || mip_size(w->p, &g) > TINY_MODEL)
        return false;
    routing found = {0};
    meter slice = meter_slice(limit, CBC_SHARE * meter_left(limit));
    master_point point = mip_solve(w->p, &g, NULL, &slice, &found);
    meter_join(limit, &slice);
    if (point.is_plan)
        consider(w, &found);
    routing_free(&found);
    return point.status == MASTER_INFEASIBLE || (point.status == MASTER_SOLVED && isfinite(w->cost));
}

/* Where the clock leaves ample time, work is counted all the same: a busy machine then gives the same repair.
 * False if the time ran out before all cargo had been routed once. */
static bool anneal_from(workshop *w, routing *route, bool on_tours, repair_settings how, meter *limit)
{
    bool is_ample = !limit->counts_work && meter_left(limit) > SLOW_MACHINE * how.effort;
    meter slice = is_ample ? meter_for_work(how.effort) : meter_slice(limit, how.effort);
    chain *search = chain_of_kind(w->p, on_tours, how.seed);
    search->is_mending = true;
    search->overtime = LOADING_OVERTIME * how.effort;
    bool is_plan = isfinite(anneal(search, route, COOL, &slice, route));
    if (is_plan)
        consider(w, route);
    bool has_begun = chain_count_moves(search) > 0;
    chain_free(search);
    meter_join(limit, &slice);
    return has_begun;
}

/* Tours mend the hours that parcels ignore, and parcels choose freely which vehicle goes back where. */
static bool anneal_either_way(workshop *w, routing *route, repair_settings how, meter *limit)
{
    bool on_tours = tours_lead(w->p->data) || hours_bind(w->p, route);
    bool has_begun = anneal_from(w, route, on_tours, how, limit);
    if (has_begun && (on_tours ? isinf(w->cost) : !routing_keeps_hours(w->p, route)))
        anneal_from(w, route, !on_tours, how, limit);
    return has_begun;
}

/* For where the searches find nothing better. */
static void consider_salvage(workshop *w, const replan *r)
{
    plan kept = replan_salvage(r);
    routing route = routing_of_rows(w->reduced, w->p, &kept, NULL);
    consider(w, &route);
    routing_free(&route);
    plan_free(&kept);
}

/* The search starts from all trips that are still open, and finds their vehicles other ways to them. */
repair_result repair(const replan *r, repair_settings how, meter *limit, plan *out)
{
    faults ignored = {0};
    workshop w = {reduction_create(&r->rest, MOST_DEPARTURES_SEARCHED, (const plan *[]){&r->ahead}, 1),
                  .cost = INFINITY};
    w.p = problem_create(&w.reduced->data, (exposure){EXPOSURE_DEPARTURE, .window = 1});
    repair_result result = REPAIR_FAILED;
    if (problem_check_possible(w.p, &ignored)) {
        bool still_runs = false;
        routing route = routing_of_rows(w.reduced, w.p, &r->ahead, &still_runs);
        routing_drop_closed(w.p, &route);
        if (still_runs)
            consider(&w, &route);
        bool is_exact = how.use_cbc && solve_if_tiny(&w, limit);
        bool has_begun = is_exact || anneal_either_way(&w, &route, how, limit) || still_runs;
        if (!is_exact && isinf(w.cost))
            consider_salvage(&w, r);
        result = !has_begun || isinf(w.cost) ? REPAIR_FAILED : is_exact ? REPAIR_EXACT : REPAIR_FOUND;
        routing_free(&route);
    }
    if (result != REPAIR_FAILED)
        plan_append(out, &w.best);
    plan_free(&w.best);
    problem_free(w.p);
    reduction_free(w.reduced);
    faults_free(&ignored);
    return result;
}
