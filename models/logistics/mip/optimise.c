#include "logistics/mip/optimise.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "solver/lp.h"

#define WORK_PER_COLUMN 2e-6 /* to build it */
#define VIOLATED 1e-4        /* of a trip */
enum { FEW_LINKS = 2000 };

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

milp_result optimise_quickly(formulation *f, milp_settings settings, meter *limit)
{
    meter_charge(limit, WORK_PER_COLUMN * f->model.column_count);
    formulation_link_all(f);
    return milp_solve(&f->model, &settings, limit);
}
