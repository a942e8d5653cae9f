/* A hazard's scenario, read and checked once, in the form from which upset.c applies it at any point. */
#ifndef LOGISTICS_HAZARD_CHANGES_H
#define LOGISTICS_HAZARD_CHANGES_H

#include "logistics/input/adjustments.h"
#include "logistics/input/source.h"

struct hazard_changes {
    named_file file;
    /* The dataset with the run's scenarios, but for their losses, and with this one's edits to the trees. Its lots are
     * not added up. */
    dataset *edited;
    adjustments all; /* the run's, and then this one's */
    int first_own;   /* among those */
    size_t order;    /* of this one's first change, by order_of_change */
    int *edited_of;  /* per demand of the run's dataset: its index in `edited`, or -1 */
    bool *is_new;    /* per demand of `edited` */
};

static inline bool is_made_by(const hazard_changes *changes, origin at)
{
    return order_of_change(&changes->all, at) >= changes->order;
}

/* What a run's dataset was built from. */
typedef struct {
    const dataset_source *bare;    /* the trees before the run's scenarios */
    const dataset_source *changed; /* and after them, with the files that the hazards name */
    xml_element *const *roots;     /* those scenarios */
    int root_count;
} run_input;

/* Gives `data` the scenarios of its hazards. */
void hazard_changes_read(dataset *data, const run_input *input, faults *log);
void hazard_changes_free(hazard_changes *changes); /* NULL is fine */

#endif
