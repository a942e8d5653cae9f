/* Makes trips whole in the order of time. Whole vehicles then stand at each node when a period's turn comes, so its
 * trips can always be rounded. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/relax/rows.h"
#include "logistics/relax/state.h"

#define ROUND_UP_FROM 0.1 /* of a trip: with more, small loads are put off from period to period */
#define FIXED_GAP 3e-4    /* of the objective: less than tells two sets of fixed trips apart */
#define REFLOW_GAP 1e-6
#define DIVE_GAP 1e-3
#define PACE 0.8 /* of the meter: the last solve needs the rest */
enum { ROUNDS_PER_PERIOD = 3 };

void relaxation_end_dive(relaxation *r)
{
    if (!r->dive.active)
        return;
    memcpy(r->lp->open, r->dive.was_open, (size_t)r->p->departure_count * sizeof(bool));
    path_lp_apply_closures(r->lp);
    path_lp_drop_dive_rows(r->lp);
    free(r->dive.least);
    free(r->dive.was_open);
    r->dive = (dive){0};
    r->solved = false;
}

static void begin_dive(relaxation *r)
{
    relaxation_end_dive(r);
    r->dive = (dive){.active = true,
                     .least = NEW(double, r->p->departure_count),
                     .was_open = COPY(r->lp->open, r->p->departure_count)};
}

/* The vehicles of a type that stand at a node at a point, once all earlier trips are settled. */
static double standing(const relaxation *r, int vehicle, int node, int period)
{
    const problem *p = r->p;
    if (p->data->vehicles[vehicle].hired)
        return INFINITY;
    double count = 0;
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        count += e->vehicle == vehicle && e->node == node && e->period <= period ? e->count : 0;
    }
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++)
        for (int t = 0; p->lanes[i].vehicle == vehicle && t <= period; t++)
            count -= r->dive.least[i * p->points + t];
    for (int i = p->first_lane_in[node]; i < p->first_lane_in[node + 1]; i++) {
        const lane *l = &p->lanes[p->lanes_in[i]];
        for (int t = 0; l->vehicle == vehicle && t + l->periods <= period; t++)
            count += r->dive.least[p->lanes_in[i] * p->points + t];
    }
    return count;
}

static bool fits_one_more(const relaxation *r, int departure)
{
    const problem *p = r->p;
    const lane *l = departure_lane(p, departure);
    int t = departure_period(p, departure);
    double on_way = 0;
    for (int i = p->first_lane[l->tail]; i < p->first_lane[l->tail + 1]; i++)
        on_way += p->lanes[i].way == l->way ? r->dive.least[i * p->points + t] : 0;
    return r->dive.least[departure] < p->most_trips[departure] && on_way + 1 <= p->data->links[l->link].max_trips &&
           standing(r, l->vehicle, l->tail, t) >= 1;
}

static void fix_departure(path_lp *m, int departure, double count)
{
    int t = departure_period(m->p, departure);
    m->open[departure] &= count > 0;
    if (count == 0)
        return;
    path_lp_require_trips(m, ROW_DIVE, departure, count);
    path_lp_row(m, ROW_DIVE, count, 0);
    path_lp_term(m, departure / m->p->points, OF_TRIPS, t, t, 1);
}

static bool fix_trips(relaxation *r, const bool *types, const routing *trips, double gap, meter *limit)
{
    const problem *p = r->p;
    begin_dive(r);
    r->dive.fixed = types;
    for (int i = 0; i < trips->trip_count; i++)
        if (types[departure_lane(p, trips->trips[i].departure)->vehicle])
            r->dive.least[trips->trips[i].departure] = trips->trips[i].count;
    for (int d = 0; d < p->departure_count; d++)
        if (types[departure_lane(p, d)->vehicle])
            fix_departure(r->lp, d, r->dive.least[d]);
    path_lp_apply_closures(r->lp);
    r->lp->point.parcel_count = 0; /* a solve that is stopped leaves the last point, which must be one of these trips */
    relaxation_generate(r, (generation){.gap = gap, .with_measure = r->risk}, limit);
    return r->lp->point.parcel_count && r->lp->relief <= TRIP_EPSILON;
}

bool relaxation_fix(relaxation *r, const bool *types, const routing *trips, meter *limit)
{
    return fix_trips(r, types, trips, FIXED_GAP, limit);
}

bool relaxation_reflow(relaxation *r, const bool *types, routing *plan, meter *limit)
{
    if (!fix_trips(r, types, plan, REFLOW_GAP, limit) || rows_of_limits(r->lp, limit))
        return false;
    plan->parcel_count = plan->leg_count = 0;
    for (const parcel *item = r->lp->point.parcels; item < r->lp->point.parcels + r->lp->point.parcel_count; item++)
        routing_add_parcel(plan, *item, r->lp->point.legs + item->first_leg);
    return true;
}

static bool is_fixed(const relaxation *r, int departure)
{
    return r->dive.fixed && r->dive.fixed[departure_lane(r->p, departure)->vehicle];
}

/* Rounds the trips of one period, the largest fractions first. Returns whether that cuts off the point. */
static bool settle_period(relaxation *r, int t)
{
    const problem *p = r->p;
    path_lp *m = r->lp;
    double *least = r->dive.least;
    bool moved = false;
    for (;;) {
        int best = -1;
        double most = ROUND_UP_FROM;
        for (int d = t; d < p->departure_count; d += p->points)
            if (m->trips[d] - least[d] > most && fits_one_more(r, d)) {
                most = m->trips[d] - least[d];
                best = d;
            }
        if (best < 0)
            break;
        least[best] +=
            fmax(1, fmin(floor(most), standing(r, departure_lane(p, best)->vehicle, departure_lane(p, best)->tail, t)));
    }
    for (int d = t; d < p->departure_count; d += p->points) {
        moved |= fabs(m->trips[d] - least[d]) > TRIP_EPSILON;
        if (!is_fixed(r, d))
            fix_departure(m, d, least[d]);
    }
    return moved;
}

relax_status relaxation_dive(relaxation *r, meter *limit, routing *out)
{
    dive *d = &r->dive;
    relax_status status = RELAX_DONE;
    double start = meter_used(limit), length = PACE * meter_left(limit);
    if (!d->active)
        begin_dive(r);
    for (bool over = false, behind = false; !over && status == RELAX_DONE;) {
        over = d->period == r->p->points;
        generation how = {.gap = DIVE_GAP, .with_measure = r->risk};
        how.rounds = d->period == 0 || over ? 0 : behind ? 1 : ROUNDS_PER_PERIOD;
        status = relaxation_generate(r, how, limit);
        double due = length > 0 ? r->p->points * (meter_used(limit) - start) / length : 0;
        behind = due > d->period;
        /* Only when far behind are two periods settled on one point, as the second's vehicles may not be there. */
        for (int moves = 0; status == RELAX_DONE && moves <= (due > 2 * d->period + 4) && d->period < r->p->points;)
            moves += settle_period(r, d->period++);
        path_lp_apply_closures(r->lp);
    }
    relaxation_point(r, out);
    for (int i = 0; i < out->trip_count; i++)
        if (fabs(out->trips[i].count - round(out->trips[i].count)) < TRIP_EPSILON)
            out->trips[i].count = round(out->trips[i].count);
    return status == RELAX_STOPPED ? RELAX_STOPPED : RELAX_DONE;
}
