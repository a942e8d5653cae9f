/* What the parts of the formulation share while they build it. Private to this folder. */
#ifndef LOGISTICS_MIP_BUILDER_H
#define LOGISTICS_MIP_BUILDER_H

#include "logistics/mip/arcs.h"
#include "logistics/mip/formulation.h"

/* Cargo or vehicles reach or leave a node. */
typedef struct {
    int node, period;
    bool leaves;
    int column;    /* or -1 */
    double amount; /* where there is no column */
    int layer;     /* vehicles in different layers do not mix: those of another day, or with other hours */
} flow_event;

/* A row for each sum of a table, made when its first entry comes. */
typedef struct {
    const sums *table;
    int *row;     /* per id; row + 1, or 0 while there is none */
    double *held; /* per id: what the held parcels put there; NULL if the family is left out */
} row_family;

typedef struct {
    int trips;             /* column; -1 if there is none */
    int useful;            /* the most trips that its cargo or a pin can ask for */
    int room[OF_RISK + 1]; /* rows, for each dimension and for the limit on risk; likewise */
    int shifts;            /* the row that splits its trips by the hours that their vehicles have run */
    int items, items_of;   /* the row that fits whole items, and the commodity that it is for */
} departure_model;

typedef struct {
    formulation *f;
    const problem *p;
    const mip_goal *wanted;
    arcs usable;
    int flags;
    double feature_limit, threshold; /* may be INFINITY */
    int *excess;                     /* per feature with a row: its column for what passes the threshold */
    int *supply_row;                 /* per supply that several flows share: row + 1 */
    departure_model *departures;
    row_family limits, features;
    flow_event *events; /* of the commodity or fleet in hand */
    int event_count, event_room;
} builder;

int builder_column(builder *b, column_kind kind, int index, double upper, double price);
void builder_name(const builder *b, char **name, const char *format, ...) __attribute__((format(printf, 3, 4)));
/* Names something that belongs to a departure:  what(whose,link,from,vehicle,period).  `whose` may be NULL. */
void builder_name_departure(const builder *b, char **name, const char *what, const char *whose, int departure);
void builder_event(builder *b, flow_event e);
void builder_sort_events(builder *b);
/* Turns the events into balance rows joined by waiting, and forgets them. One of the two indices is -1. */
void builder_balance(builder *b, int commodity_index, int vehicle);

void add_trips(builder *b);
void add_day_rates(builder *b); /* after the trips */
/* Balance rows for a type with a daily limit, in which each vehicle keeps it. False, having added none, if there would
 * be too many. */
bool add_shifts(builder *b, int vehicle);
/* A relaxation of those: the hours of a whole owned fleet on each day. */
void add_fleet_hours(builder *b, int vehicle);
void add_cargo(builder *b);

row_family rows_create(const builder *b, const sums *table);
int rows_find(builder *b, row_family *rows, int id);
/* Lets a row give way by the excess of the features that a departure feeds. */
void rows_allow_excess(builder *b, int row, int departure);
/* Enters a column that passes a channel at a point in the limits and the features. A commodity of -1 means trips. */
void builder_pass(builder *b, int column, int commodity_index, int channel, int period);

void risk_begin(builder *b);
void risk_finish(builder *b);

#endif
