/* What is new since the previous report. A report keeps in one file what the next re-plan needs to tell that: the
 * actuals taken in so far, and the requests, closures and travel times that it was made with. */
#ifndef LOGISTICS_NEWS_H
#define LOGISTICS_NEWS_H

#include <jansson.h>

#include "logistics/input/plan.h"
#include "logistics/input/scenario.h"

/* Starts as {0}. */
typedef struct {
    path_list happened, assumed; /* sentences */
    json_t *actuals;             /* the records of replan/amend.c, old and new */
    json_t *outages;             /* those of replan/breakdowns.c, or NULL */
    bool is_amended;             /* new actuals or a breakdown have changed the history */
    bool *is_behind;             /* per demand: it is new, has grown, or has missed a delivery */
} news;

/* Compares the data with what the report of `previous` kept, if anything. A trip of `rows` before data->frozen keeps
 * the arrival that it had then. */
news news_since(const char *previous, const dataset *data, const scenario *what_if, plan *rows);
/* `told` may be NULL. */
bool news_publish(const news *told, const dataset *data, const scenario *what_if, const char *report, faults *log);
void news_free(news *told);

#endif
