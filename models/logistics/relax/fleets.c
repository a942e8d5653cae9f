/* Dynamic discretisation of the fleets' rows. For each station and stretch of time,
 *
 *     leaving + waiting on − arriving − having waited <= gained.
 *
 * A stretch's row is the sum of those of its points, so the LP is a relaxation however long the stretches are. Within
 * one, a vehicle may leave before it has come. A stretch is split only where the LP's point does that. */
#include "logistics/relax/fleets.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/reach.h"
#include "logistics/problem/usage.h"
#include "logistics/relax/day_rates.h"

#define CELL_WORK 2e-9   /* the meter's charge for one array element ... */
#define COLUMN_WORK 1e-6 /* ... and for writing a column again */

static int station_count(const problem *p)
{
    return p->data->vehicle_count * p->nodes;
}

/* Gives the points from t to the end of their stretch a row of their own, unless a stretch starts there already. */
static bool split(path_lp *m, int index, int t)
{
    station *at = &m->stations[index];
    if (t <= at->first_point || t >= m->p->points || at->rows[t] != at->rows[t - 1])
        return false;
    int old = at->rows[t], row = path_lp_row(m, ROW_FIXED, 0, 0);
    m->rows[row].price = m->rows[old].price;
    m->rows[row].centre = m->rows[old].centre;
    for (int s = t; s < m->p->points && at->rows[s] == old; s++)
        at->rows[s] = row;
    path_lp_add_column(m, (path_column){.kind = COLUMN_WAIT, .at = index * m->p->points + t}, INFINITY);
    return true;
}

static bool can_leave(const path_lp *m, int vehicle, int node, int t)
{
    const problem *p = m->p;
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++)
        if (p->lanes[i].vehicle == vehicle && p->most_trips[i * p->points + t])
            return true;
    return false;
}

static bool can_arrive(const path_lp *m, int vehicle, int node, int t)
{
    const problem *p = m->p;
    for (const int *i = p->lanes_in + p->first_lane_in[node]; i < p->lanes_in + p->first_lane_in[node + 1]; i++) {
        const lane *l = &p->lanes[*i];
        if (l->vehicle == vehicle && t >= l->periods && p->most_trips[*i * p->points + t - l->periods])
            return true;
    }
    return false;
}

/* Splits wherever an arrival can follow a departure. One point at a time takes far more pivots in all, as the LP only
 * moves the same trips to the next stretch. */
static int make_exact(path_lp *m, int index, int from)
{
    int vehicle = index / m->p->nodes, node = index % m->p->nodes, added = split(m, index, from);
    bool may_have_left = false;
    for (int t = (int)fmax(from, m->stations[index].first_point); t < m->p->points; t++) {
        if (may_have_left && can_arrive(m, vehicle, node, t)) {
            added += split(m, index, t);
            may_have_left = false;
        }
        may_have_left |= can_leave(m, vehicle, node, t);
    }
    return added;
}

void fleets_add(path_lp *m)
{
    const problem *p = m->p;
    m->stations = NEW(station, station_count(p));
    int *most_trips = COPY(p->most_trips, p->departure_count), *first = reach_of_fleets(p, most_trips);
    for (int d = 0; d < p->departure_count; d++)
        m->open[d] = most_trips[d] > 0;
    for (station *at = m->stations; at < m->stations + station_count(p); at++) {
        at->first_point = first[at - m->stations];
        if (at->first_point >= p->points)
            continue;
        at->rows = NEW(int, p->points);
        for (int t = at->first_point, row = path_lp_row(m, ROW_FIXED, 0, 0); t < p->points; t++)
            at->rows[t] = row;
    }
    /* An event has a row to itself, which is never split again. */
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++) {
        split(m, e->vehicle * p->nodes + e->node, e->period);
        split(m, e->vehicle * p->nodes + e->node, e->period + 1);
        int row = fleet_row(m, e->vehicle, e->node, e->period);
        m->rows[row].bound += e->count;
        lp_set_row_bounds(m->solver, row, -INFINITY, m->rows[row].bound);
        if (e->count < 0)
            path_lp_add_unit(m, COLUMN_RELIEF, row, -1, m->trip_penalty, INFINITY);
    }
    for (int i = 0; i < station_count(p); i++)
        if (p->data->vehicles[i / p->nodes].cost_per_day > 0 && m->stations[i].rows)
            make_exact(m, i, day_rates_fold_end(p, i / p->nodes) + 1);
    path_lp_rewrite(m);
    FREE_ALL(most_trips, first);
}

void fleets_free(path_lp *m)
{
    for (int i = 0; i < station_count(m->p); i++)
        free(m->stations[i].rows);
    free(m->stations);
}

static bool lacks_vehicles(const path_lp *m, const station *at, const double *change)
{
    double standing = 0;
    for (int t = at->first_point; t + 1 < m->p->points; t++) {
        standing += change[t];
        if (standing < -TRIP_EPSILON && at->rows[t + 1] == at->rows[t])
            return true;
        standing = fmax(0, standing); /* a relief has made up for it */
    }
    return false;
}

int fleets_refine(path_lp *m, meter *limit)
{
    const problem *p = m->p;
    int added = 0;
    /* A tight fleet would only take the same liberty at the next station, so all of its stations are refined. */
    bool is_tight = m->is_refined && m->value > (1 + TIMING_GAIN) * m->coarse_value;
    for (int v = 0; v < p->data->vehicle_count; v++) {
        double *change = fleet_changes(p, &m->point, v);
        bool is_short = false;
        for (int n = 0; is_tight && n < p->nodes; n++)
            is_short |= lacks_vehicles(m, &m->stations[v * p->nodes + n], change + n * p->points);
        for (int n = 0, i = v * p->nodes; n < p->nodes; n++, i++)
            if (is_short || lacks_vehicles(m, &m->stations[i], change + n * p->points))
                added += make_exact(m, i, 0);
        free(change);
    }
    meter_charge(limit, 2 * CELL_WORK * p->departure_count + (added ? COLUMN_WORK * m->column_count : 0));
    if (!added)
        return 0;
    m->coarse_value = m->is_refined ? m->coarse_value : m->value;
    m->is_refined = true;
    path_lp_rewrite(m);
    /* With the new waits in the basis, both halves keep the old row's dual. */
    for (int i = 1; i <= added; i++)
        lp_swap_basic(m->solver, m->row_count - i, m->column_count - i);
    return added;
}
