/* Planning again from a previous plan. What it did before `now` is history. The solvers get a dataset of what is left,
 * and know nothing else of it. */
#ifndef LOGISTICS_REPLAN_H
#define LOGISTICS_REPLAN_H

#include "base/options.h"
#include "logistics/input/plan.h"

typedef struct {
    plan previous;
    plan history, ahead; /* its rows before `now`, and the others */
    double sunk;         /* the history's money and late penalty */
    double sunk_money;   /* the first of these */
    /* Vehicles and cargo start where the history leaves them, and demands ask for what they still lack. All indices
     * but those of supplies are the whole dataset's, from which it borrows all that does not change. */
    dataset rest;
} replan;

bool replan_check_options(const options *set, faults *log);
/* From --previous and --now. Sets whole->frozen. NULL if the data contradicts the history. */
replan *replan_open(dataset *whole, const options *set, faults *log);
/* The same from a plan, which it takes over. */
replan *replan_create(dataset *whole, plan *previous, int now, faults *log);
void replan_free(replan *r); /* NULL is fine */

/* A new plan for `rest`: as much of the previous one as can still run. NULL if that breaks a rule all the same. */
plan *replan_start(const replan *r);

#endif
