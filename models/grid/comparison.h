/* The paper's four thermal measures side by side, in DC. */
#ifndef GRID_COMPARISON_H
#define GRID_COMPARISON_H

#include "common/study.h"
#include "grid/grid.h"

/* De-risks under each measure in turn: within the run's budget, or with a theta that values the measure's nominal risk
 * as the run's theta does its own. Returns a new reference to what comparison_describe needs. */
json_t *comparison_solve(const grid *g, study *s, meter *limit);
/* Adds tables and a chart, and the key "measures" of the summary. */
void comparison_describe(const grid *g, const study *s, const json_t *stored, document *doc, json_t *summary);

#endif
