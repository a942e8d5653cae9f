/* Locks between processes. The kernel releases one when its holder ends, however it ends. */
#ifndef BASE_LOCK_H
#define BASE_LOCK_H

#include "base/fault.h"

/* Creates the file and its folder if need be, and waits for the lock. Returns a descriptor, or -1 on a fault. */
int lock_take(const char *path, faults *log);
void lock_release(int lock); /* -1 is fine */
/* Whether anyone, this process included, holds it. */
bool lock_is_held(const char *path);

#endif
