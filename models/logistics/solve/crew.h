/* Shares a stretch of time among the cores. Workers only read the campaign, and their finds enter the pool afterwards
 * in a fixed order, so a run that counts work repeats exactly. */
#ifndef LOGISTICS_CREW_H
#define LOGISTICS_CREW_H

#include "logistics/search/chain.h"
#include "logistics/solve/campaign.h"
#include "logistics/solve/scout.h"

typedef struct {
    int index;
    chain *search;
    scout *ahead;
    routing *finds;
    int find_count, find_room;
    meter limit;
} worker;

/* Either job may be NULL. */
typedef struct {
    /* The first worker's. It alone may change the campaign, though not its pool. True means that the shift's question
     * is settled: the searches are then called off, and what they found is dropped. */
    bool (*chore)(void *context, worker *w, meter *limit);
    /* Every worker's, for the time that it has left. */
    void (*search)(void *context, worker *w, meter *limit);
    void *context;
} shift;

typedef struct {
    campaign *c;
    const problem *p;
    worker *workers;
    int count;
    rng random;
    atomic_bool settled;
    shift now;
} crew;

/* For the campaign's held problem if it has one. */
crew *crew_create(campaign *c);
void crew_free(crew *team);
/* Returns whether the chore settled the question. */
bool crew_work(crew *team, shift task, double length, meter *limit);
/* Copies a plan for the pool. */
void worker_found(worker *w, const routing *r);

#endif
