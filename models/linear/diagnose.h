/* Where in the user's file to look when a model has no optimum. Both work on the model's linear part. */
#ifndef LINEAR_DIAGNOSE_H
#define LINEAR_DIAGNOSE_H

#include "base/meter.h"
#include "linear/input/program.h"

/* True, with an error that names them, if some rows contradict each other even where integers may take fractions. */
bool diagnose_conflict(const program *p, faults *log, meter *limit);
/* True, with an error that names a variable, if the objective improves without end along some direction. */
bool diagnose_runaway(const program *p, faults *log, meter *limit);

#endif
