#include "logistics/solve/crew.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"

#define LONE_CHORE_SHARE 0.5 /* of a shift, where one worker must also do all the searching */

crew *crew_create(campaign *c)
{
    crew *team = NEW(crew, 1);
    const stage_context *run = c->job.run;
    *team = (crew){.c = c,
                   .p = c->held ? c->held : c->p,
                   .workers = NEW(worker, run->jobs),
                   .count = run->jobs,
                   .random = {run->seed + (uint64_t)c->done.search_moves}};
    for (int i = 0; i < team->count; i++)
        team->workers[i].index = i;
    return team;
}

static void dismiss(worker *w)
{
    chain_free(w->search);
    scout_free(w->ahead);
    w->search = NULL;
    w->ahead = NULL;
}

void crew_free(crew *team)
{
    for (worker *w = team->workers; w < team->workers + team->count; w++) {
        dismiss(w);
        for (int i = 0; i < w->find_room; i++)
            routing_free(&w->finds[i]);
        free(w->finds);
    }
    free(team->workers);
    free(team);
}

void worker_found(worker *w, const routing *r)
{
    routing_copy(APPEND(w->finds, w->find_count, w->find_room), r);
}

static void work(void *context, int index)
{
    crew *team = context;
    worker *w = &team->workers[index];
    const shift *task = &team->now;
    if (index == 0 && task->chore) {
        bool alone = team->count == 1 && task->search;
        meter slice = meter_slice(&w->limit, meter_left(&w->limit) * (alone ? LONE_CHORE_SHARE : 1));
        atomic_store(&team->settled, task->chore(task->context, w, &slice));
        meter_join(&w->limit, &slice);
    }
    if (!task->search || atomic_load(&team->settled))
        return;
    if (!w->search) {
        rng seeds = {team->random.state ^ ((uint64_t)index << 40)};
        w->search = chain_create(team->p, rng_next(&seeds));
        w->ahead = scout_create(team->p, team->c->held ? &team->c->job.asked.risk : NULL, rng_next(&seeds));
    }
    w->limit.called_off = &team->settled;
    task->search(task->context, w, &w->limit);
}

static void collect(crew *team, worker *w, meter *limit)
{
    meter_join(limit, &w->limit);
    for (int i = 0; i < w->find_count; i++)
        plans_offer(&team->c->pool, &w->finds[i]);
    team->c->done.search_moves += w->search ? (double)chain_count_moves(w->search) : 0;
}

bool crew_work(crew *team, shift task, double length, meter *limit)
{
    team->now = task;
    team->now.search = team->c->job.use_heuristics ? task.search : NULL;
    rng_next(&team->random);
    atomic_store(&team->settled, false);
    for (int i = 0; i < team->count; i++) {
        team->workers[i].limit = meter_slice(limit, length);
        team->workers[i].find_count = 0;
    }
    parallel_for(team->now.search ? team->count : 1, team->count, work, team);
    bool settled = atomic_load(&team->settled);
    for (worker *w = team->workers; w < team->workers + team->count; w++) {
        if (w->index == 0 || !settled)
            collect(team, w, limit);
        else /* how far it got depends on timing */
            dismiss(w);
    }
    campaign_report(team->c);
    return settled;
}
