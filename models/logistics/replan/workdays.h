/* What the history leaves of the vehicles' days. */
#ifndef LOGISTICS_WORKDAYS_H
#define LOGISTICS_WORKDAYS_H

#include "logistics/replay/replay.h"

/* Gives the vehicles of `rest`, which are placed already, the hours that the history's legs have run; and its types
 * that are hired by the day their `past`. */
void book_days(dataset *rest, const replay *past, const plan *history);

#endif
