/* Phi_L and what holds it up: the cuts, and the measure written out. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"
#include "logistics/problem/usage.h"

enum { MOST_LEVELS = 8 }; /* each different weight costs a row per feature */

bool goal_weighs_risk(const mip_goal *g)
{
    bool counts = g->aim.theta > 0 || isfinite(g->aim.cost_cap);
    return isfinite(g->risk_limit) || g->threshold > 0 ||
           (counts && (g->spelt_out || (g->cuts && cut_pool_count(g->cuts) > 0)));
}

/* A weighted sum of the sorted features that never exceeds the measure: its slopes where all features are equal,
 * which are exact except over a ball. Averaging neighbouring weights keeps it below, by Chebyshev's sum inequality. */
static measure linear_part(const measure *m)
{
    measure linear = {.count = m->count, .weights = NEW(double, m->count)};
    double *ones = memory_filled(m->count, 1);
    measure_tuple(m, ones, m->count, linear.weights);
    free(ones);
    int levels = 1;
    for (int k = 1; k < m->count; k++)
        levels += linear.weights[k] < linear.weights[k - 1];
    for (int block = 0; levels > MOST_LEVELS && block < MOST_LEVELS; block++) {
        int from = block * m->count / MOST_LEVELS, until = (block + 1) * m->count / MOST_LEVELS;
        double sum = 0;
        for (int k = from; k < until; k++)
            sum += linear.weights[k];
        for (int k = from; k < until; k++)
            linear.weights[k] = sum / (until - from);
    }
    return linear;
}

static double excess_of(const problem *p, const routing *r, double threshold)
{
    features at = {0};
    routing_expose(p, r, &at);
    double excess = 0;
    for (int i = 0; i < at.count; i++)
        excess += fmax(0, at.items[i].value - threshold);
    features_free(&at);
    return excess;
}

double goal_phi_l(const problem *p, const mip_goal *g, const routing *r)
{
    if (g->threshold > 0)
        return excess_of(p, r, g->threshold);
    if (!g->spelt_out && !g->cuts)
        return 0;
    features at = {0};
    routing_expose(p, r, &at);
    double phi_l = 0, *values = usage_of(p, &p->features, r);
    if (g->spelt_out) {
        measure linear = linear_part(g->risk);
        phi_l = measure_value(&linear, &at);
        measure_free(&linear);
    }
    for (int i = 0; g->cuts && i < cut_pool_count(g->cuts); i++) {
        const cut *c = cut_pool_get(g->cuts, i);
        double sum = 0;
        for (int j = 0; j < c->count; j++)
            sum += c->weights[j] * values[c->ids[j]];
        phi_l = fmax(phi_l, sum);
    }
    free(values);
    features_free(&at);
    return phi_l;
}

void risk_begin(builder *b)
{
    const mip_goal *g = b->wanted;
    b->feature_limit = isfinite(g->risk_limit) ? measure_feature_limit(g->risk, g->risk_limit) : INFINITY;
    b->threshold = g->threshold > 0 ? g->threshold : INFINITY;
    if (!goal_weighs_risk(g))
        return;
    b->features = rows_create(b, &b->p->features);
    if (g->threshold > 0)
        b->excess = NEW(int, b->p->features.size);
    else
        b->f->phi_l = builder_column(b, COLUMN_OTHER, -1, g->risk_limit, 0);
}

/* Turns a feature's row into  feature <= factor x column. */
static void bound_feature(builder *b, int id, int column, double factor)
{
    int row = rows_find(b, &b->features, id);
    b->f->model.rows[row].upper = -b->features.held[id];
    sparse_add_entry(&b->f->model, row, column, -factor);
}

/* A column that is at least the feature. `columns` holds column + 1 for those made so far. */
static int feature_column(builder *b, int *columns, int id)
{
    if (columns[id] == 0) {
        columns[id] = 1 + builder_column(b, COLUMN_OTHER, id, b->feature_limit, 0);
        bound_feature(b, id, columns[id] - 1, 1);
    }
    return columns[id] - 1;
}

static void add_cut(builder *b, const cut *c, int *columns)
{
    sparse_model *m = &b->f->model;
    int row = sparse_add_row(m, -INFINITY, 0);
    sparse_add_entry(m, row, b->f->phi_l, -1);
    for (int j = 0; j < c->count; j++) {
        int id = (int)c->ids[j];
        if (b->features.row[id])
            sparse_add_entry(m, row, feature_column(b, columns, id), c->weights[j]);
        else
            m->rows[row].upper -= c->weights[j] * b->features.held[id];
    }
}

/* Makes a row  feature <= 0  for the caller to add to: the feature's own, unless that is or will be in other use. */
static int row_over_feature(builder *b, int *columns, int id, bool only_use)
{
    sparse_model *m = &b->f->model;
    if (only_use && !columns[id]) {
        int row = rows_find(b, &b->features, id);
        m->rows[row].upper = -b->features.held[id];
        return row;
    }
    int column = feature_column(b, columns, id), row = sparse_add_row(m, -INFINITY, 0);
    sparse_add_entry(m, row, column, 1);
    return row;
}

static void spell_out_maximum(builder *b, double weight, int *columns)
{
    sparse_model *m = &b->f->model;
    for (int id = 0; id < b->p->features.size; id++)
        if (b->features.row[id])
            sparse_add_entry(m, row_over_feature(b, columns, id, true), b->f->phi_l, -1 / weight);
        else if (b->features.held[id] > 0)
            m->columns[b->f->phi_l].lower = fmax(m->columns[b->f->phi_l].lower, weight * b->features.held[id]);
}

/* The sum of the K largest is the least  K t + sum of (feature - t)+.  The measure adds those sums up, each times
 * the step by which its weights fall after the K-th. The group's features are first, first + stride, ... */
static void spell_out_group(builder *b, const measure *linear, int first, int stride, int *columns)
{
    sparse_model *m = &b->f->model;
    bool one_level = linear->weights[0] == linear->weights[linear->count - 1];
    int total = sparse_add_row(m, -INFINITY, 0);
    sparse_add_entry(m, total, b->f->phi_l, -1);
    for (int k = 1; k <= linear->count; k++) {
        double step = linear->weights[k - 1] - (k < linear->count ? linear->weights[k] : 0);
        if (step <= 0)
            continue;
        int threshold = builder_column(b, COLUMN_OTHER, -1, INFINITY, 0);
        sparse_add_entry(m, total, threshold, step * k);
        const series *last = NULL;
        for (int id = first, excess = -1; id < b->p->features.size; id += stride) {
            if (!b->features.row[id] && b->features.held[id] == 0)
                continue;
            int row = row_over_feature(b, columns, id, one_level);
            /* A series of which only the peak counts has one excess. */
            if (!b->p->features.peaks_only || last != sum_series(&b->p->features, id)) {
                excess = builder_column(b, COLUMN_OTHER, id, INFINITY, 0);
                sparse_add_entry(m, total, excess, step);
            }
            last = sum_series(&b->p->features, id);
            sparse_add_entry(m, row, threshold, -1);
            sparse_add_entry(m, row, excess, -1);
        }
    }
}

static void spell_out(builder *b, int *columns)
{
    const problem *p = b->p;
    measure linear = linear_part(b->wanted->risk);
    if (linear.count == 1)
        spell_out_maximum(b, linear.weights[0], columns);
    else if (!p->ranks_by_window)
        spell_out_group(b, &linear, 0, 1, columns);
    else
        for (int start = 0; start < p->points; start++)
            spell_out_group(b, &linear, start, p->points, columns);
    measure_free(&linear);
}

void risk_finish(builder *b)
{
    const mip_goal *g = b->wanted;
    for (int id = 0; b->excess && id < b->p->features.size; id++)
        if (!b->features.row[id] && b->features.held[id] > b->threshold)
            rows_find(b, &b->features, id);
    if (b->f->phi_l < 0)
        return;
    int *columns = NEW(int, b->p->features.size);
    for (int i = 0; g->cuts && i < cut_pool_count(g->cuts); i++)
        add_cut(b, cut_pool_get(g->cuts, i), columns);
    if (g->spelt_out)
        spell_out(b, columns);
    free(columns);
}
