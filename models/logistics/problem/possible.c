/* What no plan can deliver, as far as that shows without a solver. */
#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "logistics/input/times.h"
#include "logistics/problem/gates.h"

#define SHORT_OF_STOCK 1e-6 /* weight: what the plan files can still tell from none */

/* What a demand must get, if its weight is a rounded share. */
static double least_share(const problem *p, int index)
{
    return fmin(p->needs[index].least, demand_weight(p->data, &p->data->demands[index]));
}

/* `gated` is the commodity's, and is surveyed when first needed. */
static void tell_of_no_way(const problem *p, int index, gated_reach *gated, faults *log)
{
    const dataset *data = p->data;
    const demand *d = &data->demands[index];
    int earliest = p->reach[d->commodity].first[d->node], last = p->needs[index].last;
    bool has_route = earliest < FARTHEST_POINT && (earliest <= data->periods || data->calendar_count == 0);
    char *cause = has_route
                      ? text_format("its earliest arrival is period %d and its deadline is period %d", earliest, last)
                      : text_copy("no vehicle that may carry it has an open route there from any of its stock");
    if (!gated->first && data->calendar_count > 0)
        *gated = gates_survey(p, d->commodity);
    char *advice = gated->first ? gates_advice(gated, data, d->node, last) : text_copy("");
    fail_with(log, EXIT_IMPOSSIBLE, d->at, "commodity \"%s\" must reach demand \"%s\" at \"%s\", but %s%s%s",
              data->commodities[d->commodity].id, d->id, data->nodes[d->node].id, cause, *advice ? "." : "", advice);
    free(advice);
    free(cause);
}

static void check_demand(const problem *p, int index, gated_reach *gated, faults *log)
{
    const dataset *data = p->data;
    const demand *d = &data->demands[index];
    const need *wanted = &p->needs[index];
    const char *cargo = data->commodities[d->commodity].id, *place = data->nodes[d->node].id;
    const cargo_reach *reach = &p->reach[d->commodity];
    if (wanted->first > wanted->last)
        fail_with(log, EXIT_IMPOSSIBLE, d->at,
                  "commodity \"%s\" must reach demand \"%s\", whose window holds no point of the horizon", cargo,
                  d->id);
    else if (reach->first[d->node] > wanted->last)
        tell_of_no_way(p, index, gated, log);
    else if (reach->supply_behind[d->node] <
             least_share(p, index) - SHORT_OF_STOCK * data->commodities[d->commodity].supply_count)
        fail_with(log, EXIT_IMPOSSIBLE, d->at,
                  "demand \"%s\" must get %.10g %s of commodity \"%s\", but only %.10g can reach \"%s\"", d->id,
                  wanted->least, data->weight_unit, cargo, reach->supply_behind[d->node], place);
}

static void check_commodity(const problem *p, const commodity *c, faults *log)
{
    double stock = 0, needed = 0;
    int errors = log->errors;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        if (p->data->supplies[i].ready < p->points)
            stock += c->item_weight > 0 ? p->stock[i] : supply_weight(p->data, &p->data->supplies[i]);
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        needed += least_share(p, i);
    if (stock < needed - WEIGHT_EPSILON - 1e-12 * needed)
        fail_with(log, EXIT_IMPOSSIBLE, c->at,
                  "%.10g %s of commodity \"%s\" must arrive, but its stock within the horizon is %.10g", needed,
                  p->data->weight_unit, c->id, stock);
    gated_reach gated = {0};
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        if (p->needs[i].least > WEIGHT_EPSILON && (stock > 0 || log->errors == errors))
            check_demand(p, i, &gated, log);
    gates_free(&gated);
}

bool problem_check_possible(const problem *p, faults *log)
{
    int errors = log->errors;
    for (int k = 0; k < p->data->commodity_count; k++)
        check_commodity(p, &p->data->commodities[k], log);
    return log->errors == errors;
}

static bool is_unreachable(const problem *p, int index)
{
    const demand *d = &p->data->demands[index];
    return fmax(p->needs[index].first, p->reach[d->commodity].first[d->node]) > p->needs[index].last;
}

double problem_drop_unreachable(problem *p)
{
    double penalty = 0;
    for (int i = 0; i < p->data->demand_count; i++)
        if (p->needs[i].least == 0 && is_unreachable(p, i)) {
            penalty += shortfall_cost(&p->needs[i], p->needs[i].most);
            p->needs[i].most = p->needs[i].shortfall_rate = 0;
        }
    return penalty;
}
