/* A second look at a dataset that has been read, for what only shows in the whole of it. */
#ifndef LOGISTICS_REVIEW_H
#define LOGISTICS_REVIEW_H

#include "logistics/input/dataset.h"

/* Warns of likely slips, a few of each kind. False if a trip is pinned that cannot run. */
bool dataset_review(const dataset *data, faults *log);

#endif
