/* Whether a re-plan is asked what the previous report was asked. */
#ifndef LOGISTICS_QUESTION_H
#define LOGISTICS_QUESTION_H

#include "logistics/job/job.h"

/* Whether the risk of a report's summary is harm. */
bool tells_of_harm(const json_t *summary);

/* The same budget or theta, the same measure, and no --margin, which opens the question again. */
bool asks_as_before(const job *j);
/* That, of these very files and with no new actuals. */
bool is_asked_again(const job *j);

/* How much protection the plan in use stands for, from one morning to the next. */
typedef struct {
    double budget;    /* that bought it; 0 for the cheapest plan */
    bool is_planners; /* by `derisk use` */
} stance;

/* That of the previous plan; or, if the question is another, the budget that is asked for now. */
stance previous_stance(const job *j);
/* What the previous plan spent on top of its report's cheapest; 0 if that is unknown. */
double previous_premium(const job *j);

#endif
