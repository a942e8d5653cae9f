/* The solver state between stages. The files are private to one version of the program. */
#ifndef LOGISTICS_STORE_H
#define LOGISTICS_STORE_H

#include "logistics/solve/state.h"

bool store_save(const solver_state *c, stage owner);
bool store_load(solver_state *c, stage owner);

#endif
