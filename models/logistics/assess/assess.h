/* The stages that judge what the solvers left. */
#ifndef LOGISTICS_ASSESS_H
#define LOGISTICS_ASSESS_H

#include "model.h"

/* Strikes and repairs the two plans that will be published. */
bool logistics_stress(const stage_context *run);
/* Replays the plans, publishes them and summary.json, and describes the report. */
bool logistics_assess(const stage_context *run);

#endif
