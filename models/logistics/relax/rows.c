#include "logistics/relax/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define BREACH 1e-6      /* relative to a row's scale: above the LP's tolerance */
#define LINK_BREACH 0.02 /* of a trip: a linking row that asks for less more is not worth its place */
#define CELL_WORK 2e-9   /* the meter's charge for one array element */

/* What the point puts on each lane or stock channel × points + period. The caller frees. */
static double *amounts(const path_lp *m, int what, meter *limit)
{
    const problem *p = m->p;
    int cells = (p->lane_count + p->nodes) * p->points;
    double *sums = NEW(double, cells);
    for (int i = 0; i < m->point.parcel_count; i++) {
        const parcel *item = &m->point.parcels[i];
        const int *legs = m->point.legs + item->first_leg;
        double amount = item->weight * cargo_amount(p, parcel_commodity(p, item), what);
        for (int j = 0; j <= item->leg_count; j++) {
            parcel_wait wait = parcel_wait_at(p, item, legs, j);
            for (int t = wait.from; t < wait.until; t++)
                sums[stock_channel(p, wait.node) * p->points + t] += amount;
            if (j < item->leg_count)
                sums[legs[j]] += amount;
        }
    }
    meter_charge(limit, 2 * CELL_WORK * cells);
    return sums;
}

/* On one lane, each departure obeys  `what` <= room × trips. */
typedef struct {
    int lane, what;
    double room;
    double breach; /* in trips: what counts as broken */
} share_rule;

/* A row for one departure would only make the LP leave a period later. So each row sums the rule over a whole
 * stretch of time in which no departure has room to spare. */
static int add_stretches(path_lp *m, share_rule rule, const double *load)
{
    const double *trips = m->trips + rule.lane * m->p->points;
    int added = 0, from = 0;
    double lacking = 0;
    for (int t = 0; t <= m->p->points; t++) {
        double here = t < m->p->points ? load[t] / rule.room - trips[t] : -1;
        if (here > -fmin(rule.breach, LINK_BREACH) / m->p->points) {
            lacking += here;
            continue;
        }
        if (lacking > rule.breach) {
            path_lp_row(m, ROW_LAZY, 0, 0);
            path_lp_term(m, rule.lane, rule.what, from, t - 1, 1);
            path_lp_term(m, rule.lane, OF_TRIPS, from, t - 1, -rule.room);
            for (int s = from; s < t; s++)
                if (load[s] > rule.room * trips[s])
                    path_lp_add_spare(m, rule.lane * m->p->points + s);
            if (rule.what != OF_VOLUME)
                path_lp_let_give(m, GIVE_IN_TRIPS * m->p->lanes[rule.lane].trip_cost / rule.room);
            added++;
        }
        from = t + 1;
        lacking = 0;
    }
    return added;
}

static int add_volumes(path_lp *m, meter *limit)
{
    const problem *p = m->p;
    double *volume = amounts(m, OF_VOLUME, limit);
    int added = 0;
    for (int i = 0; i < p->lane_count; i++)
        if (isfinite(p->lanes[i].volume) && p->lanes[i].volume > 0)
            added += add_stretches(m, (share_rule){i, OF_VOLUME, p->lanes[i].volume, BREACH}, volume + i * p->points);
    free(volume);
    return added;
}

static bool exceeds(double value, double bound)
{
    return value > bound + BREACH * fmax(1, bound);
}

static int add_storage(path_lp *m, int node, int t, const double *weight)
{
    int stock = stock_channel(m->p, node);
    if (!exceeds(weight[stock * m->p->points + t], m->p->data->nodes[node].storage))
        return 0;
    path_lp_row(m, ROW_LAZY, m->p->data->nodes[node].storage, 0);
    path_lp_term(m, stock, OF_WEIGHT, t, t, 1);
    return 1;
}

static int add_handling(path_lp *m, int node, int t, const double *weight)
{
    const problem *p = m->p;
    double handled = 0;
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++)
        handled += weight[i * p->points + t];
    for (int i = p->first_lane_in[node]; i < p->first_lane_in[node + 1]; i++) {
        int left = t - p->lanes[p->lanes_in[i]].periods;
        handled += left >= 0 ? weight[p->lanes_in[i] * p->points + left] : 0;
    }
    if (!exceeds(handled, site_handling(&p->data->nodes[node], t)))
        return 0;
    path_lp_row(m, ROW_LAZY, site_handling(&p->data->nodes[node], t), 0);
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++)
        path_lp_term(m, i, OF_WEIGHT, t, t, 1);
    for (int i = p->first_lane_in[node]; i < p->first_lane_in[node + 1]; i++) {
        int left = t - p->lanes[p->lanes_in[i]].periods;
        path_lp_term(m, p->lanes_in[i], OF_WEIGHT, left, left, 1);
    }
    return 1;
}

static int add_site_limits(path_lp *m, meter *limit)
{
    const problem *p = m->p;
    double *weight = amounts(m, OF_WEIGHT, limit);
    int added = 0;
    for (int n = 0; n < p->nodes; n++)
        for (int t = p->data->now; t < p->points; t++)
            added += add_storage(m, n, t, weight) + add_handling(m, n, t, weight);
    free(weight);
    return added;
}

/* Caps the trips of the lanes first … last at one point. */
static int add_trip_cap(path_lp *m, int first, int last, int t, double cap)
{
    double trips = 0;
    for (int i = first; i <= last; i++)
        trips += m->trips[i * m->p->points + t];
    if (!exceeds(trips, cap))
        return 0;
    path_lp_row(m, ROW_LAZY, cap, 0);
    for (int i = first; i <= last; i++)
        path_lp_term(m, i, OF_TRIPS, t, t, 1);
    return 1;
}

static int add_trip_caps(path_lp *m)
{
    const problem *p = m->p;
    int added = 0;
    for (int i = 0; i < m->point.trip_count; i++) {
        int d = m->point.trips[i].departure, own = d / p->points, t = d % p->points, first = own, last = own;
        bool leads = true; /* of the lanes in use on its way, which are neighbours */
        while (first > 0 && p->lanes[first - 1].way == p->lanes[own].way)
            leads &= m->trips[--first * p->points + t] == 0;
        while (last + 1 < p->lane_count && p->lanes[last + 1].way == p->lanes[own].way)
            last++;
        double cap = floor(p->data->links[p->lanes[own].link].max_trips);
        added += leads ? add_trip_cap(m, first, last, t, cap) : 0;
        added += p->most_trips[d] < cap ? add_trip_cap(m, own, own, t, p->most_trips[d]) : 0;
    }
    return added;
}

int rows_of_limits(path_lp *m, meter *limit)
{
    int added = add_trip_caps(m);
    added += m->p->has_volume ? add_volumes(m, limit) : 0;
    return added + (m->p->has_storage || m->p->has_handling ? add_site_limits(m, limit) : 0);
}

int rows_of_risk_limit(path_lp *m, double feature_limit, meter *limit)
{
    const problem *p = m->p;
    if (isinf(feature_limit) || feature_limit <= 0 || p->exposure.kind == EXPOSURE_SITE)
        return 0;
    double *risk = amounts(m, OF_RISK, limit), *weight = amounts(m, OF_WEIGHT, limit);
    int added = 0;
    for (int i = 0; i < p->lane_count; i++) {
        added += add_stretches(m, (share_rule){i, OF_RISK, feature_limit, LINK_BREACH}, risk + i * p->points);
        if (m->by_risk[i])
            added +=
                add_stretches(m, (share_rule){i, OF_WEIGHT, p->lanes[i].capacity, LINK_BREACH}, weight + i * p->points);
    }
    free(risk);
    free(weight);
    return added;
}

int rows_of_measure(path_lp *m, const measure *risk, meter *limit)
{
    features at = {0};
    routing_expose(m->p, &m->point, &at);
    features_sort(&at);
    double *values = NEW(double, risk->count), *slopes = NEW(double, risk->count);
    int added = 0;
    for (int i = 0, n; i < at.count; i += n) {
        for (n = 0; n < risk->count && i + n < at.count && at.items[i + n].group == at.items[i].group; n++)
            values[n] = at.items[i + n].value;
        if (!exceeds(measure_tuple(risk, values, n, slopes), m->phi_l))
            continue;
        path_lp_row(m, ROW_LAZY, 0, 1);
        for (int j = 0; j < n; j++)
            path_lp_feature_term(m, (int)at.items[i + j].id, slopes[j]);
        added++;
    }
    meter_charge(limit, CELL_WORK * (m->p->feature_count + 100.0 * at.count));
    free(values);
    free(slopes);
    features_free(&at);
    return added;
}

int rows_of_linking(path_lp *m, double least_gain, meter *limit)
{
    const problem *p = m->p;
    int count, added = 0;
    lane_load *loads = path_lp_loads(m, &count);
    double *load = NEW(double, p->points);
    for (int i = 0, j; i < count; i = j) {
        const lane *l = &p->lanes[loads[i].lane];
        const cargo_reach *reach = &p->reach[loads[i].commodity];
        memset(load, 0, (size_t)p->points * sizeof *load);
        for (j = i; j < count && loads[j].lane == loads[i].lane && loads[j].commodity == loads[i].commodity; j++)
            load[loads[j].period] += loads[j].weight;
        double all = fmin(reach->supply_behind[l->tail], reach->demand_ahead[l->head]);
        if (all > 0 && all < l->capacity)
            added += add_stretches(
                m, (share_rule){loads[i].lane, loads[i].commodity, all, fmax(LINK_BREACH, least_gain / l->trip_cost)},
                load);
    }
    meter_charge(limit, CELL_WORK * count * (100 + p->points));
    free(load);
    free(loads);
    return added;
}
