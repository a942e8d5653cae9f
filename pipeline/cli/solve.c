#include "cli/solve.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/text.h"
#include "cli/stages.h"
#include "cli/templates.h"
#include "run/outcome.h"
#include "run/workspace.h"
#include "solver/mps_writer.h"

const option general_options[] = {
    {"out", OPTION_TEXT, "DIR", NULL, STAGE_NONE, .help = "where the report and the plans go"},
    {"seconds", OPTION_NUMBER, "N", "60", STAGE_MODEL, "wall-clock time for the whole run, report included", 0.1, 1e7},
    {"work", OPTION_NUMBER, "N", NULL, STAGE_MODEL,
     "limit work instead of time, in units of about a second: the same --seed and --jobs then give the same plans",
     1e-3, 1e7},
    {"stress-seconds", OPTION_NUMBER, "N", NULL, STAGE_STRESS,
     "time for the stress test on top of --seconds, or work on top of --work; 0 leaves it out", 0, 1e7},
    {"seed", OPTION_INTEGER, "N", "1", STAGE_MODEL, .help = "for the random choices"},
    {"jobs", OPTION_INTEGER, "N", NULL, STAGE_NONE, "how many cores to use (default all)", 1, 1024},
    {"keep", OPTION_TEXT, "DIR", NULL, STAGE_NONE,
     .help = "keep the stages' files in DIR, and reuse those that are still current"},
    {"history", OPTION_INTEGER, "N", "60", STAGE_CHARTS, "how many runs the report's history holds", 1, 10000},
    TEMPLATES_OPTION,
    {"no-options-file", OPTION_FLAG, "", NULL, STAGE_NONE, .help = "ignore the options.txt in the dataset's folder"},
    {"quiet", OPTION_FLAG, "", NULL, STAGE_NONE, .help = "print only warnings and errors"},
    {0},
};

const option mps_options[] = {
    {"force", OPTION_FLAG, "", NULL, STAGE_NONE, .help = "replace a file that is in the way"},
    {0},
};

static bool needs(const invocation *call, const char *name, const char *argument)
{
    return option_given(call->options, name) ||
           reject(call->log, NOWHERE, "derisk %s needs --%s %s", call->command, name, argument);
}

static stage stage_named(const char *name)
{
    stage which = STAGE_CHECK;
    while (which < STAGE_NONE && strcmp(stage_name(which), name) != 0)
        which++;
    return which;
}

static void print_verdict(const char *out)
{
    json_t *verdict = json_find("%s/verdict.json", out);
    const char *sentence = json_string_value(json_object_get(json_object_get(verdict, "verdict"), "text"));
    printf("%s%sReport: %s/index.html\n", sentence ? sentence : "", sentence ? "\n" : "", out);
    json_decref(verdict);
}

bool solve_run(const invocation *call)
{
    if (!needs(call, "out", "DIR") || !stages_run(call, STAGE_NONE))
        return false;
    if (!option_flag(call->options, "quiet"))
        print_verdict(option_text(call->options, "out"));
    return true;
}

json_t *solve_for_summary(const invocation *call)
{
    options *set = call->options;
    workspace space = {.lock = -1};
    bool ok = option_given(set, "keep");
    if (!ok && workspace_open(&space, NULL, NULL, call->log)) {
        char *inside = path_join(space.folder, "stages");
        ok = options_set(set, "keep", inside, call->log);
        free(inside);
    }
    json_t *summary = NULL;
    if (ok && stages_run(call, option_given(set, "out") ? STAGE_NONE : STAGE_ASSESS)) {
        char *path = text_format("%s/%s/public/summary.json", option_text(set, "keep"), stage_name(STAGE_ASSESS));
        summary = json_restore(path, call->log);
        free(path);
    }
    workspace_close(&space);
    return summary;
}

bool solve_stage(const invocation *call)
{
    stage last = stage_named(call->command);
    if ((last != STAGE_CHECK && !needs(call, "keep", "DIR")) || !stages_run(call, last))
        return false;
    if (!option_given(call->options, "keep") && !option_flag(call->options, "quiet"))
        printf("%s: no errors\n", call->input);
    return true;
}

bool solve_status(const invocation *call)
{
    return needs(call, "keep", "DIR") && stages_print_current(call);
}

bool solve_write_mps(const invocation *call)
{
    if (!call->model->write_mps)
        return reject(call->log, (origin){call->input, 0}, "a %s model cannot be written as MPS", call->model->name);
    if (!needs(call, "out", "FILE"))
        return false;
    const char *path = option_text(call->options, "out");
    if (!option_flag(call->options, "force") && !mps_may_replace(path))
        return reject(call->log, (origin){path, 0},
                      "is there already, with other content; choose another place, or give --force to replace it");
    meter limit = meter_for_seconds(option_number(call->options, "seconds"));
    stage_context context = stages_context(call);
    context.checksum = "";
    context.meter = &limit;
    return call->model->write_mps(&context, path);
}

void solve_note_refusal(const invocation *call)
{
    if (strcmp(call->command, "run") == 0 || stage_named(call->command) != STAGE_NONE)
        outcome_save_refusal(option_text(call->options, "keep"), call->log);
}
