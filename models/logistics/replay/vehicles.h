/* The replay's check of legs.csv and manifest.csv. It shares no code with pack/, which writes them. */
#ifndef LOGISTICS_REPLAY_VEHICLES_H
#define LOGISTICS_REPLAY_VEHICLES_H

#include "logistics/replay/replay.h"

/* Checks what the sorted plan has of the two. It needs the departures and the deliveries. */
void replay_vehicles(const replay *r, const plan *p, faults *log);
/* These take the legs by name and time. */
void replay_hired_names(const replay *r, const plan_leg *legs, int count, faults *log);
void replay_daily_hours(const dataset *data, const plan_leg *legs, int count, faults *log);
void replay_manifest(const replay *r, const plan *p, faults *log);

#endif
