/* The replay's check of legs.csv and manifest.csv. It shares no code with pack/, which writes them. */
#ifndef LOGISTICS_REPLAY_VEHICLES_H
#define LOGISTICS_REPLAY_VEHICLES_H

#include "logistics/replay/replay.h"

/* Checks what the sorted plan has of the two. It needs the departures and the deliveries. */
void replay_vehicles(const replay *r, const plan *p, faults *log);
void replay_manifest(const replay *r, const plan *p, faults *log);

#endif
