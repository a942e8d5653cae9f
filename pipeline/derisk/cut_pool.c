#include "derisk/cut_pool.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"

enum { BUCKETS = 1 << 14 };
static const double SAME_WEIGHT = 1e-12; /* weights this close differ only by rounding */
static const char FILE_HEADER[] = "derisk cuts 1\n";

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
bool cut_pool_save(const cut_pool *pool, const char *path, faults *log)
{
    text_buffer file = {0};
    text_add(&file, "%s", FILE_HEADER);
    for (int i = 0; i < pool->count; i++) {
        const cut *c = cut_pool_get(pool, i);
        text_add_bytes(&file, (const char *)&c->count, sizeof c->count);
        text_add_bytes(&file, (const char *)c->ids, (size_t)c->count * sizeof *c->ids);
        text_add_bytes(&file, (const char *)c->weights, (size_t)c->count * sizeof *c->weights);
    }
    bool ok = file_write(path, file.bytes, (size_t)file.length, log);
    free(file.bytes);
    return ok;
}

static bool is_well_formed(const cut *c)
{
    for (int i = 0; i < c->count; i++)
        if (!isfinite(c->weights[i]) || c->weights[i] <= 0 || (i && c->ids[i] <= c->ids[i - 1]))
            return false;
    return true;
}

/* Returns the bytes used, or 0 if they do not hold a cut. */
static size_t load_cut(cut_pool *pool, const char *bytes, size_t size)
{
    const size_t term = sizeof(feature_id) + sizeof(double);
    cut c;
    if (size < sizeof c.count)
        return 0;
    memcpy(&c.count, bytes, sizeof c.count);
    if (c.count < 0 || (size_t)c.count > (size - sizeof c.count) / term)
        return 0;
    size_t n = (size_t)c.count;
    c.ids = memory_copy(bytes + sizeof c.count, n, sizeof *c.ids);
    c.weights = memory_copy(bytes + sizeof c.count + n * sizeof *c.ids, n, sizeof *c.weights);
    bool ok = is_well_formed(&c);
    if (ok)
        cut_pool_add(pool, &c);
    free(c.ids);
    free(c.weights);
    return ok ? sizeof c.count + n * term : 0;
}

bool cut_pool_load(cut_pool *pool, const char *path, faults *log)
{
    size_t size, at = strlen(FILE_HEADER);
    char *bytes = file_read(path, INT_MAX, &size, log);
    if (!bytes)
        return false;
    bool ok = strncmp(bytes, FILE_HEADER, at) == 0;
    while (ok && at < size) {
        size_t used = load_cut(pool, bytes + at, size - at);
        ok = used > 0;
        at += used;
    }
    free(bytes);
    return ok ||
           fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "the saved cuts are damaged; run the cuts stage again");
}
