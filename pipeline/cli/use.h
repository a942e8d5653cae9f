/* The planner's own choice among the plans of a report. */
#ifndef CLI_USE_H
#define CLI_USE_H

#include "command.h"

extern const option use_options[];

/* derisk use REPORT PLAN */
bool use_run(const invocation *call);

/* For a finished report in `fresh` that is about to replace `out`. If the planner chose a plan there that `fresh` has
 * too, makes its pages again for that plan, under `work`. Returns the folder to publish, which the caller frees. */
char *use_carry_over(const invocation *call, const char *fresh, const char *out, const char *work, bool has_index);

#endif
