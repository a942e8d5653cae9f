#include "grid/dc.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "grid/point.h"

static const double COST_TOLERANCE = 2e-9; /* relative, over all generators: a tenth of what a cap allows */
static const double IMBALANCE = 1e-4;      /* per unit, over all buses: well above what the LP's tolerance adds up to */
enum { FIRST_TANGENTS = 5 };
enum { LEAST_BUSES_FOR_BARRIER = 3000 }; /* below, the simplex method is as quick */

static double susceptance(const grid_branch *line)
{
    return line->x / (line->r * line->r + line->x * line->x);
}

/* The angle limits become limits on the flow, which saves a row. */
static void add_flow_column(sparse_model *m, const grid_branch *line)
{
    double b = susceptance(line);
    double one = b == 0 ? 0 : b * (line->angle_min - line->dc_shift);
    double other = b == 0 ? 0 : b * (line->angle_max - line->dc_shift);
    sparse_add_column(m, fmax(-line->rating, fmin(one, other)), fmin(line->rating, fmax(one, other)), 0, false);
}

static void add_point_columns(sparse_model *m, const grid *g)
{
    for (int k = 0; k < g->generator_count; k++)
        sparse_add_column(m, g->generators[k].p_min, g->generators[k].p_max, 0, false);
    for (int j = 0; j < g->branch_count; j++)
        add_flow_column(m, &g->branches[j]);
    for (int i = 0; i < g->bus_count; i++) {
        double reach = g->buses[i].reference == i ? 0 : INFINITY;
        sparse_add_column(m, -reach, reach, 0, false);
    }
}

/* Row i balances bus i. Then P = b (theta_from − theta_to − shift) for each branch. */
static void add_network_rows(sparse_model *m, const grid *g)
{
    point_layout in = point_layout_of(g);
    for (int i = 0; i < g->bus_count; i++)
        sparse_add_row(m, g->buses[i].pd + g->buses[i].gs, g->buses[i].pd + g->buses[i].gs);
    for (int k = 0; k < g->generator_count; k++)
        sparse_add_entry(m, g->generators[k].bus, in.power + k, 1);
    for (int j = 0; j < g->branch_count; j++) {
        const grid_branch *line = &g->branches[j];
        double b = susceptance(line);
        sparse_add_entry(m, line->from, in.flow + j, -1);
        sparse_add_entry(m, line->to, in.flow + j, 1);
        /* A branch without reactance carries nothing here, and only its angle limits are left. */
        int row = b == 0 ? sparse_add_row(m, line->angle_min, line->angle_max)
                         : sparse_add_row(m, b * line->dc_shift, b * line->dc_shift);
        sparse_add_entry(m, row, in.angle + line->from, b == 0 ? 1 : b);
        sparse_add_entry(m, row, in.angle + line->to, b == 0 ? -1 : -b);
        if (b != 0)
            sparse_add_entry(m, row, in.flow + j, -1);
    }
}

static cost_line tangent_of_cost(const grid_generator *unit, cost_line line, double p)
{
    return (cost_line){line.slope + 2 * unit->quadratic * p, line.intercept - unit->quadratic * p * p};
}

static void add_cost_row(dc_model *m, int k, cost_line line)
{
    int row = sparse_add_row(&m->base, -INFINITY, -line.intercept);
    sparse_add_entry(&m->base, row, point_layout_of(m->g).power + k, line.slope);
    sparse_add_entry(&m->base, row, m->cost_columns[k], -1);
}

/* `reach` stands in for a limit on power that is absent. */
static void add_cost(dc_model *m, int k, double reach)
{
    const grid_generator *unit = &m->g->generators[k];
    if (unit->quadratic == 0 && unit->line_count == 1) {
        m->cost_columns[k] = -1;
        m->base.columns[point_layout_of(m->g).power + k].cost = unit->lines[0].slope;
        return;
    }
    m->cost_columns[k] = sparse_add_column(&m->base, -INFINITY, INFINITY, 1, false);
    m->quadratic_count += unit->quadratic > 0;
    double high = isfinite(unit->p_max) ? unit->p_max : reach, low = isfinite(unit->p_min) ? unit->p_min : -reach;
    int touches = unit->quadratic > 0 && low < high ? FIRST_TANGENTS : 1;
    for (int i = 0; i < unit->line_count; i++)
        for (int t = 0; t < touches; t++)
            add_cost_row(m, k, tangent_of_cost(unit, unit->lines[i], low + (high - low) * t / (FIRST_TANGENTS - 1)));
}

static int refine_costs(void *self, const double *x, tangent_master *master)
{
    dc_model *m = self;
    int power = point_layout_of(m->g).power, added = 0;
    double allowed = COST_TOLERANCE * fmax(1, fabs(point_running_cost(m->g, x))) / fmax(1, m->quadratic_count);
    for (int k = 0; k < m->g->generator_count; k++) {
        const grid_generator *unit = &m->g->generators[k];
        double p = x[power + k], step = p - m->last_touch[k];
        /* Next to its newest tangent, what is missing is the LP's own tolerance, which no row would mend. */
        if (unit->quadratic == 0 || generator_cost(unit, p) - x[m->cost_columns[k]] <= allowed ||
            unit->quadratic * step * step <= allowed / 4)
            continue;
        cost_line line = tangent_of_cost(unit, unit->lines[0], p);
        sparse_entry terms[] = {{0, power + k, line.slope}, {0, m->cost_columns[k], -1}};
        tangents_require(master, &(affine){line.intercept, terms, LENGTH(terms), LENGTH(terms)});
        m->last_touch[k] = p;
        added++;
    }
    return added;
}

/* r P² >= r (2 Q P − Q²), where Q is the flow at x. */
static void tangent_of_heat(void *self, feature_id id, const double *x, affine *below)
{
    const grid *g = ((const dc_model *)self)->g;
    int column = point_layout_of(g).flow + (int)id;
    below->constant = -branch_heat(&g->branches[id], x[column]);
    affine_add(below, column, 2 * branch_heat(&g->branches[id], 1) * x[column]);
}

static lp_method first_method(const grid *g)
{
    return g->bus_count >= LEAST_BUSES_FOR_BARRIER ? LP_BARRIER : LP_COLD;
}

dc_model *dc_create(const grid *g)
{
    dc_model *m = NEW(dc_model, 1);
    *m = (dc_model){.g = g,
                    .cost_columns = NEW(int, g->generator_count),
                    .last_touch = memory_filled(g->generator_count, INFINITY)};
    add_point_columns(&m->base, g);
    add_network_rows(&m->base, g);
    double all_load = 1;
    for (int i = 0; i < g->bus_count; i++)
        all_load += fabs(g->buses[i].pd + g->buses[i].gs);
    for (int k = 0; k < g->generator_count; k++)
        add_cost(m, k, all_load);
    m->master = tangents_create(&(tangent_problem){.base = &m->base,
                                                   .self = m,
                                                   .tangent = tangent_of_heat,
                                                   .refine = m->quadratic_count ? refine_costs : NULL,
                                                   .first_method = first_method(g)});
    return m;
}

void dc_free(dc_model *m)
{
    if (!m)
        return;
    tangents_free(m->master);
    sparse_free(&m->base);
    free(m->cost_columns);
    free(m->last_touch);
    free(m);
}

bool dc_can_balance(const dc_model *m, faults *log, meter *limit)
{
    const grid *g = m->g;
    sparse_model loose = sparse_elastic(&m->base, g->bus_count);
    lp *elastic = lp_create(&loose);
    sparse_free(&loose);
    bool may = lp_solve(elastic, first_method(g), limit) != LP_OPTIMAL || lp_objective(elastic) <= IMBALANCE;
    if (!may) {
        const double *slack = lp_values(elastic) + m->base.column_count;
        int worst = 0;
        for (int k = 1; k < 2 * g->bus_count; k++)
            worst = slack[k] > slack[worst] ? k : worst;
        const grid_bus *bus = &g->buses[worst / 2];
        fail_with(log, EXIT_IMPOSSIBLE, bus->at,
                  "the model is infeasible: within their ratings and angle limits, the branches leave at least %.6g MW "
                  "out of balance, such as %.6g MW too %s at bus %d; --angle-limit replaces the angle limits",
                  lp_objective(elastic) * g->base_mva, slack[worst] * g->base_mva, worst % 2 ? "much" : "little",
                  bus->id);
    }
    lp_free(elastic);
    return may;
}
