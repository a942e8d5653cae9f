/* Planning again from a previous plan. What it did before `now` is history. The solvers get a dataset of what is left,
 * and know nothing else of it. */
#ifndef LOGISTICS_REPLAN_H
#define LOGISTICS_REPLAN_H

#include "base/options.h"
#include "logistics/record/history.h"

typedef struct {
    /* The dataset that it was made from, with `frozen` set and its stranded vehicles withdrawn where they stand.
     * History + a plan for `rest` is a plan for this. It owns its vehicles, outages and demands; and from replan_open
     * its nodes and supplies.
     */
    dataset whole;
    plan previous;       /* with the actuals in the place of what it meant to happen */
    plan history, ahead; /* its rows before `now`, and the others. The first also has the trips that are frozen. */
    int thaw;            /* the first point after those; `now` without a freeze */
    double sunk;         /* the history's money and late penalty */
    double sunk_money;   /* the first of these */
    /* Vehicles and cargo start where the history leaves them, and demands ask for what they still lack. All indices
     * but those of supplies are the whole dataset's, from which it borrows all that does not change. */
    dataset rest;
    history past; /* empty unless it is from replan_open */
    /* What people hold, after the history. It is `previous`, unless an earlier run of this day has changed that. */
    plan held;
} replan;

bool replan_check_options(const options *set, faults *log);
/* From --previous, --now, --actuals, --counts and --freeze. NULL if the data contradicts the history. For `is_repeated`
 * see history_open. */
replan *replan_open(const dataset *data, const scenario *what_if, const options *set, bool is_repeated, faults *log);
/* The same from a plan, which it takes over. `data` must outlive the result. */
replan *replan_create(const dataset *data, plan *previous, int now, faults *log);
void replan_free(replan *r); /* NULL is fine */

/* As much of the previous plan as can still run, for `rest`. It may break a rule, such as that cargo must arrive. */
plan replan_salvage(const replan *r);

#endif
