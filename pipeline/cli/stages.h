/* Takes an input through the stages in order, and publishes the result. */
#ifndef CLI_STAGES_H
#define CLI_STAGES_H

#include "command.h"

/* Runs the stages up to `last` that are not current in the folder of --keep. STAGE_NONE also publishes to --out,
 * as does a run that a signal cuts short. */
bool stages_run(const invocation *call, stage last);
/* Prints the names of the stages that are current, and "published" if --out holds their report. */
bool stages_print_current(const invocation *call);
/* What a stage is given, apart from its folders, checksum, meter and progress line. */
stage_context stages_context(const invocation *call);

#endif
