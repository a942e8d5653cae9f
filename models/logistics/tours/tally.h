/* The running values of a table of sums, each against a ceiling: a limit's bound, or a threshold on features. */
#ifndef LOGISTICS_TOURS_TALLY
#define LOGISTICS_TOURS_TALLY

#include "base/index_set.h"
#include "logistics/problem/problem.h"

typedef struct {
    const sums *table;
    double *values;   /* by id, with what history took */
    double *ceilings; /* by series */
    index_set over;   /* the ids above their ceiling */
    double excess;    /* by how much, in all */
} tally;

/* What passes a channel at the points from … until − 1. `use` is indexed by what a sum counts. */
typedef struct {
    const double *use;
    int channel, from, until;
} passage;

typedef struct {
    double room;   /* so much can pass before another sum reaches its ceiling */
    double excess; /* what each unit adds to the sums that are there already */
} headroom;

tally tally_create(const sums *table);
void tally_free(tally *t);
/* Gives every series this ceiling. Where only its peak counts, a series keeps a higher one, just under that. */
void tally_set_ceiling(tally *t, double ceiling);

void tally_add(tally *t, passage way, double amount);
/* A sum with room for less than `least` counts as full. With a negative `least`, `excess` is what a unit less saves. */
headroom tally_probe(const tally *t, passage way, double least);

/* The first point from which `least` can go on passing until the passage's end. */
int tally_open_from(const tally *t, passage way, double least);

static inline bool tally_taps(const tally *t, int channel)
{
    return t->table && sums_tap_channel(t->table, channel);
}

#endif
