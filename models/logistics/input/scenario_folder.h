/* The files of a dataset's folder `scenarios` that its hazards name. They are part of the dataset. */
#ifndef LOGISTICS_SCENARIO_FOLDER_H
#define LOGISTICS_SCENARIO_FOLDER_H

#include "base/options.h"
#include "logistics/input/source.h"

/* The caller frees each. `input` is a dataset's folder or its workbook, which need not exist yet. */
char *scenario_folder_of(const char *input);
char *scenario_path(const char *input, const char *file);
/* Reads those that the source lacks, and adds them to its checksum. It does nothing without a `scenario_folder`. */
void source_read_scenarios(dataset_source *source, faults *log);
/* The file that a hazard's `scenario` names, once read; or NULL. */
const named_file *source_scenario(const dataset_source *source, const xml_element *hazard_element);
/* Fits model_kind.list_sources. */
void list_hazard_scenarios(const char *input, const options *set, path_list *files);

#endif
