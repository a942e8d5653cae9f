#include "logistics/solve/scheduler.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "base/memory.h"
#include "base/parallel.h"

#define REWARD 2            /* times its own weight, after a turn that gained */
#define DECAY 0.4           /* of its weight, after one that did not */
#define LEAST_WEIGHT 0.03   /* of its own: every method gets another chance in a long run */
#define CLEAR_WIN 10        /* times the least gain */
#define GROWTH 2            /* a growing turn lasts this many times as long as the run has so far */
#define LONG_TURNS_END 0.92 /* of the meter: the short ones then work on what they found */
#define FIRST_SHARE 0.25    /* of the meter: the most for a first turn, so that a short run tries several methods */
#define ONE_TURN 5          /* with less than so many turns left, a search that ends in a dive takes them as one */
#define BOUND_GAIN 0.03     /* of the gap: a bound that rises less has not gained */
#define LEAST_RUN 3.5       /* on the meter: a search with few, large decisions often gains after a lull */
#define LENGTH_PER_PARCEL 0.04
#define LEAST_PATIENCE 0.1
#define IDLE_TICK 0.01
enum { POLL_NANOSECONDS = 200000 };

typedef struct {
    double weight, used;
    int busy;
    bool finished;
    bool is_proving;   /* its last turn raised a bound */
    double verdict_at; /* when its first turn ends, while that is under way */
    double ends_at;    /* when its last turn ends, likewise */
} method_record;

typedef struct {
    worker own;
    _Atomic double clock; /* its work so far; INFINITY once it has left */
    standing before;      /* when it took the lock */
    standing gain;        /* in this turn */
    double ground;        /* likewise: see worker_gains_ground */
} seat;

struct scheduler {
    solver_state *c;
    const schedule *plan;
    meter whole;
    double total; /* its length */
    method_record *records;
    seat *seats;
    int count;
    pthread_mutex_t lock;
    atomic_bool over;
    double last_plan; /* on the meter */
    double last_work;
};

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
}

static meter meter_of(scheduler *s, int index)
{
    meter own = s->whole;
    own.work = atomic_load(&s->seats[index].clock);
    own.shown = &s->seats[index].clock;
    own.called_off = own.counts_work ? own.called_off : &s->over;
    return own;
}

static bool is_next(scheduler *s, int index)
{
    double own = atomic_load(&s->seats[index].clock);
    for (int i = 0; i < s->count; i++) {
        double other = atomic_load(&s->seats[i].clock);
        if (other < own || (other == own && i < index))
            return false;
    }
    return true;
}

solver_state *worker_lock(worker *w)
{
    scheduler *s = w->shared;
    while (s->whole.counts_work && !is_next(s, w->index))
        pause_briefly();
    pthread_mutex_lock(&s->lock);
    s->seats[w->index].before = s->plan->stands(s->c, s->plan->context);
    return s->c;
}

void worker_unlock(worker *w)
{
    scheduler *s = w->shared;
    seat *own = &s->seats[w->index];
    standing now = s->plan->stands(s->c, s->plan->context);
    own->gain.value += fmax(0, own->before.value + own->before.aside - now.value - now.aside);
    own->gain.bound += now.bound - own->before.bound;
    state_report(s->c);
    pthread_mutex_unlock(&s->lock);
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
    int overworked = c->pool.overworked;
    if (plans_offer(&c->pool, r, w->method->name) && (w->method->uses & USES_CBC))
        effort_note_cbc(&c->done, before, best_so_far(c));
    c->is_overworked |= c->pool.overworked > overworked && hours_bind(c->p, r);
    worker_unlock(w);
}

void worker_gains_ground(worker *w, double rise)
{
    w->shared->seats[w->index].ground = rise;
}

const problem *worker_problem(const worker *w)
{
    return state_problem(w->shared->c);
}

chain *worker_chain(worker *w, bool of_tours)
{
    if (!w->search || w->has_tours != of_tours) {
        chain_free(w->search);
        w->search = state_chain(w->shared->c, of_tours, rng_next(&w->random));
        w->has_tours = of_tours;
    }
    return w->search;
}

scout *worker_scout(worker *w)
{
    const solver_state *c = w->shared->c;
    if (!w->ahead)
        w->ahead = scout_create(state_problem(c), c->held ? &c->job.asked.risk : NULL, rng_next(&w->random));
    return w->ahead;
}

/* About how long it takes to anneal a plan of this size well. */
static double natural_length(const solver_state *c)
{
    return LEAST_PATIENCE + (c->pool.found.count ? LENGTH_PER_PARCEL * plans_nominal(&c->pool)->route.parcel_count : 0);
}

/* When the search will have converged, unless a better plan is found first. */
static double giving_up_at(const scheduler *s)
{
    const solver_state *c = s->c;
    if (c->job.uses_all_time || !c->pool.found.count)
        return INFINITY;
    return fmax(natural_length(c), (1 + s->plan->patience) * fmax(LEAST_RUN, s->last_plan));
}

/* 0 if no turn fits. A growing turn takes all that is left once a longer one would not fit after it, and sooner still
 * where the time is short for the size. */
static double turn_length(const scheduler *s, const search_method *m, double now)
{
    double enough = m->uses & USES_HEURISTICS ? natural_length(s->c) : INFINITY;
    if (m->share > 0)
        return fmin(s->total - now,
                    fmin(m->share * s->total, fmax(1 + m->per_demand * s->c->p->data->demand_count, enough)));
    double left = (m->grows ? LONG_TURNS_END : 1) * s->total - now, for_lps = m->in_lps * s->c->lp_length;
    double length = fmax(isinf(m->length) ? left : fmin(fmin(m->length, enough), FIRST_SHARE * s->total), for_lps);
    if (m->in_lps > 0 && s->records[m - s->plan->methods].used == 0 && left < fmax(length, ONE_TURN * m->length))
        return fmax(0, left);
    if (left < length / 2 && (m->grows || for_lps > 0))
        return 0;
    if (m->grows && now < length / GROWTH) /* too early to tell */
        return fmin(left, length);
    for (int i = 0; m->races && i < s->plan->method_count; i++) /* the race is not decided yet */
        if (s->plan->methods[i].races && s->records[i].verdict_at > now)
            return fmin(left, fmax(length, s->records[i].verdict_at - now));
    length = m->grows ? fmin(GROWTH * now, fmax(length, giving_up_at(s) - now)) : length;
    double turns_ahead = left < 3 * natural_length(s->c) ? 2 * (1 + GROWTH) : 1 + GROWTH;
    return m->grows && left < turns_ahead * length ? left : fmin(left, length);
}

static bool race_goes_on(const scheduler *s, double until)
{
    for (int i = 0; i < s->plan->method_count; i++)
        if (s->plan->methods[i].races && s->records[i].ends_at > until)
            return true;
    return false;
}

static bool is_ready(const scheduler *s, int index, double now)
{
    const search_method *m = &s->plan->methods[index];
    const job *j = &s->c->job;
    if (m->finishes && race_goes_on(s, now + 2 * m->length))
        return false;
    if (now + fmin(m->length, LEAST_RUN) / 2 >= giving_up_at(s) && s->records[index].used > 0 &&
        !s->records[index].is_proving)
        return false;
    int allowed = USES_HEURISTICS * j->use_heuristics | USES_CBC * j->use_cbc | USES_CUTS * j->use_cuts;
    return !(m->uses & ~allowed) && !s->records[index].finished && !(m->alone && s->records[index].busy) &&
           (!m->applies || m->applies(s->c, s->plan->context));
}

/* Each has a first turn, in the order of the table. Returns -1 if none is ready. */
static int most_promising(const scheduler *s, double now, bool must_grow)
{
    int best = -1;
    double least = INFINITY;
    for (int i = 0; i < s->plan->method_count; i++) {
        const method_record *record = &s->records[i];
        const search_method *m = &s->plan->methods[i];
        double length = (m->grows || !must_grow) && is_ready(s, i, now) ? turn_length(s, m, now) : 0;
        double served = record->used > 0 ? (record->used + length) / record->weight : 0;
        if (length > 0 && served < least) {
            least = served;
            best = i;
        }
    }
    return best;
}

/* Short turns look cheap, but each one shortens a long turn after it. So they never have all the cores. */
static int choose_method(const scheduler *s, double now)
{
    int on_short_turns = 0;
    for (int i = 0; i < s->plan->method_count; i++)
        on_short_turns += s->plan->methods[i].grows ? 0 : s->records[i].busy;
    bool is_last_core = s->count > 1 && on_short_turns == s->count - 1 && s->c->pool.found.count;
    int growing = is_last_core ? most_promising(s, now, true) : -1;
    return growing >= 0 ? growing : most_promising(s, now, false);
}

static void judge_turn(scheduler *s, seat *own, int index, double now)
{
    method_record *record = &s->records[index];
    double weight = s->plan->methods[index].weight, gap = own->before.value - own->before.bound + own->gain.bound;
    bool found = own->gain.value > own->before.least_gain;
    bool proved = own->gain.bound > 0 && (isinf(gap) || own->gain.bound > BOUND_GAIN * gap);
    bool catches_up = own->ground > BOUND_GAIN * gap;
    record->weight =
        found || proved || catches_up ? REWARD * weight : fmax(LEAST_WEIGHT * weight, DECAY * record->weight);
    bool wins_clearly = s->plan->methods[index].races && own->gain.value > CLEAR_WIN * own->before.least_gain;
    for (int i = 0; wins_clearly && i < s->plan->method_count; i++)
        if (i != index && s->plan->methods[i].races && s->records[i].used > 0)
            s->records[i].weight = fmin(s->records[i].weight, DECAY * s->plan->methods[i].weight);
    s->last_plan = found ? now : s->last_plan;
    record->is_proving = proved || catches_up;
    s->c->done.search_moves += own->own.search ? (double)chain_count_moves(own->own.search) : 0;
}

/* Starts and ends under the lock. */
static void take_turn(scheduler *s, seat *own, int index)
{
    method_record *record = &s->records[index];
    worker *w = &own->own;
    meter limit = meter_of(s, w->index);
    double length = turn_length(s, w->method = &s->plan->methods[index], meter_used(&limit));
    meter slice = meter_slice(&limit, length);
    w->hours_bind = state_hours_bind(s->c);
    record->busy++;
    if (record->used == 0)
        record->verdict_at = meter_used(&limit) + length;
    record->ends_at = fmax(record->ends_at, meter_used(&limit) + length);
    record->used += length;
    worker_unlock(w);
    own->gain = (standing){0};
    own->ground = 0;
    bool finished = w->method->turn(w, &slice);
    meter_charge(&slice, IDLE_TICK * length); /* so that even a turn that does nothing brings the end nearer */
    worker_lock(w);
    limit = meter_of(s, w->index);
    record->busy--;
    record->verdict_at = 0;
    record->ends_at = record->busy ? record->ends_at : 0;
    record->used += meter_used(&slice) - length;
    record->finished |= finished;
    judge_turn(s, own, index, meter_used(&limit));
}

static bool is_anyone_busy(const scheduler *s)
{
    bool busy = false;
    for (int i = 0; i < s->plan->method_count; i++)
        busy |= s->records[i].busy > 0;
    return busy;
}

static void wait_for_work(worker *w, meter *limit)
{
    worker_unlock(w);
    meter_charge(limit, IDLE_TICK);
    if (!limit->counts_work)
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * IDLE_TICK)}, NULL);
    worker_lock(w);
}

static void work(void *context, int index)
{
    scheduler *s = context;
    seat *own = &s->seats[index];
    worker_lock(&own->own);
    for (meter limit = meter_of(s, index); !atomic_load(&s->over) && !meter_expired(&limit);
         limit = meter_of(s, index)) {
        double now = meter_used(&limit);
        int chosen = choose_method(s, now);
        if (s->plan->is_settled(s->c, s->plan->context) || (chosen < 0 && !is_anyone_busy(s)))
            atomic_store(&s->over, true);
        else if (chosen >= 0)
            take_turn(s, own, chosen);
        else
            wait_for_work(&own->own, &limit);
    }
    s->last_work = fmax(s->last_work, atomic_load(&own->clock));
    atomic_store(&own->clock, INFINITY);
    worker_unlock(&own->own);
    chain_free(own->own.search);
    scout_free(own->own.ahead);
}

bool schedule_run(solver_state *c, const schedule *plan, meter *limit)
{
    const stage_context *run = c->job.run;
    scheduler s = {c,
                   plan,
                   meter_slice(limit, INFINITY),
                   meter_left(limit),
                   NEW(method_record, plan->method_count),
                   NEW(seat, run->jobs),
                   run->jobs,
                   .lock = PTHREAD_MUTEX_INITIALIZER};
    rng seeds = {run->seed + (uint64_t)c->done.search_moves};
    for (int i = 0; i < plan->method_count; i++)
        s.records[i].weight = plan->methods[i].weight;
    for (int i = 0; i < s.count; i++) {
        s.seats[i].own = (worker){i, {rng_next(&seeds)}, plan->context, .shared = &s};
        atomic_init(&s.seats[i].clock, limit->work);
    }
    parallel_for(s.count, s.count, work, &s);
    meter_charge(limit, s.last_work - limit->work);
    bool was_gaining = s.last_plan > s.total / 2 && !plan->is_settled(c, plan->context);
    free(s.records);
    free(s.seats);
    return was_gaining;
}
