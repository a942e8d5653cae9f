/* Simulated annealing over a board. A move changes a few legs of one or two tours, and mends the flow of cargo around
 * them; cargo that then has no way goes on stopgaps, for which the move may find trips. One thread uses it at a time.
 */
#ifndef LOGISTICS_TOURS_DISPATCHER
#define LOGISTICS_TOURS_DISPATCHER

#include "logistics/tours/crew.h"
#include "logistics/tours/reroute.h"

enum { MOVE_KINDS = 11, MOST_GAINS = 400 };

/* Running means. */
typedef struct {
    double steps, changes;
} move_record;

typedef struct {
    board *b;
    rng random;
    roads ways;
    reroute way;
    cargo flow;
    crew *others; /* NULL if it works alone */
    int seat;
    int *by_node, *first_by_node; /* the demands, by node and then by their last point */
    int *hired, hired_count;      /* vehicle types */
    int *pins, pin_count;         /* departures */
    long *filled, *stuck;         /* per node, per commodity: stamps */
    long stamp;
    double trip_scale, weight_scale; /* what a trip typically costs, and that per weight */
    double first_scale;              /* of a trip, when the board was loaded */
    move_record records[MOVE_KINDS];
    bool is_mending;
    leg gains[MOST_GAINS]; /* then: the last departures whose trips a gainful move has changed */
    long gain_count;
    /* Of the move in hand. */
    int kind;   /* its record, or -1 */
    leg *fresh; /* the departures that have gained trips */
    int fresh_count, fresh_room;
    int visits_left, failures_left;
    bool has_visited;
    leg target;       /* the stopgap that a visit is to replace first; its lane is -1 if there is none */
    int loads_until;  /* it is meant for the stopgaps on its way up to this point, at least */
    double own_scale; /* what a trip costs where it is made: temperatures are shares of that */
    double hope;      /* what it may save, beyond what it has */
    leg *kept;        /* a copy of some legs */
    int kept_room;
} dispatcher;

dispatcher *dispatcher_create(const problem *p, bool tracks_risk, precedent *old, uint64_t seed);
void dispatcher_free(dispatcher *d); /* NULL is fine */
/* Sets the scales from the trips on the board. */
void dispatcher_measure(dispatcher *d);

/* Tries a move, and keeps it if it raises the value by no more than `allowance` typical trips. Its edits then stay
 * in the journal until the next. */
bool dispatcher_try(dispatcher *d, double allowance);
/* Serves the demand, if that is a gain: by stopgaps while they are allowed, and else by new trips. */
bool dispatcher_serve(dispatcher *d, int demand_index);
/* Takes the commodity off the departure, and sends it by other roads if that is a gain. */
bool dispatcher_send_otherwise(dispatcher *d, leg on, int commodity_index);
/* Their cargo finds room on trips, or does not arrive. */
void dispatcher_drop_stopgaps(dispatcher *d);

/* The parts of a move. Each returns false if it came to nothing. */
bool move_at_random(dispatcher *d);
bool move_to_serve(dispatcher *d, int demand_index);
/* Lays a way for a vehicle that makes the stopgap's trip, and at times those that bring its cargo or take it on. */
bool add_visit(dispatcher *d, const run *stopgap, double budget);

static inline bool leg_is_empty(const board *b, leg on)
{
    const lane *l = &b->p->lanes[on.lane];
    const run *r = run_at(b, on);
    return r && r->left[OF_WEIGHT] > l->capacity - LOAD_SLACK && r->trips > b->p->least_trips[leg_departure(b->p, on)];
}

#endif
