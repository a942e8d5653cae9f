/* Allocation that cannot fail: running out of memory ends the process with exit code 1. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

/* Zeroed room for n items; never NULL, even for n = 0. Release with free. */
void *memory_new(size_t n, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *items, size_t n, size_t size) __attribute__((returns_nonnull));
/* Makes *room at least `need`, moving the items if it must. New room is zeroed. */
void *memory_reserve(void *items, int *room, int need, size_t size) __attribute__((returns_nonnull));
/* n doubles, each set to `value`. */
double *memory_filled(int n, double value) __attribute__((returns_nonnull));
int *memory_filled_ints(int n, int value) __attribute__((returns_nonnull));
void memory_free_all(void *const *blocks, int n);

#define NEW(type, n) ((type *)memory_new((size_t)(n), sizeof(type)))
#define COPY(items, n) memory_copy((items), (size_t)(n), sizeof *(items))
#define RESERVE(items, room, need) ((items) = memory_reserve((items), &(room), (need), sizeof *(items)))
/* The new last element of a growing array:  *APPEND(a, count, room) = x; */
#define APPEND(items, count, room) (RESERVE(items, room, (count) + 1), &(items)[(count)++])
/* NOLINTNEXTLINE(bugprone-sizeof-expression): the items may be pointers */
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
#define FREE_ALL(...) memory_free_all((void *[]){__VA_ARGS__}, LENGTH(((void *[]){__VA_ARGS__})))

#endif
