#include "grid/check.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "grid/point.h"

/* Per unit, or radians: 1 kW on the usual base. Short branches magnify the solvers' errors in angles. */
static const double TOLERANCE = 1e-5;

typedef struct {
    const grid *g;
    point_layout in;
    const double *x;
    double complex *surplus; /* by bus: generation less load and all that leaves */
    char *wrong;
} audit;

static void expect_between(audit *a, const char *what, int number, double value, double least, double most)
{
    if (!a->wrong && !(value >= least - TOLERANCE && value <= most + TOLERANCE))
        a->wrong = text_format("%s %d is %.9g, outside %.9g to %.9g", what, number, value, least, most);
}

static void check_generators(audit *a, bool is_ac)
{
    for (int k = 0; k < a->g->generator_count; k++) {
        const grid_generator *unit = &a->g->generators[k];
        double p = a->x[a->in.power + k], q = is_ac ? a->x[a->in.reactive + k] : 0;
        expect_between(a, "the power of generator", unit->number, p, unit->p_min, unit->p_max);
        if (is_ac)
            expect_between(a, "the reactive power of generator", unit->number, q, unit->q_min, unit->q_max);
        if (is_ac && unit->has_curve)
            expect_between(a, "on its PQ curve, the reactive power of generator", unit->number, q,
                           unit->q_floor.at_zero + unit->q_floor.slope * p,
                           unit->q_ceiling.at_zero + unit->q_ceiling.slope * p);
        a->surplus[unit->bus] += p + q * I;
    }
}

/* The power that enters at each end. An ideal transformer sits at the from end, before the line's pi model. */
static void ac_flows(const audit *a, const grid_branch *line, double across, double complex entering[2])
{
    double complex near = a->x[a->in.voltage + line->from] / line->tap * cexp((across - line->shift) * I);
    double complex far = a->x[a->in.voltage + line->to];
    double complex current = (near - far) / (line->r + line->x * I), shunt = line->charging / 2 * I;
    entering[0] = near * conj(current + shunt * near);
    entering[1] = far * conj(shunt * far - current);
}

static void check_branches(audit *a, bool is_ac)
{
    for (int j = 0; j < a->g->branch_count; j++) {
        const grid_branch *line = &a->g->branches[j];
        double across = a->x[a->in.angle + line->from] - a->x[a->in.angle + line->to];
        double p = -cimag(1 / (line->r + line->x * I)) * (across - line->dc_shift);
        double complex entering[2] = {p, -p};
        if (is_ac) {
            across = remainder(across, 2 * M_PI);
            ac_flows(a, line, across, entering);
        }
        expect_between(a, "the flow on branch", line->number, a->x[a->in.flow + j], creal(entering[0]),
                       creal(entering[0]));
        expect_between(a, "the load of branch", line->number, fmax(cabs(entering[0]), cabs(entering[1])), 0,
                       line->rating);
        expect_between(a, "the angle across branch", line->number, across, line->angle_min, line->angle_max);
        a->surplus[line->from] -= entering[0];
        a->surplus[line->to] -= entering[1];
    }
}

static void check_buses(audit *a, bool is_ac)
{
    for (int i = 0; i < a->g->bus_count; i++) {
        const grid_bus *bus = &a->g->buses[i];
        double v = is_ac ? a->x[a->in.voltage + i] : 1;
        expect_between(a, "the surplus at bus", bus->id, creal(a->surplus[i]) - bus->pd - bus->gs * v * v, 0, 0);
        if (!is_ac)
            continue;
        expect_between(a, "the reactive surplus at bus", bus->id, cimag(a->surplus[i]) - bus->qd + bus->bs * v * v, 0,
                       0);
        expect_between(a, "the voltage at bus", bus->id, v, bus->v_min, bus->v_max);
    }
}

char *check_point(const grid *g, const double *x, bool is_ac)
{
    audit a = {g, point_layout_of(g), x, NEW(double complex, g->bus_count), NULL};
    check_generators(&a, is_ac);
    check_branches(&a, is_ac);
    check_buses(&a, is_ac);
    free(a.surplus);
    return a.wrong;
}
