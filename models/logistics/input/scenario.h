/* A scenario is a small file of changes to a dataset. They edit its trees, which are then checked like any dataset's,
 * so a fault in a change is reported at the scenario's own line. */
#ifndef LOGISTICS_SCENARIO_H
#define LOGISTICS_SCENARIO_H

#include "logistics/input/dataset.h"

enum { MOST_CHANGES = 2000 };

typedef struct {
    char *name, *note;
    path_list changes; /* one sentence for each */
} scenario;

/* The dataset in `folder` with the changes in the file `path`, or NULL if `log` gained an error. Nodes, links, vehicles
 * and commodities keep their indices. Either way the caller releases `about`. */
dataset *scenario_read(const char *folder, const char *path, scenario *about, faults *log);
void scenario_free(scenario *about);

#endif
