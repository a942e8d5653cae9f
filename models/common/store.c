#include "common/store.h"

#include <stdlib.h>

#include "base/text.h"

typedef struct {
    study *of;
    stage owner;
} progress_of_study;

static void stash_solution(stash *file, const study *s, solution *one)
{
    STASH(file, one->at.cost);
    STASH(file, one->at.risk);
    stash_numbers(file, &one->x, s->about.size);
}

static void stash_search(stash *file, study *s)
{
    stash_solution(file, s, &s->derisked);
    for (int i = 0; i < s->asked.frontier_count; i++)
        stash_solution(file, s, &s->options[i]);
    STASH(file, s->aim.theta);
    STASH(file, s->aim.cost_cap);
    STASH(file, s->peak_cost);
    STASH(file, s->unsettled);
    STASH(file, s->cut_short);
    STASH(file, s->end);
    STASH(file, s->other_rounds);
    STASH(file, s->loop_seconds);
    trace_stash(file, &s->history);
}

static void stash_study(stash *file, void *thing)
{
    const progress_of_study *p = thing;
    stash_solution(file, p->of, &p->of->nominal);
    STASH(file, p->of->nominal_cut_short);
    STASH(file, p->of->nominal_seconds);
    risk_floor_stash(file, &p->of->floor);
    if (p->owner != STAGE_NOMINAL)
        stash_search(file, p->of);
    if (p->owner == STAGE_CUTS)
        cut_pool_stash(file, p->of->cuts);
}

char *stage_file(const stage_context *run, stage which, const char *file)
{
    return text_format("%s/%s/%s", run->work, stage_name(which), file);
}

bool study_save(const study *s, stage which)
{
    char *path = stage_file(s->run, which, "study.bin");
    bool ok = stash_save(path, stash_study, &(progress_of_study){(study *)s, which}, s->run->log);
    free(path);
    return ok;
}

bool study_load(study *s, stage which)
{
    char *path = stage_file(s->run, which, "study.bin");
    bool ok = stash_load(path, stash_study, &(progress_of_study){s, which}, s->run->log);
    free(path);
    return ok;
}
