/* The commands that every model shares. */
#ifndef CLI_SOLVE_H
#define CLI_SOLVE_H

#include "command.h"

extern const option general_options[], mps_options[];

json_t *solve_for_summary(const invocation *call); /* an invocation's `solve` */
bool solve_run(const invocation *call);
bool solve_stage(const invocation *call); /* the one that the command is named after */
bool solve_status(const invocation *call);
bool solve_write_mps(const invocation *call);
/* Where a command line that was refused asked for stages in a kept folder, leaves the reason there for the index. */
void solve_note_refusal(const invocation *call);

#endif
