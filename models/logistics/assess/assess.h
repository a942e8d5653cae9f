/* The assess stage: replays what the solvers left, publishes the plans and summary.json, and describes the report. */
#ifndef LOGISTICS_ASSESS_H
#define LOGISTICS_ASSESS_H

#include "model.h"

bool logistics_assess(const stage_context *run);

#endif
