/* Bisection where bsearch falls short. `compare` is called as by bsearch: with the key, then an item. */
#ifndef BASE_SORTED_H
#define BASE_SORTED_H

#include <stddef.h>

typedef int sorted_order(const void *key, const void *item);

/* The number of items that come before the key. */
static inline int sorted_place(const void *key, const void *items, int count, size_t size, sorted_order *compare)
{
    int first = 0;
    for (int end = count; first < end;) {
        int middle = first + (end - first) / 2;
        if (compare(key, (const char *)items + (size_t)middle * size) > 0)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

/* The first of the `*found` items that equal the key, or NULL. */
static inline void *sorted_range(const void *key, const void *items, int count, size_t size, sorted_order *compare,
                                 int *found)
{
    int first = sorted_place(key, items, count, size, compare), end = first;
    while (end < count && compare(key, (const char *)items + (size_t)end * size) == 0)
        end++;
    *found = end - first;
    return *found ? (char *)items + (size_t)first * size : NULL;
}

#endif
