#include "grid/grid.h"

#include <math.h>
#include <stdlib.h>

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

double branch_heat(const grid_branch *line, double p)
{
    return fmax(line->r, 0) * p * p;
}
