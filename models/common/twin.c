#include "common/twin.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

twin twin_create(const sparse_model *base)
{
    twin t = {.relaxed = lp_create(base)};
    sparse_copy(&t.whole, base);
    RESERVE(t.lasts, t.lasts_room, base->row_count + 1);
    for (int i = 0; i < base->row_count; i++)
        t.lasts[i] = true;
    return t;
}

void twin_free(twin *t)
{
    sparse_free(&t->whole);
    lp_free(t->relaxed);
    free(t->lasts);
}

int twin_add_column(twin *t)
{
    lp_add_column(t->relaxed, 0, INFINITY, 0);
    return sparse_add_column(&t->whole, 0, INFINITY, 0, false);
}

int twin_add_row(twin *t, double lower, bool lasts)
{
    int row = lp_add_row(t->relaxed, lower, INFINITY);
    RESERVE(t->lasts, t->lasts_room, row + 1);
    t->lasts[row] = lasts;
    return sparse_add_row(&t->whole, lower, INFINITY);
}

void twin_add_entry(twin *t, int row, int column, double value)
{
    if (value == 0)
        return;
    lp_add_entry(t->relaxed, row, column, value);
    sparse_add_entry(&t->whole, row, column, value);
}

static bool change(double *field, double value)
{
    bool differs = *field != value;
    *field = value;
    return differs;
}

bool twin_set_cost(twin *t, int column, double cost)
{
    lp_set_cost(t->relaxed, column, cost);
    return change(&t->whole.columns[column].cost, cost);
}

bool twin_set_lower(twin *t, int row, double lower)
{
    lp_set_row_bounds(t->relaxed, row, lower, t->whole.rows[row].upper);
    return change(&t->whole.rows[row].lower, lower);
}

bool twin_set_upper(twin *t, int column, double upper)
{
    lp_set_column_bounds(t->relaxed, column, t->whole.columns[column].lower, upper);
    return change(&t->whole.columns[column].upper, upper);
}

static void drop_passing_rows(twin *t)
{
    sparse_model *m = &t->whole;
    int *place = NEW(int, m->row_count), *gone = NEW(int, m->row_count), kept = 0, dropped = 0;
    for (int i = 0; i < m->row_count; i++) {
        place[i] = t->lasts[i] ? kept : -1;
        if (t->lasts[i])
            m->rows[kept++] = m->rows[i];
        else
            gone[dropped++] = i;
    }
    for (int i = 0; i < kept; i++)
        t->lasts[i] = true;
    m->row_count = kept;
    int entries = 0;
    for (int k = 0; k < m->entry_count; k++) {
        sparse_entry e = m->entries[k];
        if (place[e.row] >= 0)
            m->entries[entries++] = (sparse_entry){place[e.row], e.column, e.value};
    }
    m->entry_count = entries;
    if (dropped)
        lp_delete_rows(t->relaxed, gone, dropped);
    free(place);
    free(gone);
}

void twin_cut_back(twin *t, int columns)
{
    drop_passing_rows(t);
    int dropped = t->whole.column_count - columns, *gone = NEW(int, dropped);
    for (int j = 0; j < dropped; j++)
        gone[j] = columns + j;
    if (dropped)
        lp_delete_columns(t->relaxed, gone, dropped);
    t->whole.column_count = columns;
    free(gone);
}
