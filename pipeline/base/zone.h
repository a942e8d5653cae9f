/* Time zones, by their IANA names. */
#ifndef BASE_ZONE_H
#define BASE_ZONE_H

#include <stdbool.h>
#include <stdint.h>

bool zone_is_known(const char *name);
/* What a clock in that zone shows now, as seconds from its 1970-01-01T00:00. */
int64_t zone_clock(const char *name);
/* The zone of this process: its name or, if it has none, its offset as "GMT+05:30". The caller frees. */
char *zone_here(void);

#endif
