/* From the bytes of a CSV file to its cells. */
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/decode.h"

typedef struct {
    const char *next;
    cell_grid *grid;
    int row, place;
    bool unclosed;
} scanner;

/* A quote opens a cell only at its start, and text after the closing one is kept, as spreadsheets do. */
static char *scan_cell(scanner *s)
{
    text_buffer cell = {0};
    const char *c = s->next + strspn(s->next, " ");
    for (bool quoted = *c == '"'; quoted;) {
        size_t n = strcspn(++c, "\"");
        s->unclosed = !c[n];
        quoted = c[n] && c[n + 1] == '"';
        text_add_bytes(&cell, c, n + quoted);
        c += n + !s->unclosed;
    }
    size_t n = strcspn(c, (char[]){s->grid->separator, '\n', '\0'});
    text_add_bytes(&cell, c, n);
    s->next = c + n;
    char *plain = csv_plain_text(cell.bytes);
    free(cell.bytes);
    return plain;
}

static bool scan_row(scanner *s, faults *log)
{
    origin at = {s->grid->path, ++s->row};
    if (s->row > GRID_MOST_ROWS)
        return reject(log, at, "the table is past the limit of %d rows", GRID_MOST_ROWS);
    int before = s->grid->count;
    bool more = true;
    for (s->place = 0; more; s->place++) {
        if (s->place == GRID_MOST_COLUMNS)
            return reject(log, at, "row %d is past the limit of %d columns", s->row, GRID_MOST_COLUMNS);
        char *cell = scan_cell(s);
        more = *s->next == s->grid->separator;
        s->next += *s->next != '\0';
        if (!s->unclosed && (cell || (!more && s->grid->count > before)))
            cells_add(s->grid, s->row, s->place, cell, CELL_TEXT);
        free(cell);
    }
    return !s->unclosed || reject(log, at, "%s: the quote that opens here is never closed",
                                  cells_name(s->grid->separator, s->row, s->place - 1).text);
}

static bool scan_rows(cell_grid *grid, const char *text, int most_rows, faults *log)
{
    scanner s = {.next = text, .grid = grid};
    while (*s.next && s.row < most_rows)
        if (!scan_row(&s, log))
            return false;
    return true;
}

/* A tie goes to the one under which more rows look like headings, as those of settings down a column do. */
static char best_separator(const char *text, header_judge judge)
{
    char best = ',';
    int best_score = 0, best_rows = 0;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        faults unheard = {0};
        cell_grid *top = cells_create("", *separator);
        scan_rows(top, text, GRID_ROWS_ABOVE_HEADER + 2, &unheard);
        grid_row header;
        int score = cells_find_header(top, judge, &header), rows = 0;
        for (grid_row row = {.grid = top}; cells_next_row(&row);)
            rows += judge.score(judge.context, row) > 0;
        if (score > best_score || (score == best_score && rows > best_rows)) {
            best_rows = rows;
            best_score = score;
            best = *separator;
        }
        cells_free(top);
        faults_free(&unheard);
    }
    return best;
}

cell_grid *csv_split(const char *path, const char *bytes, size_t size, header_judge judge, faults *log)
{
    if (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xD0\xCF\x11\xE0", 4) == 0)) {
        reject(log, (origin){path, 0}, "is a workbook, not a CSV file; save each sheet as CSV");
        return NULL;
    }
    char *text = decode_text(path, bytes, size, log);
    if (!text)
        return NULL;
    cell_grid *grid = cells_create(path, best_separator(text, judge));
    bool ok = scan_rows(grid, text, GRID_MOST_ROWS + 1, log);
    free(text);
    if (ok)
        return grid;
    cells_free(grid);
    return NULL;
}
