/* What is new since the plan that people hold. The record keeps what each of the two runs knew: the requests, supplies,
 * fleets, closures and travel times, and every sentence that it could have told. */
#ifndef LOGISTICS_NEWS_H
#define LOGISTICS_NEWS_H

#include "logistics/input/scenario.h"
#include "logistics/record/record.h"

/* Starts as {0}. */
typedef struct {
    path_list said;              /* of every fact and count that stands */
    path_list happened, assumed; /* sentences; news_sift leaves only those that are new */
    bool is_amended;             /* new facts, counts or a breakdown have changed the history */
    bool *is_behind;             /* per demand: it is new, has grown, or has missed a delivery */
} news;

/* Notes in the record what this run knows of the dataset. `checksum` is that of its files. */
void news_learn(const record *rec, const dataset *data, double checksum);
/* Adds the sentences to that, and works out the news. */
void news_sift(news *told, const record *rec, const dataset *data, const scenario *what_if);
void news_free(news *told);

/* A trip of `rows` before data->frozen keeps the arrival that it had by what was `known`. */
void news_keep_arrivals(const json_t *known, const dataset *data, plan *rows);
/* The most that the request has ever asked for. */
double news_most_asked(const record *rec, const dataset *data, const demand *need);

#endif
