/* The days of the types that are hired by the day, trip by trip: hired_day_vehicles kept up to date. */
#ifndef LOGISTICS_SEARCH_HIRED_DAYS_H
#define LOGISTICS_SEARCH_HIRED_DAYS_H

#include "logistics/problem/hire.h"
#include "logistics/problem/usage.h"

typedef struct hired_days hired_days;

hired_days *hired_days_create(const problem *p);
void hired_days_free(hired_days *h);
void hired_days_clear(hired_days *h); /* leaves the history's trips */

/* Returns the change in cost. */
double hired_days_book(hired_days *h, int departure, int change);
/* What one more trip would add to it; INFINITY if the vehicles that are then paid for could not keep their hours. */
double hired_days_price(hired_days *h, int departure, long *steps);
/* The same with the empty trip before or after it that would best save a vehicle. That is a guess. */
double hired_days_quote(hired_days *h, int departure, long *steps);
/* The empty trip that saves most on a day span by bringing an idle vehicle to where one is hired; -1 if none does. */
int hired_days_best_empty(hired_days *h, int vehicle, int day, const trip_counts *runs, long *steps);
/* The trips that overlap a day span, and the spans that a departure overlaps. */
const routing *hired_days_runs(const hired_days *h, int vehicle, int day);
interval hired_days_of(const hired_days *h, int departure);
/* Whether all days keep the hours now. A day can also break by losing a trip, and with it a vehicle. */
bool hired_days_keep_hours(hired_days *h, long *steps);

#endif
