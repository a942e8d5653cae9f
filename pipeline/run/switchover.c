#include "run/switchover.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/text.h"

#define OLD PRIVATE_FOLDER "/outgoing"
#define SHOWN PRIVATE_FOLDER "/shown"
#define DRAFT_LINK PRIVATE_FOLDER "/link"

static bool cannot_replace(const char *path, faults *log)
{
    return fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "cannot be replaced: %s", strerror(errno));
}

/* What the link for `file` holds. It is relative, so that the folder can be moved or served from elsewhere. */
static char *link_text(const char *file)
{
    text_buffer text = {0};
    for (const char *slash = strchr(file, '/'); slash; slash = strchr(slash + 1, '/'))
        text_add(&text, "../");
    text_add(&text, SHOWN "/%s", file);
    return text_take(&text);
}

static bool put_link(const char *out, const char *file, const char *text, faults *log)
{
    char *draft = text_format("%s/" DRAFT_LINK, out), *path = text_format("%s/%s", out, file);
    bool ok = file_create_parents(path, log) &&
              ((symlink(text, draft) == 0 && rename(draft, path) == 0) || cannot_replace(path, log));
    free(path);
    free(draft);
    return ok;
}

static bool become_link(const char *out, const char *file, faults *log)
{
    char *path = text_format("%s/%s", out, file), *kept = text_format("%s/" OLD "/%s", out, file);
    char *text = link_text(file);
    bool ok = file_create_parents(kept, log) && (link(path, kept) == 0 || errno == ENOENT || cannot_replace(path, log));
    ok = ok && put_link(out, file, text, log);
    free(text);
    free(kept);
    free(path);
    return ok;
}

/* Also removes the folders that this leaves empty. */
static bool remove_file(const char *out, char *path)
{
    if (unlink(path) != 0)
        return errno == ENOENT;
    for (char *slash; (slash = strrchr(path + strlen(out) + 1, '/'));) {
        *slash = '\0';
        rmdir(path);
    }
    return true;
}

/* Moves `file` into place from `from`, or removes it if there is none there. */
static bool take_from(const char *out, const char *from, const char *file, faults *log)
{
    char *source = text_format("%s/%s/%s", out, from, file), *path = text_format("%s/%s", out, file);
    bool ok = is_file(source) ? file_create_parents(path, log) && rename(source, path) == 0 : remove_file(out, path);
    ok = ok || cannot_replace(path, log);
    free(path);
    free(source);
    return ok;
}

/* FAT and some shared drives have no links. */
static bool lacks_links(const char *out)
{
    char *draft = text_format("%s/" DRAFT_LINK, out), *second = text_format("%s/" SHOWN, out);
    bool lacks = (symlink(".", draft) != 0 || link(draft, second) != 0) &&
                 (errno == EPERM || errno == ENOTSUP || errno == ENOSYS);
    unlink(second);
    unlink(draft);
    free(second);
    free(draft);
    return lacks;
}

typedef struct {
    char *path;
    int error;
} flush;

static void start_flush(const flush *one)
{
    int file = open(one->path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
    close(file);
}

static void finish_flush(void *all, int i)
{
    flush *one = (flush *)all + i;
    int file = open(one->path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    one->error = fdatasync(file) != 0 && errno != EINVAL ? errno : 0;
    close(file);
}

/* Starts every write before it waits for any, and waits side by side, so that the disk can serve many at once. NFS may
 * report a full disk only here. */
static bool flush_new(const char *out, const path_list *files, faults *log)
{
    enum { FILES_PER_THREAD = 100, MOST_THREADS = 16 };
    flush *all = NEW(flush, files->count);
    for (int i = 0; i < files->count; i++) {
        all[i].path = text_format("%s/" SWITCHOVER_NEW "/%s", out, files->items[i]);
        start_flush(&all[i]);
    }
    int threads = 1 + files->count / FILES_PER_THREAD;
    parallel_for(files->count, threads < MOST_THREADS ? threads : MOST_THREADS, finish_flush, all);
    bool ok = true;
    for (int i = 0; i < files->count; i++) {
        if (ok && all[i].error)
            ok = fail_with(log, EXIT_INTERNAL, (origin){all[i].path, 0}, "cannot be written: %s",
                           strerror(all[i].error));
        free(all[i].path);
    }
    free(all);
    return ok;
}

bool switchover_begin(const char *out, const path_list *files, faults *log)
{
    if (!flush_new(out, files, log)) /* or a power cut could leave them in place and empty */
        return false;
    bool one_by_one = lacks_links(out);
    bool ok = one_by_one || put_link(out, SHOWN, "../" OLD, log);
    for (int i = 0; ok && i < files->count; i++)
        ok = one_by_one ? take_from(out, SWITCHOVER_NEW, files->items[i], log) : become_link(out, files->items[i], log);
    return ok && (one_by_one || put_link(out, SHOWN, "../" SWITCHOVER_NEW, log));
}

static bool is_our_link(const char *out, const char *file)
{
    char *path = text_format("%s/%s", out, file), *expected = link_text(file), found[PATH_MAX] = "";
    bool ours = readlink(path, found, sizeof found - 1) > 0 && strcmp(found, expected) == 0;
    free(expected);
    free(path);
    return ours;
}

bool switchover_settle(const char *out, const path_list *files, faults *log)
{
    bool ok = true;
    for (int i = 0; ok && i < files->count; i++)
        ok = !is_our_link(out, files->items[i]) || take_from(out, SHOWN, files->items[i], log);
    const char *const leftovers[] = {SHOWN, DRAFT_LINK, OLD, SWITCHOVER_NEW, NULL};
    for (const char *const *name = leftovers; ok && *name; name++) {
        char *path = text_format("%s/%s", out, *name);
        ok = tree_remove(path) || cannot_replace(path, log);
        free(path);
    }
    return ok;
}
