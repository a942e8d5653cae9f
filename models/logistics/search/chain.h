/* One chain of simulated annealing over plans. It holds a plan as parcels, or as tours (tours/chain.h); the searches
 * for cheaper, safer and calmer plans steer either kind. One thread uses it at a time. */
#ifndef LOGISTICS_SEARCH_CHAIN
#define LOGISTICS_SEARCH_CHAIN

#include "base/index_set.h"
#include "base/meter.h"
#include "logistics/search/fleet.h"
#include "logistics/search/precedent.h"

typedef struct chain chain;

typedef struct {
    double cost; /* as a budget counts it */
    double upheaval;
    int trips;  /* departures that have some */
    int stride; /* moves between two steerings */
} chain_figures;

typedef struct {
    void (*load)(chain *c, const routing *start, meter *limit);
    bool (*move)(chain *c, double temperature, meter *limit);
    void (*set_threshold)(chain *c);
    chain_figures (*figures)(const chain *c);
    /* Whether the state delivers all that must arrive, and runs every pinned trip. */
    bool (*has_plan)(const chain *c);
    /* What a loaded trip typically costs: the scale of temperatures. */
    double (*money_scale)(const chain *c);
    void (*snapshot)(chain *c, snapshot *to);
    void (*release)(chain *c);
} chain_kind;

struct chain {
    const chain_kind *kind;
    const problem *p;
    /* What the search sets. */
    double excess_price, upheaval_price, piece_price;
    double threshold; /* INFINITY leaves risk aside */
    precedent *old;   /* NULL unless a re-plan is being calmed */
    double firmness;  /* below 1, the state need not be a plan on its way to one */
    double lead;      /* so long before its meter began did the cooling that it joins */
    bool is_soft;     /* it takes its start apart, as far as there is time, however cool it is */
    bool is_mending;  /* its start was good until a part of it broke, so it keeps near where it gains */
    double overtime;  /* what loading may take on top of the meter, before that starts */
    double work;      /* of the search's own, which the next move charges */
    /* The features that are not 0, and all features' values by id. */
    const index_set *exposed;
    const double *values;
    long moves;
    trip_counts scratch;
};

#define CHAIN_STEP_WORK 1.5e-9 /* measured: about a second of one core per unit of work */

chain *chain_create(const problem *p, uint64_t seed); /* of parcels */

static inline void chain_free(chain *c)
{
    if (c)
        c->kind->release(c);
}

/* Starts from a routing, whose trips may be fractional, or from nothing if it is NULL. What does not fit is left out,
 * and what is lacking is routed. */
static inline void chain_load(chain *c, const routing *start, double threshold, meter *limit)
{
    c->threshold = threshold;
    c->kind->load(c, start, limit);
}

/* Tries one move or a few at the temperature, which is in money, and returns whether any was kept. */
static inline bool chain_move(chain *c, double temperature, meter *limit)
{
    meter_charge(limit, c->work);
    c->work = 0;
    return c->kind->move(c, temperature, limit);
}

static inline void chain_set_threshold(chain *c, double threshold)
{
    c->threshold = threshold;
    c->kind->set_threshold(c);
}

static inline double chain_cost(const chain *c)
{
    return c->kind->figures(c).cost;
}

/* Since the last call. */
static inline long chain_count_moves(chain *c)
{
    long moves = c->moves;
    c->moves = 0;
    return moves;
}

/* Replaces `at` by its features. */
static inline void chain_expose(const chain *c, features *at)
{
    at->count = 0;
    for (const int *f = c->exposed->items; f < c->exposed->items + c->exposed->count; f++)
        features_add(at, *f, c->values[*f], feature_group(c->p, *f));
    sums_keep_peaks(&c->p->features, at);
}

#endif
