#include "cli/index.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/files.h"
#include "base/json.h"
#include "base/lock.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/datasets.h"
#include "cli/templates.h"
#include "report/stages.h"
#include "report/stored.h"
#include "run/outcome.h"
#include "run/publish.h"
#include "run/spare.h"

enum { MOST_LOG_BYTES = 1 << 16 };

const option index_options[] = {
    {"datasets", OPTION_TEXT, "DIR", NULL, STAGE_NONE, .help = "also list each dataset and scenario in DIR"},
    {"mark-stale", OPTION_FLAG, "", NULL, STAGE_NONE, .help = "put the reason on each report that was not replaced"},
    {"require", OPTION_LIST, "NAME", NULL, STAGE_NONE, .help = "exit 1 unless this report is up to date"},
    {"require-all", OPTION_FLAG, "", NULL, STAGE_NONE, .help = "the same for every dataset"},
    TEMPLATES_OPTION,
    {0},
};

typedef struct {
    char *name;
    outcome last;
    bool is_ours; /* of the project; else made from a path elsewhere, or its dataset is gone */
    double made;  /* when its report was, or 0 if there is none */
} row;

typedef struct {
    const invocation *call;
    const char *folder;
    bool disk_is_full, lacks_datasets;
    row *rows;
    int count, room;
} listing;

static bool is_listed(const listing *list, const char *name)
{
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->rows[i].name, name) == 0)
            return true;
    return false;
}

static bool succeeded(const row *r)
{
    return r->last.state == OUTCOME_DONE || r->last.state == OUTCOME_CUT_SHORT;
}

/* A run can fail before it leaves an outcome. Its log then begins with the cause, such as srun's refusal. */
static char *explain_silence(const listing *list, const char *name)
{
    if (list->disk_is_full)
        return text_copy("the disk is full");
    faults ignored = {0};
    char *path = text_format("%s/" INDEX_LOGS "/%s.log", list->folder, name);
    char *said = file_read(path, MOST_LOG_BYTES, NULL, &ignored);
    char *reason = said && *said ? text_format("the run did not start: %.*s", (int)strcspn(said, "\n"), said)
                                 : text_copy("a run is due, and has not started or not finished");
    free(said);
    free(path);
    faults_free(&ignored);
    return reason;
}

static char *explain(const listing *list, const row *r)
{
    switch (r->last.state) {
    case OUTCOME_NONE:
        return explain_silence(list, r->name);
    case OUTCOME_DONE:
        return NULL;
    case OUTCOME_RUNNING:
        return text_copy("a run is under way");
    case OUTCOME_CUT_SHORT:
        return text_copy("the run was stopped early, with the best plans found until then");
    case OUTCOME_KILLED:
        return text_format("the run crashed or was killed, by hand or at its time limit, in the %s stage",
                           r->last.reached == STAGE_NONE ? "publishing" : stage_name(r->last.reached));
    default:
        return text_copy(r->last.reason);
    }
}

static row *add_row(listing *list, const char *name, bool is_ours)
{
    char *work = text_format("%s/" INDEX_WORK "/%s", list->folder, name);
    json_t *summary = json_find("%s/%s/summary.json", list->folder, name);
    row *r = APPEND(list->rows, list->count, list->room);
    *r =
        (row){text_copy(name), outcome_load(work), is_ours, json_figure_at(json_object_get(summary, "run"), "time", 0)};
    if (succeeded(r) && r->made == 0)
        r->last.state = OUTCOME_NONE;
    char *reason = explain(list, r);
    free(r->last.reason);
    r->last.reason = reason;
    json_decref(summary);
    free(work);
    return r;
}

static void add_datasets(listing *list, const char *folder)
{
    list->lacks_datasets = option_flag(list->call->options, "require-all") && access(folder, R_OK | X_OK) != 0;
    if (list->lacks_datasets)
        reject(list->call->log, (origin){folder, 0}, "the folder of datasets cannot be read: %s", strerror(errno));
    dataset_list datasets = datasets_in(folder);
    for (int i = 0; i < datasets.count; i++)
        if (!is_listed(list, datasets.items[i].name))
            add_row(list, datasets.items[i].name, true);
    dataset_list_free(&datasets);
}

static void add_other_reports(listing *list)
{
    path_list names = folder_list(list->folder);
    for (int i = 0; i < names.count; i++) {
        char *work = text_format("%s/" INDEX_WORK "/%s", list->folder, names.items[i]);
        if (is_folder(work) && !is_listed(list, names.items[i]))
            add_row(list, names.items[i], false);
        free(work);
    }
    path_list_free(&names);
}

static report_entry entry_of(const row *r)
{
    if (succeeded(r))
        return (report_entry){r->name, r->last.state == OUTCOME_DONE ? REPORT_CURRENT : REPORT_CUT_SHORT,
                              r->is_ours ? r->last.reason : "not among the datasets, so it is not made again"};
    if (r->made > 0)
        return (report_entry){r->name, REPORT_STALE, r->last.reason};
    if (r->last.state == OUTCOME_NONE)
        return (report_entry){r->name, REPORT_NOT_RUN, NULL};
    return (report_entry){r->name, r->last.state == OUTCOME_RUNNING ? REPORT_NOT_RUN : REPORT_FAILED, r->last.reason};
}

static json_t *status_of(const listing *list)
{
    json_t *datasets = json_array();
    bool ok = !list->lacks_datasets;
    for (int i = 0; i < list->count; i++) {
        const row *r = &list->rows[i];
        bool has_code = succeeded(r) || r->last.state == OUTCOME_FAILED;
        ok = ok && (succeeded(r) || !r->is_ours);
        json_array_append_new(datasets, json_pack("{so ss so? so? sb so? sb}", "name", stored_string(r->name), "state",
                                                  outcome_state_name(r->last.state), "exit_code",
                                                  has_code ? json_integer(r->last.code) : NULL, "reason",
                                                  r->last.reason ? stored_string(r->last.reason) : NULL, "stale",
                                                  entry_of(r).state == REPORT_STALE, "report_time",
                                                  r->made > 0 ? json_real(r->made) : NULL, "scheduled", r->is_ours));
    }
    return json_pack("{si sI sb so}", "format", 1, "time", (json_int_t)time(NULL), "ok", ok, "datasets", datasets);
}

static bool write_page(const listing *list, const char *templates)
{
    report_entry *entries = NEW(report_entry, list->count);
    for (int i = 0; i < list->count; i++)
        entries[i] = entry_of(&list->rows[i]);
    bool ok = report_index(list->folder, templates, entries, list->count, time(NULL), list->call->log);
    free(entries);
    return ok;
}

static double date_of(const char *folder, const char *file)
{
    struct stat status;
    char *path = path_join(folder, file);
    double date = stat(path, &status) == 0 ? (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec : 0;
    free(path);
    return date;
}

/* New templates change no status, but they have every report published again. */
static bool page_is_behind(const listing *list)
{
    double written = date_of(list->folder, "index.html");
    bool behind = written < date_of(list->folder, "status.json");
    for (int i = 0; !behind && i < list->count; i++) {
        char *report = path_join(list->folder, list->rows[i].name);
        behind = written < date_of(report, "index.html");
        free(report);
    }
    return behind;
}

/* The status is written first, and so tells that the page beside it is ours. */
static bool write_both(const listing *list, const char *templates)
{
    faults *log = list->call->log;
    char *path = text_format("%s/status.json", list->folder), *page = text_format("%s/index.html", list->folder);
    json_t *status = status_of(list), *before = json_load_file(path, 0, NULL);
    const json_t *earlier = json_object_get(before, "datasets");
    bool ok = true;
    if (!earlier && (is_file(path) || is_file(page)))
        ok = reject(log, (origin){is_file(path) ? path : page, 0}, "is in the way, and derisk did not write it");
    else if (option_flag(list->call->options, "mark-stale") || page_is_behind(list) ||
             !json_equal(earlier, json_object_get(status, "datasets")) ||
             !json_equal(json_object_get(before, "ok"), json_object_get(status, "ok")))
        ok = json_save(status, path, log) && write_page(list, templates);
    json_decref(before);
    json_decref(status);
    free(page);
    free(path);
    return ok;
}

static void mark_if_stale(const listing *list, const row *r)
{
    char *out = text_format("%s/%s", list->folder, r->name);
    if (entry_of(r).state == REPORT_STALE)
        publish_mark_stale(out, r->last.reason, list->call->log);
    free(out);
}

static void complain_if_required(const listing *list, const row *r)
{
    const options *set = list->call->options;
    bool required = r->is_ours && option_flag(set, "require-all");
    for (int i = 0; !required && option_item(set, "require", i); i++)
        required = strcmp(option_item(set, "require", i), r->name) == 0;
    if (required && !succeeded(r))
        fail_with(list->call->log, EXIT_INTERNAL, (origin){r->name, 0}, "no new report: %s", r->last.reason);
    else if (required && r->last.state == OUTCOME_CUT_SHORT)
        caution(list->call->log, (origin){r->name, 0}, "%s", r->last.reason);
}

static void update(listing *list, const char *templates)
{
    const invocation *call = list->call;
    for (int i = 1; i < call->operand_count; i++)
        add_row(list, call->operands[i], true);
    if (option_given(call->options, "datasets"))
        add_datasets(list, option_text(call->options, "datasets"));
    add_other_reports(list);
    for (int i = 0; i < list->count; i++) {
        complain_if_required(list, &list->rows[i]);
        if (option_flag(call->options, "mark-stale"))
            mark_if_stale(list, &list->rows[i]);
    }
    write_both(list, templates);
}

static void listing_free(listing *list)
{
    for (int i = 0; i < list->count; i++) {
        free(list->rows[i].name);
        free(list->rows[i].last.reason);
    }
    free(list->rows);
}

char *index_above(const char *report)
{
    char *name = path_name(report), *folder = path_join(report, "..");
    char *work = text_format("%s/" INDEX_WORK "/%s", folder, name), *status = path_join(folder, "status.json");
    bool is_listed_there = is_folder(work) && is_file(status);
    FREE_ALL(name, work, status, is_listed_there ? NULL : folder);
    return is_listed_there ? folder : NULL;
}

bool index_redraw(const char *folder, const char *templates, const invocation *call)
{
    listing list = {.call = call, .folder = folder};
    char *path = text_format("%s/" INDEX_WORK "/.index", folder);
    int lock = lock_take(path, call->log);
    json_t *status = lock >= 0 ? json_find("%s/status.json", folder) : NULL,
           *datasets = json_object_get(status, "datasets");
    for (size_t i = 0; i < json_array_size(datasets); i++) {
        const json_t *one = json_array_get(datasets, i);
        const row *r = add_row(&list, stored_text(one, "name"), json_is_true(json_object_get(one, "scheduled")));
        if (json_is_true(json_object_get(one, "stale")))
            mark_if_stale(&list, r);
    }
    bool ok = lock >= 0 && write_page(&list, templates);
    lock_release(lock);
    listing_free(&list);
    json_decref(status);
    free(path);
    return ok;
}

bool index_write(const invocation *call)
{
    listing list = {.call = call, .folder = call->operands[0]};
    char *templates = templates_find(call->options), *path = text_format("%s/" INDEX_WORK "/.index", list.folder);
    int lock = templates_check(templates, call->log) ? lock_take(path, call->log) : -1;
    if (lock >= 0) {
        char *spare = text_format("%s/" INDEX_WORK "/.spare", list.folder);
        list.disk_is_full = option_flag(call->options, "mark-stale") && spare_release(spare);
        folder_remove_drafts(list.folder);
        update(&list, templates);
        spare_hold(spare, list.folder);
        free(spare);
    }
    lock_release(lock);
    listing_free(&list);
    free(path);
    free(templates);
    return call->log->errors == 0;
}
