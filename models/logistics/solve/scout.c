#include "logistics/solve/scout.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/mip.h"
#include "logistics/trunk/trunk.h"

#define CAP_MARGIN 1e-9 /* relative: the LP meets a cap only to within its tolerance */
#define USUAL_PRICE 3   /* budgets for the whole of the risk: what its last bit tends to cost */
#define RISK_PRICE 10   /* budgets for the whole of the risk: what a dive pays to keep the outline's */
#define NEAR 0.9        /* of a known risk: an LP that may aim lower needs rows for far more features */
#define SHORTEST_SEARCH 0.25
#define TRIPS_PER_LENGTH 80 /* trunk trips for each unit of a search's length */
#define HOTTEST 0.35        /* a hotter search exploits the errors in the feeders' prices ... */
#define HOTTEST_ALONE 1     /* ... if there are any */
#define SAME_COST 1e-6      /* relative */
#define LENGTH_GROWTH 1.3
#define SPARE 0.05 /* of the budget */
#define JUDGING_MEMORY 0.8
#define JUDGING_RESERVE 0.38
#define LEAST_GAIN 1e-3  /* of the risk: for less, the plan in hand is the better start */
#define LEAST_MEMORY 0.2 /* the weight of the newest prices in their running mean */

enum { MOST_FAILURES = 30 };
enum { MOST_TRIPS_ALONE = 60 }; /* with more, and no feeders to leave out, annealing is the quicker search */

struct scout {
    const problem *p;
    const measure *risk;
    rng random;
    relaxation *lp;
    bool surveyed, has_feeders, *is_trunk, *all_types;
    feeders *coarse;  /* NULL without a trunk */
    double *prices;   /* per departure: a running mean */
    int priced;       /* how many sets of prices it is over */
    double budget;    /* of the last search for a safer outline */
    goal aim;         /* likewise */
    double free_risk; /* likewise: the LP does not aim below it */
    double trunk_trips;
    int failures;   /* recent searches that gained nothing; each makes the next longer */
    double judging; /* how long that has lately taken */
    double reserve; /* of the meter: only for a judging that takes longer, as the search is lost without it */
};

scout *scout_create(const problem *p, const measure *risk, uint64_t seed)
{
    scout *s = NEW(scout, 1);
    int types = p->data->vehicle_count;
    *s = (scout){.p = p, .risk = risk, .random = {seed}, .is_trunk = NEW(bool, types), .all_types = NEW(bool, types)};
    for (int v = 0; v < types; v++)
        s->all_types[v] = true;
    return s;
}

void scout_free(scout *s)
{
    if (!s)
        return;
    relaxation_free(s->lp);
    feeders_free(s->coarse);
    free(s->is_trunk);
    free(s->all_types);
    free(s->prices);
    free(s);
}

void scout_warm_up(scout *s, const relaxation *solved)
{
    s->lp = s->lp ? s->lp : relaxation_copy(solved);
}

static relaxation *lp_seeded(scout *s, const routing *known)
{
    s->lp = s->lp ? s->lp : relaxation_create(s->p);
    relaxation_seed(s->lp, known);
    return s->lp;
}

/* One LP's prices are extreme, and the search would exploit them. Their mean over several trunks is not. */
static void learn_prices(scout *s, const relaxation *from)
{
    double weight = fmax(LEAST_MEMORY, 1.0 / ++s->priced);
    for (int i = 0; i < s->p->departure_count; i++) {
        double price = relaxation_trip_price(from, i);
        s->prices[i] += isfinite(price) ? weight * (price - s->prices[i]) : 0;
    }
}

/* A relaxation's slivers of trips add up to far fewer than a plan has, but each lane in use needs one. */
static int count_lanes(const problem *p, const routing *known)
{
    bool *is_used = NEW(bool, p->lane_count);
    int count = 0;
    for (const routed_trip *trip = known->trips; trip < known->trips + known->trip_count; trip++) {
        count += !is_used[trip->departure / p->points];
        is_used[trip->departure / p->points] = true;
    }
    free(is_used);
    return count;
}

bool scout_survey(scout *s, const routing *known, const double *prices, double lp_length)
{
    const problem *p = s->p;
    if (s->surveyed)
        return s->coarse;
    s->surveyed = true;
    s->judging = lp_length;
    s->trunk_trips = feeders_choose_trunk(p, known, s->is_trunk);
    for (int i = 0; i < known->trip_count; i++)
        s->has_feeders |= !s->is_trunk[departure_lane(p, known->trips[i].departure)->vehicle];
    if (!s->has_feeders && fmax(s->trunk_trips, count_lanes(p, known)) > MOST_TRIPS_ALONE)
        return false;
    if (s->trunk_trips <= 0 || (s->risk && (p->ranks_by_window || !p->exposes_every_trip)))
        return false;
    s->coarse = feeders_create(p, s->is_trunk, known);
    s->prices = NEW(double, p->departure_count);
    for (int i = 0; i < p->departure_count; i++)
        s->prices[i] = prices && isfinite(prices[i]) ? prices[i] : departure_lane(p, i)->trip_cost;
    s->priced = 1;
    lp_seeded(s, known);
    return true;
}

/* Solves the relaxation with the trunk trips of `shape`, and replaces it by the point. */
static bool judge(scout *s, outline *shape, meter *limit)
{
    double began = meter_used(limit);
    bool has_point = relaxation_fix(s->lp, s->is_trunk, &shape->point, limit);
    s->judging = fmax(JUDGING_MEMORY * s->judging, meter_used(limit) - began);
    if (!meter_expired(limit))
        learn_prices(s, s->lp);
    if (!has_point)
        return false;
    relaxation_point(s->lp, &shape->point);
    routing_cost price = routing_price(s->p, &shape->point);
    shape->at = (cost_risk){price.cost, s->risk ? routing_risk(s->p, &shape->point, s->risk) : 0};
    return true;
}

/* The more tries each trip gets, the hotter a search can start and still settle. */
static heat heat_for(scout *s, double length)
{
    double hot = fmin(s->has_feeders ? HOTTEST : HOTTEST_ALONE, 8 * sqrt(length) / s->trunk_trips);
    hot *= 1 - 0.5 * rng_unit(&s->random);
    return (heat){hot, hot / 8};
}

/* Searches from `from`, for a share of the meter that grows with the trunk, and judges the result. */
static bool propose(scout *s, trunk_task task, const routing *from, meter *limit, outline *out)
{
    double wanted = fmax(SHORTEST_SEARCH, s->trunk_trips / TRIPS_PER_LENGTH), left = meter_left(limit) - s->reserve;
    wanted *= pow(LENGTH_GROWTH, fmin(MOST_FAILURES, s->failures++));
    double turn = left / fmax(1, floor(left / (wanted + s->judging)));
    meter slice = meter_slice(limit, fmax(turn / 3, turn - s->judging));
    task.range = heat_for(s, meter_left(&slice));
    task.seed = rng_next(&s->random);
    routing_copy(&out->point, from);
    feeders_set_prices(s->coarse, s->prices);
    bool found = isfinite(trunk_anneal(s->coarse, &task, &slice, &out->point));
    meter_join(limit, &slice);
    if (found && s->risk)
        relaxation_aim(s->lp, s->risk, s->aim, fmax(s->free_risk, NEAR * task.risk_limit));
    return found && judge(s, out, limit);
}

static bool has_time(const scout *s, bool first, const meter *limit)
{
    return meter_left(limit) - s->reserve > (first ? 0 : s->judging + SHORTEST_SEARCH / 2);
}

static void adopt(scout *s, outline *best, const outline *better)
{
    s->failures /= 2;
    routing_copy(&best->point, &better->point);
    best->at = better->at;
}

void scout_cheaper(scout *s, outline *best, double length, meter *limit)
{
    outline trial = {0};
    s->reserve = fmax(0, meter_left(limit) - length);
    for (bool first = true; has_time(s, first, limit); first = false)
        if (propose(s, (trunk_task){.risk_limit = INFINITY, .excess_price = INFINITY}, &best->point, limit, &trial) &&
            trial.at.cost < best->at.cost * (1 - SAME_COST))
            adopt(s, best, &trial);
    routing_free(&trial.point);
}

/* The mean of the K largest is the K-th largest, plus one K-th of all that lies above it. */
static trunk_task safer_task(scout *s, const outline *best)
{
    trunk_task task = {.extra = s->aim.cost_cap - best->at.cost, .budget = s->budget, .excess_price = INFINITY};
    int k = measure_breadth(s->risk);
    features at = {0};
    routing_expose(s->p, &best->point, &at);
    features_sort(&at);
    task.risk_limit = at.count ? at.items[(int)fmin(k, at.count) - 1].value : 1;
    if (k > 1) {
        task.risk_limit *= 1 - 0.15 * rng_unit(&s->random);
        task.excess_price = USUAL_PRICE * s->budget / best->at.risk / k;
    }
    s->free_risk = k > 1 ? NEAR * NEAR * best->at.risk : 0;
    features_free(&at);
    return task;
}

void scout_safer(scout *s, const routing *start, double cheapest, double cap, meter *limit, outline *best)
{
    double risk = routing_risk(s->p, start, s->risk), cost = routing_price(s->p, start).cost;
    s->failures = 0;
    s->reserve = JUDGING_RESERVE * meter_left(limit);
    s->budget = fmax(cap - cheapest, 1e-3 * cap);
    relaxation_aim(lp_seeded(s, start), s->risk, (goal){RISK_PRICE * s->budget / risk, INFINITY}, risk);
    routing_copy(&best->point, start);
    if (!judge(s, best, limit)) {
        best->at.cost = INFINITY;
        return;
    }
    /* Making the feeders' trips whole will cost about what it did for the start. A reflow spends what is left over. */
    goal aim = s->aim = (goal){0, cap - fmax(0, cost - best->at.cost) - fmin(SPARE * s->budget, (cap - cost) / 2)};
    outline trial = {0};
    for (bool first = true; has_time(s, first, limit); first = false) {
        if (propose(s, safer_task(s, best), &best->point, limit, &trial) && goal_prefers(aim, trial.at, best->at))
            adopt(s, best, &trial);
    }
    if (best->at.risk > risk * (1 - LEAST_GAIN))
        best->at.cost = INFINITY;
    routing_free(&trial.point);
}

void scout_complete(scout *s, const outline *shape, meter *limit, routing *out)
{
    relaxation *lp = lp_seeded(s, &shape->point);
    if (s->risk)
        relaxation_aim(lp, s->risk, (goal){RISK_PRICE * s->budget / fmax(shape->at.risk, WEIGHT_EPSILON), INFINITY},
                       shape->at.risk);
    if (isinf(shape->at.cost) || relaxation_fix(lp, s->is_trunk, &shape->point, limit))
        relaxation_dive(lp, limit, out);
    else
        routing_copy(out, &shape->point);
}

bool scout_reflow(scout *s, goal aim, routing *plan, meter *limit)
{
    if (s->p->has_items) {
        mip_goal g = mip_goal_of(aim, s->risk, NULL);
        return mip_reflow(s->p, &g, plan, limit, plan).is_plan;
    }
    relaxation *lp = lp_seeded(s, plan);
    aim.cost_cap *= 1 - CAP_MARGIN;
    if (s->risk)
        relaxation_aim(lp, s->risk, aim, NEAR * routing_risk(s->p, plan, s->risk));
    return relaxation_reflow(lp, s->all_types, plan, limit);
}
