/* What a hazard's scenario makes of a dataset, when it strikes a plan that is under way. */
#ifndef LOGISTICS_UPSET_H
#define LOGISTICS_UPSET_H

#include "logistics/input/plan.h"

/* A dataset as it stands once a hazard's scenario has become known. */
typedef struct {
    dataset data;   /* with the `frozen` of the dataset that it upsets */
    int *demand_of; /* per demand of that dataset: its index in `data` */
    path_list ids;  /* private */
} upset;

/* No change takes effect before `point`: closures, losses, gains, late supplies and changed or new needs count from
 * there, so that what `rows` did before stays possible. `rows` tell where a named vehicle is.
 * `before` is the run's whole dataset, and must outlive the result. Any number of threads may call it at once. */
upset *upset_create(const dataset *before, const hazard *h, int point, const plan *rows);
void upset_free(upset *u); /* NULL is fine */

/* Logs what is wrong with the changes if they strike at the start. */
void upset_check(const dataset *before, const hazard_changes *changes, faults *log);

#endif
