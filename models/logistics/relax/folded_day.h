/* The vehicle days that a type's trips take, whenever in the plan they run. It lets the bounds that do not follow
 * vehicles through time see day rates, and fleets that are short of time. Private to this folder. */
#ifndef LOGISTICS_FOLDED_DAY_H
#define LOGISTICS_FOLDED_DAY_H

#include "base/meter.h"
#include "logistics/problem/routing.h"

typedef struct folded_day folded_day;

/* In every plan,  fixed + sum of folded_day_price × trips  is at most the vehicle days that are paid for, if the type
 * has a day rate, and at most those that it has. */
typedef struct {
    double fixed;
    double needed; /* the left side, for the trips in question */
} days_row;

/* Each row is dense, so one that asks for less than a thousandth more is not worth its place. */
static inline bool days_row_exceeds(days_row row, double days)
{
    return row.needed > days + 1e-3 * (days + 0.1);
}

/* For the days that are over at the point `until`, at which one of them must end. */
folded_day *folded_day_create(const problem *p, int vehicle, int until);
void folded_day_free(folded_day *f);              /* NULL is fine */
double folded_day_available(const folded_day *f); /* INFINITY if the type is hired */
/* Finds the strongest row for these trips, of any types. False if the meter ran out. */
bool folded_day_solve(folded_day *f, const routing *trips, meter *limit, days_row *out);
/* In the last row. It is the same for all trips of a lane that arrive by `until`. */
double folded_day_price(const folded_day *f, int lane_index, int period);

#endif
