#include "solver/sparse.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

static const double largest_number = 1e19; /* Clp refuses coefficients from 1e20 on */

int sparse_add_column(sparse_model *m, double lower, double upper, double cost, bool integer)
{
    *APPEND(m->columns, m->column_count, m->column_room) = (sparse_column){lower, upper, cost, integer, NULL};
    return m->column_count - 1;
}

int sparse_add_row(sparse_model *m, double lower, double upper)
{
    *APPEND(m->rows, m->row_count, m->row_room) = (sparse_row){lower, upper, NULL};
    return m->row_count - 1;
}

void sparse_add_entry(sparse_model *m, int row, int column, double value)
{
    assert(row >= 0 && row < m->row_count && column >= 0 && column < m->column_count);
    if (value != 0)
        *APPEND(m->entries, m->entry_count, m->entry_room) = (sparse_entry){row, column, value};
}

void sparse_copy(sparse_model *to, const sparse_model *from)
{
    sparse_free(to);
    *to = *from;
    to->columns = COPY(from->columns, to->column_room = from->column_count);
    to->rows = COPY(from->rows, to->row_room = from->row_count);
    to->entries = COPY(from->entries, to->entry_room = from->entry_count);
    for (int j = 0; j < to->column_count; j++)
        to->columns[j].name = text_copy(from->columns[j].name);
    for (int i = 0; i < to->row_count; i++)
        to->rows[i].name = text_copy(from->rows[i].name);
}

sparse_model sparse_elastic(const sparse_model *m, int rows)
{
    sparse_model copy = {0};
    sparse_copy(&copy, m);
    copy.constant = 0;
    for (int j = 0; j < copy.column_count; j++)
        copy.columns[j].cost = 0;
    for (int k = 0; k < 2 * rows; k++)
        sparse_add_entry(&copy, k / 2, sparse_add_column(&copy, 0, INFINITY, 1, false), k % 2 ? -1 : 1);
    return copy;
}

void sparse_free(sparse_model *m)
{
    for (int j = 0; j < m->column_count; j++)
        free(m->columns[j].name);
    for (int i = 0; i < m->row_count; i++)
        free(m->rows[i].name);
    free(m->columns);
    free(m->rows);
    free(m->entries);
    *m = (sparse_model){0};
}

double sparse_objective(const sparse_model *m, const double *x)
{
    double sum = m->constant;
    for (int j = 0; j < m->column_count; j++)
        sum += m->columns[j].cost * x[j];
    return sum;
}

static double outside(double value, double lower, double upper)
{
    return isfinite(value) ? fmax(lower - value, value - upper) : INFINITY;
}

double sparse_violation(const sparse_model *m, const double *x)
{
    double worst = 0, *activity = NEW(double, m->row_count), *scale = memory_filled(m->row_count, 1);
    for (int j = 0; j < m->column_count; j++) {
        const sparse_column *c = &m->columns[j];
        worst = fmax(worst, outside(x[j], c->lower, c->upper) / fmax(1, fmin(fabs(x[j]), largest_number)));
        if (c->integer)
            worst = fmax(worst, fabs(x[j] - round(x[j])));
    }
    for (int k = 0; k < m->entry_count; k++) {
        sparse_entry e = m->entries[k];
        activity[e.row] += e.value * x[e.column];
        scale[e.row] = fmax(scale[e.row], fabs(e.value * x[e.column]));
    }
    for (int i = 0; i < m->row_count; i++)
        worst = fmax(worst, outside(activity[i], m->rows[i].lower, m->rows[i].upper) / scale[i]);
    free(activity);
    free(scale);
    return worst;
}

static bool sound_bounds(double lower, double upper)
{
    return lower < largest_number && upper > -largest_number;
}

bool sparse_is_sound(const sparse_model *m)
{
    bool sound = true;
    for (int j = 0; j < m->column_count; j++)
        sound &= fabs(m->columns[j].cost) < largest_number && sound_bounds(m->columns[j].lower, m->columns[j].upper);
    for (int i = 0; i < m->row_count; i++)
        sound &= sound_bounds(m->rows[i].lower, m->rows[i].upper);
    for (int k = 0; k < m->entry_count; k++)
        sound &= fabs(m->entries[k].value) < largest_number;
    return sound;
}

static void merge_repeats(sparse_lines *lines, int count, int width)
{
    int *seen_at = NEW(int, width); /* position + 1 */
    int kept = 0;
    for (int i = 0; i < count; i++) {
        int from = lines->start[i];
        lines->start[i] = kept;
        for (int k = from; k < lines->start[i + 1]; k++) {
            int index = lines->index[k];
            if (seen_at[index] > lines->start[i]) {
                lines->value[seen_at[index] - 1] += lines->value[k];
            } else {
                lines->index[kept] = index;
                lines->value[kept] = lines->value[k];
                seen_at[index] = ++kept;
            }
        }
    }
    lines->start[count] = kept;
    free(seen_at);
}

static sparse_lines gather(const sparse_model *m, bool by_row)
{
    int count = by_row ? m->row_count : m->column_count;
    sparse_lines lines = {NEW(int, count + 2), NEW(int, m->entry_count), NEW(double, m->entry_count)};
    for (int k = 0; k < m->entry_count; k++)
        lines.start[(by_row ? m->entries[k].row : m->entries[k].column) + 2]++;
    for (int i = 2; i <= count; i++)
        lines.start[i] += lines.start[i - 1];
    for (int k = 0; k < m->entry_count; k++) {
        sparse_entry e = m->entries[k];
        int at = lines.start[(by_row ? e.row : e.column) + 1]++;
        lines.index[at] = by_row ? e.column : e.row;
        lines.value[at] = e.value;
    }
    merge_repeats(&lines, count, by_row ? m->column_count : m->row_count);
    return lines;
}

sparse_lines sparse_by_column(const sparse_model *m)
{
    return gather(m, false);
}

sparse_lines sparse_by_row(const sparse_model *m)
{
    return gather(m, true);
}

void sparse_lines_free(sparse_lines *lines)
{
    free(lines->start);
    free(lines->index);
    free(lines->value);
    *lines = (sparse_lines){0};
}
