/* A scenario is a small file of changes to a dataset. They edit its trees, which are then checked like any dataset's,
 * so a fault in a change is reported at the scenario's own line. Some work on the dataset that is built of those. */
#ifndef LOGISTICS_SCENARIO_H
#define LOGISTICS_SCENARIO_H

#include "logistics/input/adjustments.h"
#include "logistics/input/source.h"

typedef struct {
    char *path, *name;
    char *bytes; /* once read: the file, less the changes that it repeats */
    size_t size;
} scenario_file;

/* The scenarios of one run, in the order in which they apply. Starts as {0}. */
typedef struct {
    scenario_file *files;
    int file_count, file_room;
    int inherited;  /* how many of the first files come from the previous report */
    bool is_replan; /* then the losses by name are left to it, as only the previous plan tells where they happen */
    adjustments adjusted; /* once applied */
    int inherited_adjustments;
    char *name, *note; /* of all together */
    path_list changes; /* one sentence for each */
    int inherited_changes;
    uint32_t base_checksum; /* of the dataset without them */
} scenario;

/* Without a `name`, it has the one that its file gives. */
void scenario_add(scenario *about, const char *path, const char *name);
/* The dataset in `folder` with the changes in the added files, or NULL if `log` gained an error. Nodes, links, vehicles
 * and commodities keep their indices. A file that only repeats inherited changes leaves the list. */
dataset *scenario_apply(scenario *about, const char *folder, faults *log);
/* The same from what has been read, whose trees it edits. */
dataset *scenario_build(scenario *about, dataset_source *source, faults *log);
void scenario_free(scenario *about);

#endif
