#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/relax/fleets.h"
#include "logistics/relax/rows.h"
#include "logistics/relax/state.h"

#define FIRST_GAIN 5e-3  /* of the objective: the rows that promise most come first, as every row slows Clp */
#define COARSE_GAIN 1e-4 /* while rows promise more, the fleets' rows stay coarse: fine ones slow Clp threefold */
#define LINKING_GAIN 4   /* a linking row must promise so many times more while coarse fleets dodge it easily */
#define LAST_GAIN 1e-7
enum { FEW_ROWS = 20 };

relaxation *relaxation_create(const problem *p)
{
    return relaxation_create_within(p, NULL, INFINITY);
}

relaxation *relaxation_create_within(const problem *p, const measure *m, double risk_limit)
{
    bool limits_trips = m && risk_limit > 0 && p->exposes_every_trip;
    relaxation *r = NEW(relaxation, 1);
    *r = (relaxation){.p = p,
                      .lp = path_lp_create(p, limits_trips ? measure_feature_limit(m, risk_limit) : INFINITY),
                      .prices = pricer_create(p),
                      .risk = m,
                      .risk_limit = risk_limit,
                      .least_gain = FIRST_GAIN,
                      .aim = {0, INFINITY}};
    return r;
}

relaxation *relaxation_copy(const relaxation *from)
{
    relaxation *r = COPY(from, 1);
    r->lp = path_lp_copy(from->lp);
    r->prices = pricer_create(r->p);
    r->floor = (risk_floor){0};
    return r;
}

void relaxation_free(relaxation *r)
{
    if (!r)
        return;
    path_lp_free(r->lp);
    pricer_free(r->prices);
    risk_floor_free(&r->floor);
    trip_counts_free(&r->dive.asked);
    free(r->dive.was_open);
    free(r);
}

void relaxation_seed(relaxation *r, const routing *known)
{
    relaxation_end_dive(r);
    path_lp *m = r->lp;
    for (int i = 0; i < known->trip_count; i++)
        if (m->open[known->trips[i].departure])
            path_lp_add_spare(m, known->trips[i].departure);
    for (int i = 0; i < known->parcel_count; i++) {
        const parcel *item = &known->parcels[i];
        bool open = true;
        for (int j = 0; j < item->leg_count; j++)
            open &= m->open[known->legs[item->first_leg + j]];
        if (open)
            path_lp_add_path(m, *item, known->legs + item->first_leg);
    }
}

relax_status relaxation_solve(relaxation *r, meter *limit)
{
    relaxation_end_dive(r);
    return r->solved ? RELAX_DONE : relaxation_generate(r, (generation){0}, limit);
}

/* Adds rows that whole vehicles obey and the last point breaks. False once that has stopped paying. */
static bool round_up(relaxation *r, meter *limit)
{
    bool is_dodged = r->p->fleet_event_count > 0 && !r->lp->is_refined;
    while (r->least_gain >= LAST_GAIN && !meter_expired(limit)) {
        double least = r->least_gain * r->lp->cost;
        int added = rows_of_rounding(r->lp, least, r->risk, limit);
        added += rows_of_linking(r->lp, is_dodged ? LINKING_GAIN * least : least, limit);
        r->least_gain /= added < FEW_ROWS ? 2 : 1;
        r->solved &= !added;
        if (added)
            return true;
    }
    return false;
}

relax_status relaxation_tighten(relaxation *r, generation how, meter *limit)
{
    for (bool more = true;; more = round_up(r, limit)) {
        how.gap = more ? r->least_gain / 2 : 0;
        how.coarse = r->least_gain > COARSE_GAIN && !r->lp->is_refined;
        relax_status status = relaxation_generate(r, how, limit);
        bool is_answered = how.question > 0 && r->lp->centre_value > how.question;
        if (status != RELAX_DONE || r->stuck || !more || is_answered)
            return status;
    }
}

relax_status relaxation_strengthen(relaxation *r, meter *limit)
{
    relaxation_end_dive(r);
    return relaxation_tighten(r, (generation){0}, limit);
}

double relaxation_bound(const relaxation *r)
{
    return r->bound;
}

bool relaxation_timing_matters(const relaxation *r)
{
    return r->lp->is_refined && r->bound > (1 + TIMING_GAIN) * r->lp->coarse_value;
}

void relaxation_point(const relaxation *r, routing *out)
{
    routing_copy(out, &r->lp->point);
}

double relaxation_trip_price(const relaxation *r, int departure)
{
    return pricer_trip_price(r->prices, departure);
}
