#include "logistics/mip/optimise.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "solver/lp.h"

#define WORK_PER_COLUMN 2e-6 /* to build it */
#define VIOLATED 1e-4        /* of a trip */
#define SEARCH_SHARE 0.8     /* of the meter; rounding gets the rest */
#define ROUNDING_GAP 1e-3
#define LEEWAY 2 /* items */
enum { FEW_LINKS = 2000, ROUNDING_NODES = 200 };

bool optimise_is_worth_building(double size, const meter *limit)
{
    return 10 * WORK_PER_COLUMN * size < meter_left(limit);
}

static int add_violated_links(formulation *f, lp *relaxed)
{
    const double *x = lp_values(relaxed);
    int kept = 0, count = f->link_count;
    for (int i = 0; i < count; i++) {
        linking_row link = f->links[i];
        if (x[link.load] <= link.most * (x[link.trips] + VIOLATED)) {
            f->links[kept++] = link;
            continue;
        }
        int row = lp_add_row(relaxed, -INFINITY, 0);
        lp_add_entry(relaxed, row, link.load, 1);
        lp_add_entry(relaxed, row, link.trips, -link.most);
        formulation_link(f, link);
    }
    f->link_count = kept;
    return count - kept;
}

milp_result optimise_whole(formulation *f, milp_settings settings, meter *limit)
{
    meter_charge(limit, WORK_PER_COLUMN * f->model.column_count);
    double bound = -INFINITY;
    if (f->link_count <= FEW_LINKS) {
        formulation_link_all(f);
    } else {
        lp *relaxed = lp_create(&f->model);
        lp_status status = lp_solve(relaxed, LP_COLD, limit);
        for (; status == LP_OPTIMAL; status = lp_solve(relaxed, LP_DUAL, limit)) {
            bound = lp_objective(relaxed);
            if (add_violated_links(f, relaxed) == 0)
                break;
        }
        lp_free(relaxed);
    }
    milp_result result = milp_solve(&f->model, &settings, limit);
    result.bound = fmax(result.bound, fmin(bound, settings.has_cutoff ? settings.cutoff : INFINITY));
    return result;
}

/* Keeps the integers of x, and looks for whole values of the lenient columns: within `leeway` of those that x uses, or
 * anywhere if that is infinite. */
static milp_result round_lenient(const formulation *f, const double *x, double leeway, milp_settings settings,
                                 meter *limit)
{
    sparse_model near = {0};
    sparse_copy(&near, &f->model);
    for (int j = 0; j < near.column_count; j++) {
        sparse_column *c = &near.columns[j];
        if (c->integer || (f->roles[j].whole && isfinite(leeway) && x[j] < NEARLY_WHOLE)) {
            c->lower = c->upper = round(x[j]);
        } else if (f->roles[j].whole) {
            c->lower = fmax(c->lower, floor(x[j]) - leeway);
            c->upper = fmin(c->upper, ceil(x[j]) + leeway);
        }
        c->integer = f->roles[j].whole;
    }
    settings.gap = ROUNDING_GAP;
    settings.nodes = ROUNDING_NODES;
    settings.plain = true;
    milp_result result = milp_solve(&near, &settings, limit);
    sparse_free(&near);
    return result;
}

void optimise_make_whole(const formulation *f, milp_result *result, milp_settings settings, meter *limit)
{
    if (!result->values || formulation_is_whole(f, result->values))
        return;
    milp_result whole = round_lenient(f, result->values, LEEWAY, settings, limit);
    if (!whole.values && !settings.has_cutoff)
        whole = round_lenient(f, result->values, INFINITY, settings, limit);
    if (!settings.has_cutoff)
        result->status = whole.values ? MILP_STOPPED : MILP_NO_POINT;
    free(result->values);
    result->values = whole.values;
    result->objective = whole.objective;
}

milp_result optimise_quickly(formulation *f, milp_settings settings, meter *limit)
{
    meter_charge(limit, WORK_PER_COLUMN * f->model.column_count);
    formulation_link_all(f);
    return milp_solve(&f->model, &settings, limit);
}

milp_result optimise_part(formulation *f, milp_settings settings, meter *limit)
{
    meter slice = meter_slice(limit, SEARCH_SHARE * meter_left(limit));
    settings.plain = true;
    milp_result result = optimise_quickly(f, settings, &slice);
    meter_join(limit, &slice);
    optimise_make_whole(f, &result, settings, limit);
    return result;
}
