/* A coarse view of a problem. A few dear vehicle types run the trunk trips, which stay whole. All others are feeders,
 * which carry any weight at a price. Cargo comes in lots, each from one supply to one demand.
 * Whole items, limits on cargo and all dimensions but weight are left out: plans are made from it, but it proves
 * nothing. */
#ifndef LOGISTICS_FEEDERS_H
#define LOGISTICS_FEEDERS_H

#include "logistics/problem/routing.h"

typedef struct {
    int supply, demand;
    double weight;
} lot;

/* A place is a node × points + a point. Rows hold a figure per weight for each lot, and are `stride` long. */
typedef struct {
    const problem *p;
    const bool *is_trunk; /* per vehicle type */
    lot *lots;
    int lot_count, stride;
    float *ride;        /* a row per lane: its cost per weight, or INFINITY for a lot that it cannot take */
    float *risk;        /* one row */
    float *from_supply; /* a row per place: by feeders alone */
    float *to_demand;   /* likewise, with lateness */
    float *direct;      /* one row: without any trunk trip, or left undelivered */
    float *price;       /* per departure of a feeder */
    float **transfers;  /* per place, once asked for: the cost to every other */
    long steps;         /* a measure of work */
} feeders;

/* From a point of the relaxation: which types are trunk vehicles. Returns how many trips they make in it, or 0, with no
 * type marked, if the coarse view would not pay. */
double feeders_choose_trunk(const problem *p, const routing *point, bool *is_trunk);
/* Lots pair supplies with demands as the point does. Keeps `is_trunk`. Set the prices before use. */
feeders *feeders_create(const problem *p, const bool *is_trunk, const routing *point);
void feeders_free(feeders *f); /* NULL is fine */
/* From what one more trip costs on each departure. */
void feeders_set_prices(feeders *f, const double *trip_prices);
/* By place of arrival. */
const float *feeders_transfers(feeders *f, int place);

#endif
