#include "logistics/judge/pool.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/repack.h"
#include "logistics/problem/duties.h"

static bool stands_in(void *context, const void *solution, const void *nominal)
{
    (void)context;
    return stands_in_for(&((const pooled *)nominal)->score, &((const pooled *)solution)->score);
}

pooled *pooled_copy(const pooled *p)
{
    pooled *copy = COPY(p, 1);
    copy->route = (routing){0};
    routing_copy(&copy->route, &p->route);
    copy->score.delivered = COPY(p->score.delivered, p->score.demand_count);
    return copy;
}

void pooled_free(pooled *p)
{
    if (!p)
        return;
    routing_free(&p->route);
    free(p->score.delivered);
    free(p);
}

static void *keep(void *context, const void *solution)
{
    (void)context;
    return pooled_copy(solution);
}

static void release(void *solution)
{
    pooled_free(solution);
}

static const pool_rules RULES = {keep, release, stands_in, .cost_noise = 1e-9, .risk_noise = 1e-9, .most = 96};

void plans_start(plan_pool *pool, const job *j, const reduction *reduced, const problem *p, effort *done)
{
    *pool = (plan_pool){j, reduced, p, done, .found = {.rules = &RULES}};
}

void plans_free(plan_pool *pool)
{
    pool_free(&pool->found);
    for (int i = 0; i < PROPOSALS; i++)
        pooled_free(pool->proposed[i]);
    for (int i = 0; i < pool->struck_count; i++)
        pooled_free(pool->struck[i]);
    free((void *)pool->struck);
}

plan plans_rows(const plan_pool *pool, const routing *r)
{
    plan rows = {0};
    reduction_to_plan(pool->reduced, pool->p, r, &rows);
    if (pool->job->replan) {
        plan_append(&rows, &pool->job->replan->history);
        plan_loosen(&rows);
        plan_tidy(&rows);
    }
    return rows;
}

/* The methods' own figures. It borrows the routing. */
static pooled estimate(const plan_pool *pool, const routing *r, const char *found_by)
{
    pooled offer = {.route = *r, .price = routing_price(pool->p, r)};
    offer.at.cost = offer.price.money + offer.price.late_penalty;
    offer.at.risk = routing_risk(pool->p, r, &pool->job->asked.risk);
    snprintf(offer.found_by, sizeof offer.found_by, "%s", found_by);
    pool->done->offers++;
    return offer;
}

/* Spares most offers the replay. */
static bool may_extend_front(const plan_pool *pool, const pooled *offer)
{
    if (!pool->found.count || offer->price.cost < plans_nominal(pool)->price.cost)
        return true;
    cost_risk rival = plans_best(pool, (goal){0, offer->at.cost})->at;
    return offer->at.risk < rival.risk || (offer->at.risk == rival.risk && offer->at.cost < rival.cost);
}

/* The replay may hold less stock than a method thought, as cargo is all alike. Where the two agree to rounding, the
 * method's figure stays, since caps and proofs are exact in it. */
static void correct_estimate(const plan_pool *pool, pooled *offer)
{
    double spent = offer->at.cost + pool->job->sunk;
    double error = same_figure(spent, offer->score.spent) ? 0 : offer->score.spent - spent;
    offer->at.cost += error;
    offer->price.money += error;
    offer->price.cost += error;
}

/* Scores the offer if it keeps every rule. A mended one may lack the vehicles, which is no method's fault. */
static bool accept(plan_pool *pool, pooled *offer, bool is_mended)
{
    faults ignored = {0};
    plan rows = plans_rows(pool, &offer->route);
    replay *r = replay_plan(pool->job->whole, &rows, &ignored);
    pool->done->replays++;
    pool->done->refused_plans += r->broken && !is_mended;
    bool is_plan = judge_vehicles(r, &rows, &ignored);
    if (is_plan) {
        offer->score = score_of(r, pool->job);
        correct_estimate(pool, offer);
    }
    replay_free(r);
    plan_free(&rows);
    faults_free(&ignored);
    return is_plan;
}

/* Frees the offer's score. */
static bool enter(plan_pool *pool, pooled *offer)
{
    bool kept = pool_offer(&pool->found,
                           (pool_entry){offer->at, offer->price.shortfall_penalty, offer, offer->price.late_penalty});
    free(offer->score.delivered);
    return kept;
}

static bool offer_repacked(plan_pool *pool, const routing *r, const char *found_by)
{
    bool kept = false;
    for (repack_way way = REPACK_MORE_TRIPS; way <= REPACK_LESS_CARGO; way++) {
        routing mended = {0};
        routing_copy(&mended, r);
        if (repack(pool->p, &mended, way) && routing_keeps_hours(pool->p, &mended)) {
            pooled offer = estimate(pool, &mended, found_by);
            kept |= may_extend_front(pool, &offer) && accept(pool, &offer, true) && enter(pool, &offer);
        }
        routing_free(&mended);
    }
    return kept;
}

bool plans_offer(plan_pool *pool, const routing *r, const char *found_by)
{
    pooled offer = estimate(pool, r, found_by);
    if (offer.price.missing > 0 || !may_extend_front(pool, &offer))
        return false;
    if (!routing_keeps_hours(pool->p, r)) {
        pool->overworked++;
        return false;
    }
    if (routing_packs(pool->p, r))
        return accept(pool, &offer, false) && enter(pool, &offer);
    pool->unpackable++;
    return offer_repacked(pool, r, found_by);
}

static bool accept_as_it_is(plan_pool *pool, pooled *offer)
{
    return offer->price.missing <= 0 && routing_packs(pool->p, &offer->route) &&
           routing_keeps_hours(pool->p, &offer->route) && accept(pool, offer, true);
}

pooled *plans_admit(plan_pool *pool, const routing *r, const char *found_by)
{
    pooled offer = estimate(pool, r, found_by);
    if (!accept_as_it_is(pool, &offer))
        return NULL;
    pooled *copy = pooled_copy(&offer);
    enter(pool, &offer);
    return copy;
}

bool plans_propose(plan_pool *pool, proposal kind, const routing *r, const char *found_by)
{
    pooled *offer = plans_admit(pool, r, found_by);
    bool is_kept = offer && stands_in_for(&plans_nominal(pool)->score, &offer->score);
    pooled_free(is_kept ? pool->proposed[kind] : offer);
    pool->proposed[kind] = is_kept ? offer : pool->proposed[kind];
    return is_kept;
}

void plans_keep_struck(plan_pool *pool, pooled *p)
{
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    *APPEND(pool->struck, pool->struck_count, pool->struck_room) = p;
}

bool plans_restart(plan_pool *pool, const routing *r)
{
    pooled offer = estimate(pool, r, plans_nominal(pool)->found_by);
    if (!accept_as_it_is(pool, &offer))
        return false;
    pool_free(&pool->found);
    return enter(pool, &offer);
}

const pooled *plans_nominal(const plan_pool *pool)
{
    return pool->found.count ? pool->found.entries->solution : NULL;
}

const pooled *plans_best(const plan_pool *pool, goal g)
{
    return pool_best(&pool->found, g)->solution;
}

const pooled *plans_cheapest(const plan_pool *pool)
{
    const pooled *cheapest = pool->struck_count ? pool->struck[0] : plans_nominal(pool);
    for (int i = 1; i < pool->struck_count; i++)
        if (clearly_above(cheapest->score.cost, pool->struck[i]->score.cost))
            cheapest = pool->struck[i];
    return cheapest;
}

/* The cheapest comes first. The caller frees the array. */
static const pooled **list_candidates(const plan_pool *pool, int *count)
{
    const pooled **all = NEW(const pooled *, 1 + pool->struck_count + pool->found.count + PROPOSALS);
    all[(*count)++] = plans_cheapest(pool);
    for (int i = 0; i < pool->struck_count; i++)
        all[(*count)++] = pool->struck[i];
    for (int i = 1; !pool->job->by_harm && i < pool->found.count; i++)
        all[(*count)++] = pool->found.entries[i].solution;
    for (int i = 0; !pool->job->by_harm && i < PROPOSALS; i++)
        if (pool->proposed[i])
            all[(*count)++] = pool->proposed[i];
    return all;
}

static const pooled *pick(const plan_pool *pool, bool for_value, double budget, double theta)
{
    int count = 0;
    const pooled **all = list_candidates(pool, &count);
    const score **scores = NEW(const score *, count);
    for (int i = 0; i < count; i++)
        scores[i] = &all[i]->score;
    const pooled *best =
        all[for_value ? best_value_of(scores, count, budget) : safest_of(scores, count, budget, theta)];
    FREE_ALL((void *)all, (void *)scores);
    return best;
}

const pooled *plans_safest(const plan_pool *pool, double budget, double theta)
{
    return pick(pool, false, budget, theta);
}

const pooled *plans_best_value(const plan_pool *pool, double budget)
{
    return pick(pool, true, budget, 0);
}
