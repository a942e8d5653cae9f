#include "logistics/search/anneal.h"

#define PIECE_PRICE 0.04 /* of a typical trip */
#define SOFT_HEAT 0.5    /* a cooler search keeps near its start */
#define NEARLY_FIRM 0.65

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

double anneal(chain *c, const routing *start, heat range, meter *limit, routing *out)
{
    c->excess_price = 0;
    double first_firmness = c->firmness = range.hot >= SOFT_HEAT ? 0 : NEARLY_FIRM;
    chain_load(c, start, INFINITY, limit);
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
