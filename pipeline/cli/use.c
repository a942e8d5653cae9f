#include "cli/use.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/text.h"
#include "cli/index.h"
#include "cli/templates.h"
#include "report/stages.h"
#include "report/stored.h"
#include "run/history.h"
#include "run/publish.h"
#include "run/workspace.h"

#define PLANS "plans/"

static const double PAGES_SECONDS = 30; /* nobody waits for a solver, so every table and sheet gets its time */

const option use_options[] = {
    TEMPLATES_OPTION,
    {"quiet", OPTION_FLAG, "", NULL, STAGE_NONE, .help = "print only warnings and errors"},
    {0},
};

typedef struct {
    const char *report, *plan;
    const char *work; /* an empty folder, or none yet */
    const char *templates;
    bool has_index;
    faults *log;
} revision;

static const model_kind *model_named(const char *name)
{
    const model_kind *const *kind = model_kinds;
    while (*kind && strcmp((*kind)->name, name) != 0)
        kind++;
    return *kind;
}

/* The run and its warnings stay as they were. Those are the last of the summary's. */
static bool sign_as_before(const revision *r, json_t *summary, const json_t *earlier, const char *public)
{
    json_t *run = json_object_get(earlier, "run"), *warnings = json_object_get(earlier, "warnings"),
           *cautions = json_array();
    size_t count = json_array_size(warnings), own = (size_t)stored_int(run, "warnings");
    for (size_t i = own < count ? count - own : 0; i < count; i++)
        json_array_append(cautions, json_array_get(warnings, i));
    return summary_sign(summary, json_incref(run), cautions, public, r->work, r->log);
}

static bool draw(const revision *r, const char *public)
{
    char *history = path_join(r->report, HISTORY_FILE), *copy = path_join(public, HISTORY_FILE);
    char *assessed = path_join(r->work, stage_name(STAGE_ASSESS));
    report_request request = {assessed, public, r->templates, copy, parallel_cores(), r->has_index};
    bool ok = (!is_file(history) || file_copy(history, copy, r->log)) && report_charts(&request, r->log) &&
              report_pages(&request, r->log);
    free(assessed);
    free(copy);
    free(history);
    return ok;
}

/* Leaves the whole report in `public`. False without an error if the report does not keep what that takes. */
static bool revise(const revision *r, const json_t *earlier, const char *public)
{
    const json_t *run = json_object_get(earlier, "run");
    const model_kind *model = model_named(stored_text(run, "model"));
    json_t *summary = NULL;
    meter limit = meter_for_seconds(PAGES_SECONDS);
    stage_context context = {r->report,
                             stored_text(run, "name"),
                             stored_text(run, "checksum"),
                             r->work,
                             public,
                             .jobs = 1,
                             .time = json_figure_at(run, "time", 0),
                             .meter = &limit,
                             .log = r->log,
                             .summary = &summary,
                             .earlier_run = run};
    bool ok = model && model->revise && model->revise(&context, r->plan) &&
              sign_as_before(r, summary, earlier, public) && draw(r, public);
    json_decref(summary);
    return ok;
}

/* A report of another version keeps its pages. The choice is recorded all the same, and each page says so. */
static bool record_only(const revision *r, json_t *summary)
{
    json_object_set_new(summary, "use", json_sprintf(PLANS "%s", r->plan));
    json_object_set_new(summary, "use_by", json_string("planner"));
    json_object_del(summary, "use_budget");
    char *notice = text_format("The plan in use is now “%s”, in the folder " PLANS "%s. These pages are of another "
                               "version of derisk, and do not follow it until the next run.",
                               r->plan, r->plan);
    bool ok = publish_amend(r->report, summary, notice, r->log);
    caution(r->log, (origin){r->report, 0}, "%s", notice);
    free(notice);
    return ok;
}

static bool check_plan_name(const revision *r)
{
    char *folder = path_join(r->report, PLANS);
    path_list all = folder_list(folder);
    text_buffer names = {0};
    bool is_there = false;
    for (int i = 0; i < all.count; i++) {
        char *trips = text_format("%s%s/trips.csv", folder, all.items[i]);
        if (is_file(trips)) {
            text_add(&names, "%s%s", names.length ? ", " : "", all.items[i]);
            is_there |= strcmp(all.items[i], r->plan) == 0;
        }
        free(trips);
    }
    if (!names.length)
        reject(r->log, (origin){r->report, 0}, "is no report of a logistics run, so it has no plans to choose from");
    else if (!is_there)
        reject(r->log, (origin){r->report, 0}, "has no plan \"%s\"; it has %s", r->plan, names.bytes);
    free(names.bytes);
    path_list_free(&all);
    free(folder);
    return is_there;
}

static bool renew(revision *r, json_t *summary, const char *edition)
{
    workspace space = {.lock = -1};
    bool ok = workspace_open(&space, NULL, r->report, r->log);
    char *public = ok ? path_join(r->work = space.folder, "public") : NULL;
    if (ok && revise(r, summary, public))
        ok = publish_again(public, r->report, edition, r->log);
    else
        ok = r->log->errors == 0 && record_only(r, summary);
    free(public);
    workspace_close(&space);
    return ok;
}

bool use_run(const invocation *call)
{
    const char *plan = call->operands[1];
    char *templates = templates_find(call->options), *index = index_above(call->operands[0]);
    char *name = path_name(plan); /* "plans/option-2", as summary.json has it, will do too */
    revision r = {call->operands[0], name, .templates = templates, .has_index = index, .log = call->log};
    char *edition = publish_edition(r.report);
    json_t *summary = json_find("%s/summary.json", r.report);
    bool ok =
        (summary || reject(r.log, (origin){r.report, 0}, "is no report: it has no summary.json that can be read")) &&
        check_plan_name(&r) && templates_check(templates, r.log) && renew(&r, summary, edition) &&
        (!index || index_redraw(index, templates, call));
    if (ok && !option_flag(call->options, "quiet"))
        printf("The plan in use is %s.\nReport: %s/index.html\n", name, r.report);
    json_decref(summary);
    free(edition);
    free(name);
    free(index);
    free(templates);
    return ok;
}

static bool has_same_file(const char *one, const char *other, const char *plan, const char *name)
{
    faults ignored = {0};
    char *paths[] = {text_format("%s/%s/%s", one, plan, name), text_format("%s/%s/%s", other, plan, name)};
    char *texts[] = {file_read(paths[0], INT_MAX, NULL, &ignored), file_read(paths[1], INT_MAX, NULL, &ignored)};
    bool same = texts[0] && texts[1] && strcmp(texts[0], texts[1]) == 0;
    for (int i = 0; i < LENGTH(paths); i++) {
        free(paths[i]);
        free(texts[i]);
    }
    faults_free(&ignored);
    return same;
}

char *use_carry_over(const invocation *call, const char *fresh, const char *out, const char *work, bool has_index)
{
    json_t *old = call->model->revise ? json_find("%s/summary.json", out) : NULL;
    const char *chosen = stored_text(old, "use");
    bool is_kept = strcmp(stored_text(old, "use_by"), "planner") == 0 &&
                   has_same_file(fresh, out, chosen, "trips.csv") && has_same_file(fresh, out, chosen, "loads.csv");
    json_t *summary = is_kept ? json_find("%s/summary.json", fresh) : NULL;
    char *result = text_copy(fresh);
    if (summary && json_is_null(json_object_get(summary, "standing")) &&
        strcmp(stored_text(summary, "use"), chosen) != 0) {
        char *templates = templates_find(call->options), *own = path_join(work, "use"), *name = path_name(chosen);
        char *public = path_join(own, "public");
        tree_remove(own);
        bool is_revised = revise(&(revision){fresh, name, own, templates, has_index, call->log}, summary, public);
        free(is_revised ? result : public);
        result = is_revised ? public : result;
        free(name);
        free(own);
        free(templates);
    }
    json_decref(summary);
    json_decref(old);
    return result;
}
