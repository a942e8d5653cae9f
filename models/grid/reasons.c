#include "grid/reasons.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "grid/point.h"
#include "report/figures.h"

static const double TOLERANCE = 1e-5; /* per unit */

typedef struct {
    double load, least, most;
    int buses;
} balance;

/* By the bus that stands for each island. The caller frees. */
static balance *balances(const grid *g, const int *island)
{
    balance *sums = NEW(balance, g->bus_count);
    for (int i = 0; i < g->bus_count; i++) {
        sums[island[i]].load += g->buses[i].pd + g->buses[i].gs;
        sums[island[i]].buses++;
    }
    for (const grid_generator *unit = g->generators; unit < g->generators + g->generator_count; unit++) {
        sums[island[unit->bus]].least += unit->p_min;
        sums[island[unit->bus]].most += unit->p_max;
    }
    return sums;
}

bool check_capacity(const grid *g, faults *log)
{
    int *island = grid_islands(g, -1);
    balance *sums = balances(g, island);
    bool ok = true;
    for (int i = 0; ok && i < g->bus_count; i++) {
        balance b = sums[i];
        bool is_short = b.load > b.most + TOLERANCE, is_whole = b.buses == g->bus_count;
        if (!is_short && b.load >= b.least - TOLERANCE)
            continue;
        char *part = is_whole ? text_copy("the grid") : text_format("the island of bus %d", g->buses[i].id);
        ok = fail_with(log, EXIT_IMPOSSIBLE, is_whole ? (origin){g->path, 0} : g->buses[i].at,
                       "the model is infeasible: %s has a load of %.9g MW, and its generators give at %s %.9g MW", part,
                       b.load * g->base_mva, is_short ? "most" : "least", (is_short ? b.most : b.least) * g->base_mva);
        free(part);
    }
    free(island);
    free(sums);
    return ok;
}

char *explain_heat(const grid *g, const double *x, int branch)
{
    const grid_branch *line = &g->branches[branch];
    double flow = x[point_layout_of(g).flow + branch];
    int sender = flow > 0 ? line->from : line->to, receiver = flow > 0 ? line->to : line->from;
    int *island = grid_islands(g, branch);
    balance *sums = balances(g, island), near = sums[island[sender]], far = sums[island[receiver]];
    bool is_only_link = island[sender] != island[receiver];
    free(island);
    free(sums);
    figure_text power = figure(fabs(flow) * g->base_mva);
    if (is_only_link && fabs(flow) <= far.load - far.most + TOLERANCE)
        return text_format("It is the only link to bus %d and what lies behind it, which needs %s MW more than it can "
                           "generate.",
                           g->buses[receiver].id, power.text);
    if (is_only_link && fabs(flow) <= near.least - near.load + TOLERANCE)
        return text_format("It is the only link from bus %d and what lies behind it, which must generate %s MW more "
                           "than it uses.",
                           g->buses[sender].id, power.text);
    return NULL;
}
