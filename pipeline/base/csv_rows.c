/* Which of the rows under a header hold data. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/memory.h"

enum { MOST_SPREAD_ROWS = 250000 };

typedef struct {
    csv_table *table;
    grid_row header, row;
    const grid_cell **cells; /* of the row, by source, as are the next two */
    grid_cell *merged;       /* copies of cells that are merged over a source's place */
    double *sums;            /* of the rows so far */
    int previous;            /* the number of the row before */
    int data_rows;
} row_reader;

static const char *text_in(const row_reader *r, int source)
{
    return cells_text(r->row.grid, r->cells[source]);
}

static const csv_column *column_of(const row_reader *r, int source)
{
    return &r->table->columns[r->table->sources[source].column];
}

static const grid_cell *heading_of(const row_reader *r, int source)
{
    return cells_at(r->header, r->table->sources[source].place);
}

static bool repeats_heading(const row_reader *r, int source)
{
    return r->cells[source] && strcmp(text_in(r, source), cells_text(r->row.grid, heading_of(r, source))) == 0;
}

/* "Total", "Grand total:", "Rice Total", "Total (t)". */
static bool is_total_label(const char *cell)
{
    static const char *const words[] = {"total", "totals", "subtotal", "sum", "totaux", "totales", "summe", "gesamt"};
    size_t first = strcspn(cell, " :("), end = strlen(cell);
    while (end > 0 && strchr(" :", cell[end - 1]))
        end--;
    size_t last = end;
    while (last > 0 && !strchr(" -", cell[last - 1]))
        last--;
    for (int i = 0; i < LENGTH(words); i++) {
        size_t n = strlen(words[i]);
        if ((first == n && strncasecmp(cell, words[i], n) == 0) ||
            (end - last == n && strncasecmp(cell + last, words[i], n) == 0))
            return true;
    }
    return false;
}

/* Totals without a label: nothing but numbers, each the sum of those above it. */
static bool is_bare_sum(const row_reader *r)
{
    for (int c = 0; c < r->table->source_count; c++) {
        double value;
        bool adds_up = text_in(r, c) && column_of(r, c)->kind != CSV_TEXT && text_to_number(text_in(r, c), &value) &&
                       fabs(value - r->sums[c]) <= 1e-9 * fabs(value);
        if (text_in(r, c) && !adds_up)
            return false;
    }
    return r->data_rows > 1;
}

static bool has_letters(const char *text)
{
    while (*text && !isalnum((unsigned char)*text) && !(*text & 0x80))
        text++;
    return *text;
}

/* Right under the header, with words in place of numbers and nothing in place of names. */
static bool holds_units(const row_reader *r)
{
    for (int c = 0; c < r->table->source_count; c++) {
        const char *text = repeats_heading(r, c) ? NULL : text_in(r, c),
                   *wanted = r->table->rules[r->table->sources[c].column].unit;
        if (!text || csv_same_heading(text, "unit") || csv_same_heading(text, "units"))
            continue;
        bool is_name = column_of(r, c)->kind == CSV_TEXT && has_letters(text) && !strchr("([", *text);
        bool is_number = isdigit((unsigned char)text[strspn(text, "+-.")]) && !(wanted && strncmp(text, "000", 3) == 0);
        if (is_name || is_number || (wanted && strpbrk(text, "0123456789") && !csv_is_unit(text, wanted)))
            return false;
    }
    return r->previous == r->header.first->row && r->row.end != r->row.grid->cells + r->row.grid->count;
}

/* A ruled line, or words alone in their row that are merged along it, or set off by an empty row or by #. */
static bool is_note(const row_reader *r)
{
    const char *text = cells_text(r->row.grid, r->row.first);
    bool is_alone = r->row.first + 1 == r->row.end || !cells_text(r->row.grid, r->row.first + 1);
    bool is_set_off = r->row.first->row > r->previous + 1 && strchr(text, ' ');
    return is_alone &&
           (*text == '#' || !has_letters(text) || is_set_off || r->row.first->last_place > r->row.first->place);
}

/* Tags of the Humanitarian Exchange Language, such as #loc+name, stand right under the header. */
static bool holds_tags(const row_reader *r)
{
    for (const grid_cell *cell = r->row.first; cell < r->row.end; cell++) {
        const char *text = cells_text(r->row.grid, cell);
        if (text && !(text[0] == '#' && isalpha((unsigned char)text[1])))
            return false;
    }
    return r->data_rows == 0;
}

/* As at the top of each printed page, or under headings that are merged over two rows. */
static bool repeats_header(const row_reader *r)
{
    int repeated = 0;
    for (int c = 0; c < r->table->source_count; c++) {
        if (r->cells[c] && !repeats_heading(r, c))
            return false;
        repeated += r->cells[c] != NULL;
    }
    return repeated > 1 || !r->table->separator;
}

static bool could_be_data(const row_reader *r)
{
    const csv_table *t = r->table;
    for (int c = 0; c < t->column_count; c++) {
        bool is_missing = t->columns[c].required && t->sources[c].place >= 0 && !r->cells[c];
        if (is_missing ||
            (r->cells[c] == r->row.first && t->columns[c].kind != CSV_TEXT && is_total_label(text_in(r, c))))
            return false;
    }
    return true;
}

/* A bare 1,250 among commas moves every later cell along, which shows only in the row's length. */
static void check_length(const row_reader *r, faults *log)
{
    const csv_table *t = r->table;
    int width = r->header.end[-1].place + 1, length = r->row.end[-1].place + 1;
    bool overflows = false, splits_number = false;
    for (const grid_cell *cell = r->row.first; cell < r->row.end; cell++) {
        const char *text = cells_text(r->row.grid, cell);
        const char *before = length > width ? cells_text(r->row.grid, cells_at(r->row, cell->place - 1)) : NULL;
        overflows |= text && cell->place >= width;
        splits_number |= text && before && isdigit((unsigned char)*text) && !before[strspn(before, "-0123456789")];
    }
    if (overflows || (t->separator == ',' && splits_number))
        reject(log, (origin){t->path, r->row.first->row},
               "row %d: there are %d cells under %d headings; put quotes around a value that holds a %s",
               r->row.first->row, length, width, t->separator == ',' ? "comma, such as \"1,250\"" : "separator");
}

static bool is_read(const row_reader *r, const grid_cell *cell)
{
    for (int i = 0; i < r->table->source_count; i++)
        if (r->cells[i] == cell)
            return true;
    return false;
}

static void take_merged_cells(row_reader *r)
{
    for (int i = 0; i < r->table->source_count; i++) {
        int place = r->table->sources[i].place;
        const grid_cell *over = r->cells[i] || place < 0 ? NULL : cells_over(r->row, place);
        if (!over)
            continue;
        r->merged[i] = *over;
        r->merged[i].place = place;
        r->merged[i].merger = is_read(r, over) ? MERGED_FROM_LEFT : over->merger;
        r->cells[i] = &r->merged[i];
    }
}

/* A heading that is merged over two columns may have an amount and its unit under it. Anything else would be lost. */
static void read_second_cell(const row_reader *r, csv_cell *cell, faults *log)
{
    const csv_table *t = r->table;
    const grid_cell *heading = heading_of(r, cell->source);
    int column = t->sources[cell->source].column;
    for (int place = heading ? heading->place + 1 : 0; heading && place <= heading->last_place; place++) {
        const char *text = cells_text(r->row.grid, cells_at(r->row, place));
        if (!text)
            continue;
        if (t->rules[column].unit && !isdigit((unsigned char)*text) && !cell->beside)
            cell->beside = text_copy(text);
        else
            csv_reject(t, t->row_count - 1, column, log,
                       "its heading is merged over a second cell, in column %s; give each column its own heading",
                       cells_letters(place).text);
        return;
    }
}

static bool says_nothing(const char *text)
{
    return !text || csv_says_null(text) || strcmp(text, "-") == 0 || strcmp(text, "–") == 0;
}

static void add_row(row_reader *r, int spread, bool is_aside, faults *log)
{
    csv_table *t = r->table;
    csv_add_sourced_row(t, r->row.grid, r->row.first->row, r->cells, spread, log);
    t->rows[t->row_count - 1].is_aside = is_aside;
    csv_cell *cells = &t->cells[(t->row_count - 1) * t->column_count], *amount = NULL;
    for (int c = 0; c < t->column_count; c++) {
        read_second_cell(r, &cells[c], log);
        if (cells[c].text && cells[c].place != FILLED_IN && t->rules[c].role != CSV_NO_ROLE)
            amount = &cells[c];
    }
    const char *stated = cells_text(r->row.grid, cells_at(r->row, t->units_place));
    if (amount && !amount->beside && !says_nothing(stated))
        amount->beside = text_copy(stated);
}

static void add_spread_rows(row_reader *r, bool is_aside, faults *log)
{
    const csv_table *t = r->table;
    origin at = {t->path, r->row.first->row};
    for (int c = 0; c < t->column_count; c++)
        if (text_in(r, c) && strlen(text_in(r, c)) > CSV_LONGEST_SHARED_CELL) {
            reject(log, at, "%s: the cell is past this table's limit of %d bytes",
                   cells_name(t->separator, r->cells[c]->row, r->cells[c]->place).text, CSV_LONGEST_SHARED_CELL);
            return;
        }
    for (int i = t->column_count; i < t->source_count; i++) {
        r->cells[t->key_column] = heading_of(r, i);
        if (!says_nothing(text_in(r, i)))
            add_row(r, i, is_aside, log);
    }
    r->cells[t->key_column] = NULL;
}

static void take_units(const row_reader *r)
{
    for (int i = 0; i < r->table->source_count; i++)
        if (!repeats_heading(r, i) && !says_nothing(text_in(r, i)))
            r->table->sources[i].units = text_copy(text_in(r, i));
}

static void read_row(row_reader *r, faults *log)
{
    csv_table *t = r->table;
    bool is_blank = true;
    for (int i = 0; i < t->source_count; i++) {
        r->cells[i] = cells_at(r->row, t->sources[i].place);
        is_blank &= !r->cells[i];
    }
    if (is_blank || holds_tags(r) || repeats_header(r))
        return;
    const char *first = cells_text(r->row.grid, r->row.first);
    bool is_sum = is_bare_sum(r), is_total = is_sum || is_total_label(first), is_aside = is_total || is_note(r);
    if (holds_units(r)) {
        take_units(r);
        return;
    }
    if (is_aside && !is_total)
        path_list_take(&t->captions, text_copy(first));
    if (is_sum || (is_aside && !could_be_data(r))) {
        int number = r->row.first->row;
        caution(log, (origin){t->path, number}, "row %d holds %s and is ignored", number,
                is_total ? "totals" : "a note");
        return;
    }
    if (!is_aside)
        take_merged_cells(r);
    if (t->key_column >= 0)
        add_spread_rows(r, is_aside, log);
    else
        add_row(r, -1, is_aside, log);
    r->data_rows++;
    for (int i = 0; i < t->source_count; i++)
        r->sums[i] += text_in(r, i) ? strtod(text_in(r, i), NULL) : 0;
    if (t->separator)
        check_length(r, log);
}

void csv_read_rows(csv_table *t, grid_row header, faults *log)
{
    int count = t->source_count, before = log->count, most = t->key_column >= 0 ? MOST_SPREAD_ROWS : GRID_MOST_ROWS;
    row_reader r = {
        t, header, header, NEW(const grid_cell *, count), NEW(grid_cell, count), .sums = NEW(double, count)};
    for (r.previous = header.first->row;
         log->count - before < CSV_MOST_FAULTS && t->row_count <= most && cells_next_row(&r.row);
         r.previous = r.row.first->row)
        read_row(&r, log);
    if (t->row_count > most)
        reject(log, (origin){t->path, r.previous}, "the table is past the limit of %d filled cells", most);
    else if (cells_next_row(&r.row))
        reject(log, (origin){t->path, r.previous}, "the table has over %d faults, and is read no further",
               CSV_MOST_FAULTS);
    free(r.cells);
    free(r.merged);
    free(r.sums);
}
