/* What each site has of each commodity, day by day, and how long that would last it. Unlike the replay's stock, this
 * counts what the plan never uses. */
#ifndef LOGISTICS_PLAN_STOCK
#define LOGISTICS_PLAN_STOCK

#include "logistics/replay/replay.h"

enum { MOST_STOCK_ROWS = 1000000 }; /* the days after so many are left out */

typedef struct {
    int day, node, commodity; /* days count from 0 */
    double opening, weight;   /* at the day's start, and at its end */
    /* Whole days for which `weight` would meet the site's own needs if nothing more came; NAN if it has none left. */
    double cover;
    int unmet; /* the first demand that it would not meet, or NO_DEMAND if it lasts to the plan's end */
} stock_row;

typedef struct {
    stock_row *items; /* by day, node and commodity; the caller frees them */
    int count, room;
    bool is_cut;
} stock_rows;

/* A row for each day on which a site has or needs a commodity. */
stock_rows stock_by_day(const replay *r, const plan *rows);
const stock_row *stock_rows_of(const stock_rows *all, int day, int node, int *count);
/* The plan's days, without one that its last point only begins. */
int count_days(const dataset *data);
/* The first point of that day, or else of a later one. */
int first_point_of(const dataset *data, int day);
/* Writes stock.csv into the folder. */
bool stock_write(const replay *r, const plan *rows, const char *folder, faults *log);

#endif
