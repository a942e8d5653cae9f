/* From a scenario's bytes to the dataset that it makes: what a run's scenarios and a hazard's have in common. */
#ifndef LOGISTICS_CHANGED_H
#define LOGISTICS_CHANGED_H

#include "logistics/input/adjustments.h"
#include "logistics/input/source.h"

enum { MOST_CHANGES = 2000 };

/* A <scenario> that its schema accepts, or NULL after an error. Its origins point at `path`. */
xml_element *changes_parse(const char *bytes, size_t size, const char *path, faults *log);
/* Edits the trees of `source`, of which `base` was built, and builds them as dataset_resolve does. The other changes
 * are read into `rest`, which the caller frees in any case. NULL if `log` gained an error. */
dataset *changes_build(dataset *base, dataset_source *source, xml_element *const *roots, int count, adjustments *rest,
                       faults *log);

#endif
