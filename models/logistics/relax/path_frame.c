/* The rows and columns that the path LP always holds. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/relax/day_rates.h"
#include "logistics/relax/fleets.h"

#define MOST_PENALTY 1e8   /* Clp misjudges feasibility under far larger costs */
#define DEAREST_JOURNEY 10 /* in trips of the dearest lane: a first guess at what it may take to obey a row */

void path_lp_require_trips(path_lp *m, row_kind kind, int departure, double count)
{
    int row = path_lp_row(m, kind, -count, 0), period = departure_period(m->p, departure);
    path_lp_term(m, departure / m->p->points, OF_TRIPS, period, period, -1);
    path_lp_add_unit(m, COLUMN_RELIEF, row, -1, m->trip_penalty, INFINITY);
}

void path_lp_let_give(path_lp *m, double price)
{
    path_lp_add_unit(m, COLUMN_GIVE, m->row_count - 1, -1, price, INFINITY);
}

static void add_demands(path_lp *m)
{
    const problem *p = m->p;
    double least_capacity = INFINITY, carriage = 0;
    for (int i = 0; i < p->lane_count; i++) {
        least_capacity = p->lanes[i].capacity > 0 ? fmin(least_capacity, p->lanes[i].capacity) : least_capacity;
        carriage = fmax(carriage, DEAREST_JOURNEY * p->lanes[i].weight_cost);
    }
    for (int i = 0; i < p->data->demand_count; i++) {
        const need *wanted = &p->needs[i];
        path_lp_row(m, ROW_FIXED, wanted->most, 0);
        lp_set_row_bounds(m->solver, i, wanted->most, wanted->most);
        for (int k = 0; k < shortfall_steps(wanted); k++)
            path_lp_add_unit(m, COLUMN_FIXED, i, 1, shortfall_step_at(wanted, k).rate,
                             shortfall_step_at(wanted, k).weight);
        if (wanted->least <= 0)
            continue;
        double penalty = m->trip_penalty / fmin(wanted->most, least_capacity) + carriage +
                         2 * (shortfall_margin(wanted, wanted->most) + late_cost(p, i, wanted->last));
        m->relief_rate[i] = fmin(penalty, MOST_PENALTY);
        path_lp_add_unit(m, COLUMN_RELIEF, i, 1, m->relief_rate[i], INFINITY);
    }
}

static void add_supplies(path_lp *m)
{
    const problem *p = m->p;
    for (int k = 0; k < p->data->commodity_count; k++) {
        const commodity *c = &p->data->commodities[k];
        double wanted = 0;
        for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
            wanted += p->needs[i].most;
        for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
            m->supply_row[i] = p->stock[i] < wanted ? path_lp_row(m, ROW_FIXED, p->stock[i], 0) : -1;
    }
}

/* Either count is valid on any lane. The one that binds for its usual cargo leaves the fewest rows to be found. */
void path_lp_choose_counts(path_lp *m)
{
    const problem *p = m->p;
    for (int i = 0; isfinite(m->trip_risk) && i < p->lane_count; i++) {
        double weight = 0, risk = 0;
        for (int d = 0; d < p->data->demand_count; d++) {
            int k = p->data->demands[d].commodity;
            double taken = lane_takes(p, &p->lanes[i], k) ? p->needs[d].most : 0;
            weight += taken;
            risk += taken * risk_weight(p, k);
        }
        m->by_risk[i] = risk * p->lanes[i].capacity > weight * m->trip_risk;
    }
}

path_lp *path_lp_create(const problem *p, double trip_risk)
{
    path_lp *m = NEW(path_lp, 1);
    *m = (path_lp){.p = p,
                   .solver = lp_create(NULL),
                   .aim = {.cost_weight = 1, .relief_weight = 1},
                   .channel_count = day_channel(p, hire_day_count(p)),
                   .grouped = grouping_create(p),
                   .supply_row = NEW(int, p->data->supply_count),
                   .folded = NEW(folded_day *, p->data->vehicle_count),
                   .cap_row = -1,
                   .open = NEW(bool, p->departure_count),
                   .trip_penalty = 1,
                   .trip_risk = trip_risk,
                   .trips = NEW(double, p->departure_count)};
    m->channels = NEW(channel, m->channel_count);
    for (int i = 0; i < p->lane_count; i++)
        m->trip_penalty = fmin(MOST_PENALTY, fmax(m->trip_penalty, DEAREST_JOURNEY * p->lanes[i].trip_cost));
    path_lp_add_column(m, (path_column){.kind = COLUMN_FIXED}, INFINITY); /* Phi_L */
    m->has_spare = NEW(bool, p->departure_count);
    m->phi_upper = INFINITY;
    m->relief_rate = NEW(double, p->data->demand_count);
    m->newest_path = NEW(int, p->data->demand_count);
    m->centre_value = -INFINITY;
    m->by_risk = NEW(bool, p->lane_count);
    path_lp_choose_counts(m);
    add_demands(m);
    add_supplies(m);
    day_rates_add_columns(m);
    fleets_add(m);
    for (int d = 0; d < p->departure_count; d++)
        if (p->least_trips[d] > 0)
            path_lp_require_trips(m, ROW_FIXED, d, p->least_trips[d]);
    return m;
}

path_lp *path_lp_copy(const path_lp *from)
{
    const problem *p = from->p;
    path_lp *m = COPY(from, 1);
    m->solver = lp_copy(from->solver);
    m->grouped = grouping_create(p);
    m->rows = COPY(from->rows, m->row_room);
    for (path_row *row = m->rows; row < m->rows + m->row_count; row++)
        row->members = COPY(row->members, row->member_room);
    m->columns = COPY(from->columns, m->column_room);
    for (path_column *c = m->columns; c < m->columns + m->column_count; c++)
        c->legs = COPY(c->legs, c->route.leg_count);
    m->channels = COPY(from->channels, m->channel_count);
    for (channel *c = m->channels; c < m->channels + m->channel_count; c++)
        c->terms = COPY(c->terms, c->room);
    m->stations = COPY(from->stations, p->data->vehicle_count * p->nodes);
    for (station *at = m->stations; at < m->stations + p->data->vehicle_count * p->nodes; at++)
        at->rows = at->rows ? COPY(at->rows, p->points) : NULL;
    m->relief_rate = COPY(from->relief_rate, p->data->demand_count);
    m->newest_path = COPY(from->newest_path, p->data->demand_count);
    m->supply_row = COPY(from->supply_row, p->data->supply_count);
    m->folded = NEW(folded_day *, p->data->vehicle_count);
    m->open = COPY(from->open, p->departure_count);
    m->has_spare = COPY(from->has_spare, p->departure_count);
    m->trips = COPY(from->trips, p->departure_count);
    m->by_risk = COPY(from->by_risk, p->lane_count);
    m->sums = COPY(from->sums, m->sum_room);
    m->touched = COPY(from->touched, m->touched_room);
    m->point = (routing){0};
    routing_copy(&m->point, &from->point);
    return m;
}

void path_lp_free(path_lp *m)
{
    for (int i = 0; i < m->channel_count; i++)
        free(m->channels[i].terms);
    for (int i = 0; i < m->column_count; i++)
        free(m->columns[i].legs);
    for (int i = 0; i < m->row_count; i++)
        free(m->rows[i].members);
    for (int v = 0; v < m->p->data->vehicle_count; v++)
        folded_day_free(m->folded[v]);
    free(m->folded);
    grouping_free(&m->grouped);
    lp_free(m->solver);
    routing_free(&m->point);
    free(m->channels);
    free(m->rows);
    free(m->columns);
    free(m->supply_row);
    fleets_free(m);
    free(m->open);
    free(m->by_risk);
    free(m->newest_path);
    free(m->relief_rate);
    free(m->has_spare);
    free(m->trips);
    free(m->sums);
    free(m->touched);
    free(m);
}
