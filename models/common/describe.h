/* The parts of the report that every model file shares. */
#ifndef COMMON_DESCRIBE_H
#define COMMON_DESCRIBE_H

#include "common/study.h"

/* The verdict, its warnings and headlines, and the grounds. */
void describe_outcome(const study *s, document *doc);
/* The parts {{> solutions}}, {{> options}} and {{> rounds}}. */
void describe_solutions(const study *s, document *doc);

/* Both solutions' sorted features side by side, at every `step`th of the first `ranks`. `unit` may be NULL. */
void describe_ranks(table *t, const char *unit, const features *before, const features *after, int ranks, int step);

/* Why risk can fall no further within the budget, in sentences; NULL if that is not so. The caller frees. */
char *describe_peak(const study *s);

#endif
