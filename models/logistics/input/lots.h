/* Lots of one commodity at one node add up to whole items. */
#ifndef LOGISTICS_LOTS_H
#define LOGISTICS_LOTS_H

#include "logistics/input/dataset.h"

/* Moves each lot's part of an item on to the next lot that becomes ready at its node, so that the solvers and the
 * replay can count items lot by lot. Only a node's last lot is left with a part. Totals and order are kept. */
void lots_add_up(dataset *data);

#endif
