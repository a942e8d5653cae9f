#include "derisk/cut_pool.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

enum { BUCKETS = 1 << 14 };
static const double SAME_WEIGHT = 1e-12; /* weights this close differ only by rounding */

typedef struct {
    cut row;
    int next; /* 1 + the place of the next cut in the same bucket, or 0 */
} entry;

struct cut_pool {
    entry *entries;
    int count, room;
    int first[BUCKETS]; /* as entry.next */
};

cut_pool *cut_pool_create(void)
{
    return NEW(cut_pool, 1);
}

static int bucket_of(const cut *c)
{
    rng hash = {0};
    for (int i = 0; i < c->count; i++)
        hash.state = rng_next(&hash) ^ (uint64_t)c->ids[i];
    return rng_below(&hash, BUCKETS);
}

static bool same_cut(const cut *a, const cut *b)
{
    if (a->count != b->count)
        return false;
    for (int i = 0; i < a->count; i++)
        if (a->ids[i] != b->ids[i] || fabs(a->weights[i] - b->weights[i]) > SAME_WEIGHT)
            return false;
    return true;
}

bool cut_pool_add(cut_pool *pool, const cut *c)
{
    int *first = &pool->first[bucket_of(c)];
    for (int place = *first; place; place = pool->entries[place - 1].next)
        if (same_cut(&pool->entries[place - 1].row, c))
            return false;
    entry added = {{c->count, COPY(c->ids, c->count), COPY(c->weights, c->count)}, *first};
    *APPEND(pool->entries, pool->count, pool->room) = added;
    *first = pool->count;
    return true;
}

int cut_pool_count(const cut_pool *pool)
{
    return pool->count;
}

const cut *cut_pool_get(const cut_pool *pool, int i)
{
    return &pool->entries[i].row;
}

void cut_pool_free(cut_pool *pool)
{
    if (!pool)
        return;
    for (int i = 0; i < pool->count; i++) {
        free(pool->entries[i].row.ids);
        free(pool->entries[i].row.weights);
    }
    free(pool->entries);
    free(pool);
}

/* After the header, each cut as it lies in memory: its count, its ids, its weights. */
void cut_pool_stash(stash *s, cut_pool *pool)
{
    for (int i = 0, count = stash_count(s, pool->count); i < count; i++) {
        cut c = stash_is_loading(s) ? (cut){0} : pool->entries[i].row;
        c.count = stash_count(s, c.count);
        c.ids = c.ids ? c.ids : NEW(feature_id, c.count);
        for (int k = 0; k < c.count; k++)
            STASH(s, c.ids[k]);
        stash_numbers(s, &c.weights, c.count);
        if (!stash_is_loading(s))
            continue;
        cut_pool_add(pool, &c);
        free(c.ids);
        free(c.weights);
    }
}
