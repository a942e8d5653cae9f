/* A table: rows of cells under the caller's columns, each of which knows where it was typed. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/memory.h"

csv_table *csv_table_create(const cell_grid *grid, const csv_request *request)
{
    csv_table *t = NEW(csv_table, 1);
    *t = (csv_table){.path = text_copy(grid->path),
                     .separator = grid->separator,
                     .columns = request->columns,
                     .rules = COPY(request->rules, request->count),
                     .places = NEW(int, request->count),
                     .column_count = request->count};
    for (int c = 0; c < t->column_count; c++)
        t->places[c] = -1;
    return t;
}

bool csv_needs_cell(const csv_table *t, int column)
{
    return t->columns[column].required && !t->rules[column].is_optional && !t->rules[column].fill;
}

static bool is_among(const char *text, const char *const *words, int count)
{
    for (int i = 0; i < count; i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

/* Outside a matrix, a dash may as well be an accountant's zero. */
static bool says_null(const char *text, const csv_rule *rule)
{
    static const char *const nulls[] = {"null", "(null)", "\\N", "na", "n/a", "n.a.", "none"};
    static const char *const gaps[] = {"-", "--", "–", "—", "x", "nan", "inf", "∞", "no"};
    return is_among(text, nulls, LENGTH(nulls)) ||
           (rule->has_gaps && (is_among(text, gaps, LENGTH(gaps)) || strncasecmp(text, "no ", 3) == 0));
}

void csv_add_row(csv_table *t, const cell_grid *grid, int number, const grid_cell *const *cells, faults *log)
{
    int row = t->row_count;
    *APPEND(t->rows, t->row_count, t->row_room) = (csv_row){.number = number};
    RESERVE(t->cells, t->cell_room, t->row_count * t->column_count);
    for (int c = 0; c < t->column_count; c++) {
        const char *text = cells_text(grid, cells[c]);
        const csv_rule *rule = &t->rules[c];
        csv_cell *cell = &t->cells[row * t->column_count + c];
        *cell = (csv_cell){.row = text ? cells[c]->row : number, .place = text ? cells[c]->place : t->places[c]};
        cell->is_null = text && t->columns[c].kind != CSV_TEXT && says_null(text, rule);
        if (text && cells[c]->type == CELL_UNREADABLE) {
            csv_reject(t, row, c, log, "the cell %s", text);
        } else if (text && !cell->is_null) {
            cell->text = text_copy(text);
            cell->type = cells[c]->type;
        } else if (rule->fill && !cell->is_null) {
            *cell = (csv_cell){text_copy(rule->fill), number, FILLED_IN, rule->fill_type, false};
        } else if (t->columns[c].required && !rule->is_optional) {
            csv_reject(t, row, c, log, "the cell %s, and needs a value", text ? "says that it is empty" : "is empty");
        }
    }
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
    csv_condense_faults(log, before);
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
    for (int i = 0; i < t->row_count * t->column_count; i++)
        free(t->cells[i].text);
    free(t->cells);
    free(t->rows);
    free(t->rules);
    free(t->places);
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
    return t->places[column] >= 0;
}

const char *csv_remedy(const csv_table *t, int row, int column)
{
    bool has_heading = column >= 0 && t->places[column] >= 0 && cell_of(t, row, column)->place >= 0;
    return has_heading && !t->rules[column].mapped ? t->rules[column].remedy : NULL;
}

cell_type csv_cell_type(const csv_table *t, int row, int column)
{
    return cell_of(t, row, column)->type;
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
