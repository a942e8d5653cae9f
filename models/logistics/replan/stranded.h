/* Vehicles that a plan's history has left where they cannot be back by their `until`. */
#ifndef LOGISTICS_STRANDED_H
#define LOGISTICS_STRANDED_H

#include "logistics/input/plan.h"

/* Edits the fleets so that each such vehicle is withdrawn where it stands, and warns of it. `history` is what was
 * done before whole->frozen. */
void withdraw_stranded(dataset *whole, const plan *history, faults *log);

#endif
