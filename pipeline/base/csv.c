/* A table: rows of cells under the caller's columns, each of which knows where it was typed. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/memory.h"

csv_table *csv_table_create(const cell_grid *grid, const csv_request *request)
{
    csv_table *t = NEW(csv_table, 1);
    *t = (csv_table){.path = text_copy(grid->path),
                     .separator = grid->separator,
                     .columns = request->columns,
                     .rules = COPY(request->rules, request->count),
                     .sources = NEW(csv_source, request->count + request->spread_count),
                     .column_count = request->count,
                     .source_count = request->count + request->spread_count,
                     .key_column = request->spread_count ? request->key_column : -1,
                     .units_place = -1};
    for (int i = 0; i < t->source_count; i++) {
        const csv_spread *spread = i < t->column_count ? NULL : &request->spreads[i - t->column_count];
        int column = spread ? spread->column : i;
        double factor = spread && spread->factor != 0 ? spread->factor : t->rules[column].factor;
        t->sources[i] = (csv_source){.column = column, .place = -1, .factor = factor};
    }
    return t;
}

void csv_request_free(csv_request *request)
{
    for (int c = 0; c < request->count; c++)
        free(request->rules[c].words);
    free(request->spreads);
    path_list_free(&request->passed);
}

void csv_state_unit(csv_table *t, int column, const char *heading, const char *units)
{
    t->sources[column].heading = text_copy(heading);
    t->sources[column].units = text_copy(units);
}

bool csv_needs_cell(const csv_table *t, int column)
{
    const csv_rule *rule = &t->rules[column];
    return t->columns[column].required && !rule->is_optional && !rule->fill.text && column != t->key_column;
}

static void tell_of_no_header(const cell_grid *grid, const csv_request *request, faults *log)
{
    text_buffer names = {0};
    for (int c = 0; c < request->count; c++)
        text_add(&names, "%s%s", c ? ", " : "", request->columns[c].name);
    reject(log, (origin){grid->path, 0}, "%s; one of its first %d rows must name its columns, from: %s",
           grid->count ? "has no header" : "is empty", GRID_ROWS_ABOVE_HEADER, names.bytes);
    free(names.bytes);
}

csv_table *csv_table_of(const cell_grid *grid, const csv_request *request, faults *log)
{
    grid_row header;
    if (!cells_find_header(grid, csv_header_judge(request), &header)) {
        tell_of_no_header(grid, request, log);
        return NULL;
    }
    csv_table *t = csv_table_create(grid, request);
    if (!csv_read_header(t, request, header, log)) {
        csv_free(t);
        return NULL;
    }
    int before = log->count;
    csv_read_rows(t, header, log);
    csv_end_rows(t, grid, before, log);
    return t;
}

csv_table *csv_parse(const char *path, const char *bytes, size_t size, const csv_column *columns, int count,
                     faults *log)
{
    csv_request request = {.columns = columns, .rules = NEW(csv_rule, count), .count = count};
    cell_grid *grid = csv_split(path, bytes, size, csv_header_judge(&request), log);
    csv_table *t = grid ? csv_table_of(grid, &request, log) : NULL;
    cells_free(grid);
    free(request.rules);
    return t;
}

void csv_free(csv_table *t)
{
    if (!t)
        return;
    for (int i = 0; i < t->row_count * t->column_count; i++) {
        free(t->cells[i].text);
        free(t->cells[i].spelt);
        free(t->cells[i].typed);
        free(t->cells[i].shown);
        free(t->cells[i].beside);
    }
    for (int i = 0; i < t->source_count; i++) {
        free(t->sources[i].heading);
        free(t->sources[i].units);
        free(t->sources[i].key);
    }
    path_list_free(&t->captions);
    free(t->cells);
    free(t->rows);
    free(t->rules);
    free(t->sources);
    free(t->path);
    free(t);
}

int csv_row_count(const csv_table *t)
{
    return t->row_count;
}

static const csv_cell *cell_of(const csv_table *t, int row, int column)
{
    return &t->cells[row * t->column_count + column];
}

const char *csv_text(const csv_table *t, int row, int column)
{
    return cell_of(t, row, column)->text;
}

double csv_number(const csv_table *t, int row, int column)
{
    const char *text = csv_text(t, row, column);
    double value;
    return text && text_to_number(text, &value) ? value : NAN;
}

bool csv_has_column(const csv_table *t, int column)
{
    return t->sources[column].place >= 0 || column == t->key_column;
}

const char *csv_remedy(const csv_table *t, int row, int column)
{
    bool has_heading = column >= 0 && t->sources[column].place >= 0 && cell_of(t, row, column)->place >= 0;
    return has_heading && !t->rules[column].mapped ? t->rules[column].remedy : NULL;
}

csv_value csv_cell_value(const csv_table *t, int row, int column)
{
    const csv_cell *cell = cell_of(t, row, column);
    return (csv_value){cell->text, cell->type, cell->shown};
}

bool csv_is_null(const csv_table *t, int row, int column)
{
    return cell_of(t, row, column)->is_null;
}

bool csv_is_aside(const csv_table *t, int row)
{
    return t->rows[row].is_aside;
}

origin csv_origin(const csv_table *t, int row)
{
    return (origin){t->path, t->rows[row].number};
}

origin csv_cell_origin(const csv_table *t, int row, int column)
{
    return column < 0 ? csv_origin(t, row) : (origin){t->path, cell_of(t, row, column)->row};
}

char *csv_place(const csv_table *t, int row, int column)
{
    const csv_cell *cell = column < 0 ? NULL : cell_of(t, row, column);
    if (cell && cell->place == FILLED_IN)
        return text_format("row %d (%s, as filled in for all rows)", cell->row, t->columns[column].name);
    if (!cell || cell->place < 0)
        return text_format("row %d", t->rows[row].number);
    return text_format("%s (%s)", cells_name(t->separator, cell->row, cell->place).text, t->columns[column].name);
}

static void complain(const csv_table *t, int row, int column, faults *log, bool is_error, char *text)
{
    char *place = csv_place(t, row, column);
    if (is_error && csv_remedy(t, row, column))
        reject(log, csv_cell_origin(t, row, column), "%s: %s (%s)", place, text, csv_remedy(t, row, column));
    else if (is_error)
        reject(log, csv_cell_origin(t, row, column), "%s: %s", place, text);
    else
        caution(log, csv_cell_origin(t, row, column), "%s: %s", place, text);
    free(place);
    free(text);
}

bool csv_reject(const csv_table *t, int row, int column, faults *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(t, row, column, log, true, text_vformat(format, arguments));
    va_end(arguments);
    return false;
}

void csv_caution(const csv_table *t, int row, int column, faults *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(t, row, column, log, false, text_vformat(format, arguments));
    va_end(arguments);
}
