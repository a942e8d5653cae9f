#include "run/workspace.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/lock.h"
#include "base/text.h"
#include "base/tree.h"
#include "run/publish.h"
#include "run/switchover.h"

#define LOCK_FILE ".derisk-work" /* it also marks the folder as ours */
#define PASSING "work-"

bool workspace_is_in_use(const char *keep)
{
    char *path = text_format("%s/" LOCK_FILE, keep);
    bool held = lock_is_held(path);
    free(path);
    return held;
}

static bool hold(workspace *space, faults *log)
{
    path_list names = folder_list(space->folder);
    char *path = text_format("%s/" LOCK_FILE, space->folder);
    if (names.count > 0 && !is_file(path))
        reject(log, (origin){space->folder, 0}, "holds files that derisk did not write; --keep needs its own folder");
    else
        space->lock = lock_take(path, log);
    if (space->lock >= 0)
        folder_remove_drafts(space->folder);
    free(path);
    path_list_free(&names);
    return space->lock >= 0;
}

static bool hold_new(workspace *space, const char *parent, const char *prefix, faults *log)
{
    char *folder = text_format("%s/%sXXXXXX", parent, prefix);
    if (!mkdtemp(folder)) {
        fail_with(log, EXIT_INTERNAL, (origin){parent, 0}, "cannot be written: %s", strerror(errno));
        free(folder);
        return false;
    }
    space->folder = folder;
    return hold(space, log);
}

static void remove_abandoned(const char *parent)
{
    path_list names = folder_list(parent);
    for (int i = 0; i < names.count; i++) {
        char *path = text_format("%s/%s", parent, names.items[i]);
        if (strncmp(names.items[i], PASSING, strlen(PASSING)) == 0 && !workspace_is_in_use(path))
            tree_remove(path);
        free(path);
    }
    path_list_free(&names);
}

static char *outermost_absent(const char *path)
{
    for (size_t length = 1; length <= strlen(path); length++) {
        if (path[length] != '/' && path[length] != '\0')
            continue;
        char *part = text_format("%.*s", (int)length, path);
        if (access(part, F_OK) != 0)
            return part;
        free(part);
    }
    return NULL;
}

static bool open_in_output(workspace *space, const char *out, faults *log)
{
    space->out = out;
    space->created = outermost_absent(out);
    char *parent = text_format("%s/" PRIVATE_FOLDER, out);
    int lock = publish_lock(out, log);
    if (lock >= 0)
        remove_abandoned(parent);
    bool ok = lock >= 0 && hold_new(space, parent, PASSING, log);
    publish_unlock(out, lock);
    free(parent);
    return ok;
}

bool workspace_open(workspace *space, const char *keep, const char *out, faults *log)
{
    *space = (workspace){.folder = text_copy(keep), .lock = -1, .is_kept = keep != NULL};
    if (keep)
        return hold(space, log);
    if (out)
        return open_in_output(space, out, log);
    const char *temporary = getenv("TMPDIR");
    return hold_new(space, temporary && *temporary ? temporary : "/tmp", "derisk-", log);
}

static void remove_if_unused(const workspace *space)
{
    faults ignored = {0};
    publish_unlock(space->out, publish_lock(space->out, &ignored));
    faults_free(&ignored);
    char *path = text_copy(space->out);
    for (size_t end = strlen(path); space->created && end >= strlen(space->created); end--) {
        if (path[end] == '/' || path[end] == '\0') {
            path[end] = '\0';
            rmdir(path);
        }
    }
    free(path);
}

void workspace_close(workspace *space)
{
    lock_release(space->lock); /* first, for NFS keeps the folder of an open file */
    if (space->folder && !space->is_kept)
        tree_remove(space->folder);
    if (space->out)
        remove_if_unused(space);
    free(space->created);
    free(space->folder);
}
