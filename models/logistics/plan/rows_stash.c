#include "logistics/plan/rows_stash.h"

static void stash_departure(stash *s, plan_departure *on)
{
    STASH(s, on->period);
    STASH(s, on->link);
    STASH(s, on->vehicle);
    STASH(s, on->reverse);
    STASH(s, on->arrives);
}

void plan_stash(stash *s, plan *p)
{
    STASH_LENGTH(s, p->trips, p->trip_count, p->trip_room);
    for (int i = 0; i < p->trip_count; i++) {
        stash_departure(s, &p->trips[i].on);
        STASH(s, p->trips[i].count);
    }
    STASH_LENGTH(s, p->loads, p->load_count, p->load_room);
    for (int i = 0; i < p->load_count; i++) {
        stash_departure(s, &p->loads[i].on);
        STASH(s, p->loads[i].commodity);
        STASH(s, p->loads[i].weight);
    }
    STASH_LENGTH(s, p->deliveries, p->delivery_count, p->delivery_room);
    for (int i = 0; i < p->delivery_count; i++) {
        STASH(s, p->deliveries[i].period);
        STASH(s, p->deliveries[i].demand);
        STASH(s, p->deliveries[i].weight);
    }
    STASH_LENGTH(s, p->legs, p->leg_count, p->leg_room);
    for (int i = 0; i < p->leg_count; i++) {
        stash_chars(s, p->legs[i].name.text, sizeof(vehicle_name));
        stash_departure(s, &p->legs[i].on);
    }
    STASH_LENGTH(s, p->parcels, p->parcel_count, p->parcel_room);
    for (int i = 0; i < p->parcel_count; i++) {
        stash_chars(s, p->parcels[i].name.text, sizeof(vehicle_name));
        STASH(s, p->parcels[i].period);
        STASH(s, p->parcels[i].commodity);
        STASH(s, p->parcels[i].demand);
        STASH(s, p->parcels[i].weight);
    }
    STASH(s, p->has_legs);
    STASH(s, p->has_manifest);
}
