/* The two passes over a commodity's shortfalls and late deliveries. */
#ifndef LOGISTICS_EXPLAIN_CAUSES_H
#define LOGISTICS_EXPLAIN_CAUSES_H

#include "logistics/explain/explain.h"
#include "logistics/explain/slack.h"
#include "logistics/problem/rules.h"

typedef struct {
    const outlook *view;
    slack spare;
    double *open[2]; /* per demand, short and late: the weight that has no reason yet */
    bool priced;     /* false where the dataset's prices are made up, and must not be quoted */
    reasons *out;
} inquiry;

/* Books the reason on its demand and takes its text. One of no weight is dropped. */
void inquiry_add(inquiry *q, reason found);
/* What no plan avoids. */
void inquire_certain(inquiry *q, int commodity_index);
/* A reason for all that is still open. */
void inquire_binding(inquiry *q, int commodity_index, bool late);
/* explain_plan, or the same without a word about prices. */
void inquire(const dataset *data, const plan *rows, bool priced, reasons *out);

#endif
