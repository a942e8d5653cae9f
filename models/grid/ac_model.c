#include "grid/ac_model.h"

#include <complex.h>
#include <math.h>

#include "grid/point.h"

/* Adds  weight |V_bus|². */
static void add_square(ac_model *m, int row, int bus, double weight)
{
    nlp_add_product(&m->rows, row, m->e + bus, m->e + bus, weight);
    nlp_add_product(&m->rows, row, m->f + bus, m->f + bus, weight);
}

/* Adds  Re(weight V_near conj(V_far)). */
static void add_coupling(ac_model *m, int row, int near, int far, double complex weight)
{
    nlp_add_product(&m->rows, row, m->e + near, m->e + far, creal(weight));
    nlp_add_product(&m->rows, row, m->f + near, m->f + far, creal(weight));
    nlp_add_product(&m->rows, row, m->f + near, m->e + far, -cimag(weight));
    nlp_add_product(&m->rows, row, m->e + near, m->f + far, cimag(weight));
}

static void add_columns(const grid *g, ac_model *m)
{
    nlp *n = &m->rows;
    m->p = n->column_count;
    for (int k = 0; k < g->generator_count; k++)
        nlp_add_column(n, g->generators[k].p_min, g->generators[k].p_max);
    m->q = n->column_count;
    for (int k = 0; k < g->generator_count; k++)
        nlp_add_column(n, g->generators[k].q_min, g->generators[k].q_max);
    m->cost = n->column_count;
    for (int k = 0; k < g->generator_count; k++)
        if (g->generators[k].line_count > 1)
            nlp_add_column(n, -INFINITY, INFINITY);
    m->e = n->column_count;
    for (int i = 0; i < g->bus_count; i++)
        nlp_add_column(n, g->buses[i].reference == i ? 0 : -INFINITY, INFINITY);
    m->f = n->column_count;
    for (int i = 0; i < g->bus_count; i++)
        nlp_add_column(n, g->buses[i].reference == i ? 0 : -INFINITY, g->buses[i].reference == i ? 0 : INFINITY);
    m->flows = n->column_count;
    for (int j = 0; j < 4 * g->branch_count; j++)
        nlp_add_column(n, -g->branches[j / 4].rating, g->branches[j / 4].rating);
}

/* Rows 2i and 2i + 1 balance the active and reactive power of bus i. */
static void add_buses(const grid *g, ac_model *m)
{
    for (int i = 0; i < g->bus_count; i++) {
        const grid_bus *bus = &g->buses[i];
        add_square(m, nlp_add_row(&m->rows, bus->pd, bus->pd), i, -bus->gs);
        add_square(m, nlp_add_row(&m->rows, bus->qd, bus->qd), i, bus->bs);
    }
    for (int i = 0; i < g->bus_count; i++)
        add_square(m, nlp_add_row(&m->rows, pow(g->buses[i].v_min, 2), pow(g->buses[i].v_max, 2)), i, 1);
}

/* least <= q − slope p <= most */
static void add_capability(ac_model *m, int k, double slope, double least, double most)
{
    int row = nlp_add_row(&m->rows, least, most);
    nlp_add_linear(&m->rows, row, m->q + k, 1);
    nlp_add_linear(&m->rows, row, m->p + k, -slope);
}

static void add_generators(const grid *g, ac_model *m)
{
    for (int k = 0, cost = m->cost; k < g->generator_count; k++) {
        const grid_generator *unit = &g->generators[k];
        nlp_add_linear(&m->rows, 2 * unit->bus, m->p + k, 1);
        nlp_add_linear(&m->rows, 2 * unit->bus + 1, m->q + k, 1);
        if (unit->has_curve) {
            add_capability(m, k, unit->q_floor.slope, unit->q_floor.at_zero, INFINITY);
            add_capability(m, k, unit->q_ceiling.slope, -INFINITY, unit->q_ceiling.at_zero);
        }
        for (int i = 0; unit->line_count > 1 && i < unit->line_count; i++) {
            int row = nlp_add_row(&m->rows, unit->lines[i].intercept, INFINITY);
            nlp_add_linear(&m->rows, row, cost, 1);
            nlp_add_linear(&m->rows, row, m->p + k, -unit->lines[i].slope);
        }
        cost += unit->line_count > 1;
    }
}

/* P + jQ = conj(own) |V_near|² + conj(mutual) V_near conj(V_far),  in the columns `flow` and `flow` + 1. */
static void add_end(ac_model *m, int flow, const int buses[2], double complex own, double complex mutual, double rating)
{
    for (int part = 0; part < 2; part++) {
        double complex pick = part ? -I : 1; /* Re(−jS) is Q */
        int row = nlp_add_row(&m->rows, 0, 0);
        nlp_add_linear(&m->rows, row, flow + part, -1);
        add_square(m, row, buses[0], creal(pick * conj(own)));
        add_coupling(m, row, buses[0], buses[1], pick * conj(mutual));
        nlp_add_linear(&m->rows, 2 * buses[0] + part, flow + part, -1);
    }
    if (isfinite(rating)) {
        int row = nlp_add_row(&m->rows, -INFINITY, rating * rating);
        nlp_add_product(&m->rows, row, flow, flow, 1);
        nlp_add_product(&m->rows, row, flow + 1, flow + 1, 1);
    }
}

/* The most that the angle across a branch can differ from its phase shift while the branch is within its rating. */
static double widest_swing(const grid *g, const grid_branch *line)
{
    double near = g->buses[line->from].v_min / line->tap, far = g->buses[line->to].v_min;
    double current = line->rating / far + fabs(line->charging) / 2 * g->buses[line->to].v_max;
    double half_sine = hypot(line->r, line->x) * current / (2 * sqrt(near * far));
    return half_sine < 1 ? 2 * asin(half_sine) : INFINITY;
}

/* angle <= a  is  Im(V_from conj(V_to) exp(−ja)) <= 0  within a half turn. Most limits follow from the rating, and
 * those beyond a quarter turn are left to the check. */
static void add_angle_limits(const grid *g, ac_model *m, const grid_branch *line)
{
    double swing = widest_swing(g, line);
    if (fabs(line->angle_max) <= M_PI_2 && line->angle_max < line->shift + swing)
        add_coupling(m, nlp_add_row(&m->rows, -INFINITY, 0), line->from, line->to, -I * cexp(-line->angle_max * I));
    if (fabs(line->angle_min) <= M_PI_2 && line->angle_min > line->shift - swing)
        add_coupling(m, nlp_add_row(&m->rows, 0, INFINITY), line->from, line->to, -I * cexp(-line->angle_min * I));
}

static void add_branches(const grid *g, ac_model *m)
{
    for (int j = 0; j < g->branch_count; j++) {
        const grid_branch *line = &g->branches[j];
        double complex series = 1 / (line->r + line->x * I), own = series + line->charging / 2 * I;
        double complex ratio = line->tap * cexp(line->shift * I);
        add_end(m, m->flows + 4 * j, (int[]){line->from, line->to}, own / (line->tap * line->tap),
                -series / conj(ratio), line->rating);
        add_end(m, m->flows + 4 * j + 2, (int[]){line->to, line->from}, own, -series / ratio, line->rating);
        add_angle_limits(g, m, line);
    }
}

ac_model ac_model_of(const grid *g)
{
    ac_model m = {0};
    add_columns(g, &m);
    add_buses(g, &m);
    add_generators(g, &m);
    add_branches(g, &m);
    return m;
}

double ac_add_cost(const grid *g, const ac_model *m, nlp *to, int row, double weight)
{
    for (int k = 0, cost = m->cost; k < g->generator_count; k++) {
        const grid_generator *unit = &g->generators[k];
        nlp_add_product(to, row, m->p + k, m->p + k, weight * unit->quadratic);
        if (unit->line_count > 1)
            nlp_add_linear(to, row, cost++, weight);
        else
            nlp_add_linear(to, row, m->p + k, weight * unit->lines[0].slope);
    }
    return weight * grid_no_load_cost(g);
}

void ac_flat_start(const grid *g, const ac_model *m, double *columns)
{
    for (int j = 0; j < m->rows.column_count; j++) {
        double middle = (m->rows.columns[j].lower + m->rows.columns[j].upper) / 2;
        columns[j] = isfinite(middle) ? middle : 0;
    }
    for (int i = 0; i < g->bus_count; i++)
        columns[m->e + i] = 1;
}

void ac_to_point(const grid *g, const ac_model *m, const double *columns, double *x)
{
    point_layout in = point_layout_of(g);
    for (int k = 0; k < g->generator_count; k++) {
        x[in.power + k] = columns[m->p + k];
        x[in.reactive + k] = columns[m->q + k];
    }
    for (int j = 0; j < g->branch_count; j++)
        x[in.flow + j] = columns[m->flows + 4 * j];
    for (int i = 0; i < g->bus_count; i++) {
        x[in.voltage + i] = hypot(columns[m->e + i], columns[m->f + i]);
        x[in.angle + i] = atan2(columns[m->f + i], columns[m->e + i]);
    }
}
