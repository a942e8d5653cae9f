/* From a file to rows of cells under the caller's columns. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/decode.h"
#include "base/files.h"
#include "base/memory.h"

enum { ROWS_ABOVE_HEADER = 30, SHORTEST_MISSPELLING = 5 };

/* Reads one row at a time. */
typedef struct {
    const char *next;
    char separator;
    long row;
    char **cells; /* NULL where empty */
    int count, room;
    bool unclosed, too_wide;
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
    size_t n = strcspn(c, (char[]){s->separator, '\n', '\0'});
    text_add_bytes(&cell, c, n);
    s->next = c + n;
    char *plain = csv_plain_text(cell.bytes);
    free(cell.bytes);
    return plain;
}

static void clear_row(scanner *s)
{
    while (s->count > 0)
        free(s->cells[--s->count]);
}

static bool scan_row(scanner *s)
{
    if (!*s->next)
        return false;
    clear_row(s);
    s->row++;
    for (bool more = true; more && !s->too_wide;) {
        char *cell = scan_cell(s);
        *APPEND(s->cells, s->count, s->room) = cell;
        more = *s->next == s->separator;
        s->next += *s->next != '\0';
        s->too_wide = s->count > CSV_MOST_COLUMNS;
    }
    return !s->unclosed && !s->too_wide && s->row <= CSV_MOST_ROWS;
}

static void scanner_free(scanner *s)
{
    clear_row(s);
    free(s->cells);
}

/* "Cost per trip (USD)" is cost-per-trip. */
static bool heading_matches(const char *heading, const char *name)
{
    if (*heading == '#')
        return false;
    for (;; heading++, name++) {
        heading += strspn(heading, " \t\n-_.:*");
        while (csv_blank_length(heading))
            heading += csv_blank_length(heading);
        name += strspn(name, "-_");
        if (!*name)
            return !*heading || *heading == '(' || *heading == '[';
        if (tolower((unsigned char)*heading) != *name)
            return false;
    }
}

static int column_of(const csv_table *t, const char *heading)
{
    for (int c = 0; heading && c < t->column_count; c++)
        if (heading_matches(heading, t->columns[c].name))
            return c;
    return -1;
}

/* The header is the first row, under any separator, that names the most columns. 0 if none names any. */
static long find_header(csv_table *t, const char *text)
{
    long best_row = 0;
    int best_score = 0;
    bool *named = NEW(bool, t->column_count);
    for (const char *separator = ",;\t|"; *separator; separator++) {
        scanner s = {.next = text, .separator = *separator};
        while (s.row <= ROWS_ABOVE_HEADER && scan_row(&s)) {
            memset(named, 0, (size_t)t->column_count);
            int score = 0;
            for (int i = 0; i < s.count; i++) {
                int c = column_of(t, s.cells[i]);
                if (c >= 0 && !named[c])
                    score += named[c] = true;
            }
            if (score > best_score) {
                best_score = score;
                best_row = s.row;
                t->separator = *separator;
            }
        }
        scanner_free(&s);
    }
    free(named);
    return best_row;
}

typedef struct {
    char text[8];
} column_letters;

static column_letters letters_of(int place)
{
    column_letters letters = {""};
    int n = 1 + (place >= 26) + (place >= 26 * 27);
    for (; n > 0; place = place / 26 - 1)
        letters.text[--n] = (char)('A' + place % 26);
    return letters;
}

static void tell_of_unknown_column(const csv_table *t, origin at, int place, const char *heading, faults *log)
{
    const char **absent = NEW(const char *, t->column_count);
    int count = 0;
    for (int c = 0; c < t->column_count; c++)
        if (t->places[c] < 0)
            absent[count++] = t->columns[c].name;
    int nearest = strlen(heading) >= SHORTEST_MISSPELLING ? text_nearest(heading, absent, count) : -1;
    if (nearest >= 0)
        reject(log, at,
               "row %ld, column %s: unknown heading \"%.80s\"; did you mean \"%s\"? A column of notes starts "
               "its heading with #",
               at.line, letters_of(place).text, heading, absent[nearest]);
    else
        caution(log, at,
                "row %ld, column %s: \"%.80s\" is no column of this table and is ignored; start the heading "
                "with # if it holds notes",
                at.line, letters_of(place).text, heading);
    free(absent);
}

static bool read_header(csv_table *t, const scanner *s, faults *log)
{
    origin at = {t->path, s->row};
    int errors = log->errors, unknown = 0;
    for (int i = 0; i < s->count && log->errors - errors < CSV_MOST_FAULTS; i++) {
        int c = column_of(t, s->cells[i]);
        if (c >= 0 && t->places[c] >= 0)
            reject(log, at, "row %ld: columns %s and %s are both \"%s\"", s->row, letters_of(t->places[c]).text,
                   letters_of(i).text, t->columns[c].name);
        else if (c >= 0)
            t->places[c] = i;
        if (c >= 0 && t->columns[c].kind == CSV_NUMBER && strpbrk(s->cells[i], "(["))
            caution(log, at, "row %ld, column %s: the unit in \"%.80s\" is not read, and nothing is converted", s->row,
                    letters_of(i).text, s->cells[i]);
    }
    for (int i = 0; i < s->count && unknown < CSV_MOST_FAULTS; i++)
        if (s->cells[i] && *s->cells[i] != '#' && column_of(t, s->cells[i]) < 0) {
            tell_of_unknown_column(t, at, i, s->cells[i], log);
            unknown++;
        }
    for (int c = 0; c < t->column_count; c++)
        if (t->columns[c].required && t->places[c] < 0)
            reject(log, at, "row %ld: the header lacks the column \"%s\"", s->row, t->columns[c].name);
    return log->errors == errors;
}

static const char *scanned_cell(const csv_table *t, const scanner *s, int column)
{
    int place = t->places[column];
    return place >= 0 && place < s->count ? s->cells[place] : NULL;
}

static bool is_blank_row(const csv_table *t, const scanner *s)
{
    for (int c = 0; c < t->column_count; c++)
        if (scanned_cell(t, s, c))
            return false;
    return true;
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

bool csv_says_total(const csv_table *t, int row)
{
    int first = -1;
    for (int c = 0; c < t->column_count; c++)
        if (csv_text(t, row, c) && (first < 0 || t->places[c] < t->places[first]))
            first = c;
    return first >= 0 && is_total_label(csv_text(t, row, first));
}

/* A row that starts with "Total" is a sum only if it could not be data. */
static bool is_total_row(const csv_table *t, const scanner *s)
{
    int first = 0;
    while (!s->cells[first])
        first++;
    if (!is_total_label(s->cells[first]))
        return false;
    for (int c = 0; c < t->column_count; c++)
        if (t->columns[c].required && !scanned_cell(t, s, c))
            return true;
    return false;
}

static void keep_row(csv_table *t, const scanner *s, int width, faults *log)
{
    int row = t->row_count++;
    RESERVE(t->numbers, t->number_room, t->row_count);
    RESERVE(t->cells, t->cell_room, t->row_count * t->column_count);
    t->numbers[row] = s->row;
    for (int c = 0; c < t->column_count; c++) {
        t->cells[row * t->column_count + c] = text_copy(scanned_cell(t, s, c));
        if (t->columns[c].required && !scanned_cell(t, s, c))
            csv_reject(t, row, c, log, "the cell is empty, and needs a value");
    }
    /* A bare 1,250 among commas moves every later cell along, which shows only in the row's length. */
    bool overflows = false, splits_number = false;
    for (int i = 1; i < s->count; i++) {
        overflows |= i >= width && s->cells[i];
        splits_number |= s->cells[i - 1] && s->cells[i] && isdigit((unsigned char)*s->cells[i]) &&
                         !s->cells[i - 1][strspn(s->cells[i - 1], "-0123456789")];
    }
    if (overflows || (s->count > width && t->separator == ',' && splits_number))
        csv_reject(t, row, -1, log, "there are %d cells under %d headings; put quotes around a value that holds a %s",
                   s->count, width, t->separator == ',' ? "comma, such as \"1,250\"" : "separator");
}

static bool read_rows(csv_table *t, scanner *s, faults *log)
{
    int width = s->count, errors = log->errors, totals = 0;
    while (log->errors - errors < CSV_MOST_FAULTS && scan_row(s)) {
        if (is_blank_row(t, s))
            continue;
        if (!is_total_row(t, s))
            keep_row(t, s, width, log);
        else if (totals++ < CSV_MOST_FAULTS)
            caution(log, (origin){t->path, s->row}, "row %ld holds totals and is ignored", s->row);
    }
    origin at = {t->path, s->row};
    if (s->unclosed)
        return reject(log, at, "row %ld, column %s: the quote that opens here is never closed", s->row,
                      letters_of(s->count - 1).text);
    if (s->too_wide)
        return reject(log, at, "row %ld is past the limit of %d columns", s->row, CSV_MOST_COLUMNS);
    return s->row <= CSV_MOST_ROWS || reject(log, at, "the table is past the limit of %d rows", CSV_MOST_ROWS);
}

static bool read_table(csv_table *t, const char *text, faults *log)
{
    long header = find_header(t, text);
    if (!header) {
        text_buffer names = {0};
        for (int c = 0; c < t->column_count; c++)
            text_add(&names, "%s%s", c ? ", " : "", t->columns[c].name);
        reject(log, (origin){t->path, 0}, "%s; one of its first %d rows must name its columns, from: %s",
               *text ? "has no header" : "is empty", ROWS_ABOVE_HEADER, names.bytes);
        free(names.bytes);
        return false;
    }
    scanner s = {.next = text, .separator = t->separator};
    while (s.row < header)
        scan_row(&s);
    bool ok = read_header(t, &s, log) && read_rows(t, &s, log);
    scanner_free(&s);
    return ok;
}

csv_table *csv_parse(const char *path, const char *bytes, size_t size, const csv_column *columns, int count,
                     faults *log)
{
    if (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xD0\xCF\x11\xE0", 4) == 0)) {
        reject(log, (origin){path, 0}, "is a workbook, not a CSV file; save each sheet as CSV");
        return NULL;
    }
    char *text = decode_text(path, bytes, size, log);
    if (!text)
        return NULL;
    csv_table *t = NEW(csv_table, 1);
    *t = (csv_table){.path = text_copy(path), .columns = columns, .places = NEW(int, count), .column_count = count};
    for (int c = 0; c < count; c++)
        t->places[c] = -1;
    bool ok = read_table(t, text, log);
    free(text);
    if (!ok)
        csv_free(t);
    return ok ? t : NULL;
}

csv_table *csv_read(const char *path, const csv_column *columns, int count, faults *log)
{
    size_t size = 0;
    char *bytes = file_read(path, CSV_MOST_BYTES, &size, log);
    csv_table *t = bytes ? csv_parse(path, bytes, size, columns, count, log) : NULL;
    free(bytes);
    return t;
}

csv_table *csv_load(const char *path, const csv_column *columns, int count, faults *log)
{
    int errors = log->errors;
    csv_table *t = csv_read(path, columns, count, log);
    csv_standardise(&t, 1, (csv_notation){0}, log);
    if (log->errors == errors)
        return t;
    csv_free(t);
    return NULL;
}

void csv_free(csv_table *t)
{
    if (!t)
        return;
    for (int i = 0; i < t->row_count * t->column_count; i++)
        free(t->cells[i]);
    free(t->cells);
    free(t->numbers);
    free(t->places);
    free(t->path);
    free(t);
}

int csv_row_count(const csv_table *t)
{
    return t->row_count;
}

const char *csv_text(const csv_table *t, int row, int column)
{
    return t->cells[row * t->column_count + column];
}

double csv_number(const csv_table *t, int row, int column)
{
    const char *text = csv_text(t, row, column);
    double value;
    return text && text_to_number(text, &value) ? value : NAN;
}

origin csv_origin(const csv_table *t, int row)
{
    return (origin){t->path, t->numbers[row]};
}

char *csv_place(const csv_table *t, int row, int column)
{
    if (column < 0 || t->places[column] < 0)
        return text_format("row %ld", t->numbers[row]);
    return text_format("row %ld, column %s (%s)", t->numbers[row], letters_of(t->places[column]).text,
                       t->columns[column].name);
}

bool csv_reject(const csv_table *t, int row, int column, faults *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *place = csv_place(t, row, column), *text = text_vformat(format, arguments);
    va_end(arguments);
    reject(log, csv_origin(t, row), "%s: %s", place, text);
    free(place);
    free(text);
    return false;
}
