#include "derisk/pool.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double SAME_FIGURE = 1e-9; /* relative, and absolute near 0 */
static const double ROUNDING = 1e-14;   /* relative: what summing in another order does to a figure */

bool is_clearly_below(double figure, double other, double noise)
{
    return figure < other - noise * fabs(other) - SAME_FIGURE;
}

/* A budget caps cash too, so a penalty that is saved buys nothing. */
static cost_risk as_budgeted(const pool_entry *e, const pool_entry *nominal)
{
    return (cost_risk){e->at.cost + fmax(0, nominal->penalty - e->penalty), e->at.risk};
}

static bool matches(const pool_entry *a, const pool_entry *b, const pool_entry *nominal)
{
    return !is_clearly_below(b->at.cost, a->at.cost, SAME_FIGURE) &&
           !is_clearly_below(b->at.risk, a->at.risk, SAME_FIGURE) &&
           !is_clearly_below(as_budgeted(b, nominal).cost, as_budgeted(a, nominal).cost, SAME_FIGURE);
}

/* The unbudgeted costs enter by their difference, so that a huge penalty that both pay hides no saving. */
static bool undercuts(const solution_pool *pool, const pool_entry *e, const pool_entry *nominal)
{
    double extra = e->unbudgeted - nominal->unbudgeted;
    if (fabs(extra) <= ROUNDING * fabs(nominal->unbudgeted))
        extra = 0;
    return is_clearly_below(e->at.cost + extra, nominal->at.cost, pool->rules->cost_noise);
}

static bool stands_in(const solution_pool *pool, const pool_entry *e, const pool_entry *nominal)
{
    return !pool->rules->stands_in || pool->rules->stands_in(pool->context, e->solution, nominal->solution);
}

static bool extends_front(const solution_pool *pool, const pool_entry *e)
{
    for (int i = 0; i < pool->count; i++)
        if (matches(&pool->entries[i], e, pool->entries))
            return false;
    return stands_in(pool, e, pool->entries);
}

static void drop(solution_pool *pool, int i)
{
    pool->rules->release(pool->entries[i].solution);
    for (pool->count--; i < pool->count; i++)
        pool->entries[i] = pool->entries[i + 1];
}

/* Drops the entry that gains least over the next cheaper one. Both ends of the front stay. */
static void thin_out(solution_pool *pool)
{
    int least = 2;
    const pool_entry *e = pool->entries;
    for (int i = 3; i + 1 < pool->count; i++)
        if (e[i].at.risk / e[i - 1].at.risk > e[least].at.risk / e[least - 1].at.risk)
            least = i;
    drop(pool, least);
}

static void insert(solution_pool *pool, pool_entry e, bool is_nominal)
{
    int first = is_nominal ? 0 : 1;
    for (int i = pool->count - 1; i >= first; i--)
        if (matches(&e, &pool->entries[i], is_nominal ? &e : pool->entries) ||
            (is_nominal && !stands_in(pool, &pool->entries[i], &e)))
            drop(pool, i);
    RESERVE(pool->entries, pool->room, pool->count + 1);
    int place = pool->count++;
    for (; place > first && (is_nominal || pool->entries[place - 1].at.cost > e.at.cost); place--)
        pool->entries[place] = pool->entries[place - 1];
    pool->entries[place] = e;
    if (pool->rules->most && pool->count > pool->rules->most)
        thin_out(pool);
}

bool pool_offer(solution_pool *pool, pool_entry offered)
{
    bool is_nominal = pool->count == 0 || undercuts(pool, &offered, pool->entries);
    if (!is_nominal && !extends_front(pool, &offered))
        return false;
    offered.solution = pool->rules->keep(pool->context, offered.solution);
    if (offered.solution)
        insert(pool, offered, is_nominal);
    return offered.solution != NULL;
}

const pool_entry *pool_best(const solution_pool *pool, goal g)
{
    const pool_entry *best = pool->entries;
    for (const pool_entry *e = best + 1; e < pool->entries + pool->count; e++) {
        bool is_affordable = isfinite(goal_value(g, as_budgeted(e, pool->entries)));
        if (is_affordable && is_clearly_below(e->at.risk, best->at.risk, pool->rules->risk_noise) &&
            goal_prefers(g, e->at, best->at))
            best = e;
    }
    return best;
}

void pool_free(solution_pool *pool)
{
    while (pool->count > 0)
        drop(pool, pool->count - 1);
    free(pool->entries);
    *pool = (solution_pool){.rules = pool->rules, .context = pool->context};
}
