/* What the history leaves of the vehicles' days. */
#ifndef LOGISTICS_WORKDAYS_H
#define LOGISTICS_WORKDAYS_H

#include "logistics/replay/replay.h"

/* Gives the vehicles of `rest`, which are placed already, the hours that the history's legs have run; and its types
 * that are hired by the day their `past`. */
void book_days(dataset *rest, const replay *past, const plan *history);
/* The owned vehicles of a type that have run on the day of whole->frozen or later, each after its last leg. The caller
 * frees. */
past_trip *list_tired(const dataset *whole, int vehicle, const plan *history, int *count);
/* Per node, the first point at which a vehicle can be there within its daily hours; NEVER if not by `until`. It starts
 * from the head of `last`, once that has arrived. The caller frees. */
int *first_chances(const dataset *whole, int vehicle, past_trip last, int until);

#endif
