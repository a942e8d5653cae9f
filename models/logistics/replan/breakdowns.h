/* The losses by name of a re-plan. One without a `from` begins when it is first told, which the report remembers. */
#ifndef LOGISTICS_BREAKDOWNS_H
#define LOGISTICS_BREAKDOWNS_H

#include "logistics/replan/news.h"

/* Starts as {0}; free its items. */
typedef struct {
    outage *items;
    int count, room;
    int inherited; /* how many of the first the previous plan was made with */
} breakdowns;

/* Finds the vehicles in the previous plan, whose history ends at data->frozen, and updates told->outages. */
bool breakdowns_find(const dataset *data, const scenario *what_if, const plan *previous, news *told, breakdowns *found,
                     faults *log);
/* A view of the dataset in which each is out where the sorted `rows` leave it. End it with fleet_rows_free. */
dataset breakdowns_apply(const dataset *data, const breakdowns *all, const plan *rows);
/* The same for those that `rows` were made with, and keep. */
dataset breakdowns_known(const dataset *data, const breakdowns *all, const plan *rows);

#endif
