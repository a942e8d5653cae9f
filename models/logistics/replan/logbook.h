/* A plan's legs with what is known of each, and what follows from that. */
#ifndef LOGISTICS_LOGBOOK_H
#define LOGISTICS_LOGBOOK_H

#include "logistics/replan/breakdowns.h"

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
    /* What the actuals say: */
    origin row;           /* NOWHERE if nothing */
    double left, arrived; /* unrounded points, or NAN */
    bool cancelled;
    /* What follows: */
    leg_outcome outcome;
    plan_departure ran;
} log_entry;

typedef struct {
    const dataset *data; /* its `frozen` is now */
    const plan *previous;
    log_entry *legs; /* in the order of the plan's */
    int count;
} logbook;

/* `previous` is sorted and has its legs and manifest. Both arguments must outlive the result. */
logbook logbook_open(const dataset *data, const plan *previous);
void logbook_close(logbook *book);

/* Runs the history again with what is known. Fills `out` with it and with the legs still ahead, and tells `told`
 * of each thing that is taken to have followed. False if something that is stated cannot be. */
bool logbook_follow(logbook *book, const breakdowns *lost, plan *out, news *told, faults *log);

/* "trip of 2027-03-15 06:00 from Beira to Dondo". The caller frees. */
char *leg_in_words(const dataset *data, plan_departure on);
/* "2.5 t of Rice". The caller frees. */
char *cargo_in_words(const dataset *data, int commodity_index, double weight);

#endif
