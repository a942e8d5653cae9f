#include "logistics/search/anneal.h"

#define PIECE_PRICE 0.04 /* of a typical trip */
#define SOFT_HEAT 0.2    /* a cooler search keeps near its start */
#define MOST_SPREAD 4
#define SOFT_LENGTH 2e-3 /* on the meter, for each trip */
#define NEARLY_FIRM 0.74
#define MENDING_FIRMNESS 0.45

cooling cooling_begin(chain *c, heat range, const meter *limit)
{
    double scale = c->kind->money_scale(c);
    c->piece_price = PIECE_PRICE * scale;
    return (cooling){range, meter_used(limit) - c->lead, meter_left(limit) + c->lead, scale};
}

double cooling_share(const cooling *plan, const meter *limit)
{
    return plan->length > 0 ? fmin(1, (meter_used(limit) - plan->began) / plan->length) : 1;
}

double cooling_temperature(const cooling *plan, const meter *limit)
{
    return plan->scale * plan->range.hot * pow(plan->range.cold / plan->range.hot, cooling_share(plan, limit));
}

/* A plan is only taken apart as far as there is time to put it together again. */
static double softness(const chain *c, const routing *start, heat range, const meter *limit)
{
    double needed = start ? SOFT_LENGTH * start->trip_count : 0;
    return range.hot < SOFT_HEAT && !c->is_soft ? 0 : meter_left(limit) < needed ? meter_left(limit) / needed : 1;
}

static void load_start(chain *c, const routing *start, meter *limit)
{
    double used = meter_used(limit);
    limit->end += c->overtime;
    chain_load(c, start, INFINITY, limit);
    limit->end -= fmax(0, c->overtime - (meter_used(limit) - used));
}

double anneal(chain *c, const routing *start, heat range, meter *limit, routing *out)
{
    c->excess_price = 0;
    double first_firmness = c->firmness =
        (c->is_mending ? MENDING_FIRMNESS : NEARLY_FIRM) * (1 - softness(c, start, range, limit));
    load_start(c, start, limit);
    cooling plan = cooling_begin(c, range, limit);
    snapshot best = {0};
    double least = INFINITY;
    for (bool changed = true;; changed = chain_move(c, cooling_temperature(&plan, limit), limit)) {
        if (changed && chain_cost(c) < least * (1 - 1e-14) - 1e-7 && c->kind->has_plan(c)) {
            least = chain_cost(c);
            c->kind->snapshot(c, &best);
        }
        if (meter_expired(limit))
            break;
        c->firmness = first_firmness + (1 - first_firmness) * cooling_share(&plan, limit);
    }
    c->firmness = 1;
    c->lead = 0;
    if (isfinite(least) && !snapshot_expand(&best, &c->scratch, out))
        least = INFINITY;
    snapshot_free(&best);
    return least;
}

double trip_spread(const problem *p, const routing *r)
{
    double trips = 0, logarithms = 0, sum = 0, squares = 0;
    for (int i = 0; i < r->trip_count; i++) {
        double cost = lane_cost_with_days(p, departure_lane(p, r->trips[i].departure));
        double count = cost > 0 ? r->trips[i].count : 0;
        trips += count;
        logarithms += cost > 0 ? count * log(cost) : 0;
        sum += count * cost;
        squares += count * cost * cost;
    }
    return sum > 0 ? fmax(1, fmin(MOST_SPREAD, squares / sum / exp(logarithms / trips) / MOST_SPREAD)) : 1;
}

double construct(chain *c, const routing *start, meter *limit, routing *out)
{
    c->excess_price = 0;
    chain_load(c, start, INFINITY, limit);
    snapshot state = {0};
    c->kind->snapshot(c, &state);
    bool is_plan = c->kind->has_plan(c) && snapshot_expand(&state, &c->scratch, out);
    snapshot_free(&state);
    return is_plan ? chain_cost(c) : INFINITY;
}
