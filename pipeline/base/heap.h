/* A binary heap of integers by key, the least first. Starts as {0}; free `entries`. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include "base/memory.h"

typedef struct {
    float key;
    int item;
} heap_entry;

typedef struct {
    heap_entry *entries;
    int count, room;
} heap;

static inline void heap_push(heap *h, float key, int item)
{
    if (h->count == h->room)
        RESERVE(h->entries, h->room, h->count + 1);
    int at = h->count++;
    for (; at > 0 && key < h->entries[(at - 1) / 2].key; at = (at - 1) / 2)
        h->entries[at] = h->entries[(at - 1) / 2];
    h->entries[at] = (heap_entry){key, item};
}

static inline heap_entry heap_pop(heap *h)
{
    heap_entry least = h->entries[0], last = h->entries[--h->count];
    int at = 0;
    for (int child = 1; child < h->count; child = 2 * at + 1) {
        child += h->entries[child + 1].key < h->entries[child].key; /* `last` still stands past the end */
        if (h->entries[child].key >= last.key)
            break;
        h->entries[at] = h->entries[child];
        at = child;
    }
    h->entries[at] = last;
    return least;
}

#endif
