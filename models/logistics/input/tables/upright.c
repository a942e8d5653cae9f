/* Settings that are kept with their names down one column and their values in the next. */
#include <ctype.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "logistics/input/tables/reading.h"

bool upright_is_in(const cell_grid *grid, const csv_request *request)
{
    int periods = layout_column(SETTINGS, "periods"), hours = layout_column(SETTINGS, "period-hours");
    bool is_found = false;
    for (grid_row row = {.grid = grid}; cells_next_row(&row) && row.first->row <= 2 * GRID_ROWS_ABOVE_HEADER;) {
        int required = 0;
        for (const grid_cell *cell = row.first; cell < row.end && cells_text(grid, cell); cell++) {
            int c = csv_column_of(request, cells_text(grid, cell));
            required += c == periods || c == hours;
        }
        if (required > 1)
            return false;
        const char *value = cells_text(grid, cells_at(row, row.first->last_place + 1));
        is_found |= required == 1 && value && isdigit((unsigned char)*value);
    }
    return is_found;
}

static const grid_cell *value_in(grid_row row)
{
    const grid_cell *value = cells_at(row, row.first->last_place + 1);
    return value && !csv_same_heading(cells_text(row.grid, value), "value") ? value : NULL;
}

/* A third column may hold units, or notes. */
static void take_setting(csv_table *t, const csv_request *request, int c, grid_row row)
{
    const char *third = cells_text(row.grid, cells_at(row, value_in(row)->last_place + 1));
    const char *wanted = request->rules[c].unit;
    char *words = csv_unit_words(request, c, cells_text(row.grid, row.first));
    csv_state_unit(t, c, words, third && wanted && csv_is_unit(third, wanted) ? third : NULL);
    free(words);
}

csv_table *upright_read(const cell_grid *grid, const csv_request *request, faults *log)
{
    const grid_cell *values[MOST_SHEET_COLUMNS] = {NULL};
    int first_row = 0, before = log->count;
    csv_table *t = csv_table_create(grid, request);
    for (grid_row row = {.grid = grid}; cells_next_row(&row);) {
        const char *name = cells_text(grid, row.first);
        int c = value_in(row) ? csv_column_of(request, name) : -1;
        origin at = {grid->path, row.first->row};
        first_row = first_row || !value_in(row) ? first_row : row.first->row;
        if (c >= 0 && values[c]) {
            reject(log, at, "row %ld: \"%s\" is set in row %d already", at.line, excerpt_of(name).text, values[c]->row);
        } else if (c >= 0) {
            values[c] = value_in(row);
            take_setting(t, request, c, row);
        }
    }
    csv_request alone = *request;
    alone.is_shared = false;
    for (int c = 0; c < request->count; c++)
        if (request->columns[c].required && !values[c]) {
            reject(log, (origin){grid->path, 0}, "lacks the setting \"%s\"", request->columns[c].name);
            csv_free(t);
            return NULL;
        }
    csv_add_row(t, grid, first_row, values, log);
    for (grid_row row = {.grid = grid}; cells_next_row(&row);)
        if (value_in(row) && csv_is_unread(request, cells_text(grid, row.first)))
            csv_tell_of_unread(t, &alone, grid, row.first, log);
    csv_end_rows(t, grid, before, log);
    return t;
}
