/* The part of a valid plan that can still be changed, with the dataset that is left for it. */
#ifndef LOGISTICS_EXPLAIN_OUTLOOK_H
#define LOGISTICS_EXPLAIN_OUTLOOK_H

#include "logistics/plan/retrace.h"
#include "logistics/replan/replan.h"
#include "logistics/replay/replay.h"
#include "report/figures.h"

#define TRIFLE 2e-4 /* weight: above what the replay overlooks, below what a planner would ask about */

typedef struct {
    const dataset *data;
    problem *p;
    replay *played;
    routing route; /* the plan for `p`, with its cargo as the replay's tracer follows it */
    replan *past;  /* NULL unless the plan has a history */
} outlook;

/* What outlook_open takes, for pace_allows. */
double outlook_steps(const dataset *data);
outlook outlook_open(const dataset *data, exposure e, const plan *rows);
void outlook_close(outlook *view);

/* "12.5 t" and "340 USD". Use .text within the expression. */
amount_text weight_words(const dataset *data, double weight);
amount_text money_words(const dataset *data, double money);

#endif
