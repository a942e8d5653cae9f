/* A set of small integers that can be walked. */
#ifndef BASE_INDEX_SET_H
#define BASE_INDEX_SET_H

#include <stdbool.h>

#include "base/memory.h"

typedef struct {
    int *items, *place; /* place[i] is 1 + i's position, or 0 */
    int count;
} index_set;

static inline index_set index_set_create(int size)
{
    return (index_set){NEW(int, size), NEW(int, size), 0};
}

static inline void index_set_free(index_set *set)
{
    FREE_ALL(set->items, set->place);
}

static inline bool index_set_has(const index_set *set, int i)
{
    return set->place[i];
}

static inline void index_set_include(index_set *set, int i, bool member)
{
    if (member && !set->place[i]) {
        set->items[set->count++] = i;
        set->place[i] = set->count;
    } else if (!member && set->place[i]) {
        int moved = set->items[--set->count];
        set->items[set->place[i] - 1] = moved;
        set->place[moved] = set->place[i];
        set->place[i] = 0;
    }
}

static inline void index_set_clear(index_set *set)
{
    while (set->count)
        set->place[set->items[--set->count]] = 0;
}

#endif
