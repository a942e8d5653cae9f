/* The options that a re-plan need not be given. A dataset that holds its actuals rolls forward from its last report. */
#ifndef LOGISTICS_ROLL_H
#define LOGISTICS_ROLL_H

#include "base/options.h"

/* Fits model_kind.imply_options. */
void replan_imply_options(const char *typed, const char *input, options *set, faults *log);

#endif
