/* Which of the rows under a header hold data. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/memory.h"

typedef struct {
    csv_table *table;
    grid_row header, row;
    const grid_cell **cells; /* of the row, by column */
    double *sums;            /* of the rows so far, by column */
    int previous;            /* the number of the row before */
} row_reader;

static const char *text_in(const row_reader *r, int column)
{
    return cells_text(r->row.grid, r->cells[column]);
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
    for (int c = 0; c < r->table->column_count; c++) {
        double value;
        bool adds_up = text_in(r, c) && r->table->columns[c].kind != CSV_TEXT &&
                       text_to_number(text_in(r, c), &value) && fabs(value - r->sums[c]) <= 1e-9 * fabs(value);
        if (text_in(r, c) && !adds_up)
            return false;
    }
    return r->table->row_count > 1;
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
    for (int c = 0; c < r->table->column_count; c++) {
        const char *text = text_in(r, c);
        bool is_name = text && r->table->columns[c].kind == CSV_TEXT && has_letters(text) && !strchr("([", *text);
        if (is_name || (text && isdigit((unsigned char)text[strspn(text, "+-.")])))
            return false;
    }
    return r->previous == r->header.first->row && r->row.end != r->row.grid->cells + r->row.grid->count;
}

/* A ruled line, or words alone in their row that are set off by an empty row or by #. */
static bool is_note(const row_reader *r)
{
    const char *text = cells_text(r->row.grid, r->row.first);
    bool is_alone = r->row.first + 1 == r->row.end || !cells_text(r->row.grid, r->row.first + 1);
    return is_alone &&
           (*text == '#' || !has_letters(text) || (r->row.first->row > r->previous + 1 && strchr(text, ' ')));
}

/* Tags of the Humanitarian Exchange Language, such as #loc+name, stand right under the header. */
static bool holds_tags(const row_reader *r)
{
    for (const grid_cell *cell = r->row.first; cell < r->row.end; cell++) {
        const char *text = cells_text(r->row.grid, cell);
        if (text && !(text[0] == '#' && isalpha((unsigned char)text[1])))
            return false;
    }
    return r->table->row_count == 0;
}

/* As at the top of each printed page, or under headings that are merged over two rows. */
static bool repeats_header(const row_reader *r)
{
    int repeated = 0;
    for (int c = 0; c < r->table->column_count; c++) {
        if (!r->cells[c])
            continue;
        if (strcmp(text_in(r, c), cells_text(r->row.grid, cells_at(r->header, r->cells[c]->place))) != 0)
            return false;
        repeated++;
    }
    return repeated > 1 || !r->table->separator;
}

static bool could_be_data(const row_reader *r)
{
    const csv_table *t = r->table;
    for (int c = 0; c < t->column_count; c++) {
        bool is_missing = t->columns[c].required && t->places[c] >= 0 && !r->cells[c];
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
        csv_reject(t, t->row_count - 1, -1, log,
                   "there are %d cells under %d headings; put quotes around a value that holds a %s", length, width,
                   t->separator == ',' ? "comma, such as \"1,250\"" : "separator");
}

static void read_row(row_reader *r, faults *log)
{
    csv_table *t = r->table;
    bool is_blank = true;
    for (int c = 0; c < t->column_count; c++) {
        r->cells[c] = cells_at(r->row, t->places[c]);
        is_blank &= !r->cells[c];
    }
    if (is_blank || holds_tags(r) || repeats_header(r))
        return;
    int number = r->row.first->row;
    if (holds_units(r)) {
        caution(log, (origin){t->path, number}, "row %d holds units and is ignored; nothing is converted", number);
        return;
    }
    bool is_sum = is_bare_sum(r), is_total = is_sum || is_total_label(cells_text(r->row.grid, r->row.first));
    bool is_aside = is_total || is_note(r);
    if (is_sum || (is_aside && !could_be_data(r))) {
        caution(log, (origin){t->path, number}, "row %d holds %s and is ignored", number,
                is_total ? "totals" : "a note");
        return;
    }
    csv_add_row(t, r->row.grid, number, r->cells, log);
    t->rows[t->row_count - 1].is_aside = is_aside;
    for (int c = 0; c < t->column_count; c++)
        r->sums[c] += text_in(r, c) ? strtod(text_in(r, c), NULL) : 0;
    if (t->separator)
        check_length(r, log);
}

void csv_read_rows(csv_table *t, grid_row header, faults *log)
{
    row_reader r = {t, header, header, NEW(const grid_cell *, t->column_count), NEW(double, t->column_count), 0};
    int before = log->count;
    for (r.previous = header.first->row; log->count - before < CSV_MOST_FAULTS && cells_next_row(&r.row);
         r.previous = r.row.first->row)
        read_row(&r, log);
    if (cells_next_row(&r.row))
        reject(log, (origin){t->path, r.previous}, "the table has over %d faults, and is read no further",
               CSV_MOST_FAULTS);
    free(r.cells);
    free(r.sums);
}
