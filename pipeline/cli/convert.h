/* The commands that write a logistics dataset: init, import and export. */
#ifndef CLI_CONVERT_H
#define CLI_CONVERT_H

#include "cli/command.h"

extern const option init_options[], import_options[], export_options[];

bool run_init(const invocation *call);
bool run_import(const invocation *call);
bool run_export(const invocation *call);

#endif
