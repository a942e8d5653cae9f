#include "support/toy.h"

#include <assert.h>
#include <math.h>

#include "base/random.h"
#include "solver/lp.h"

enum { MOST_RANKS = 3, LEVELS = 3, SEARCH_STEPS = 56 };
static const double OVERSPENDING = 1e3; /* far above what a unit of cost buys in risk */

toy toy_draw(uint64_t seed, const measure *risk)
{
    rng draw = {seed};
    toy t = {.n = risk->uncertainty == UNCERTAINTY_BALL ? 3 : TOY_MOST_VARIABLES, .risk = risk};
    for (int j = 0; j < t.n; j++) {
        t.cost[j] = 4 + j + rng_unit(&draw);
        for (int i = 0; i < TOY_FEATURES; i++) /* what is cheap is risky */
            t.load[i][j] = i % t.n == j || rng_chance(&draw, 0.25) ? (1 + 9 * rng_unit(&draw)) * 3 / (3 + j) : 0;
    }
    return t;
}

sparse_model toy_model(const toy *t, bool is_integer)
{
    sparse_model m = {0};
    int total = sparse_add_row(&m, TOY_TOTAL, TOY_TOTAL);
    for (int j = 0; j < t->n; j++)
        sparse_add_entry(&m, total, sparse_add_column(&m, 0, TOY_TOTAL, t->cost[j], is_integer), 1);
    return m;
}

static double dot(int n, const double *a, const double *b)
{
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += a[j] * b[j];
    return sum;
}

double toy_feature(const toy *t, int i, const double *x)
{
    return dot(t->n, t->load[i], x);
}

static int power(int base, int exponent)
{
    return (int)lround(pow(base, exponent));
}

/* The digits of `code` are the tuple's features. False if one repeats. */
static bool nth_tuple(int code, int ranks, int *tuple)
{
    unsigned seen = 0;
    for (int k = 0; k < ranks; k++, code /= TOY_FEATURES) {
        tuple[k] = code % TOY_FEATURES;
        if (seen & 1U << tuple[k])
            return false;
        seen |= 1U << tuple[k];
    }
    return true;
}

/* A vertex of a budget set has entries of 0, 1 or the budget's fraction; one of an l1 ball, 0 or the radius. */
static bool nth_vertex(const measure *m, int code, double *z)
{
    const double levels[LEVELS] = {0, m->uncertainty == UNCERTAINTY_L1 ? m->size : 1, fmod(m->size, 1)};
    double sum = 0;
    for (int k = 0; k < m->count; k++, code /= LEVELS)
        sum += z[k] = levels[code % LEVELS];
    return sum <= m->size;
}

static double worst_of_tuple(const measure *m, const double *terms)
{
    double plain = 0, extra = 0, z[MOST_RANKS];
    for (int k = 0; k < m->count; k++)
        plain += terms[k];
    if (m->uncertainty == UNCERTAINTY_BALL)
        return plain + m->size * sqrt(dot(m->count, terms, terms));
    for (int code = m->size > 0 ? power(LEVELS, m->count) - 1 : 0; code > 0; code--)
        if (nth_vertex(m, code, z))
            extra = fmax(extra, dot(m->count, z, terms));
    return plain + extra;
}

cost_risk toy_point(const toy *t, const double *x)
{
    const measure *m = t->risk;
    assert(m->count <= MOST_RANKS);
    double phi[TOY_FEATURES], terms[MOST_RANKS], worst = 0;
    int tuple[MOST_RANKS];
    for (int i = 0; i < TOY_FEATURES; i++)
        phi[i] = toy_feature(t, i, x);
    for (int code = power(TOY_FEATURES, m->count) - 1; code >= 0; code--) {
        if (!nth_tuple(code, m->count, tuple))
            continue;
        for (int k = 0; k < m->count; k++)
            terms[k] = m->weights[k] * phi[tuple[k]];
        worst = fmax(worst, worst_of_tuple(m, terms));
    }
    return (cost_risk){dot(t->n, t->cost, x), worst};
}

/* One unit moves on from the first variable that has any; the rest of them go back to the start. */
bool toy_next(const toy *t, double *x)
{
    int j = 0;
    while (j < t->n && x[j] == 0)
        j++;
    if (j == t->n - 1)
        return false;
    double held = j < t->n ? x[j] - 1 : TOY_TOTAL;
    if (j < t->n) {
        x[j] = 0;
        x[j + 1]++;
    }
    x[0] = held;
    return true;
}

static void add_scenario(const toy *t, const int *tuple, const double *z, sparse_model *m)
{
    int row = sparse_add_row(m, 0, INFINITY);
    sparse_add_entry(m, row, t->n, 1);
    for (int k = 0; k < t->risk->count; k++)
        for (int j = 0; j < t->n; j++)
            sparse_add_entry(m, row, j, -t->risk->weights[k] * (1 + z[k]) * t->load[tuple[k]][j]);
}

static double solve_explicit(const toy *t, goal aim)
{
    sparse_model m = toy_model(t, false);
    int cap = sparse_add_row(&m, -INFINITY, aim.cost_cap), tuple[MOST_RANKS], ranks = t->risk->count;
    sparse_add_column(&m, 0, INFINITY, isfinite(aim.cost_cap) ? 1 : aim.theta, false);
    for (int j = 0; j < t->n; j++) {
        sparse_add_entry(&m, cap, j, t->cost[j]);
        m.columns[j].cost *= !isfinite(aim.cost_cap);
    }
    double z[MOST_RANKS];
    for (int code = 0; code < power(TOY_FEATURES, ranks); code++)
        for (int vertex = 0; vertex < (t->risk->size > 0 ? power(LEVELS, ranks) : 1); vertex++)
            if (nth_tuple(code, ranks, tuple) && nth_vertex(t->risk, vertex, z))
                add_scenario(t, tuple, z, &m);
    lp *whole = lp_create(&m);
    meter limit = meter_for_work(100);
    double optimum = lp_solve(whole, LP_DUAL, &limit) == LP_OPTIMAL ? lp_objective(whole) : NAN;
    lp_free(whole);
    sparse_free(&m);
    return optimum;
}

/* The least value with x[0..j) fixed and `left` units to place. It is convex in x[j]. */
static double search(const toy *t, goal aim, double *x, int j, double left) /* NOLINT(misc-no-recursion) */
{
    if (j == t->n - 1) {
        x[j] = left;
        cost_risk p = toy_point(t, x);
        return isfinite(aim.cost_cap) ? p.risk + OVERSPENDING * fmax(0, p.cost - aim.cost_cap)
                                      : p.cost + aim.theta * p.risk;
    }
    const double golden = (sqrt(5) - 1) / 2;
    double near = 0, far = left, inner = golden * left;
    x[j] = inner;
    double least = search(t, aim, x, j + 1, left - inner);
    for (int step = 0; step < SEARCH_STEPS; step++) {
        double probe = x[j] = near + golden * (inner - near), value = search(t, aim, x, j + 1, left - probe);
        if (value < least) {
            far = inner;
            inner = probe;
            least = value;
        } else {
            near = far;
            far = probe;
        }
    }
    return least;
}

double toy_optimum(const toy *t, goal aim)
{
    double x[TOY_MOST_VARIABLES];
    return t->risk->uncertainty == UNCERTAINTY_BALL ? search(t, aim, x, 0, TOY_TOTAL) : solve_explicit(t, aim);
}
