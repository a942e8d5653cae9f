/* A measure does not care which feature is which, so a cut on one tuple holds for every tuple. Sums of the k largest
 * say that in few rows (Ogryczak and Tamir), and spare the loop from meeting the tuples one by one. */
#include "common/epigraph.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/sorted.h"

static const double NO_DROP = 1e-14; /* between two weights that differ only by rounding */

static int find_named(const void *id, const void *named)
{
    feature_id a = *(const feature_id *)id, b = ((const named_feature *)named)->id;
    return (a > b) - (a < b);
}

static int place_for(const epigraph *e, feature_id id)
{
    return sorted_place(&id, e->named, e->named_count, sizeof *e->named, find_named);
}

int epigraph_find(const epigraph *e, feature_id id)
{
    int place = place_for(e, id);
    return place < e->named_count && e->named[place].id == id ? place : -1;
}

static void join_level(sparse_model *model, const level *l, int q)
{
    int excess = sparse_add_column(model, 0, INFINITY, 0, false), row = sparse_add_row(model, 0, INFINITY);
    sparse_add_entry(model, row, excess, 1);
    sparse_add_entry(model, row, l->threshold, 1);
    sparse_add_entry(model, row, q, -1);
    sparse_add_entry(model, l->row, excess, -1);
}

static int column_of(epigraph *e, sparse_model *model, feature_id id)
{
    int place = place_for(e, id);
    if (place < e->named_count && e->named[place].id == id)
        return e->named[place].column;
    int q = sparse_add_column(model, 0, INFINITY, 0, false);
    RESERVE(e->named, e->named_room, e->named_count + 1);
    memmove(&e->named[place + 1], &e->named[place], (size_t)(e->named_count++ - place) * sizeof *e->named);
    e->named[place] = (named_feature){id, q};
    for (int l = 0; l < e->level_count; l++)
        join_level(model, &e->levels[l], q);
    return q;
}

static double drop_after(const double *weights, int n, int k)
{
    return k > n ? 0 : weights[k - 1] - (k < n ? weights[k] : 0);
}

/* Phi_L >= sum_k weights[k] q_(k), for n weights that do not increase and drop only at levels. */
static void add_ordered_row(const epigraph *e, sparse_model *model, const double *weights, int n)
{
    int row = sparse_add_row(model, 0, INFINITY);
    sparse_add_entry(model, row, e->phi_l, 1);
    for (const level *l = e->levels; l < e->levels + e->level_count; l++)
        if (drop_after(weights, n, l->k) > NO_DROP)
            sparse_add_entry(model, row, l->sum, -drop_after(weights, n, l->k));
}

static void add_level(epigraph *e, sparse_model *model, int k)
{
    level *l = &e->levels[e->level_count++];
    l->k = k;
    l->sum = sparse_add_column(model, 0, INFINITY, 0, false);
    l->threshold = sparse_add_column(model, 0, INFINITY, 0, false);
    l->row = sparse_add_row(model, 0, INFINITY);
    sparse_add_entry(model, l->row, l->sum, 1);
    sparse_add_entry(model, l->row, l->threshold, -k);
}

/* Over a ball the worst z turns with the point, so every rank needs a level. Otherwise one row is the measure. */
static void state_measure(epigraph *e, sparse_model *model, const measure *risk)
{
    int n = risk->count, needed = 0, *ranks = NEW(int, n);
    double *equal = memory_filled(n, 1), *slopes = NEW(double, n);
    measure_tuple(risk, equal, n, slopes);
    for (int k = 1; k <= n; k++)
        if (risk->uncertainty == UNCERTAINTY_BALL || drop_after(slopes, n, k) > NO_DROP)
            ranks[needed++] = k;
    if (needed <= MOST_LEVELS) {
        for (int l = 0; l < needed; l++)
            add_level(e, model, ranks[l]);
        add_ordered_row(e, model, slopes, n);
    }
    free(ranks);
    free(equal);
    free(slopes);
}

static int descending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

static void add_cut(epigraph *e, sparse_model *model, const measure *risk, const cut *c)
{
    for (int i = 0; i < c->count; i++)
        column_of(e, model, c->ids[i]);
    if (e->level_count && risk->uncertainty != UNCERTAINTY_BALL)
        return; /* the measure's own row implies it */
    if (c->count <= e->level_count) {
        double *sorted = COPY(c->weights, c->count);
        qsort(sorted, (size_t)c->count, sizeof *sorted, descending);
        add_ordered_row(e, model, sorted, c->count);
        free(sorted);
        return;
    }
    int row = sparse_add_row(model, 0, INFINITY);
    sparse_add_entry(model, row, e->phi_l, 1);
    for (int i = 0; i < c->count; i++)
        sparse_add_entry(model, row, column_of(e, model, c->ids[i]), -c->weights[i]);
}

void epigraph_load(epigraph *e, sparse_model *model, const measure *risk, const cut_pool *cuts)
{
    int count = cuts ? cut_pool_count(cuts) : 0;
    if (e->loaded == 0 && count > 0 && risk->count > 1)
        state_measure(e, model, risk);
    for (; e->loaded < count; e->loaded++)
        add_cut(e, model, risk, cut_pool_get(cuts, e->loaded));
}

double epigraph_cut_value(const epigraph *e, const cut *c, const double *values)
{
    double sum = 0;
    for (int i = 0; i < c->count; i++)
        sum += c->weights[i] * values[epigraph_find(e, c->ids[i])];
    return sum;
}

void epigraph_append(const sparse_model *from, nlp *to)
{
    int first_column = to->column_count, first_row = to->row_count;
    for (int j = 0; j < from->column_count; j++)
        nlp_add_column(to, from->columns[j].lower, from->columns[j].upper);
    for (int i = 0; i < from->row_count; i++)
        nlp_add_row(to, from->rows[i].lower, from->rows[i].upper);
    for (const sparse_entry *e = from->entries; e < from->entries + from->entry_count; e++)
        nlp_add_linear(to, first_row + e->row, first_column + e->column, e->value);
}

void epigraph_clear(epigraph *e)
{
    free(e->named);
    *e = (epigraph){.phi_l = e->phi_l};
}
