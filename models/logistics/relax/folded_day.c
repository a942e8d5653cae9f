/* All days of a plan are laid on top of one another. Each lane's trips then leave in the phases of one day, and between
 * trips a vehicle waits from phase to phase, round the clock. A phase never begins twice in a day, so the vehicle days
 * are at least the vehicles that are away in the busiest phase. The least such peak is a small LP:
 *
 *     sum over phases of trips = total                                  each lane
 *     leaving + waiting on − arriving − having waited <= gained         each phase and node, but the base
 *     under way + waiting <= peak                                       each phase
 *
 * Its duals give a Benders cut on the totals: a trip pays for the phases that it spans, and for the wait that it makes
 * necessary. */
#include "logistics/relax/folded_day.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/hire.h"
#include "solver/lp.h"

/* The rows are the phases', then the nodes' by phase, then the lanes'. */
struct folded_day {
    const problem *p;
    int vehicle, until, phases;
    int base;       /* where waiting is free, or −1 */
    bool waits;     /* hired vehicles do not */
    bool *leaves;   /* per lane × phases + phase */
    double *bounds; /* per row, without any trips */
    double *prices; /* per row of a phase or a node */
    double days_per_peak, available;
    lp *solver;
};

static int node_row(const folded_day *f, int node, int point)
{
    return (1 + node) * f->phases + point % f->phases;
}

static int lane_row(const folded_day *f, int lane_index)
{
    return (1 + f->p->nodes) * f->phases + lane_index;
}

static bool waits_at(const folded_day *f, int node)
{
    return f->waits && node != f->base;
}

/* −1 without a day rate. */
static int hire_series(const problem *p, int vehicle)
{
    int s = p->hire.series_count - 1;
    while (s >= 0 && p->hire.series[s].place != vehicle)
        s--;
    return s;
}

/* A day rate counts the vehicles that trips take from the base, and `hire_already`: not those that join elsewhere. */
static void count_vehicles(folded_day *f)
{
    const problem *p = f->p;
    int series_index = hire_series(p, f->vehicle);
    double *joined = NEW(double, p->points), *joined_away = NEW(double, p->points), *most = NEW(double, f->phases);
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        if (e->vehicle == f->vehicle && e->period <= f->until) {
            joined[e->period] += e->count;
            joined_away[e->period] += e->node != f->base ? e->count : 0;
            f->bounds[node_row(f, e->node, e->period)] += waits_at(f, e->node) ? e->count : 0;
        }
    double fleet = 0, away = 0;
    for (int t = 0; t < f->until; t++) {
        fleet += joined[t];
        away += joined_away[t];
        double extra = series_index < 0 ? 0 : hire_already(p, series_index * p->points + t) - away;
        f->bounds[t % f->phases] -= extra;
        most[t % f->phases] += fleet + extra;
    }
    f->available = f->waits ? 0 : INFINITY;
    for (int phase = 0; phase < f->phases; phase++)
        f->available = fmax(f->available, f->days_per_peak * most[phase]);
    FREE_ALL(joined, joined_away, most);
}

/* A trip or a wait. */
static int add_move(folded_day *f, int tail, int head, int phase, int periods)
{
    int column = lp_add_column(f->solver, 0, INFINITY, 0);
    for (int t = phase; t < phase + periods; t++)
        lp_add_entry(f->solver, t % f->phases, column, 1);
    if (waits_at(f, tail))
        lp_add_entry(f->solver, node_row(f, tail, phase), column, 1);
    if (waits_at(f, head))
        lp_add_entry(f->solver, node_row(f, head, phase + periods), column, -1);
    return column;
}

static void add_trips(folded_day *f, int lane_index)
{
    const lane *l = &f->p->lanes[lane_index];
    bool *leaves = f->leaves + lane_index * f->phases;
    for (int t = 0; t < f->p->points; t++)
        leaves[t % f->phases] |= f->p->most_trips[lane_index * f->p->points + t] > 0;
    for (int phase = 0; phase < f->phases; phase++)
        if (leaves[phase])
            lp_add_entry(f->solver, lane_row(f, lane_index), add_move(f, l->tail, l->head, phase, l->periods), 1);
}

folded_day *folded_day_create(const problem *p, int vehicle, int until)
{
    const vehicle_type *type = &p->data->vehicles[vehicle];
    folded_day *f = NEW(folded_day, 1);
    *f = (folded_day){.p = p,
                      .vehicle = vehicle,
                      .until = until,
                      .base = type->cost_per_day > 0 ? type->base : -1,
                      .waits = !type->hired,

                      .solver = lp_create(NULL)};
    f->phases = (int)fmax(1, fmin(p->points, ceil(24 / p->data->period_hours)));
    f->days_per_peak = fmax(1, floor(p->data->period_hours / 24)); /* so many days end in each period */
    f->leaves = NEW(bool, p->lane_count * f->phases);
    f->bounds = NEW(double, lane_row(f, p->lane_count));
    f->prices = NEW(double, lane_row(f, 0));
    count_vehicles(f);
    for (int row = 0; row < lane_row(f, p->lane_count); row++)
        lp_add_row(f->solver, -INFINITY, 0);
    int peak = lp_add_column(f->solver, 0, INFINITY, f->days_per_peak);
    for (int phase = 0; phase < f->phases; phase++) {
        lp_add_entry(f->solver, phase, peak, -1);
        for (int n = 0; n < p->nodes; n++)
            if (waits_at(f, n))
                add_move(f, n, n, phase, 1);
    }
    /* A dear vehicle from nowhere keeps the LP feasible when the totals balance only within a tolerance. */
    for (int n = 0; n < p->nodes; n++)
        lp_add_entry(f->solver, node_row(f, n, 0), lp_add_column(f->solver, 0, INFINITY, f->days_per_peak * p->points),
                     -1);
    for (int i = 0; i < p->lane_count; i++)
        if (p->lanes[i].vehicle == vehicle)
            add_trips(f, i);
    return f;
}

void folded_day_free(folded_day *f)
{
    if (!f)
        return;
    lp_free(f->solver);
    FREE_ALL(f->leaves, f->bounds, f->prices, f);
}

/* What all phases of a node have in common only weakens the row. */
static void read_prices(folded_day *f)
{
    const double *duals = lp_duals(f->solver);
    for (int row = 0; row < lane_row(f, 0); row++)
        f->prices[row] = fmax(0, -duals[row]);
    for (int n = 0; n < f->p->nodes; n++) {
        double *at = f->prices + node_row(f, n, 0), common = INFINITY;
        for (int phase = 0; phase < f->phases; phase++)
            common = fmin(common, at[phase]);
        for (int phase = 0; phase < f->phases; phase++)
            at[phase] = waits_at(f, n) ? at[phase] - common : 0;
    }
}

double folded_day_available(const folded_day *f)
{
    return f->available;
}

/* For leaving, and for being under way before `until`. */
static double price_start(const folded_day *f, const lane *l, int period, int until)
{
    double price = f->prices[node_row(f, l->tail, period)];
    for (int t = period; t < until; t++)
        price += f->prices[t % f->phases];
    return price;
}

/* A whole trip pays as at its cheapest phase, which is more than the dual of a lane that has no trips. */
double folded_day_price(const folded_day *f, int lane_index, int period)
{
    const lane *l = &f->p->lanes[lane_index];
    if (l->vehicle != f->vehicle || period >= f->until)
        return 0;
    if (period + l->periods > f->until)
        return price_start(f, l, period, f->until);
    double least = INFINITY;
    for (int phase = 0, ends = l->periods; phase < f->phases; phase++, ends++)
        if (f->leaves[lane_index * f->phases + phase])
            least = fmin(least, price_start(f, l, phase, ends) - f->prices[node_row(f, l->head, ends)]);
    return isinf(least) ? 0 : least;
}

/* A trip that is still under way at the end keeps its own phase. */
static void set_trips(folded_day *f, const routing *trips)
{
    const problem *p = f->p;
    int rows = lane_row(f, p->lane_count);
    double *bounds = COPY(f->bounds, rows);
    for (const routed_trip *trip = trips->trips; trip < trips->trips + trips->trip_count; trip++) {
        const lane *l = departure_lane(p, trip->departure);
        int period = departure_period(p, trip->departure);
        if (l->vehicle != f->vehicle || period >= f->until)
            continue;
        if (period + l->periods <= f->until) {
            bounds[lane_row(f, trip->departure / p->points)] += trip->count;
            continue;
        }
        bounds[node_row(f, l->tail, period)] -= waits_at(f, l->tail) ? trip->count : 0;
        for (int t = period; t < f->until; t++)
            bounds[t % f->phases] -= trip->count;
    }
    for (int row = 0; row < rows; row++)
        lp_set_row_bounds(f->solver, row, row < lane_row(f, 0) ? -INFINITY : bounds[row], bounds[row]);
    free(bounds);
}

bool folded_day_solve(folded_day *f, const routing *trips, meter *limit, days_row *out)
{
    set_trips(f, trips);
    if (lp_solve(f->solver, LP_DUAL, limit) != LP_OPTIMAL)
        return false;
    read_prices(f);
    out->fixed = 0;
    for (int row = 0; row < lane_row(f, 0); row++)
        out->fixed -= f->prices[row] * f->bounds[row];
    out->needed = out->fixed;
    for (const routed_trip *trip = trips->trips; trip < trips->trips + trips->trip_count; trip++) {
        int lane_index = trip->departure / f->p->points;
        out->needed += trip->count * folded_day_price(f, lane_index, departure_period(f->p, trip->departure));
    }
    return true;
}
