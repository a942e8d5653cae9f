/* Fair shares among plans of equal cost. Within one tenth the shortfall's rate is flat, so cost alone leaves open who
 * goes without. This minimises the sum of lacking² / weight with the cost held, which is least where the shares are
 * equal. The squares are piecewise linear, on a grid around the plan that gets finer each round. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/optimise.h"

#define SAME_COST 1e-9   /* relative */
#define SAME_SHARE 1e-6  /* of a demand; also the finest grid */
#define SLOPE_SCALE 1000 /* keeps the finest grid's slopes apart by more than the solver's tolerance */
enum { SEGMENTS = 16 /* on each side of the plan */, REFINEMENT = 8, BRANCHINGS = 200, ALL_COMMODITIES = -1 };

static bool is_fair(const need *wanted)
{
    return wanted->step > 0 && wanted->least < wanted->most;
}

/* As it was first asked for: a re-plan's `most` is only the rest. */
static double full_weight(const need *wanted)
{
    return FAIR_STEPS * wanted->step;
}

/* Per demand. The caller frees. */
static double *lacking_of(const problem *p, const routing *r)
{
    double *lacking = NEW(double, p->data->demand_count);
    routing_delivered(p, r, lacking);
    for (int i = 0; i < p->data->demand_count; i++)
        lacking[i] = fmax(0, p->needs[i].most - lacking[i]);
    return lacking;
}

static double inequality(const problem *p, const routing *r)
{
    double sum = 0, *lacking = lacking_of(p, r);
    for (int i = 0; i < p->data->demand_count; i++)
        sum += is_fair(&p->needs[i]) ? lacking[i] * lacking[i] / full_weight(&p->needs[i]) : 0;
    free(lacking);
    return sum;
}

static bool takes_part(const problem *p, int demand_index, int k)
{
    return is_fair(&p->needs[demand_index]) && (k == ALL_COMMODITIES || p->data->demands[demand_index].commodity == k);
}

/* Whether a demand could give to one with a smaller share, and the penalties stay as they are. */
static bool has_tie(const problem *p, const routing *r, int k)
{
    double *lacking = lacking_of(p, r);
    bool found = false;
    for (int poor = 0; !found && poor < p->data->demand_count; poor++) {
        if (!takes_part(p, poor, k) || lacking[poor] <= WEIGHT_EPSILON)
            continue;
        double gap = lacking[poor] / full_weight(&p->needs[poor]);
        double rate = shortfall_margin(&p->needs[poor], lacking[poor]);
        for (int rich = 0; !found && rich < p->data->demand_count; rich++) {
            const need *giver = &p->needs[rich];
            found = takes_part(p, rich, k) && lacking[rich] < giver->most - giver->least - WEIGHT_EPSILON &&
                    lacking[rich] / full_weight(giver) < gap - SAME_SHARE &&
                    shortfall_margin(giver, lacking[rich] + 2 * WEIGHT_EPSILON) <= rate * (1 + SAME_COST);
        }
    }
    free(lacking);
    return found;
}

/* One commodity's cargo, over the plan's trips and any that cost nothing. */
static scope scope_of_commodity(const problem *p, const routing *plan, int k)
{
    scope s = scope_of_trips(p, plan);
    for (int d = 0; d < p->departure_count; d++)
        if (departure_lane(p, d)->trip_cost == 0)
            s.most[d] = p->most_trips[d];
    for (int i = 0; i < plan->parcel_count; i++)
        if (parcel_commodity(p, &plan->parcels[i]) != k)
            scope_hold(&s, plan, i);
    s.flow_of = NEW(int, p->data->demand_count);
    for (int i = 0; i < p->data->demand_count; i++)
        s.flow_of[i] = p->data->demands[i].commodity == k ? p->data->commodities[k].first_demand : AT_REST;
    return s;
}

/* A row  shortfall − the segments taken = the grid's lower end,  in which the caller enters the shortfall. */
static int add_square(sparse_model *m, const need *wanted, double lacking, double grain)
{
    int below = (int)fmin(SEGMENTS, ceil(lacking / grain));
    double low = lacking - below * grain;
    int row = sparse_add_row(m, low, low);
    for (int i = 0; i < below + SEGMENTS; i++) {
        double slope = (2 * low + (2 * i + 1) * grain) / full_weight(wanted);
        sparse_add_entry(m, row, sparse_add_column(m, 0, grain, SLOPE_SCALE * slope, false), -1);
    }
    return row;
}

static void aim_at_equal_shares(formulation *f, const routing *plan, int k, double grid)
{
    const problem *p = f->within->p;
    double *lacking = lacking_of(p, plan);
    int *rows = NEW(int, p->data->demand_count); /* row + 1 */
    formulation_aim(f, 0, 0);
    for (int j = 0, count = f->model.column_count; j < count; j++) {
        int i = f->roles[j].index;
        if (f->roles[j].kind != COLUMN_SHORTFALL || !takes_part(p, i, k))
            continue;
        double grain = grid * full_weight(&p->needs[i]);
        double item = p->data->commodities[p->data->demands[i].commodity].item_weight;
        if (!rows[i])
            rows[i] = 1 + add_square(&f->model, &p->needs[i], lacking[i], item > 0 ? item * ceil(grain / item) : grain);
        sparse_add_entry(&f->model, rows[i] - 1, j, 1);
    }
    free(rows);
    free(lacking);
}

static bool equalise_on_grid(const problem *p, routing *plan, int k, double grid, double cost, meter *limit)
{
    scope s = k == ALL_COMMODITIES ? scope_create(p) : scope_of_commodity(p, plan, k);
    mip_goal g = mip_goal_of((goal){0, cost * (1 + SAME_COST / 1000)}, NULL, NULL);
    formulation f = formulate(&s, &g, 0);
    int own_columns = f.model.column_count;
    aim_at_equal_shares(&f, plan, k, grid);
    milp_result result = optimise_quickly(&f, (milp_settings){.nodes = BRANCHINGS}, limit);
    f.model.column_count = own_columns; /* the segments have no roles */
    routing found = {0};
    if (result.values)
        formulation_read(&f, result.values, &found);
    routing_cost price = routing_price(p, &found);
    bool is_fairer = result.values && price.missing == 0 && price.cost <= cost * (1 + SAME_COST) &&
                     inequality(p, &found) < inequality(p, plan);
    if (is_fairer)
        routing_copy(plan, &found);
    routing_free(&found);
    free(result.values);
    formulation_free(&f);
    scope_free(&s);
    return is_fairer;
}

static bool equalise(const problem *p, routing *plan, int k, double cost, meter *limit)
{
    bool changed = false;
    double grid = 1.0 / SEGMENTS;
    while (grid > SAME_SHARE && !meter_expired(limit) && has_tie(p, plan, k)) {
        changed |= equalise_on_grid(p, plan, k, grid, cost, limit);
        grid /= REFINEMENT;
    }
    return changed;
}

bool mip_share_fairly(const problem *p, bool may_change_trips, routing *plan, meter *limit)
{
    double cost = routing_price(p, plan).cost;
    bool changed = false;
    if (!has_tie(p, plan, ALL_COMMODITIES))
        return false;
    for (int k = 0; k < p->data->commodity_count; k++)
        changed |= equalise(p, plan, k, cost, limit);
    return (may_change_trips && equalise(p, plan, ALL_COMMODITIES, cost, limit)) || changed;
}
