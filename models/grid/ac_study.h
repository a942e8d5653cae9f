/* The AC part of a run, and of its report. */
#ifndef GRID_AC_STUDY_H
#define GRID_AC_STUDY_H

#include "common/study.h"
#include "grid/grid.h"

/* Whether there is any hope of a nominal and a de-risked AC solve within `seconds`. */
bool ac_fits(const grid *g, double seconds);
/* Each returns a new reference to what ac_study_describe needs. */
json_t *ac_study_solve(const grid *g, study *s, meter *limit);
json_t *ac_study_skip(void);
/* Checks the stored points again, and adds tables, a chart and the key "ac" of the summary. */
bool ac_study_describe(const grid *g, const study *s, const json_t *stored, document *doc, json_t *summary);

#endif
