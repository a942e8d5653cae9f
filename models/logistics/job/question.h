/* Whether a re-plan is asked what the previous report was asked. */
#ifndef LOGISTICS_QUESTION_H
#define LOGISTICS_QUESTION_H

#include "logistics/job/job.h"

/* The same budget or theta, the same measure, and no --margin, which opens the question again. */
bool asks_as_before(const job *j);
/* That, of these very files and with no new actuals. */
bool is_asked_again(const job *j);

#endif
