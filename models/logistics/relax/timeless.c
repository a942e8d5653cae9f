/* Summing a plan over time gives whole trips y for each lane, and loads x for each commodity and arc, with
 *
 *     x in − x out + shortfall >= demand − supply      each commodity and node
 *     sum use × x <= sum room × y                      each arc and load measure
 *     y out − y in <= the vehicles gained there        each owned type and node
 *
 * Daily hours and limits on trips are summed over time, and folded_day.c gives rows for the vehicle days that the trips
 * take. Lateness, holding and limits on cargo are left out, which keeps the bound valid. */
#include "logistics/relax/timeless.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/days.h"
#include "logistics/problem/usage.h"
#include "logistics/relax/folded_day.h"
#include "logistics/relax/timeless_lp.h"

#define LP_MARGIN 1e-6  /* relative: more than Clp's tolerance can add */
#define LEAST_GAIN 2e-4 /* of the bound, between two looks */
#define HOPE 10         /* later looks gain less and less: together, no more than so many times this one */
enum { MOST_LOADS = 4000, ROUNDS_PER_LOOK = 12 };

struct timeless {
    timeless_lp model;
    folded_day **folded; /* per vehicle type; NULL for one that is hired by the trip */
    rng random;
    int first_cut, row_count, round;
    double bound, last_look;
    bool is_done;
};

static int find_arcs(const problem *p, arc *arcs, int *arc_of)
{
    int count = 0, *to_head = NEW(int, p->nodes);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        int *known = &to_head[l->head];
        if (*known >= count || arcs[*known].tail != l->tail || arcs[*known].head != l->head)
            arcs[ *known = count++] = (arc){l->tail, l->head};
        arc_of[i] = *known;
    }
    free(to_head);
    return count;
}

bool timeless_fits(const problem *p)
{
    double pairs = fmin(fmin(p->lane_count, 2.0 * p->data->link_count), (double)p->nodes * p->nodes);
    return p->data->commodity_count * (pairs + p->nodes) <= MOST_LOADS;
}

/* Whether a commodity may go only by vehicles that take another one. */
static bool is_as_choosy(const problem *p, int commodity_index, int other)
{
    for (int v = 0; v < p->data->vehicle_count; v++)
        if (p->data->commodities[commodity_index].allows[v] && !p->data->commodities[other].allows[v])
            return false;
    return true;
}

/* One dimension of all cargo, for −1, or of that which is as choosy as one commodity. Weight limits what a trip can
 * hold of everything else, and the tighter room gives the stronger rows. */
static void add_measure(timeless_lp *m, int what, int choosy, double trip_risk)
{
    const problem *p = m->p;
    load_measure added = {NEW(double, p->data->commodity_count), NEW(double, p->lane_count)};
    for (int k = 0; k < p->data->commodity_count; k++)
        added.use[k] = choosy < 0 || is_as_choosy(p, k, choosy) ? p->uses[k].of[what] : 0;
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        double densest = 0;
        for (int k = 0; k < p->data->commodity_count; k++)
            densest = lane_takes(p, l, k) ? fmax(densest, added.use[k]) : densest;
        added.room[i] = fmin(what == OF_RISK ? trip_risk : l->room[what], densest * l->capacity);
    }
    *APPEND(m->measures, m->measure_count, m->measure_room) = added;
}

/* Whether a commodity is the first with its choice of vehicles, and some other cargo may go by more. */
static bool starts_class(const problem *p, int commodity_index)
{
    bool is_choosy = false;
    for (int k = 0; k < p->data->commodity_count; k++) {
        if (k < commodity_index && is_as_choosy(p, k, commodity_index) && is_as_choosy(p, commodity_index, k))
            return false;
        is_choosy |= !is_as_choosy(p, k, commodity_index);
    }
    return is_choosy;
}

static void add_measures(timeless_lp *m, double trip_risk)
{
    const problem *p = m->p;
    for (int choosy = -1; choosy < p->data->commodity_count; choosy++)
        if (choosy < 0 || starts_class(p, choosy))
            for (int what = 0; what < p->dimension_count; what++)
                add_measure(m, what, choosy, trip_risk);
    if (isfinite(trip_risk))
        add_measure(m, OF_RISK, -1, trip_risk);
}

static void add_trips(timeless_lp *m)
{
    const problem *p = m->p;
    for (int i = 0; i < p->lane_count; i++) {
        double least = 0, most = 0;
        for (int d = i * p->points; d < (i + 1) * p->points; d++) {
            least += p->least_trips[d];
            most += p->most_trips[d];
        }
        lp_add_column(m->solver, least, most < MANY_TRIPS ? most : INFINITY, p->lanes[i].trip_cost);
    }
}

/* A load pays the least rate of the lanes that take it. */
static void add_loads(timeless_lp *m, int k)
{
    const problem *p = m->p;
    double *rate = memory_filled(m->arc_count, INFINITY);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        if (lane_takes(p, l, k) && p->reach[k].first[l->tail] + l->periods <= p->reach[k].last[l->head])
            rate[m->arc_of[i]] = fmin(rate[m->arc_of[i]], l->weight_cost);
    }
    for (int a = 0; a < m->arc_count; a++)
        lp_add_column(m->solver, 0, isinf(rate[a]) ? 0 : INFINITY, isinf(rate[a]) ? 0 : rate[a]);
    free(rate);
}

/* A node's shortfall pays the least rate of its demands. */
static void add_shortfalls(timeless_lp *m, int k)
{
    const problem *p = m->p;
    const commodity *c = &p->data->commodities[k];
    double *most = NEW(double, p->nodes), *rate = memory_filled(p->nodes, INFINITY);
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        m->lacking[k * p->nodes + p->data->supplies[i].node] -= p->stock[i];
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
        const need *wanted = &p->needs[i];
        int n = p->data->demands[i].node;
        m->lacking[k * p->nodes + n] += wanted->most;
        most[n] += wanted->most - wanted->least;
        rate[n] = wanted->least < wanted->most ? fmin(rate[n], wanted->shortfall_rate) : rate[n];
    }
    for (int n = 0; n < p->nodes; n++)
        lp_add_column(m->solver, 0, most[n], isinf(rate[n]) ? 0 : rate[n]);
    free(most);
    free(rate);
}

/* Each of these returns its number of rows. */
static int add_balances(timeless_lp *m)
{
    int nodes = m->p->nodes, commodities = m->p->data->commodity_count;
    for (int k = 0; k < commodities; k++) {
        for (int n = 0; n < nodes; n++)
            lp_add_entry(m->solver, lp_add_row(m->solver, m->lacking[k * nodes + n], INFINITY),
                         shortfall_column(m, k, n), 1);
        for (int a = 0; a < m->arc_count; a++) {
            lp_add_entry(m->solver, k * nodes + m->arcs[a].head, load_column(m, k, a), 1);
            lp_add_entry(m->solver, k * nodes + m->arcs[a].tail, load_column(m, k, a), -1);
        }
    }
    return commodities * nodes;
}

static int add_rooms(timeless_lp *m, int first_row, const load_measure *of)
{
    const problem *p = m->p;
    for (int a = 0; a < m->arc_count; a++)
        for (int k = 0, row = lp_add_row(m->solver, -INFINITY, 0); k < p->data->commodity_count; k++)
            lp_add_entry(m->solver, row, load_column(m, k, a), of->use[k]);
    for (int i = 0; i < p->lane_count; i++)
        lp_add_entry(m->solver, first_row + m->arc_of[i], i, -of->room[i]);
    return m->arc_count;
}

static int add_fleet(timeless_lp *m, int first_row, int vehicle)
{
    const problem *p = m->p;
    for (int n = 0; n < p->nodes; n++) {
        double gained = 0;
        for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
            gained += e->vehicle == vehicle && e->node == n ? e->count : 0;
        lp_add_row(m->solver, -INFINITY, gained);
    }
    for (int i = 0; i < p->lane_count; i++)
        if (p->lanes[i].vehicle == vehicle) {
            lp_add_entry(m->solver, first_row + p->lanes[i].tail, i, 1);
            lp_add_entry(m->solver, first_row + p->lanes[i].head, i, -1);
        }
    return p->nodes;
}

static int add_daily_hours(timeless_lp *m, int vehicle)
{
    const problem *p = m->p;
    if (isinf(daily_hours(p, vehicle)))
        return 0;
    double hours = 0;
    for (int day = 0; day <= run_last_day(p->calendar[p->points - 2], p->data->period_hours); day++)
        hours += fleet_hours_on(p, vehicle, day) + HOUR_TOLERANCE;
    int row = lp_add_row(m->solver, -INFINITY, hours);
    for (int i = 0; i < p->lane_count; i++)
        if (p->lanes[i].vehicle == vehicle)
            lp_add_entry(m->solver, row, i, p->lanes[i].hours);
    return 1;
}

/* Sums a limit on trips over time. */
static int add_limit(timeless_lp *m, int series_index)
{
    const problem *p = m->p;
    const sums *table = &p->limits;
    const series *s = &table->series[series_index];
    if (s->what != OF_TRIPS)
        return 0;
    double bound = 0;
    for (int t = s->first; t <= s->last; t++)
        bound += fmax(0, sum_bound(table, series_index * p->points + t));
    int row = lp_add_row(m->solver, -INFINITY, bound + LIMIT_SLACK);
    const int *first = &table->first_in_series[series_index];
    for (const tap *on = table->series_taps + first[0]; on < table->series_taps + first[1]; on++) {
        double fewest = INFINITY;
        for (int t = 0; t < p->points; t++) {
            interval ids = tap_feeds(table, on, t);
            if (p->most_trips[on->channel * p->points + t] > 0)
                fewest = fmin(fewest, fmax(0, ids.last - ids.first + 1));
        }
        lp_add_entry(m->solver, row, on->channel, isinf(fewest) ? 0 : fewest * on->coefficient);
    }
    return 1;
}

timeless *timeless_create(const problem *p, double trip_risk)
{
    timeless *s = NEW(timeless, 1);
    timeless_lp *m = &s->model;
    int commodities = p->data->commodity_count;
    *m = (timeless_lp){.p = p,
                       .solver = lp_create(NULL),
                       .arcs = NEW(arc, p->lane_count),
                       .arc_of = NEW(int, p->lane_count),
                       .lacking = NEW(double, commodities * p->nodes)};
    m->arc_count = find_arcs(p, m->arcs, m->arc_of);
    add_measures(m, trip_risk);
    add_trips(m);
    for (int k = 0; k < commodities; k++)
        add_loads(m, k);
    for (int k = 0; k < commodities; k++)
        add_shortfalls(m, k);
    s->folded = NEW(folded_day *, p->data->vehicle_count);
    for (int v = 0; v < p->data->vehicle_count; v++) {
        const vehicle_type *type = &p->data->vehicles[v];
        s->folded[v] = type->hired && type->cost_per_day == 0 ? NULL : folded_day_create(p, v, p->data->periods);
        lp_add_column(m->solver, 0, s->folded[v] ? folded_day_available(s->folded[v]) : 0, type->cost_per_day);
    }
    s->row_count = add_balances(m);
    for (int j = 0; j < m->measure_count; j++)
        s->row_count += add_rooms(m, s->row_count, &m->measures[j]);
    for (int v = 0; v < p->data->vehicle_count; v++)
        if (!p->data->vehicles[v].hired) {
            s->row_count += add_fleet(m, s->row_count, v);
            s->row_count += add_daily_hours(m, v);
        }
    for (int i = 0; i < p->limits.series_count; i++)
        s->row_count += add_limit(m, i);
    s->first_cut = s->row_count;
    return s;
}

void timeless_free(timeless *s)
{
    if (!s)
        return;
    for (int v = 0; v < s->model.p->data->vehicle_count; v++)
        folded_day_free(s->folded[v]);
    free(s->folded);
    lp_free(s->model.solver);
    for (int j = 0; j < s->model.measure_count; j++)
        FREE_ALL(s->model.measures[j].use, s->model.measures[j].room);
    FREE_ALL(s->model.arcs, s->model.arc_of, s->model.measures, s->model.lacking, s);
}

/* Without a day rate the column is free, so only the days that the type has can bind. */
static int add_days_row(timeless_lp *m, int vehicle, const folded_day *folded, days_row days)
{
    bool is_paid = m->p->data->vehicles[vehicle].cost_per_day > 0;
    if (!days_row_exceeds(days, is_paid ? lp_values(m->solver)[days_column(m, vehicle)] : folded_day_available(folded)))
        return 0;
    int row = lp_add_row(m->solver, -INFINITY, -days.fixed);
    lp_add_entry(m->solver, row, days_column(m, vehicle), -1);
    for (int i = 0; i < m->p->lane_count; i++)
        if (m->p->lanes[i].vehicle == vehicle)
            lp_add_entry(m->solver, row, i, folded_day_price(folded, i, 0));
    return 1;
}

static int rows_of_days(timeless *s, meter *limit)
{
    timeless_lp *m = &s->model;
    const double *totals = lp_values(m->solver);
    routing trips = {0};
    for (int i = 0; i < m->p->lane_count; i++)
        if (totals[i] > 0)
            routing_add_trips(&trips, i * m->p->points, totals[i]);
    int added = 0;
    days_row days;
    for (int v = 0; v < m->p->data->vehicle_count; v++)
        if (s->folded[v] && folded_day_solve(s->folded[v], &trips, limit, &days))
            added += add_days_row(m, v, s->folded[v], days);
    routing_free(&trips);
    return added;
}

/* Trades the cuts that are slack for new ones. */
static void renew_cuts(timeless *s, meter *limit)
{
    int count = 0, *slack = NEW(int, s->row_count);
    for (int row = s->first_cut; row < s->row_count; row++)
        if (lp_row_is_basic(s->model.solver, row))
            slack[count++] = row;
    s->row_count += rows_of_days(s, limit);
    s->row_count += rows_of_cut_sets(&s->model, &s->random, limit) - count;
    lp_delete_rows(s->model.solver, slack, count);
    free(slack);
}

bool timeless_run(timeless *s, double wanted, double enough, meter *limit)
{
    while (!s->is_done && s->bound <= enough) {
        lp_status status = lp_solve(s->model.solver, LP_DUAL, limit);
        if (status != LP_OPTIMAL) /* the path LP says why nothing is feasible */
            return s->is_done = status != LP_STOPPED;
        s->bound = fmax(s->bound, (1 - LP_MARGIN) * lp_objective(s->model.solver));
        if (++s->round % ROUNDS_PER_LOOK == 0) {
            double gain = s->bound - s->last_look;
            s->is_done = gain <= LEAST_GAIN * s->bound || s->bound + HOPE * gain < wanted;
            s->last_look = s->bound;
        }
        renew_cuts(s, limit);
    }
    return s->is_done;
}

double timeless_bound(const timeless *s)
{
    return s->bound;
}
