#include "cli/stages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/files.h"
#include "base/json.h"
#include "base/parallel.h"
#include "base/text.h"
#include "base/version.h"
#include "cli/index.h"
#include "cli/inputs.h"
#include "cli/templates.h"
#include "cli/use.h"
#include "report/stages.h"
#include "report/stored.h"
#include "run/history.h"
#include "run/outcome.h"
#include "run/publish.h"
#include "run/schedule.h"
#include "run/signals.h"
#include "run/stamps.h"
#include "run/workspace.h"

typedef struct {
    const invocation *call;
    const char *keep, *out; /* either may be NULL */
    const char *work;
    char *templates;
    stamps wanted;
    schedule plan;
    stage_record records[STAGE_NONE];
    stage next;       /* the first that is not current */
    double lap;       /* when the last stage ended, on the wall clock */
    json_t *warnings; /* those printed so far, as keys */
    progress *line;
    input_cache cache;
    json_t *summary; /* from assess */
} runner;

stage_context stages_context(const invocation *call)
{
    const options *set = call->options;
    return (stage_context){.input = call->input,
                           .name = call->name,
                           .options = set,
                           .jobs = option_given(set, "jobs") ? option_integer(set, "jobs") : parallel_cores(),
                           .seed = (uint64_t)option_integer(set, "seed"),
                           .log = call->log};
}

static runner runner_create(const invocation *call)
{
    const options *set = call->options;
    runner r = {.call = call,
                .keep = option_text(set, "keep"),
                .out = option_text(set, "out"),
                .templates = templates_find(set),
                .lap = call->start,
                .warnings = json_object()};
    path_list sources = input_sources(call->model, call->input, set);
    r.wanted = stamps_compute(call->name, &sources, set, r.templates);
    path_list_free(&sources);
    bool is_timed = !option_given(set, "work") || option_given(set, "seconds");
    r.plan = (schedule){.seconds = is_timed ? option_number(set, "seconds") : INFINITY,
                        .work = option_number(set, "work"),
                        .shares = call->model->shares,
                        .has_stress_test = call->model->stages[STAGE_STRESS] != NULL,
                        .stress_extra = option_number(set, "stress-seconds"),
                        .input_bytes = r.wanted.input_bytes,
                        .cores = (int)fmin(stages_context(call).jobs, parallel_cores())};
    return r;
}

static void runner_free(runner *r)
{
    progress_free(r->line);
    json_decref(r->warnings);
    json_decref(r->summary);
    if (r->cache.value)
        r->cache.release(r->cache.value);
    free(r->templates);
}

/* From assess on, each stage holds the report as far as it has come. */
static char *public_folder(const runner *r, stage which)
{
    return text_format("%s/%s/public", r->work, stage_name(which));
}

static bool was_cut_short(const runner *r)
{
    return r->records[STAGE_RESOLVE].cut_short || r->records[STAGE_STRESS].cut_short;
}

static bool run_model_stage(runner *r, const char *public, stage_record *record, faults *log)
{
    stage_function *function = r->call->model->stages[r->next];
    bool counts_work = !isnan(r->plan.work), solves = r->next < STAGE_ASSESS;
    double allowance = schedule_allowance(&r->plan, r->records, r->next);
    meter share = counts_work ? meter_for_work(allowance) : meter_for_seconds(allowance - (wall_clock() - r->lap));
    stage_context context = stages_context(r->call);
    context.checksum = r->wanted.input.hex;
    context.work = r->work;
    context.time = record->time;
    context.public_folder = solves ? NULL : public;
    context.meter = &share;
    context.overtime = schedule_overtime(&r->plan, r->next);
    context.needs = &record->needs;
    context.progress = r->line;
    context.log = log;
    context.cache = &r->cache;
    context.summary = &r->summary;
    if (counts_work && solves)
        signals_stop_after(schedule_solving_seconds(&r->plan, r->records, r->next));
    bool ok = !function || function(&context);
    signals_stop_after(INFINITY);
    record->work = counts_work ? meter_used(&share) : 0;
    record->cut_short = solves && function && meter_stop_requested();
    record->interrupted = solves && signals_received();
    return ok;
}

static json_t *describe_run(const runner *r)
{
    stage_context context = stages_context(r->call);
    json_t *seconds = json_object();
    for (stage which = STAGE_CHECK; which <= STAGE_ASSESS; which++)
        json_object_set_new(seconds, stage_name(which), json_real(round(1e3 * r->records[which].seconds) / 1e3));
    char *typed = options_describe(context.options);
    json_t *run =
        json_pack("{ss so ss ss so sI si sf sb so}", "version", DERISK_VERSION, "name", stored_string(context.name),
                  "model", r->call->model->name, "checksum", r->wanted.input.hex, "options", stored_string(typed),
                  "seed", (json_int_t)context.seed, "jobs", context.jobs, "time", r->records[STAGE_ASSESS].time,
                  "cut_short", was_cut_short(r), "stage_seconds", seconds);
    free(typed);
    return run;
}

/* What any stage so far has warned of, in this process or an earlier one. */
static json_t *list_cautions(const runner *r)
{
    json_t *cautions = json_array();
    for (void *at = json_object_iter(r->warnings); at; at = json_object_iter_next(r->warnings, at))
        json_array_append_new(cautions, json_string(json_object_iter_key(at)));
    return cautions;
}

static bool extend_history(const runner *r, const char *history, faults *log)
{
    char *earlier = r->out ? path_join(r->out, HISTORY_FILE) : NULL;
    json_t *abstract = json_find("%s/%s/" REPORT_ABSTRACT, r->work, stage_name(STAGE_ASSESS));
    bool ok = history_extend(earlier, abstract, option_integer(r->call->options, "history"), history, log);
    json_decref(abstract);
    free(earlier);
    return ok;
}

/* The index of a folder lists each report NAME whose stages are kept beside it, in .work/NAME. */
static bool is_indexed(const runner *r)
{
    if (!r->keep || !r->out)
        return false;
    const char *slash = strrchr(r->out, '/'), *name = slash ? slash + 1 : r->out;
    char *beside = text_format("%.*s" INDEX_WORK "/%s", (int)(name - r->out), r->out, name);
    bool found = strcmp(beside, r->keep) == 0;
    free(beside);
    return found;
}

static bool run_shared_stage(const runner *r, const char *public, faults *log)
{
    char *before = public_folder(r, r->next - 1), *history = text_format("%s/" HISTORY_FILE, public);
    char *assessed = path_join(r->work, stage_name(STAGE_ASSESS));
    report_request request = {assessed, public, r->templates, history, stages_context(r->call).jobs, is_indexed(r)};
    bool ok = tree_copy(before, public, log);
    if (r->next == STAGE_CHARTS)
        ok = ok && extend_history(r, history, log) && report_charts(&request, log);
    else
        ok = ok && report_pages(&request, log);
    free(assessed);
    free(history);
    free(before);
    return ok;
}

static bool is_new(runner *r, const fault *warning)
{
    char *text = fault_in_words(warning);
    json_t *key = stored_string(text);
    bool unseen = !json_object_get(r->warnings, json_string_value(key));
    json_object_set_new(r->warnings, json_string_value(key), json_true());
    json_decref(key);
    free(text);
    return unseen;
}

/* Every stage would repeat the input's warnings. Errors wait for the end of the command. */
static void pass_on(runner *r, const faults *found)
{
    faults now = {0}, *to = found->errors > 0 ? r->call->log : &now;
    for (int i = 0; i < found->count; i++) {
        const fault *f = &found->items[i];
        if (f->is_error && found->code == EXIT_NO_PLAN && signals_received())
            fail_with(to, found->code, NOWHERE,
                      "the run was cut short, by hand or at its time limit, before it had a plan");
        else if (f->is_error)
            fail_with(to, found->code, (origin){f->file, f->line}, "%s", f->text);
        else if (is_new(r, f))
            caution(to, (origin){f->file, f->line}, "%s", f->text);
    }
    faults_print(&now, stderr);
    faults_free(&now);
}

static double time_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + round(1e-6 * (double)now.tv_nsec) / 1e3;
}

static bool run_next_stage(runner *r)
{
    faults found = {0};
    stage_record *record = &r->records[r->next];
    char *own = text_format("%s/%s", r->work, stage_name(r->next)), *public = public_folder(r, r->next);
    record->time = time_now();
    progress_begin(r->line, stage_name(r->next));
    bool ok = folder_create(r->next < STAGE_ASSESS ? own : public, &found);
    if (ok)
        ok = r->next < STAGE_CHARTS ? run_model_stage(r, public, record, &found) : run_shared_stage(r, public, &found);
    progress_end(r->line);
    pass_on(r, &found);
    record->seconds = wall_clock() - r->lap;
    r->lap += record->seconds;
    ok = ok && (r->next != STAGE_ASSESS ||
                summary_sign(r->summary, describe_run(r), list_cautions(r), public, r->work, r->call->log));
    ok = ok && found.errors == 0 && record_save(r->work, r->next, &r->wanted, record, r->warnings, r->call->log);
    faults_free(&found);
    free(public);
    free(own);
    return ok;
}

static char *edition_of(const runner *r)
{
    return text_format("%s %.3f", r->wanted.stages[STAGE_REPORT].hex, r->records[STAGE_REPORT].time);
}

static bool is_published(const runner *r)
{
    if (!r->keep || !r->out || r->next < STAGE_NONE)
        return false;
    outcome last = outcome_load(r->keep);
    char *edition = edition_of(r);
    bool ok = (last.state == OUTCOME_DONE || last.state == OUTCOME_CUT_SHORT) && publish_is_current(r->out, edition);
    free(edition);
    free(last.reason);
    return ok;
}

static void note(const runner *r, outcome_state state)
{
    if (r->keep)
        outcome_save(r->keep, state, r->next, r->call->log);
}

static bool may_replace(const runner *r, const char *fresh)
{
    bool may = true;
    for (const model_kind *const *kind = model_kinds; may && *kind; kind++)
        may = !(*kind)->may_replace || (*kind)->may_replace(r->call->options, r->out, fresh, r->call->log);
    return may;
}

/* Stages that went on from a report which has since changed are of no more use. */
static bool publish_if_allowed(const runner *r, const char *source, const char *edition)
{
    faults *log = r->call->log;
    int lock = publish_lock(r->out, log);
    bool may = lock >= 0 && may_replace(r, source), ok = may && publish(source, r->out, edition, log);
    publish_unlock(r->out, lock);
    if (lock >= 0 && !may)
        records_discard(r->work, STAGE_CHECK, log);
    return ok;
}

static bool publish_report(const runner *r)
{
    char *fresh = public_folder(r, STAGE_REPORT), *edition = edition_of(r);
    note(r, OUTCOME_RUNNING);
    char *source = use_carry_over(r->call, fresh, r->out, r->work, is_indexed(r));
    bool ok = r->call->log->errors == 0 && publish_if_allowed(r, source, edition);
    note(r, !ok ? OUTCOME_FAILED : was_cut_short(r) ? OUTCOME_CUT_SHORT : OUTCOME_DONE);
    if (ok && was_cut_short(r))
        caution(r->call->log, NOWHERE, "the run was cut short; the report holds the best plans found until then");
    free(edition);
    free(source);
    free(fresh);
    return ok;
}

/* Its clock counts the current stages too, as --seconds does, so it runs on from one call by make to the next. */
static progress *progress_so_far(const runner *r)
{
    double start = r->lap;
    for (stage which = STAGE_CHECK; which < r->next; which++)
        start -= r->records[which].seconds;
    return option_flag(r->call->options, "quiet") ? NULL : progress_create(stderr, start);
}

static bool advance(runner *r, stage last)
{
    r->next = records_load(r->work, &r->wanted, r->records, r->warnings);
    if (r->next > last || is_published(r))
        return true;
    signals_catch();
    r->line = progress_so_far(r);
    note(r, OUTCOME_RUNNING);
    bool ok = records_discard(r->work, r->next, r->call->log);
    while (ok && r->next < STAGE_NONE && r->next <= last) {
        note(r, OUTCOME_RUNNING);
        ok = run_next_stage(r);
        r->next += ok;
        if (signals_received() && r->out && r->templates) /* make will not call the later stages */
            last = STAGE_NONE;
    }
    if (ok && last == STAGE_NONE)
        return publish_report(r);
    if (!ok && r->keep) { /* on a full disk, this makes room to say so */
        faults ignored = {0};
        records_discard(r->work, r->next, &ignored);
        faults_free(&ignored);
    }
    note(r, ok ? OUTCOME_NONE : OUTCOME_FAILED);
    return ok;
}

bool stages_run(const invocation *call, stage last)
{
    runner r = runner_create(call);
    workspace space = {.lock = -1};
    bool ok = (last < STAGE_REPORT || templates_check(r.templates, call->log)) &&
              (last == STAGE_CHECK || !r.out || publish_check(r.out, call->log));
    double before = wall_clock();
    bool takes_turns = last == STAGE_NONE && r.out && call->model->goes_on && call->model->goes_on(call->options);
    int turn = ok && takes_turns ? publish_await_turn(r.out, call->log) : -1;
    ok = ok && call->log->errors == 0 && (!r.out || may_replace(&r, NULL));
    if (!ok)
        outcome_save_refusal(r.keep, call->log);
    ok = ok && workspace_open(&space, r.keep, last == STAGE_NONE ? r.out : NULL, call->log);
    r.lap += r.keep || turn >= 0 ? wall_clock() - before : 0; /* waiting for another run is no part of this one */
    r.work = space.folder;
    ok = ok && advance(&r, last);
    workspace_close(&space);
    publish_end_turn(r.out, turn);
    runner_free(&r);
    return ok;
}

bool stages_print_current(const invocation *call)
{
    runner r = runner_create(call);
    r.next = records_load(r.keep, &r.wanted, r.records, NULL);
    for (stage which = STAGE_CHECK; which < r.next; which++)
        puts(stage_name(which));
    if (is_published(&r))
        puts("published");
    runner_free(&r);
    return true;
}
