/* The commands that only logistics has. */
#ifndef LOGISTICS_COMMANDS_H
#define LOGISTICS_COMMANDS_H

#include "command.h"

extern const command logistics_commands[];
extern const option init_options[], import_options[], export_options[];

bool run_evaluate(const invocation *call);
bool run_init(const invocation *call);
bool run_import(const invocation *call);
bool run_export(const invocation *call);

#endif
