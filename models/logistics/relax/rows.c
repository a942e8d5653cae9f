#include "logistics/relax/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/usage.h"

#define BREACH 1e-6      /* relative to a row's scale: above the LP's tolerance */
#define LINK_BREACH 0.02 /* of a trip: a linking row that asks for less more is not worth its place */
#define CELL_WORK 2e-9   /* the meter's charge for one array element */

/* What the point puts on each departure. The caller frees. */
static double *amounts(const path_lp *m, int what, meter *limit)
{
    const problem *p = m->p;
    double *on_board = NEW(double, p->departure_count);
    for (const parcel *item = m->point.parcels; item < m->point.parcels + m->point.parcel_count; item++)
        for (int j = item->first_leg; j < item->first_leg + item->leg_count; j++)
            on_board[m->point.legs[j]] += item->weight * p->uses[parcel_commodity(p, item)].of[what];
    meter_charge(limit, 2 * CELL_WORK * p->departure_count);
    return on_board;
}

/* On one lane, each departure obeys  `what` <= room × trips. */
typedef struct {
    int lane, what;
    double room;
    double breach; /* in trips: what counts as broken */
    int group;     /* for OF_MEMBERS */
} share_rule;

/* A row for one departure would only make the LP leave a period later. So each row sums the rule over a whole
 * stretch of time in which no departure has room to spare. */
static int add_stretches(path_lp *m, share_rule rule, const double *load)
{
    const double *trips = m->trips + rule.lane * m->p->points;
    int added = 0, from = 0;
    double lacking = 0;
    /* With day rates, what a trip costs depends on when it runs. */
    bool is_whole = m->coarse && m->p->hire.series_count == 0 && rule.what != OF_MEMBERS;
    for (int t = 0; t <= m->p->points; t++) {
        double here = t < m->p->points ? load[t] / rule.room - trips[t] : -1;
        if ((is_whole && t < m->p->points) || here > -fmin(rule.breach, LINK_BREACH) / m->p->points) {
            lacking += here;
            continue;
        }
        if (lacking > rule.breach) {
            path_lp_row(m, ROW_LAZY, 0, 0);
            m->rows[m->row_count - 1].of_trip_risk = rule.what == OF_RISK;
            if (rule.what == OF_MEMBERS)
                path_lp_member(m, rule.group);
            path_lp_term(m, rule.lane, rule.what, from, t - 1, 1);
            path_lp_term(m, rule.lane, OF_TRIPS, from, t - 1, -rule.room);
            for (int s = from; s < t; s++)
                if (load[s] > rule.room * trips[s])
                    path_lp_add_spare(m, rule.lane * m->p->points + s);
            if (rule.what == OF_WEIGHT || rule.what >= OF_RISK)
                path_lp_let_give(m, GIVE_IN_TRIPS * m->p->lanes[rule.lane].trip_cost / rule.room);
            added++;
        }
        from = t + 1;
        lacking = 0;
    }
    return added;
}

static int add_dimension(path_lp *m, int what, meter *limit)
{
    const problem *p = m->p;
    double *load = amounts(m, what, limit);
    int added = 0;
    for (int i = 0; i < p->lane_count; i++)
        if (isfinite(p->lanes[i].room[what]) && p->lanes[i].room[what] > 0)
            added += add_stretches(m, (share_rule){i, what, p->lanes[i].room[what], BREACH, -1}, load + i * p->points);
    free(load);
    return added;
}

static bool exceeds(double value, double bound)
{
    return value > bound + BREACH * fmax(1, bound);
}

int rows_of_limits(path_lp *m, meter *limit)
{
    const problem *p = m->p;
    double *used = usage_of(p, &p->limits, &m->point);
    int added = 0;
    for (int id = 0; id < p->limits.size; id++)
        if (used[id] > 0 && exceeds(used[id], fmax(0, sum_bound(&p->limits, id)))) {
            path_lp_row(m, ROW_LAZY, fmax(0, sum_bound(&p->limits, id)), 0);
            path_lp_sum(m, &p->limits, id, 1);
            m->rows[m->row_count - 1].once = sum_series(&p->limits, id)->once;
            added++;
        }
    free(used);
    meter_charge(limit, 2 * CELL_WORK * p->limits.size);
    for (const routed_trip *trip = m->point.trips; trip < m->point.trips + m->point.trip_count; trip++)
        if (exceeds(trip->count, p->most_trips[trip->departure])) {
            int t = departure_period(p, trip->departure);
            path_lp_row(m, ROW_LAZY, p->most_trips[trip->departure], 0);
            path_lp_term(m, trip->departure / p->points, OF_TRIPS, t, t, 1);
            added++;
        }
    for (int j = 1; j < p->dimension_count; j++)
        added += add_dimension(m, j, limit);
    return added;
}

int rows_of_risk_limit(path_lp *m, double feature_limit, meter *limit)
{
    const problem *p = m->p;
    if (isinf(feature_limit) || feature_limit <= 0 || !p->exposes_every_trip)
        return 0;
    double *risk = amounts(m, OF_RISK, limit), *weight = amounts(m, OF_WEIGHT, limit);
    int added = 0;
    for (int i = 0; i < p->lane_count; i++) {
        added += add_stretches(m, (share_rule){i, OF_RISK, feature_limit, LINK_BREACH, -1}, risk + i * p->points);
        if (m->by_risk[i])
            added += add_stretches(m, (share_rule){i, OF_WEIGHT, p->lanes[i].capacity, LINK_BREACH, -1},
                                   weight + i * p->points);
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
            path_lp_sum(m, &m->p->features, (int)at.items[i + j].id, slopes[j]);
        added++;
    }
    meter_charge(limit, CELL_WORK * (m->p->features.size + 100.0 * at.count));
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
        memset(load, 0, (size_t)p->points * sizeof *load);
        for (j = i; j < count && loads[j].lane == loads[i].lane && loads[j].group == loads[i].group; j++)
            load[loads[j].period] += loads[j].weight;
        double all = group_most(p, &m->grouped.groups[loads[i].group], l->tail, l->head);
        if (all > 0 && all < l->capacity)
            added += add_stretches(m,
                                   (share_rule){loads[i].lane, OF_MEMBERS, all,
                                                fmax(LINK_BREACH, least_gain / l->trip_cost), loads[i].group},
                                   load);
    }
    meter_charge(limit, CELL_WORK * count * (100 + p->points));
    free(load);
    free(loads);
    return added;
}
