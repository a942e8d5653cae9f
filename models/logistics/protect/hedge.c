#include "logistics/protect/hedge.h"

#include <stdlib.h>

#include "logistics/mip/mip.h"
#include "logistics/search/anneal.h"
#include "logistics/tours/chain.h"

#define AIMED_SHARE 0.9 /* of the budget */
#define MOST_STEP 1.7   /* by which the scale changes */
#define EXACT_STEP 3    /* the same where Cbc solves the problem */
#define FULL_STAKE 0.15 /* of the plan's cost: where the prices come to less, they cannot repay so hot a search */
#define LEAST_WARMTH 0.15
#define TRIMMING_WARMTH 1.3 /* where the closures alone pass the budget, and the search only saves */

/* The first finds the shape, and the others fit it to the budget. */
static const struct {
    double share; /* of the time that is left */
    heat range;
    double set_aside; /* moves need some room in the stores */
} STEPS[HEDGE_STEPS] = {{0.5, {0.2, 0.06}, 0.7}, {0.7, {0.2, 0.05}, 0.8}, {1, {0.08, 0.02}, 1}};

double budgeted_cost(const problem *p, const routing *r)
{
    routing_cost price = routing_price(p, r);
    return price.money + fmax(price.late_penalty, p->guard.late_penalty);
}

/* Where prices keep a tight fleet too busy, annealing may end short of a plan. It then has only its start to show. */
static bool solve(hedge *h, const problem *p, heat range, bool is_soft, routing *r, meter *limit)
{
    mip_goal g = mip_least_cost();
    if (h->by_cbc) {
        h->cbc_calls++;
        master_point point = mip_solve(p, &g, NULL, limit, r);
        if (point.is_plan || point.status == MASTER_INFEASIBLE)
            return point.is_plan;
    }
    chain *search = chain_of_kind(p, h->on_tours, h->seed++);
    search->is_soft = is_soft;
    bool is_plan = isfinite(anneal(search, r, range, limit, r)) && search->kind->has_plan(search);
    h->moves += chain_count_moves(search);
    chain_free(search);
    return is_plan;
}

/* Where closures hold the protection, they come first, and the prices get what is left of the budget. */
static double share_for_prices(const hedge *h, const routing *r)
{
    if (!h->known_count || h->by_cbc || isinf(h->cap))
        return 1;
    return fmax(0, fmin(1, (h->cap - budgeted_cost(h->base, r)) / fmax(1e-9, h->cap - h->cheapest)));
}

void hedge_run(hedge *h, meter *limit)
{
    routing trial = {0}, *r = &trial;
    double most_step = h->by_cbc ? EXACT_STEP : MOST_STEP;
    for (int step = 0; step < HEDGE_STEPS && !meter_expired(limit); step++) {
        meter slice = meter_slice(limit, STEPS[step].share * meter_left(limit));
        routing_copy(r, h->count ? &h->found[h->count - 1] : &h->start);
        double share = share_for_prices(h, r), scale = share * h->scale;
        double stake = scale * priced_harm(h->base, h->reduced, &h->prices, r) / fmax(1e-9, h->cheapest);
        double warmth = share > 0 ? fmax(LEAST_WARMTH, fmin(1, stake / FULL_STAKE)) : TRIMMING_WARMTH;
        priced_problem q;
        priced_open(&q, h->base, h->reduced, &h->prices, scale, h->by_cbc ? 1 : STEPS[step].set_aside, r);
        for (int i = 0; i < h->known_count; i++)
            foresight_close(q.p, h->known[i]);
        routing_drop_closed(q.p, r);
        heat range = {warmth * STEPS[step].range.hot, warmth * STEPS[step].range.cold};
        bool is_broken = !solve(h, q.p, range, step + 1 < HEDGE_STEPS, r, &slice);
        priced_leave(&q, r);
        priced_close(&q);
        meter_join(limit, &slice);
        if (!is_broken)
            routing_copy(&h->found[h->count++], r);
        double spent = is_broken ? INFINITY : budgeted_cost(h->base, r) - h->cheapest;
        double room = AIMED_SHARE * (h->cap - h->cheapest) / fmax(1e-9, spent); /* a plan is slow to give up */
        if (isfinite(h->cap))
            h->scale *= fmax(1 / most_step, fmin(most_step, room < 1 ? room * room : room));
    }
    routing_free(&trial);
}

void hedge_free(hedge *h)
{
    harm_prices_free(&h->prices);
    free(h->known);
    routing_free(&h->start);
    for (int i = 0; i < h->count; i++)
        routing_free(&h->found[i]);
}
