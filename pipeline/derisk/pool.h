/* The solutions that a run has found, for every model: the nominal one, and the Pareto front of cost and risk. */
#ifndef DERISK_POOL_H
#define DERISK_POOL_H

#include "derisk/loop.h"

typedef struct {
    cost_risk at;      /* its cost is what a budget counts */
    double unbudgeted; /* the rest of its cost, such as the penalty for what is never delivered */
    void *solution;    /* the model's own */
    double penalty;    /* the part of at.cost that is not cash */
} pool_entry;

/* What a model tells the pool about its solutions. Each function gets the pool's context. */
typedef struct {
    /* The pool's own copy, or NULL if the solution fails the model's check. Only called for one worth keeping. */
    void *(*keep)(void *context, const void *solution);
    void (*release)(void *solution);
    /* Whether the solution may be offered in place of that nominal one. NULL if any may. */
    bool (*stands_in)(void *context, const void *solution, const void *nominal);
    double cost_noise, risk_noise; /* relative: a smaller gain is the solvers' tolerance at work */
    int most;                      /* entries, at least 3; 0 for no limit */
} pool_rules;

/* Starts as {rules, context}. entries[0] is the nominal solution: the cheapest, counting all its cost. The others stand
 * in for it, cheapest first, and none of them is matched in both cost and risk by another. */
typedef struct {
    const pool_rules *rules;
    void *context;
    pool_entry *entries;
    int count, room;
} solution_pool;

/* Keeps a copy of the solution if it is worth keeping, and returns whether it was. */
bool pool_offer(solution_pool *pool, pool_entry offered);
/* The best for the goal, and of equally safe ones the cheapest; at worst the nominal. The pool must not be empty. */
const pool_entry *pool_best(const solution_pool *pool, goal g);
/* Whether a figure is below another by more than that relative noise. */
bool is_clearly_below(double figure, double other, double noise);
void pool_free(solution_pool *pool); /* leaves it empty and usable */

#endif
