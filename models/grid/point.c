#include "grid/point.h"

point_layout point_layout_of(const grid *g)
{
    point_layout in = {.power = 0, .flow = g->generator_count};
    in.angle = in.flow + g->branch_count;
    in.reactive = in.angle + g->bus_count;
    in.voltage = in.reactive + g->generator_count;
    in.size = in.voltage + g->bus_count;
    return in;
}

double point_running_cost(const grid *g, const double *x)
{
    const double *power = x + point_layout_of(g).power;
    double cost = 0;
    for (int k = 0; k < g->generator_count; k++)
        cost += generator_cost(&g->generators[k], power[k]);
    return cost;
}

double point_cost(const grid *g, const double *x)
{
    return grid_no_load_cost(g) + point_running_cost(g, x);
}

void point_expose(const grid *g, const double *x, features *at)
{
    const double *flow = x + point_layout_of(g).flow;
    for (int j = 0; j < g->branch_count; j++) {
        double heat = branch_heat(&g->branches[j], flow[j]);
        if (heat > 0)
            features_add(at, j, heat, 0);
    }
}

double point_risk(const grid *g, const double *x, const measure *risk)
{
    features at = {0};
    point_expose(g, x, &at);
    double value = measure_value(risk, &at);
    features_free(&at);
    return value;
}
