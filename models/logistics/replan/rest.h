/* The dataset that is left after a plan's history. */
#ifndef LOGISTICS_REST_H
#define LOGISTICS_REST_H

#include "logistics/replay/replay.h"

/* `past` is the replay of `history`, without broken rules. The result borrows from its dataset. */
dataset rest_create(const replay *past, const plan *history);
void rest_free(dataset *rest);

#endif
