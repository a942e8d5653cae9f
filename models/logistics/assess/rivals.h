/* Reads the plans from outside the run that its report compares with. */
#ifndef LOGISTICS_RIVALS_H
#define LOGISTICS_RIVALS_H

#include "logistics/assess/assessment.h"

void rivals_read_previous(assessment *a);
/* The others. False if the planner's own plan cannot be read; a base that cannot be only earns a warning. */
bool rivals_read(assessment *a);
void rivals_free(assessment *a);

#endif
