/* Finds a record's index by its name, in constant time. */
#ifndef BASE_NAMES_H
#define BASE_NAMES_H

#include <stdbool.h>

typedef struct {
    const char *name;
    int index;
} name_slot;

/* Starts as {0}. It does not copy the names, which must outlive it. */
typedef struct {
    name_slot *slots;
    int count, room;
} name_index;

/* Returns false, leaving the index as it was, if it already holds that name. */
bool names_add(name_index *names, const char *name, int index);
int names_find(const name_index *names, const char *name); /* -1 if it is not there */
void names_free(name_index *names);                        /* leaves it empty and usable */

#endif
