/* With the loaded trips fixed, a type's empty ones are a minimum-cost flow over nodes and points. Its matrix is a
 * network's, so the simplex method gives whole trips. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/loads.h"
#include "logistics/search/calm.h"
#include "solver/lp.h"

#define HABIT                                                                                                          \
    0.4 /* of a trip's cost: off one that the precedent has, and on any other. Below 1, none runs for nothing */

/* Per departure, the trips that its cargo and its pins need. The caller frees. */
static int *needed_trips(const problem *p, const routing *r)
{
    int *needed = NEW(int, p->departure_count);
    loads aboard = loads_create(p);
    for (const parcel *item = r->parcels; item < r->parcels + r->parcel_count; item++)
        for (int i = 0; i < item->leg_count; i++)
            loads_add(&aboard, parcel_commodity(p, item), r->legs[item->first_leg + i], item->weight);
    for (const routed_trip *trip = r->trips; trip < r->trips + r->trip_count; trip++) {
        int least = (int)fmax(loads_trips_needed(&aboard, trip->departure), p->least_trips[trip->departure]);
        needed[trip->departure] = (int)fmin(least, round(trip->count));
    }
    loads_free(&aboard);
    return needed;
}

/* Row node × points + point says that as many vehicles leave or wait there as have come. */
static void add_places(lp *flow, const problem *p, int vehicle)
{
    double *joining = fleet_changes(p, &(routing){0}, vehicle);
    for (int row = 0; row < p->nodes * p->points; row++)
        lp_add_row(flow, joining[row], joining[row]);
    for (int row = 0; row < p->nodes * p->points; row++) {
        int wait = lp_add_column(flow, 0, INFINITY, 0);
        lp_add_entry(flow, row, wait, 1);
        if ((row + 1) % p->points != 0)
            lp_add_entry(flow, row + 1, wait, -1);
    }
    free(joining);
}

static void add_trips(lp *flow, const problem *p, int departure, int least, int most, double cost)
{
    const lane *l = departure_lane(p, departure);
    int leaves = departure_period(p, departure), column = lp_add_column(flow, least, most, cost);
    lp_add_entry(flow, l->tail * p->points + leaves, column, 1);
    lp_add_entry(flow, l->head * p->points + leaves + l->periods, column, -1);
}

static bool is_open(const problem *p, int departure, int vehicle)
{
    return p->most_trips[departure] > 0 && departure_lane(p, departure)->vehicle == vehicle;
}

bool retime_empties(const precedent *old, int vehicle, meter *limit, routing *r)
{
    const problem *p = old->p;
    int *needed = needed_trips(p, r);
    lp *flow = lp_create(NULL);
    add_places(flow, p, vehicle);
    for (int i = 0; i < p->departure_count; i++) {
        if (!is_open(p, i, vehicle))
            continue;
        double cost = fmax(1, departure_lane(p, i)->trip_cost);
        int usual = (int)fmax(needed[i], fmin(old->trips[i], p->most_trips[i]));
        add_trips(flow, p, i, needed[i], usual, (1 - HABIT) * cost);
        add_trips(flow, p, i, 0, (int)fmax(0, fmin(p->most_trips[i] - usual, MOST_FLEET)), (1 + HABIT) * cost);
    }
    bool solved = lp_solve(flow, LP_COLD, limit) == LP_OPTIMAL;
    if (solved) {
        int kept = 0, column = p->nodes * p->points;
        for (int i = 0; i < r->trip_count; i++)
            if (departure_lane(p, r->trips[i].departure)->vehicle != vehicle)
                r->trips[kept++] = r->trips[i];
        r->trip_count = kept;
        for (int i = 0; i < p->departure_count; i++) {
            if (!is_open(p, i, vehicle))
                continue;
            double count = round(lp_values(flow)[column] + lp_values(flow)[column + 1]);
            column += 2;
            if (count > 0)
                routing_add_trips(r, i, count);
        }
    }
    lp_free(flow);
    free(needed);
    return solved;
}
