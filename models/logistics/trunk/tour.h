/* One vehicle's trunk trips as a list of calls, taken out of a timetable to be edited and then timed again. */
#ifndef LOGISTICS_TOUR_H
#define LOGISTICS_TOUR_H

#include "logistics/trunk/timetable.h"

enum { MOST_CALLS = 20, AT_ONCE = -1000 };

/* A call and the leg that follows it. */
typedef struct {
    int node;
    int leaves; /* the point wished for, or AT_ONCE */
    int slot;   /* that the leg had, or NO_TRIP */
    bool loaded;
} call;

typedef struct {
    int vehicle, count;
    int focus;     /* the call that keeps its time best; others give way to it */
    int free_node; /* where, and from when, the vehicle is free before the first call; for a new tour, anywhere */
    int free_from;
    bool is_placed;
    call calls[MOST_CALLS];
} tour;

static inline call tour_new_call(int node)
{
    return (call){node, AT_ONCE, NO_TRIP, true};
}

/* The tour round a slot's trip, which becomes its focus. Its trips enter the proposal as dropped. */
void tour_open(timetable *t, proposal *change, int slot_index, tour *out);
/* Replaces `gone` calls from `place` on by `count` others, as far as there is room. */
void tour_splice(tour *a, int place, int gone, const call *calls, int count);
/* Times the tour, and enters its loaded legs in the proposal. */
void tour_close(timetable *t, tour *a, proposal *change);

/* Whether the slot has a trip that the proposal leaves alone. */
bool proposal_spares(const timetable *t, const proposal *change, int slot_index);
/* Takes out the edits that put a trip back as it was. */
void proposal_prune(const timetable *t, proposal *change);

#endif
