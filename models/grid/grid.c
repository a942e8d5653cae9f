#include "grid/grid.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

void grid_free(grid *g)
{
    if (!g)
        return;
    for (int k = 0; k < g->generator_count; k++)
        free(g->generators[k].lines);
    free(g->buses);
    free(g->generators);
    free(g->branches);
    free(g->path);
    free(g);
}

static int root_of(int *parent, int bus)
{
    while (parent[bus] != bus)
        bus = parent[bus] = parent[parent[bus]];
    return bus;
}

int *grid_islands(const grid *g, int without)
{
    int *parent = NEW(int, g->bus_count);
    for (int i = 0; i < g->bus_count; i++)
        parent[i] = i;
    for (int j = 0; j < g->branch_count; j++) {
        int from = root_of(parent, g->branches[j].from), to = root_of(parent, g->branches[j].to);
        if (j != without)
            parent[from] = to;
    }
    for (int i = 0; i < g->bus_count; i++)
        parent[i] = root_of(parent, i);
    return parent;
}

void grid_limit_angles(grid *g, double degrees)
{
    for (int j = 0; j < g->branch_count; j++) {
        g->branches[j].angle_max = degrees >= 360 ? INFINITY : degrees * M_PI / 180;
        g->branches[j].angle_min = -g->branches[j].angle_max;
    }
}

double generator_cost(const grid_generator *unit, double p)
{
    double highest = -INFINITY;
    for (int i = 0; i < unit->line_count; i++)
        highest = fmax(highest, unit->lines[i].slope * p + unit->lines[i].intercept);
    return unit->quadratic * p * p + highest;
}

double grid_no_load_cost(const grid *g)
{
    double cost = 0;
    for (int k = 0; k < g->generator_count; k++)
        cost += g->generators[k].no_load;
    return cost;
}

double branch_heat(const grid_branch *line, double p)
{
    return fmax(line->r, 0) * p * p;
}
