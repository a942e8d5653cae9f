#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/relax/rows.h"
#include "logistics/relax/state.h"

relaxation *relaxation_create(const problem *p)
{
    relaxation *r = NEW(relaxation, 1);
    *r = (relaxation){
        .p = p, .lp = path_lp_create(p), .prices = pricer_create(p), .risk_limit = INFINITY, .least_gain = knob("LG",1e-3), .aim = {0, INFINITY}};
    return r;
}

void relaxation_free(relaxation *r)
{
    if (!r)
        return;
    path_lp_free(r->lp);
    pricer_free(r->prices);
    risk_floor_free(&r->floor);
    free(r->dive.least);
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

relax_status relaxation_strengthen(relaxation *r, meter *limit)
{
    relaxation_end_dive(r);
    while (!r->strong) {
        relax_status status = relaxation_generate(r, (generation){.gap = knob("GAP",1e-3), .rounds=(int)knob("RN",0)}, limit);
        if (status != RELAX_DONE)
            return status;
        for (;;) {
            double least = r->least_gain * r->lp->value;
            int a = knob("MIR",1) ? rows_of_rounding(r->lp, least*knob("MG",1), limit) : 0;
            int b = knob("LINK",1) ? rows_of_linking(r->lp, least, limit) : 0;
            if (knob("W",0)) printf("%.2f gain %g val %.0f lag %.0f mir %d link %d rows %d\n", cpu(), least, r->lp->value, r->bound, a, b, r->lp->row_count); //KNOB
            if (a + b < knob("FEW",20))
                r->least_gain /= 2;
            r->strong = r->least_gain < 1e-7;
            if (a + b > 0 || r->strong)
                break;
        }
    }
    return relaxation_solve(r, limit);
}

double relaxation_bound(const relaxation *r)
{
    return r->bound;
}

void relaxation_point(const relaxation *r, routing *out)
{
    routing_copy(out, &r->lp->point);
}

double relaxation_trip_price(const relaxation *r, int departure)
{
    return pricer_trip_price(r->prices, departure);
}
