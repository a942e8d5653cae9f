/* The loop where risk is harm. A round turns what the strikes have cost so far into prices, looks for the plans that
 * those make cheapest, and strikes the best of them. Harm is no sum of loads, so prices stand in for the paper's cuts,
 * and no bound is proven. */
#include <stdlib.h>

#include "base/parallel.h"
#include "logistics/mip/mip.h"
#include "logistics/plan/retrace.h"
#include "logistics/protect/field.h"
#include "logistics/protect/hedge.h"
#include "logistics/solve/stages.h"

#define STRIKING_SHARE 0.35  /* of the stage */
#define QUICK_SHARE 0.01     /* of the stage: plans that are struck so soon are all struck */
#define FIRST_SCALE 6        /* budgets: what all the prices come to at first, unless they are worth less */
#define LENGTH_PER_TRIP 0.02 /* of a search: more rounds gain more than longer ones */
#define OVERSHOOT 0.5        /* of a budget: every other search starts from a plan that may pass it by so much */
#define LEAST_LENGTH 0.1
#define CBC_LENGTH 2
#define CBC_COLUMNS 1000 /* Cbc solves a model of up to so many sooner than annealing settles */
#define LEAST_GAIN 0.01  /* of the nominal plan's harm */
enum { LEAST_ROUNDS = 2, MOST_TRIES = 7 };

/* Successive searches take these in turn: see harm_prices_learn. */
static const double DETOURING[] = {0.1, 0, 0.3};

/* What a search is for. */
typedef struct {
    double budget; /* NAN where risk has a price */
    foresight known;
    double scale; /* 0 before its first search */
    int turns;
    bool has_fitted, tries_again; /* a plan has kept the budget; until then it has every turn */
    routing nearest;              /* the cheapest that those have found */
} aim;

typedef struct {
    solver_state *c;
    field plans;
    aim *aims; /* the run's own first, which has every other turn */
    int aim_count, aim_room, turns;
    int other; /* of the other aims, the last that had a turn */
    bool by_cbc;
    hedge *hedges; /* of the round, one for each core */
    meter *limits;
} protector;

static void add_aim(protector *s, double budget, foresight known)
{
    *APPEND(s->aims, s->aim_count, s->aim_room) = (aim){budget, .known = known};
}

/* For its worst strike, and for any. */
static void add_foresight(protector *s)
{
    const stress_test *test = &s->plans.test;
    for (const stress_event *event = test->events; event < test->events + test->count; event++) {
        const hazard *h = &test->data->hazards[event->index];
        if (event->state != EVENT_TRIED || h->changes || !harms_more(worst_damage(event, s->plans.plans), &(damage){0}))
            continue;
        int worst = worst_damage(event, s->plans.plans)->point;
        add_aim(s, s->aims->budget, (foresight){h, worst, worst + h->periods, false});
        if (event->first < event->last)
            add_aim(s, s->aims->budget, (foresight){h, event->first, event->last + h->periods, false});
    }
}

static void add_traps(protector *s)
{
    const stress_test *test = &s->plans.test;
    for (const stress_event *event = test->events; event < test->events + test->count; event++) {
        const hazard *h = &test->data->hazards[event->index];
        foresight known = {h, event->first, event->last + h->periods, .only_if_trapped = true};
        if (event->state == EVENT_TRIED && some_escape_trap(s->c->p, h) &&
            !keeps_clear(s->c->p, known, &plans_nominal(&s->c->pool)->route))
            add_aim(s, s->aims->budget, known);
    }
}

static void list_aims(protector *s)
{
    const ask *asked = &s->c->job.asked;
    add_aim(s, asked->kind == ASK_BUDGET ? asked->budget : NAN, (foresight){0});
    add_traps(s);
    if (s->by_cbc)
        add_foresight(s);
    for (int i = asked->frontier_count - 1; i >= 0; i--)
        if (asked->frontier[i] != s->aims->budget)
            add_aim(s, asked->frontier[i], (foresight){0});
    if (!s->by_cbc)
        add_foresight(s);
}

static aim *next_aim(protector *s)
{
    if (s->turns++ % 2 == 0 && !s->aims[s->other].tries_again)
        return s->aims;
    if (s->aim_count > 1 && !s->aims[s->other].tries_again)
        s->other = 1 + s->other % (s->aim_count - 1);
    return &s->aims[s->other];
}

/* Keeping out of a trap takes other tours altogether, and a search may need several tries to find some that the budget
 * can pay for. The later a vehicle is trapped, the less it is missed, so each try gives up more of the end. */
static foresight next_try(const aim *own, int points)
{
    foresight known = own->known;
    double share = own->tries_again ? 2 / (2.0 + own->turns) : 1;
    known.until = known.from + (int)ceil(share * (fmin(known.until, points) - known.from));
    return known;
}

static void note_search(aim *own, const hedge *h)
{
    bool fits = false;
    for (const routing *r = h->found; r < h->found + h->count; r++) {
        fits |= budgeted_cost(h->base, r) <= h->cap;
        if (!own->nearest.trip_count || budgeted_cost(h->base, r) < budgeted_cost(h->base, &own->nearest))
            routing_copy(&own->nearest, r);
    }
    if (fits && own->known.only_if_trapped && !own->has_fitted)
        own->known = h->known[0];
    own->has_fitted |= fits;
    own->tries_again = own->known.only_if_trapped && !own->has_fitted && own->turns < MOST_TRIES && !h->by_cbc;
    own->scale = own->tries_again ? 0 : h->scale;
}

/* A start that keeps its vehicles out of a trap goes on doing so. */
static void prepare(protector *s, aim *own, hedge *h)
{
    solver_state *c = s->c;
    const pooled *nominal = plans_nominal(&c->pool);
    *h = (hedge){state_problem(c),
                 c->reduced,
                 harm_prices_learn(&s->plans.test, s->plans.struck, s->plans.struck_count,
                                   DETOURING[own->turns++ % LENGTH(DETOURING)]),
                 NEW(foresight, s->aim_count),
                 0,
                 nominal->at.cost,
                 isnan(own->budget) ? INFINITY : state_budget_goal(c, own->budget).cost_cap,
                 own->scale,
                 s->by_cbc,
                 state_prefers_tours(c),
                 .seed = c->job.run->seed + (uint64_t)(HEDGE_STEPS * s->turns)};
    double harm = priced_harm(h->base, c->reduced, &h->prices, &nominal->route);
    if (isnan(own->budget))
        h->scale = state_goal(c).theta;
    else if (own->scale == 0)
        h->scale = fmin(1, FIRST_SCALE * (h->cap - h->cheapest) / fmax(1e-9, harm));
    if (c->job.replan && s->turns == 1) /* it has the protection that was paid for */
        h->start = routing_of_rows(c->reduced, c->p, &c->job.given->rows, NULL);
    else if (own->tries_again && own->nearest.trip_count)
        routing_copy(&h->start, &own->nearest);
    else
        routing_copy(
            &h->start,
            &plans_safest(&c->pool, (own->turns % 2 || own != s->aims ? 1 : 1 + OVERSHOOT) * own->budget, h->scale)
                 ->route);
    if (own->known.h)
        h->known[h->known_count++] = next_try(own, c->p->points);
    for (const aim *other = s->aims; other < s->aims + s->aim_count; other++)
        if (other != own && other->known.only_if_trapped && keeps_clear(c->p, other->known, &h->start))
            h->known[h->known_count++] = other->known;
}

static void search(void *context, int i)
{
    protector *s = context;
    hedge_run(&s->hedges[i], &s->limits[i]);
}

/* Plans to strike next. */
typedef struct {
    pooled **items;
    int count, room;
} entrants;

static bool is_same(const pooled *a, const pooled *b)
{
    return same_figure(a->score.cost, b->score.cost) && routing_equal(&a->route, &b->route);
}

static bool is_known(const plan_pool *pool, const entrants *next, const pooled *p)
{
    bool known = false;
    for (int i = 0; i < pool->struck_count; i++)
        known |= is_same(pool->struck[i], p);
    for (int i = 0; i < next->count; i++)
        known |= is_same(next->items[i], p);
    return known;
}

static double largest_budget(const ask *asked)
{
    double most = asked->frontier_count ? asked->frontier[asked->frontier_count - 1] : 0;
    return asked->kind == ASK_BUDGET ? fmax(asked->budget, most) : NAN;
}

/* Takes over the plan, which may be NULL. Returns whether it keeps the rules and some budget. */
static bool enter(const solver_state *c, entrants *next, pooled *p)
{
    bool is_fit = p && !broken_terms(&plans_nominal(&c->pool)->score, &p->score, largest_budget(&c->job.asked));
    if (is_fit && !is_known(&c->pool, next, p))
        /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
        *APPEND(next->items, next->count, next->room) = p;
    else
        pooled_free(p);
    return is_fit;
}

/* The least harm by the prices within the cap; past the cap, the least cost. */
static int most_promising(const hedge *h, const bool *is_taken)
{
    int best = -1;
    double least_over = INFINITY, least = INFINITY;
    for (int i = 0; i < h->count; i++) {
        double cost = budgeted_cost(h->base, &h->found[i]), over = fmax(0, cost - h->cap);
        double harm =
            priced_harm(h->base, h->reduced, &h->prices, &h->found[i]) + (isinf(h->cap) ? cost / h->scale : 0);
        if (!is_taken[i] && (over < least_over || (over == least_over && harm < least))) {
            best = i;
            least_over = over;
            least = harm;
        }
    }
    return best;
}

/* Returns the harm that the prices expect of the first plan that it enters. */
static double enter_finds(solver_state *c, const hedge *h, bool takes_all, entrants *next)
{
    bool is_taken[HEDGE_STEPS] = {false};
    double expected = NAN;
    for (int i; (takes_all || isnan(expected)) && (i = most_promising(h, is_taken)) >= 0;) {
        is_taken[i] = true;
        if (enter(c, next, plans_admit(&c->pool, &h->found[i], h->known_count ? "foresight" : "harm prices")) &&
            isnan(expected))
            expected = priced_harm(h->base, h->reduced, &h->prices, &h->found[i]);
    }
    c->done.search_moves += (double)h->moves;
    c->done.cbc_calls += h->cbc_calls;
    return expected;
}

/* A find that is cheaper than the nominal plan takes its place, so that is struck first. */
static void strike_entrants(protector *s, entrants *next, meter *limit)
{
    enter(s->c, next, pooled_copy(plans_nominal(&s->c->pool)));
    field_add(&s->plans, next->items, next->count, limit);
    free((void *)next->items);
}

static void strike_given_plans(protector *s, meter *limit)
{
    solver_state *c = s->c;
    entrants next = {0};
    for (const given_plan *given = c->job.given; given < c->job.given + c->job.given_count; given++) {
        bool is_plan = false;
        routing r = routing_of_rows(c->reduced, c->p, &given->rows, &is_plan);
        enter(c, &next, is_plan ? plans_admit(&c->pool, &r, given->found_by) : NULL);
        routing_free(&r);
    }
    strike_entrants(s, &next, limit);
}

static void note_round(protector *s, double expected, double length)
{
    solver_state *c = s->c;
    const pooled *best = plans_safest(&c->pool, s->aims->budget, state_goal(c).theta);
    trace_add(&c->history, "harm", (trace_round){.cost = best->at.cost, best->score.risk, expected, .seconds = length});
    progress_update(c->job.run->progress, best->score.cost, best->score.risk, 0);
}

static void hold_round(protector *s, double length, bool takes_all, meter *limit)
{
    solver_state *c = s->c;
    int jobs = c->job.run->jobs;
    double began = meter_used(limit), expected = NAN;
    aim **aims = NEW(aim *, jobs);
    if (state_guard_has_moved(c))
        state_guard(c);
    for (int i = 0; i < jobs; i++)
        prepare(s, aims[i] = next_aim(s), &s->hedges[i]);
    for (int i = 0; i < jobs; i++)
        s->limits[i] = meter_slice(limit, length);
    parallel_for(jobs, jobs, search, s);
    entrants next = {0};
    for (int i = 0; i < jobs; i++) {
        meter_join(limit, &s->limits[i]);
        double own = enter_finds(c, &s->hedges[i], takes_all, &next);
        expected = aims[i] == s->aims ? own : expected;
        note_search(aims[i], &s->hedges[i]);
        hedge_free(&s->hedges[i]);
    }
    strike_entrants(s, &next, limit);
    meter_charge(limit, length / 100); /* so that even a round that does nothing brings the end nearer */
    note_round(s, expected, meter_used(limit) - began);
    free((void *)aims);
}

/* Over all budgets, with what had to arrive and is lost. */
static double harm_left(const protector *s)
{
    double sum = 0;
    for (const aim *own = s->aims; own < s->aims + s->aim_count; own++) {
        const score *best = &plans_safest(&s->c->pool, own->budget, state_goal(s->c).theta)->score;
        sum += own->known.h ? 0 : best->risk + best->harm.lost * (1 + best->cost);
    }
    return sum;
}

/* It ends once every aim has had a turn since the last gain. */
static void hold_rounds(protector *s, meter *limit)
{
    solver_state *c = s->c;
    int jobs = c->job.run->jobs, last_gain = 0, patience = 2 * (int)fmax(LENGTH(DETOURING), s->aim_count - 1);
    double total = meter_left(limit), first = harm_left(s), least = first;
    double enough = s->by_cbc ? CBC_LENGTH : LEAST_LENGTH + LENGTH_PER_TRIP * plans_nominal(&c->pool)->route.trip_count;
    for (int round = 0; least > 0 && s->plans.count < MOST_PLANS && !state_has_enough(c); round++) {
        double striking = 1.1 * jobs * field_pace(&s->plans), left = meter_left(limit);
        double rounds = fmax(fmax(1, LEAST_ROUNDS - round), floor(left / (enough + striking)));
        double length = fmin(enough, left / fmin(rounds, fmax(1, floor(left / (2 * striking)))) - striking);
        if (length <= striking / 2 || (s->turns - last_gain >= patience && !c->job.uses_all_time))
            break;
        hold_round(s, length, field_pace(&s->plans) < QUICK_SHARE * total || s->by_cbc, limit);
        last_gain = harm_left(s) < least - LEAST_GAIN * first ? s->turns : last_gain;
        least = fmin(least, harm_left(s));
    }
}

void find_protection(solver_state *c, meter *limit)
{
    int jobs = c->job.run->jobs;
    mip_goal g = mip_least_cost();
    protector *s = NEW(protector, 1);
    *s = (protector){c, .by_cbc = c->job.use_cbc && mip_size(c->p, &g) <= CBC_COLUMNS, .hedges = NEW(hedge, jobs),
                     .limits = NEW(meter, jobs)};
    state_guard(c);
    field_open(&s->plans, &c->pool, LEAST_ROUNDS * jobs, STRIKING_SHARE * meter_left(limit), limit);
    list_aims(s);
    note_round(s, NAN, meter_used(limit));
    strike_given_plans(s, limit);
    hold_rounds(s, limit);
    c->seen = s->plans.test;
    s->plans.test = (stress_test){0};
    field_close(&s->plans);
    for (int i = 0; i < s->aim_count; i++)
        routing_free(&s->aims[i].nearest);
    FREE_ALL(s->aims, s->hedges, s->limits, s);
}
