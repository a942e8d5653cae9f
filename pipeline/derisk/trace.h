/* What the loop did, round by round. One trace may span several runs of the loop, and several stages. */
#ifndef DERISK_TRACE_H
#define DERISK_TRACE_H

#include <jansson.h>
#include <stdbool.h>

#include "base/stash.h"

typedef struct {
    char phase[16];
    int round; /* counts on through the whole trace, from 0 */
    double cost, risk, phi_l;
    int cuts; /* added in this round */
    bool fell_back;
    double seconds; /* of this round, on the meter: work where that is what it counts */
} trace_round;

/* Starts as {0}. */
typedef struct {
    trace_round *rounds;
    int count, room;
    int cuts, greedy_fallbacks; /* over all rounds */
} trace;

/* Sets the round's phase and number. */
void trace_add(trace *t, const char *phase, trace_round round);
/* [{"phase", "round", "cost", "risk", "phi_l", "cuts", "greedy_fallback", "seconds"}]; a new reference. */
json_t *trace_to_json(const trace *t);
void trace_stash(stash *s, trace *t);
void trace_free(trace *t); /* leaves it empty and usable */

#endif
