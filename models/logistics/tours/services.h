/* An index of the runs by lane, so that a search finds a lane's last run with room, or with some cargo, in one step. */
#ifndef LOGISTICS_TOURS_SERVICES
#define LOGISTICS_TOURS_SERVICES

#include <stddef.h>

#include "logistics/problem/problem.h"
#include "logistics/tours/bits.h"

enum { WITH_ROOM = -2, WITH_CARGO = -1 }; /* in place of a commodity */

/* A lane's runs, or its stopgaps. */
typedef struct {
    int lane, way, tail, head, periods, vehicle;
    float weight_cost;
    bool is_stopgap;
    int runs, words;
    uint64_t rows[]; /* by the point of leaving */
} service;

typedef struct {
    service **items;
    int count, room;
} service_list;

typedef struct {
    const problem *p;
    service **of_lane;      /* 2 × lane + is_stopgap; NULL until it has had a run */
    service_list *in, *out; /* per node: those that have runs. Stopgaps are only listed at their tail. */
} services;

services services_create(const problem *p);
void services_free(services *all);
/* Counts a run more or less. */
service *services_count(services *all, int lane_index, bool is_stopgap, int change);

/* The runs that hold the commodity. */
static inline uint64_t *service_row(service *line, int commodity_index)
{
    return line->rows + (ptrdiff_t)(commodity_index - WITH_ROOM) * line->words;
}

#endif
