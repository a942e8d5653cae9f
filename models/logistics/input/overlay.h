/* The changes of a scenario that are edits to the dataset's trees: all but those of adjustments.h. */
#ifndef LOGISTICS_OVERLAY_H
#define LOGISTICS_OVERLAY_H

#include "logistics/input/reader.h"
#include "logistics/input/source.h"

/* `base` is what `source` gives as it stands, and `changes` a <scenario> that its schema accepts. */
void overlay_apply(dataset *base, dataset_source *source, const xml_element *changes, faults *log);

#endif
