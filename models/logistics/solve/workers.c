#include "logistics/solve/workers.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "base/memory.h"
#include "base/parallel.h"

enum { POLL_NANOSECONDS = 200000 };

struct team {
    solver_state *c;
    stands_at stands;
    void (*work)(worker *w, void *shared);
    void *shared;
    meter whole;
    int count;
    worker *workers;
    _Atomic double *clocks; /* each one's work so far; INFINITY once it has left */
    double last_work;
    pthread_mutex_t lock;
    atomic_bool is_over;
};

meter worker_meter(worker *w)
{
    meter own = w->all->whole;
    own.shown = &w->all->clocks[w->index];
    own.work = atomic_load(own.shown);
    own.called_off = own.counts_work ? own.called_off : &w->all->is_over;
    return own;
}

void worker_call_off(worker *w)
{
    atomic_store(&w->all->is_over, true);
}

bool worker_is_called_off(const worker *w)
{
    return atomic_load(&w->all->is_over);
}

static bool is_next(team *all, int index)
{
    double own = atomic_load(&all->clocks[index]);
    for (int i = 0; i < all->count; i++) {
        double other = atomic_load(&all->clocks[i]);
        if (other < own || (other == own && i < index))
            return false;
    }
    return true;
}

solver_state *worker_lock(worker *w)
{
    team *all = w->all;
    while (all->whole.counts_work && !is_next(all, w->index))
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    pthread_mutex_lock(&all->lock);
    w->before = all->stands(all->c);
    return all->c;
}

void worker_unlock(worker *w)
{
    team *all = w->all;
    standing now = all->stands(all->c);
    w->gain.value += fmax(0, w->before.value + w->before.aside - now.value - now.aside);
    w->gain.bound += now.bound - w->before.bound;
    for (int i = 0; i < LENGTH(w->chains); i++)
        all->c->done.search_moves += w->chains[i] ? (double)chain_count_moves(w->chains[i]) : 0;
    state_report(all->c);
    pthread_mutex_unlock(&all->lock);
}

static cost_risk best_so_far(const solver_state *c)
{
    if (c->held)
        return plans_best(&c->pool, state_goal(c))->at;
    return (cost_risk){c->pool.found.count ? plans_nominal(&c->pool)->price.cost : NAN, 0};
}

void worker_found(worker *w, const routing *r)
{
    solver_state *c = worker_lock(w);
    cost_risk before = best_so_far(c);
    if (plans_offer(&c->pool, r, w->method) && w->is_cbc)
        effort_note_cbc(&c->done, before, best_so_far(c));
    worker_unlock(w);
}

const problem *worker_problem(const worker *w)
{
    return state_problem(w->all->c);
}

chain *worker_chain(worker *w, bool of_tours)
{
    if (!w->chains[of_tours])
        w->chains[of_tours] = chain_of_kind(worker_problem(w), of_tours, rng_next(&w->random));
    return w->chains[of_tours];
}

scout *worker_scout(worker *w)
{
    const solver_state *c = w->all->c;
    if (!w->ahead)
        w->ahead = scout_create(state_problem(c), c->held ? &c->job.asked.risk : NULL, rng_next(&w->random));
    return w->ahead;
}

static void run_one(void *context, int index)
{
    team *all = context;
    worker *w = &all->workers[index];
    worker_lock(w);
    all->work(w, all->shared);
    all->last_work = fmax(all->last_work, atomic_exchange(&all->clocks[index], INFINITY));
    worker_unlock(w);
    for (int i = 0; i < LENGTH(w->chains); i++)
        chain_free(w->chains[i]);
    scout_free(w->ahead);
}

void workers_run(solver_state *c, stands_at stands, void (*work)(worker *w, void *shared), void *shared, meter *limit)
{
    int count = c->job.run->jobs;
    team all = {c,
                stands,
                work,
                shared,
                meter_slice(limit, INFINITY),
                count,
                NEW(worker, count),
                NEW(_Atomic double, count),
                .lock = PTHREAD_MUTEX_INITIALIZER};
    rng seeds = {c->job.run->seed + (uint64_t)c->done.search_moves};
    for (int i = 0; i < count; i++) {
        all.workers[i] = (worker){i, {rng_next(&seeds)}, .all = &all};
        atomic_init(&all.clocks[i], limit->work);
    }
    parallel_for(count, count, run_one, &all);
    meter_charge(limit, all.last_work - limit->work);
    FREE_ALL(all.workers, (void *)all.clocks);
}
