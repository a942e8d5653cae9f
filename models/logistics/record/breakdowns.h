/* The losses by name of a re-plan. One without a `from` begins when it is first told, which the record keeps. */
#ifndef LOGISTICS_BREAKDOWNS_H
#define LOGISTICS_BREAKDOWNS_H

#include "logistics/input/scenario.h"
#include "logistics/record/record.h"

/* Starts as {0}; free its items. */
typedef struct {
    outage *items;
    int count, room;
} breakdowns;

/* Finds the vehicles in the issued plans, whose history ends at data->frozen, and notes them in the record. */
bool breakdowns_find(const dataset *data, const scenario *what_if, record *rec, breakdowns *found, faults *log);
/* A view of the dataset in which each is out where the sorted `rows` leave it. End it with fleet_rows_free. */
dataset breakdowns_apply(const dataset *data, const breakdowns *all, const plan *rows);

#endif
