/* Gives a plan its legs and its manifest: which vehicle makes each trip, and what it carries for whom. */
#ifndef LOGISTICS_PACK_H
#define LOGISTICS_PACK_H

#include "logistics/replay/replay.h"

enum { MOST_LEGS = 200000 }; /* a plan with more trips is left without names, with a warning */

/* Replaces the legs and the manifest of `p`, a tidy plan for the whole dataset. The legs that it has suggest how to
 * keep the daily hours.
 *
 * `earlier` is NULL, or a sorted plan to go on from; only its legs and manifest are read, and it may be `p`. A
 * departure before data->frozen keeps them as they are, if they add up to it. Any other keeps its vehicles and their
 * cargo as far as it can. Where no packing is found, a vehicle is overloaded, which the replay refuses. */
void plan_pack(const dataset *data, plan *p, const plan *earlier, faults *log);

/* Whether a departure that has room for its cargo in all can be packed. */
bool departure_packs(const dataset *data, const plan_trip *trip, const plan_load *loads, int load_count);
/* Logs as a broken rule each departure, but the history's, that cannot be. Returns how many. */
int reject_unpackable(const replay *r, faults *log);
/* Likewise the first day on which plan_pack would find no way to keep the daily hours. The legs of `rows` tell who
 * drove in the history. */
int reject_overtime(const replay *r, const plan *rows, faults *log);

#endif
