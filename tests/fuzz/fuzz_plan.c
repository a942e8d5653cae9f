/* The input is the three files of a plan for data/limits, with form feeds between them. Whatever can be read can be
 * replayed and cut at a point, and a valid plan can be explained. */
#include <math.h>

#include "fuzz/logistics_fuzz.h"
#include "logistics/explain/explain.h"
#include "logistics/replan/replan.h"
#include "logistics/replay/replay.h"

static void examine(dataset *data, plan *p, faults *log)
{
    replay *played = replay_plan(data, p, log);
    assert(isfinite(played->cost));
    reasons found = {0};
    if (!played->broken)
        explain_plan(played, p, (explain_terms){&(meter){.counts_work = true}, .most_gain = INFINITY}, &found);
    reasons_free(&found);
    replay_free(played);
    replan *cut = replan_create(data, p, data->periods / 2, log);
    plan *start = cut ? replan_start(cut) : NULL;
    if (start)
        plan_free(start);
    free(start);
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
