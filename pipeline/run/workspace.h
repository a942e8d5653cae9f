/* The folder in which the stages work, held by one process at a time. */
#ifndef RUN_WORKSPACE_H
#define RUN_WORKSPACE_H

#include "base/fault.h"

typedef struct {
    char *folder;
    int lock;
    bool is_kept;
    const char *out; /* the output folder that holds a passing one, or NULL */
    char *created;   /* the outermost folder made for that, or NULL */
} workspace;

/* With `keep`, that folder, which must be new, empty or ours; it waits for any other user. Else a passing one in
 * `out`, where it clears away those of killed runs, or among the temporary files if `out` is NULL too.
 * The caller calls workspace_close, whatever this returns. */
bool workspace_open(workspace *space, const char *keep, const char *out, faults *log);
/* Removes a passing folder, and what was created for it and is empty. */
void workspace_close(workspace *space);
bool workspace_is_in_use(const char *keep);

#endif
