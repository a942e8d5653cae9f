/* Which goals a study pursues, in what order and with how much of the time. */
#ifndef COMMON_SEARCH_H
#define COMMON_SEARCH_H

#include "common/study.h"

/* Finds the nominal solution's risk and the first cuts, and sets the goal. False if the ask makes no sense for it. */
bool search_begin(study *s, meter *limit);
/* The ask and the frontier; unless `relaxed`, then beyond the peak. Leaves the best solutions in the study. */
void search_run(study *s, bool relaxed, meter *limit);

#endif
