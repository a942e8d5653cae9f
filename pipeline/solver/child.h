/* Runs code that may crash, hang or ignore its time limit in a process of its own. Safe from several threads. */
#ifndef SOLVER_CHILD_H
#define SOLVER_CHILD_H

#include <stddef.h>

#include "base/meter.h"

typedef enum {
    CHILD_FINISHED,
    CHILD_STOPPED, /* killed at the deadline or on a stop request */
    CHILD_DIED     /* it crashed, hung or could not be started */
} child_outcome;

/* Calls task(context, answer) in a silent copy of this process, on `size` zeroed bytes, which reach `answer` only if
 * it finishes. A meter that counts work sets no deadline, but a child that far outlasts it is taken to hang. */
child_outcome child_run(void (*task)(const void *context, void *answer), const void *context, void *answer, size_t size,
                        const meter *limit);

#endif
