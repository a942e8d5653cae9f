#include "logistics/solve/scheduler.h"

#include <stdlib.h>
#include <time.h>

#include "base/memory.h"

#define REWARD 2            /* times its own weight, after a turn that gained */
#define DECAY 0.4           /* of its weight, after one that did not */
#define LEAST_WEIGHT 0.03   /* of its own: every method gets another chance in a long run */
#define CLEAR_WIN 10        /* times the least gain: the others in the race then fall back */
#define BOUND_GAIN 0.03     /* of the gap: a bound that rises less has not gained */
#define GROWTH 2            /* a growing turn lasts this many times as long as the run has so far */
#define LONG_TURNS_END 0.92 /* of the stage: the short ones then work on what they found */
#define LEAST_RUN 3.5       /* on the meter: a search with few, large decisions often gains after a lull */
#define LEAST_TURN 0.4      /* likewise, unless the stage is very short */
#define LENGTH_PER_TRIP 0.04
#define IDLE_TICK 0.01

typedef struct {
    double weight, used;
    double gain; /* of its turns that overlap */
    int busy, turns;
    bool is_finished;
    bool is_proving; /* its last turn raised a bound */
} method_record;

typedef struct {
    solver_state *c;
    const schedule *plan;
    method_record *records;
    double total, last_plan, race_ends; /* on the meter */
} scheduler;

/* About how long it takes to anneal a plan of this size well. The best so far may be to do nothing. */
static double natural_length(const solver_state *c)
{
    const pooled *best = plans_nominal(&c->pool);
    return best ? 0.1 + LENGTH_PER_TRIP * fmax(best->route.trip_count, c->p->data->demand_count / 4.0) : INFINITY;
}

/* When the search will have converged, unless a better plan is found first. */
static double giving_up_at(const scheduler *s)
{
    double waited = (1 + s->plan->patience) * fmax(LEAST_RUN, s->last_plan);
    return s->c->job.uses_all_time ? INFINITY : fmax(natural_length(s->c), waited);
}

/* While a racer's first turn is under way, or a turn that one may be waiting for. */
static bool race_is_open(const scheduler *s)
{
    bool is_open = false;
    for (int i = 0; i < s->plan->method_count; i++) {
        const search_method *m = &s->plan->methods[i];
        is_open |= (m->pace == PACE_RACING || m->share >= 1) && s->records[i].busy && !s->records[i].turns;
    }
    return is_open;
}

/* A racer's first turn is short if one that the table prefers is in the race. */
static bool is_on_trial(const scheduler *s, const search_method *m)
{
    bool has_rival = false;
    for (int i = 0; i < m - s->plan->methods; i++)
        has_rival |= s->plan->methods[i].pace == PACE_RACING && s->records[i].used > 0;
    return has_rival && m->pace == PACE_RACING && s->records[m - s->plan->methods].used == 0;
}

/* 0 if no turn fits. A growing turn takes all that is left once a longer one would not fit after it. */
static double turn_length(const scheduler *s, const search_method *m, double now)
{
    double enough = m->uses & USES_HEURISTICS ? natural_length(s->c) : giving_up_at(s);
    bool is_brief = m->pace == PACE_STEADY && s->records[m - s->plan->methods].used == 0;
    double first = fmax(m->share * s->total, is_brief ? 0 : fmin(LEAST_TURN, s->total / 4));
    first = m->share >= 1 ? first : fmin(first, enough);
    if (m->pace < PACE_GROWING || is_on_trial(s, m))
        return fmin(first, s->total - now);
    double left = LONG_TURNS_END * s->total - now, length = fmax(first, fmin(GROWTH * now, fmax(LEAST_RUN, enough)));
    if (left < first / 2)
        return 0;
    double turns_ahead = length < GROWTH * now ? 1.5 : left < enough ? 2 * (1 + GROWTH) : 1 + GROWTH;
    bool is_last = GROWTH * now > first && left < turns_ahead * length && !(m->pace == PACE_RACING && race_is_open(s));
    return is_last ? left : fmin(left, length);
}

static bool is_ready(const scheduler *s, int index, double now)
{
    const search_method *m = &s->plan->methods[index];
    const method_record *record = &s->records[index];
    const job *j = &s->c->job;
    int allowed = USES_HEURISTICS * j->use_heuristics | USES_CBC * j->use_cbc | USES_CUTS * j->use_cuts;
    bool has_given_up = now + LEAST_TURN >= giving_up_at(s) && record->used > 0 && !record->is_proving;
    bool waits = (m->pace != PACE_RACING && record->busy) ||
                 (m->pace == PACE_FINAL && s->race_ends > now + 2 * m->share * s->total);
    return !(m->uses & ~allowed) && !job_leaves_out(j, m->name) && !record->is_finished && !has_given_up && !waits &&
           (!m->applies || m->applies(s->c, s->plan->context));
}

/* Each has a first turn, in the order of the table. Returns -1 if none is ready. */
static int most_promising(const scheduler *s, double now, pace least_pace)
{
    int best = -1;
    double least = INFINITY;
    for (int i = 0; i < s->plan->method_count; i++) {
        const method_record *record = &s->records[i];
        const search_method *m = &s->plan->methods[i];
        double length = m->pace >= least_pace && is_ready(s, i, now) ? turn_length(s, m, now) : 0;
        double served = record->used > 0 ? (record->used + length) / record->weight : 0;
        if (length > 0 && served < least) {
            least = served;
            best = i;
        }
    }
    return best;
}

static int count_busy(const scheduler *s, pace most_pace)
{
    int busy = 0;
    for (int i = 0; i < s->plan->method_count; i++)
        busy += s->plan->methods[i].pace <= most_pace ? s->records[i].busy : 0;
    return busy;
}

/* Short turns look cheap, but each one shortens a long turn after it. So they never have all the cores. */
static int choose_method(const scheduler *s, double now)
{
    int others = s->c->job.run->jobs - 1;
    bool must_grow = others > 0 && count_busy(s, PACE_FINAL) == others && s->c->pool.found.count;
    int growing = must_grow ? most_promising(s, now, PACE_GROWING) : -1;
    return growing >= 0 ? growing : most_promising(s, now, PACE_STEADY);
}

static void judge_turn(scheduler *s, const worker *w, int index, double now)
{
    const search_method *methods = s->plan->methods;
    method_record *record = &s->records[index];
    double gap = w->before.value - w->before.bound + w->gain.bound, gain = record->gain += w->gain.value;
    bool has_found = gain > w->before.least_gain;
    record->is_proving = (w->gain.bound > 0 && isinf(gap)) || fmax(w->gain.bound, w->ground) > BOUND_GAIN * gap;
    record->gain = record->busy ? gain : 0;
    if (has_found || record->is_proving)
        record->weight = REWARD * methods[index].weight;
    else if (!record->busy)
        record->weight = fmax(LEAST_WEIGHT * methods[index].weight, DECAY * record->weight);
    bool wins = methods[index].pace == PACE_RACING && w->gain.value > CLEAR_WIN * w->before.least_gain;
    for (int i = 0; wins && i < s->plan->method_count; i++)
        if (i != index && methods[i].pace == PACE_RACING && s->records[i].used > 0)
            s->records[i].weight = fmin(s->records[i].weight, DECAY * methods[i].weight);
    s->last_plan = has_found ? now : s->last_plan;
}

/* Starts and ends under the lock. */
static void take_turn(scheduler *s, worker *w, int index, meter *limit)
{
    const search_method *m = &s->plan->methods[index];
    method_record *record = &s->records[index];
    double length = turn_length(s, m, meter_used(limit));
    meter slice = meter_slice(limit, length);
    s->race_ends = m->pace == PACE_RACING ? fmax(s->race_ends, meter_used(limit) + length) : s->race_ends;
    record->busy++;
    record->used += length;
    w->method = m->name;
    w->is_cbc = m->uses & USES_CBC;
    w->prefers_tours = state_prefers_tours(s->c);
    worker_unlock(w);
    w->gain = (standing){0};
    w->ground = 0;
    bool is_finished = m->turn(w, &slice);
    meter_charge(&slice, IDLE_TICK * length); /* so that even a turn that does nothing brings the end nearer */
    worker_lock(w);
    *limit = worker_meter(w);
    record->busy--;
    record->turns++;
    record->used += meter_used(&slice) - length;
    record->is_finished |= is_finished;
    s->race_ends = count_busy(s, PACE_RACING) > count_busy(s, PACE_GROWING) ? s->race_ends : 0;
    judge_turn(s, w, index, meter_used(limit));
}

static void wait_for_work(worker *w, meter *limit)
{
    worker_unlock(w);
    meter_charge(limit, IDLE_TICK);
    if (!limit->counts_work)
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * IDLE_TICK)}, NULL);
    worker_lock(w);
}

static void work(worker *w, void *shared)
{
    scheduler *s = shared;
    w->context = s->plan->context;
    for (meter limit = worker_meter(w); !worker_is_called_off(w) && !meter_expired(&limit);) {
        int chosen = choose_method(s, meter_used(&limit));
        if (s->plan->is_settled(s->c, s->plan->context) || (chosen < 0 && !count_busy(s, PACE_RACING)))
            worker_call_off(w);
        else if (chosen >= 0)
            take_turn(s, w, chosen, &limit);
        else
            wait_for_work(w, &limit);
    }
}

bool schedule_run(solver_state *c, const schedule *plan, meter *limit)
{
    scheduler s = {c, plan, NEW(method_record, plan->method_count), .total = meter_left(limit)};
    for (int i = 0; i < plan->method_count; i++)
        s.records[i].weight = plan->methods[i].weight;
    workers_run(c, plan->stands, work, &s, limit);
    free(s.records);
    return s.last_plan > s.total / 2 && !plan->is_settled(c, plan->context);
}
