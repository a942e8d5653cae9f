/* An operation's record: the plans that were issued, and the facts that were reported. Each run works its history out
 * from these. A report holds it in its folder `record`, as it stood when that report's run began to plan; the plan in
 * use joins it with the next run. */
#ifndef LOGISTICS_RECORD_RECORD
#define LOGISTICS_RECORD_RECORD

#include <jansson.h>

#include "logistics/input/actuals.h"
#include "logistics/input/counts.h"
#include "logistics/input/plan.h"

#define RECORD_FOLDER "record"
#define RECORD_FILE RECORD_FOLDER "/record.json"
#define TO_START_AFRESH "to start afresh, move that report's folder away"

enum { DID_NOT_LEAVE = -1 };

/* What a row of actuals says of one vehicle's trip. */
typedef struct {
    origin at;
    vehicle_name name;
    int planned;          /* as the row gives it */
    int leg;              /* the period of that leg among the issued ones, or DID_NOT_LEAVE if they lack it */
    int leaves;           /* in the latest history, or DID_NOT_LEAVE */
    double left, arrived; /* unrounded points, or NAN */
    bool cancelled;
    int commodity;        /* or -1 */
    double weight, total; /* of it: on this vehicle, and on all that the row names */
    int run;              /* that took it in */
    bool is_settled;      /* the issued plan shows it already, as that was taken over with its history */
    char *sentence;
} fact;

/* `book` holds all that is no plan, fact or count:
 *   start, period_hours, zone   the calendar, which never changes
 *   now, since                  of this run, and of the first run of its day
 *   source                      the report that this run went on from: {time, use, in_place}
 *   tables                      those by which the dataset has rolled itself forward
 *   runs                        the earlier ones: {time, now, figures, happened}
 *   replans                     the points from which another plan was in force
 *   lapsed                      per overdue trip or delivery, the point at which a plan was issued without it
 *   first_plan                  what that was to deliver on each day
 *   most_asked                  per request that has been lowered
 *   differences                 what the counts have found or missed
 *   outages                     see breakdowns.h
 *   past                        a checksum of the history that was published
 *   known, held                 see news.h; the second is {run, known}, of the plan that people hold */
typedef struct {
    json_t *book;
    /* Each stretch of time as the plan then in force had it. What lies ahead is from the last run before `now`. */
    plan issued;
    plan held; /* the plan in use after the last run of an earlier day, or else the first plan */
    fact *facts;
    int fact_count, fact_room;
    counts counted; /* in the order in which they were reported */
    char *path;     /* what the origins of earlier runs' facts and counts point at */
} record;

/* That of a first plan. */
record record_create(const dataset *data);
/* From a report. One without a record gives what it kept instead, and no plans. Must be freed in any case. */
bool record_read(const dataset *data, const char *report, record *rec, faults *log);
bool record_write(const record *rec, const dataset *data, const char *report, faults *log);
void record_free(record *rec);

/* That part of the book, which is added if it is absent. */
json_t *record_list(const record *rec, const char *key);
json_t *record_map(const record *rec, const char *key);
/* Of the runs, the one whose plan people hold. */
const json_t *record_held_run(const record *rec);
/* A point of the book, within the plan. */
int record_point(const record *rec, const dataset *data, const char *key);
const char *text_at(const json_t *object, const char *key); /* "" if there is none */
/* The supplies, some negative, that the counts came to in the latest history. The caller frees. */
supply *record_differences(const record *rec, const dataset *data, int *count);
void record_add_difference(record *rec, const dataset *data, supply difference);

#endif
