#include "base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *items)
{
    if (!items) {
        fputs("derisk: error: out of memory\n", stderr);
        _Exit(1);
    }
    return items;
}

void *memory_new(size_t n, size_t size)
{
    return checked(calloc(n ? n : 1, size));
}

void *memory_copy(const void *items, size_t n, size_t size)
{
    void *copy = memory_new(n, size);
    return n ? memcpy(copy, items, n * size) : copy;
}

void *memory_reserve(void *items, int *room, int need, size_t size)
{
    if (items && need <= *room)
        return items;
    size_t old = items ? (size_t)*room : 0;
    int grown = need > INT_MAX / 2 ? INT_MAX : need + need / 2 + 4;
    char *moved = checked(reallocarray(items, (size_t)grown, size));
    memset(moved + old * size, 0, ((size_t)grown - old) * size);
    *room = grown;
    return moved;
}

double *memory_filled(int n, double value)
{
    double *items = NEW(double, n);
    for (int i = 0; i < n; i++)
        items[i] = value;
    return items;
}

int *memory_filled_ints(int n, int value)
{
    int *items = NEW(int, n);
    for (int i = 0; i < n; i++)
        items[i] = value;
    return items;
}

void memory_free_all(void *const *blocks, int n)
{
    for (int i = 0; i < n; i++)
        free(blocks[i]);
}
