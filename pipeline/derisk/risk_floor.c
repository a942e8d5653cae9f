#include "derisk/risk_floor.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double PROOF_MARGIN = 1e-9; /* relative: what rounding may have added to a line */
static const double CAP_REACH = 4e-9;    /* relative: a proof under a cap covers this much more, as solvers allow it */
static const double PROVEN_GAP = 1e-6, NO_GAP = 1e-7; /* relative, and absolute: the solvers' own precision */
enum { LEVELS = 256 };

static bool implies(risk_line a, risk_line b)
{
    bool at_limit = a.theta <= b.theta || a.value - b.value >= (a.theta - b.theta) * b.limit;
    return a.limit >= b.limit && a.value >= b.value && at_limit;
}

void risk_floor_add(risk_floor *floor, risk_line line)
{
    int kept = 0;
    for (int i = 0; i < floor->count; i++)
        if (implies(floor->lines[i], line))
            return;
    for (int i = 0; i < floor->count; i++)
        if (!implies(line, floor->lines[i]))
            floor->lines[kept++] = floor->lines[i];
    floor->count = kept;
    *APPEND(floor->lines, floor->count, floor->room) = line;
}

/* Under a cap, the bound says that any solution with less risk costs more than the cap. */
void risk_floor_note(risk_floor *floor, goal g, double bound)
{
    if (!isfinite(bound))
        return;
    if (!isfinite(g.cost_cap))
        risk_floor_add(floor, (risk_line){g.theta, bound, INFINITY});
    else if (bound > 0)
        risk_floor_add(floor, (risk_line){0, g.cost_cap + CAP_REACH * (1 + fabs(g.cost_cap)), bound});
}

void risk_floor_merge(risk_floor *floor, const risk_floor *more)
{
    for (int i = 0; i < more->count; i++)
        risk_floor_add(floor, more->lines[i]);
}

void risk_floor_free(risk_floor *floor)
{
    free(floor->lines);
    *floor = (risk_floor){.least_cost = floor->least_cost};
}

double risk_floor_at(const risk_floor *floor, double cost)
{
    double bound = 0;
    for (int i = 0; i < floor->count; i++) {
        const risk_line *line = &floor->lines[i];
        double excess = line->value - PROOF_MARGIN * fabs(line->value) - cost;
        double risk = excess <= 0 ? 0 : line->theta > 0 ? fmin(line->limit, excess / line->theta) : line->limit;
        bound = isfinite(risk) ? fmax(bound, risk) : bound;
    }
    return bound;
}

/* The bound for solutions whose risk is at least `low` and below `high`. */
static double weighted_between(const risk_floor *floor, double theta, double low, double high)
{
    double bound = floor->least_cost + theta * low;
    for (int i = 0; i < floor->count; i++) {
        const risk_line *line = &floor->lines[i];
        if (line->limit >= high)
            bound = fmax(bound, line->value + (theta - line->theta) * (theta >= line->theta ? low : high));
    }
    return bound;
}

/* Each line holds only up to its limit, so risk is cut into bands, and the weakest band counts. */
static double weighted_bound(const risk_floor *floor, double theta)
{
    double top = 0, bound = INFINITY;
    for (int i = 0; i < floor->count; i++)
        top = isfinite(floor->lines[i].limit) ? fmax(top, floor->lines[i].limit) : top;
    for (double low = 0; isfinite(low);) {
        double high = low < top ? low + top / LEVELS : INFINITY;
        for (int i = 0; i < floor->count; i++)
            high = floor->lines[i].limit > low ? fmin(high, floor->lines[i].limit) : high;
        bound = fmin(bound, weighted_between(floor, theta, low, high));
        low = high;
    }
    return bound;
}

double risk_floor_bound(const risk_floor *floor, goal g)
{
    return isfinite(g.cost_cap) ? risk_floor_at(floor, g.cost_cap) : weighted_bound(floor, g.theta);
}

bool risk_floor_proves(const risk_floor *floor, goal g, cost_risk point)
{
    double value = goal_value(g, point);
    return isfinite(value) && value - risk_floor_bound(floor, g) <= fmax(PROVEN_GAP * fabs(value), NO_GAP);
}

void risk_floor_stash(stash *s, risk_floor *floor)
{
    STASH(s, floor->least_cost);
    STASH_LENGTH(s, floor->lines, floor->count, floor->room);
    for (int i = 0; i < floor->count; i++) {
        STASH(s, floor->lines[i].theta);
        STASH(s, floor->lines[i].value);
        STASH(s, floor->lines[i].limit);
    }
}
