/* Room held back on the reports' disk, so that once it is full the pages can still be marked stale and say so. */
#ifndef RUN_SPARE_H
#define RUN_SPARE_H

#include <stdbool.h>

/* Holds enough in the file `path` to rewrite the pages of `reports` one by one, or as much of that as there is. */
void spare_hold(const char *path, const char *reports);
/* Gives the room back. Returns whether the disk was full until then. */
bool spare_release(const char *path);

#endif
