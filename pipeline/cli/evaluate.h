/* derisk evaluate: a planner's own plan, checked and scored. */
#ifndef CLI_EVALUATE_H
#define CLI_EVALUATE_H

#include "cli/command.h"

bool run_evaluate(const invocation *call);

#endif
