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
    trip_counts_free(&r->dive.asked);
    free(r->dive.was_open);
    r->dive = (dive){0};
    r->solved = false;
}

static void begin_dive(relaxation *r)
{
    relaxation_end_dive(r);
    r->dive =
        (dive){.active = true, .asked = trip_counts_create(r->p), .was_open = COPY(r->lp->open, r->p->departure_count)};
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
            count -= r->dive.asked.trips[i * p->points + t];
    for (int i = p->first_lane_in[node]; i < p->first_lane_in[node + 1]; i++) {
        const lane *l = &p->lanes[p->lanes_in[i]];
        for (int t = 0; l->vehicle == vehicle && t + l->periods <= period; t++)
            count += r->dive.asked.trips[p->lanes_in[i] * p->points + t];
    }
    return count;
}

/* How many more trips the limits and the vehicles at hand allow. */
static double room_for_trips(const relaxation *r, int departure)
{
    const lane *l = departure_lane(r->p, departure);
    return fmin(trips_to_spare(&r->dive.asked, departure),
                standing(r, l->vehicle, l->tail, departure_period(r->p, departure)));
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
            trip_counts_add(&r->dive.asked, trips->trips[i].departure, (int)lround(trips->trips[i].count));
    for (int d = 0; d < p->departure_count; d++)
        if (types[departure_lane(p, d)->vehicle])
            fix_departure(r->lp, d, r->dive.asked.trips[d]);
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
    const int *least = r->dive.asked.trips;
    bool moved = false;
    for (;;) {
        int best = -1;
        double most = ROUND_UP_FROM;
        for (int d = t; d < p->departure_count; d += p->points)
            if (m->trips[d] - least[d] > most && room_for_trips(r, d) >= 1) {
                most = m->trips[d] - least[d];
                best = d;
            }
        if (best < 0)
            break;
        trip_counts_add(&r->dive.asked, best, (int)fmax(1, fmin(floor(most), room_for_trips(r, best))));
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
    if (status == RELAX_STOPPED) { /* with a fraction left, the search would give up all of that type's rounds */
        while (d->period < r->p->points)
            settle_period(r, d->period++);
        trip_counts_write(&d->asked, out);
    }
    for (int i = 0; i < out->trip_count; i++)
        if (fabs(out->trips[i].count - round(out->trips[i].count)) < TRIP_EPSILON)
            out->trips[i].count = round(out->trips[i].count);
    return status == RELAX_STOPPED ? RELAX_STOPPED : RELAX_DONE;
}
