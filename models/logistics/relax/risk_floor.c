#include "logistics/relax/risk_floor.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"

#define PROOF_MARGIN 1e-9 /* relative: what rounding may have added to a line */
enum { LEVELS = 256 };

static bool implies(risk_line a, risk_line b)
{
    bool at_limit = a.theta <= b.theta || a.value - a.theta * b.limit >= b.value - b.theta * b.limit;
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

void risk_floor_merge(risk_floor *floor, const risk_floor *more)
{
    for (int i = 0; i < more->count; i++)
        risk_floor_add(floor, more->lines[i]);
}

void risk_floor_free(risk_floor *floor)
{
    free(floor->lines);
    *floor = (risk_floor){0};
}

double risk_floor_at(const risk_floor *floor, double cost)
{
    double bound = 0;
    for (int i = 0; i < floor->count; i++) {
        const risk_line *line = &floor->lines[i];
        double excess = line->value * (1 - PROOF_MARGIN) - cost;
        double risk = excess <= 0 ? 0 : line->theta > 0 ? fmin(line->limit, excess / line->theta) : line->limit;
        bound = isfinite(risk) ? fmax(bound, risk) : bound;
    }
    return bound;
}

/* The bound for plans whose risk is at least `low` and below `high`. */
static double weighted_between(const risk_floor *floor, double theta, double low, double high)
{
    double bound = theta * low;
    for (int i = 0; i < floor->count; i++) {
        const risk_line *line = &floor->lines[i];
        if (line->limit >= high)
            bound = fmax(bound, line->value + (theta - line->theta) * (theta >= line->theta ? low : high));
    }
    return bound;
}

/* Each line holds only up to its limit, so risk is cut into bands, and the weakest band counts. */
double risk_floor_weighted(const risk_floor *floor, double theta)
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
