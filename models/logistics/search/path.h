/* The cheapest way, per weight, to move a lot to one demand through a draft: spare room is free, and a new trip
 * costs what it adds to the fleet, shared over the weight that it would carry. */
#ifndef LOGISTICS_PATH_H
#define LOGISTICS_PATH_H

#include "base/random.h"
#include "logistics/search/request.h"

typedef struct path_finder path_finder;

path_finder *path_finder_create(draft *d);
void path_finder_free(path_finder *finder);
/* Its legs are valid until the next call. */
path path_find(path_finder *finder, const outlook *view, const request *ask, rng *random);
/* Lanes priced so far, in periods, as a measure of work. */
long path_steps(const path_finder *finder);

#endif
