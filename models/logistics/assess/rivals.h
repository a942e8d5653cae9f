/* Reads the plans from outside the run that its report compares with. */
#ifndef LOGISTICS_RIVALS_H
#define LOGISTICS_RIVALS_H

#include "logistics/assess/assessment.h"

/* A base that cannot be read only earns a warning. */
void rivals_read(assessment *a);
void rivals_free(assessment *a);

#endif
