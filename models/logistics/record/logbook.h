/* The issued legs with what is known of each, and what follows from that. */
#ifndef LOGISTICS_LOGBOOK_H
#define LOGISTICS_LOGBOOK_H

#include "base/names.h"
#include "logistics/input/times.h"
#include "logistics/record/breakdowns.h"
#include "logistics/record/news.h"
#include "report/figures.h"

/* Cargo for one request that a leg or a delivery is to take. */
typedef struct {
    int commodity, demand;
    double planned;
    double wanted;  /* that, or what the actuals say; in the end, what it got */
    double inbound; /* the part of `planned` that earlier legs bring for this request; the rest is from stock */
    bool is_stated;
} claim;

typedef enum { LEG_PENDING, LEG_RAN, LEG_DROPPED } leg_outcome;

typedef struct log_entry {
    plan_leg planned;
    struct log_entry *next; /* the same vehicle's */
    bool is_first;
    claim *cargo;
    int cargo_count, cargo_room;
    int *facts; /* the record's that speak of it, in their order */
    int fact_count, fact_room;
    /* What they come to: */
    origin row;           /* NOWHERE if nothing */
    double left, arrived; /* unrounded points, or NAN */
    bool cancelled;
    /* What follows: */
    leg_outcome outcome;
    plan_departure ran;
    double began, ended; /* unrounded */
} log_entry;

typedef struct {
    const dataset *data; /* its `frozen` is now */
    record *rec;
    log_entry *legs; /* in the order of the issued plan's */
    int count;
    name_index firsts; /* per name, its first leg */
} logbook;

/* Both arguments must outlive the result. */
logbook logbook_open(const dataset *data, record *rec);
void logbook_close(logbook *book);
/* By the name as it is, or else in any case. NULL if there is none. */
log_entry *logbook_first_leg(const logbook *book, const char *name);
log_entry *logbook_leg(const logbook *book, const char *name, int period);
/* Lets the leg know of the record's fact. */
void logbook_attach(log_entry *leg, int fact_index);

/* Runs the history with what is known. Fills `out` with it and with the legs still ahead, and tells `told` of each
 * count and of each thing that is taken to have followed. False if something that is stated cannot be. */
bool logbook_follow(logbook *book, const breakdowns *lost, plan *out, news *told, faults *log);

/* "trip of 2027-03-15 06:00 from Beira to Dondo". The caller frees. */
char *leg_in_words(const dataset *data, plan_departure on, time_text (*say_time)(const dataset *, double));
amount_text exact_weight(const dataset *data, double weight);
/* "2.5 t of Rice". The caller frees. */
char *cargo_in_words(const dataset *data, int commodity_index, double weight);
/* A time as it was given, which may lie between two points. */
time_text moment_in_words(const dataset *data, double points);

#endif
