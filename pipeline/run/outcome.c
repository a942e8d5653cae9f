#include "run/outcome.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/json.h"
#include "base/text.h"
#include "report/stored.h"
#include "run/workspace.h"

#define OUTCOME_FILE "outcome.json"

const char *outcome_state_name(outcome_state state)
{
    static const char *const names[] = {"not-run", "running", "done", "cut-short", "failed", "killed"};
    return names[state];
}

/* The first error, or NULL. */
static char *reason_in(const faults *log)
{
    for (int i = 0; i < log->count; i++) {
        const fault *f = &log->items[i];
        if (!f->is_error)
            continue;
        text_buffer text = {0};
        if (f->file)
            text_add(&text, f->line > 0 ? "%s:%ld: " : "%s: ", f->file, f->line);
        text_add(&text, log->errors > 1 ? "%s (and %d more in the run's output)" : "%s", f->text, log->errors - 1);
        return text_take(&text);
    }
    return NULL;
}

void outcome_save(const char *work, outcome_state state, stage reached, const faults *errors)
{
    char *path = text_format("%s/" OUTCOME_FILE, work), *reason = reason_in(errors);
    json_t *saved = json_pack("{ss si ss so}", "state", outcome_state_name(state), "code", (int)errors->code, "stage",
                              stage_name(reached), "reason", stored_string(reason));
    faults ignored = {0};
    if (state == OUTCOME_NONE || !json_save(saved, path, &ignored))
        unlink(path);
    faults_free(&ignored);
    json_decref(saved);
    free(reason);
    free(path);
}

void outcome_save_refusal(const char *keep, const faults *errors)
{
    if (!keep || workspace_is_in_use(keep))
        return;
    workspace space;
    faults ignored = {0};
    if (workspace_open(&space, keep, NULL, &ignored))
        outcome_save(keep, OUTCOME_FAILED, STAGE_CHECK, errors);
    workspace_close(&space);
    faults_free(&ignored);
}

outcome outcome_load(const char *work)
{
    bool in_use = workspace_is_in_use(work);
    json_t *saved = json_find("%s/" OUTCOME_FILE, work);
    outcome last = {.state = OUTCOME_FAILED,
                    .code = (exit_code)json_figure_at(saved, "code", EXIT_DONE),
                    .reason = text_copy(json_string_value(json_object_get(saved, "reason")))};
    while (last.state > OUTCOME_NONE && strcmp(stored_text(saved, "state"), outcome_state_name(last.state)) != 0)
        last.state--;
    while (last.reached < STAGE_NONE && strcmp(stored_text(saved, "stage"), stage_name(last.reached)) != 0)
        last.reached++;
    if (last.state == OUTCOME_RUNNING && !in_use && !workspace_is_in_use(work))
        last.state = OUTCOME_KILLED;
    json_decref(saved);
    return last;
}
