/* The input is the files of a plan for data/limits, with form feeds between them. Whatever can be read can be
 * replayed and cut at a point. A valid plan can be explained, and packed in a way that the replay accepts. */
#include <math.h>

#include "fuzz/logistics_fuzz.h"
#include "logistics/explain/explain.h"
#include "logistics/plan/pack.h"
#include "logistics/replan/replan.h"
#include "logistics/replay/replay.h"

static void repack(const dataset *data, const plan *p, faults *log)
{
    plan copy = {0};
    plan_append(&copy, p);
    plan_tidy(&copy);
    plan_pack(data, &copy, &copy, log);
    replay *played = replay_plan(data, &copy, log);
    assert(!played->broken);
    replay_free(played);
    plan_free(&copy);
}

static void examine(dataset *data, plan *p, faults *log)
{
    replay *played = replay_plan(data, p, log);
    assert(isfinite(played->cost));
    reasons found = {0};
    if (!played->broken)
        explain_plan(played, p, (explain_terms){&(meter){.counts_work = true}, .most_gain = INFINITY}, &found);
    if (!played->broken)
        repack(data, p, log);
    reasons_free(&found);
    replay_free(played);
    replan *cut = replan_create(data, p, data->periods / 2, log);
    plan start = cut ? replan_salvage(cut) : (plan){0};
    plan_free(&start);
    replan_free(cut);
    data->frozen = 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static dataset *data;
    faults log = {0};
    if (!data)
        data = dataset_read("data/limits", &log);
    assert(data);
    text_buffer files[PLAN_FILES];
    fuzz_split(bytes, size, files, PLAN_FILES);
    for (int i = LEGS_FILE; i < PLAN_FILES; i++)
        if (files[i].length == 0) {
            free(files[i].bytes);
            files[i].bytes = NULL;
        }
    plan p;
    bool read = plan_parse(data, "plan", files, &p, &log);
    assert(read == (log.errors == 0));
    if (read)
        examine(data, &p, &log);
    faults_free(&log);
    for (int i = 0; i < PLAN_FILES; i++)
        free(files[i].bytes);
    return 0;
}
