#include "run/publish.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"
#include "base/json.h"
#include "base/lock.h"
#include "base/memory.h"
#include "base/text.h"
#include "report/pages.h"
#include "report/stages.h"
#include "run/edits.h"
#include "run/history.h"
#include "run/switchover.h"

#define LOCK_FILE PRIVATE_FOLDER "/lock"
#define RUN_LOCK_FILE PRIVATE_FOLDER "/run-lock"
/* {"format": 1, "edition": text or null, "files": [paths], "digests": {digest of what we wrote: true}} */
#define LIST_FILE PRIVATE_FOLDER "/files.json"

int publish_await_turn(const char *out, faults *log)
{
    char *list = path_join(out, LIST_FILE), *path = path_join(out, RUN_LOCK_FILE);
    int lock = is_file(list) ? lock_take(path, log) : -1;
    FREE_ALL(list, path);
    return lock;
}

void publish_end_turn(const char *out, int lock)
{
    if (lock < 0)
        return;
    char *path = path_join(out, RUN_LOCK_FILE);
    unlink(path);
    lock_release(lock);
    free(path);
}

int publish_lock(const char *out, faults *log)
{
    char *path = text_format("%s/" LOCK_FILE, out);
    int lock = lock_take(path, log);
    free(path);
    return lock;
}

void publish_unlock(const char *out, int lock)
{
    char *folder = text_format("%s/" PRIVATE_FOLDER, out);
    path_list names = folder_list(folder);
    if (lock >= 0 && names.count == 1)
        tree_remove(folder);
    path_list_free(&names);
    free(folder);
    lock_release(lock);
}

static path_list listed_files(const char *out)
{
    json_t *list = json_find("%s/" LIST_FILE, out), *names = json_object_get(list, "files");
    path_list files = {0};
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        if (name && *name != '/' && *name != '.' && !strstr(name, "/."))
            path_list_take(&files, text_copy(name));
    }
    json_decref(list);
    return files;
}

static bool save_list(const char *out, const path_list *files, json_t *digests, const char *edition, faults *log)
{
    json_t *names = json_array();
    for (int i = 0; i < files->count; i++)
        json_array_append_new(names, json_string(files->items[i]));
    json_t *list = json_pack("{si ss? so sO}", "format", 1, "edition", edition, "files", names, "digests", digests);
    char *path = text_format("%s/" LIST_FILE, out);
    bool ok = json_save(list, path, log);
    free(path);
    json_decref(list);
    return ok;
}

/* The kind of what is at `out`/`file`, a link not being followed, or 0 if nothing is. */
static mode_t kind_of(const char *out, const char *file, size_t length)
{
    char *path = text_format("%s/%.*s", out, (int)length, file);
    struct stat status;
    mode_t kind = lstat(path, &status) == 0 ? status.st_mode & S_IFMT : 0;
    free(path);
    return kind;
}

/* The length of the first part of `file` that should be a folder and is something else, or 0. */
static size_t blocked_at(const char *out, const char *file)
{
    for (const char *slash = strchr(file, '/'); slash; slash = strchr(slash + 1, '/')) {
        mode_t kind = kind_of(out, file, (size_t)(slash - file));
        if (kind != 0 && kind != S_IFDIR)
            return (size_t)(slash - file);
    }
    return 0;
}

static bool check_place(const char *out, const char *file, const path_list *ours, faults *log)
{
    size_t length = blocked_at(out, file);
    if (length == 0 && (path_list_has(ours, file) || kind_of(out, file, strlen(file)) == 0))
        return true;
    char *path = text_format("%s/%.*s", out, (int)(length ? length : strlen(file)), file);
    reject(log, (origin){path, 0}, "is in the way of the report, and derisk did not write it; move it or change --out");
    free(path);
    return false;
}

/* Finishes what a killed run left, and returns our files that are still there as we left them. */
static bool recover(const char *out, path_list *ours, faults *log)
{
    char *private = path_join(out, PRIVATE_FOLDER);
    folder_remove_drafts(private);
    folder_remove_drafts(out);
    free(private);
    path_list listed = listed_files(out);
    bool ok = switchover_settle(out, &listed, log);
    for (int i = 0; i < listed.count; i++) {
        const char *file = listed.items[i];
        if (kind_of(out, file, strlen(file)) == S_IFREG && blocked_at(out, file) == 0)
            path_list_take(ours, text_copy(file));
    }
    path_list_free(&listed);
    return ok;
}

static bool check_writable(const char *out, faults *log)
{
    char *nearest = text_copy(out);
    while (*nearest && access(nearest, F_OK) != 0 && errno == ENOENT) {
        char *slash = strrchr(nearest + 1, '/');
        *(slash ? slash : nearest) = '\0';
    }
    char *inside = text_format("%s/.", *nearest ? nearest : *out == '/' ? "" : ".");
    bool ok = access(inside, W_OK | X_OK) == 0 ||
              reject(log, (origin){out, 0}, "cannot be written as a folder: %s", strerror(errno));
    free(inside);
    free(nearest);
    return ok;
}

bool publish_check(const char *out, faults *log)
{
    static const char *const IN_EVERY_REPORT[] = {"index.html", "summary.json", VERDICT_FILE, HISTORY_FILE};
    bool ok = check_writable(out, log);
    for (int i = 0; ok && i < LENGTH(IN_EVERY_REPORT); i++) {
        /* Another run lists a file before it writes it, so the order of these two looks matters. */
        bool is_vacant = !kind_of(out, IN_EVERY_REPORT[i], strlen(IN_EVERY_REPORT[i]));
        path_list ours = listed_files(out);
        ok = is_vacant || check_place(out, IN_EVERY_REPORT[i], &ours, log);
        path_list_free(&ours);
    }
    return ok;
}

bool publish(const char *source, const char *out, const char *edition, faults *log)
{
    path_list fresh = tree_list(source), all = {0};
    json_t *list = json_find("%s/" LIST_FILE, out), *fresh_digests = json_object(), *all_digests = json_object();
    json_object_update(all_digests, json_object_get(list, "digests"));
    bool ok = recover(out, &all, log);
    for (int i = 0; ok && i < fresh.count; i++)
        ok = check_place(out, fresh.items[i], &all, log);
    ok = ok && edits_rescue(out, &all, all_digests, log);
    if (ok) {
        for (int i = 0; i < fresh.count; i++)
            if (!path_list_has(&all, fresh.items[i]))
                path_list_take(&all, text_copy(fresh.items[i]));
        edits_note_originals(source, &fresh, fresh_digests);
        json_object_update(all_digests, fresh_digests);
        char *incoming = text_format("%s/" SWITCHOVER_NEW, out);
        ok = tree_copy(source, incoming, log) && save_list(out, &all, all_digests, NULL, log) &&
             switchover_begin(out, &all, log);
        ok = switchover_settle(out, &all, log) && ok && save_list(out, &fresh, fresh_digests, edition, log);
        free(incoming);
    }
    json_decref(all_digests);
    json_decref(fresh_digests);
    json_decref(list);
    path_list_free(&all);
    path_list_free(&fresh);
    return ok;
}

char *publish_edition(const char *out)
{
    json_t *list = json_find("%s/" LIST_FILE, out);
    char *edition = text_copy(json_string_value(json_object_get(list, "edition")));
    json_decref(list);
    return edition;
}

static bool has_edition(const char *out, const char *edition)
{
    char *found = publish_edition(out);
    bool same = found && edition ? strcmp(found, edition) == 0 : found == edition;
    free(found);
    return same;
}

bool publish_again(const char *source, const char *out, const char *edition, faults *log)
{
    int lock = publish_lock(out, log);
    bool ok =
        lock >= 0 &&
        (has_edition(out, edition) ||
         reject(log, (origin){out, 0}, "has just been replaced by a new run; look at its plans, and choose again")) &&
        publish(source, out, edition, log);
    publish_unlock(out, lock);
    return ok;
}

/* Else the next run would take the new summary for somebody's edit. */
static bool note_own_summary(const char *out, faults *log)
{
    json_t *list = json_find("%s/" LIST_FILE, out);
    char *path = path_join(out, LIST_FILE);
    edits_note_originals(out, &(path_list){(char *[]){"summary.json"}, 1, 1}, json_object_get(list, "digests"));
    bool ok = !list || json_save(list, path, log);
    free(path);
    json_decref(list);
    return ok;
}

bool publish_amend(const char *out, const json_t *summary, const char *notice, faults *log)
{
    int lock = publish_lock(out, log);
    path_list ours = {0};
    char *path = path_join(out, "summary.json");
    bool ok = lock >= 0 && recover(out, &ours, log) && json_save(summary, path, log) && note_own_summary(out, log) &&
              report_put_notice(out, notice, log);
    free(path);
    path_list_free(&ours);
    publish_unlock(out, lock);
    return ok;
}

bool publish_is_current(const char *out, const char *edition)
{
    bool current = has_edition(out, edition);
    path_list files = listed_files(out);
    for (int i = 0; current && i < files.count; i++)
        current = kind_of(out, files.items[i], strlen(files.items[i])) == S_IFREG;
    path_list_free(&files);
    return current;
}

bool publish_mark_stale(const char *out, const char *reason, faults *log)
{
    if (!kind_of(out, LIST_FILE, strlen(LIST_FILE)))
        return true;
    int lock = publish_lock(out, log);
    path_list ours = {0};
    bool ok = lock >= 0 && recover(out, &ours, log) && report_mark_stale(out, reason, log);
    path_list_free(&ours);
    publish_unlock(out, lock);
    return ok;
}
