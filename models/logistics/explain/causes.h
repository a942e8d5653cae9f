/* The two passes over a commodity's shortfalls and late deliveries. */
#ifndef LOGISTICS_EXPLAIN_CAUSES_H
#define LOGISTICS_EXPLAIN_CAUSES_H

#include "logistics/explain/explain.h"
#include "logistics/explain/pace.h"
#include "logistics/explain/slack.h"
#include "logistics/input/times.h"
#include "logistics/problem/rules.h"

typedef struct {
    const outlook *view;
    slack spare;
    double *open[2];      /* per demand, short and late: the weight that has no reason yet */
    double *late_penalty; /* per demand */
    explain_terms terms;
    pace clock;
    reasons *out;
} inquiry;

static inline time_text inquiry_time(const inquiry *q, double point)
{
    return q->terms.for_errors ? time_label(q->view->data, point) : time_in_words(q->view->data, point);
}

/* Books the reason on its demand and takes its text. One of no weight is dropped. */
void inquiry_add(inquiry *q, reason found);
/* What no plan avoids. False if there was no time. */
bool inquire_certain(inquiry *q, int commodity_index);
/* A reason for all that is still open, while there is time. */
void inquire_binding(inquiry *q, int commodity_index, bool late);

enum { MOST_LISTED = 12 }; /* errors of one kind */

#endif
