#include "report/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/text.h"
#include "report/stored.h"

enum { LONGEST_CELL = 32000 }; /* in bytes: a spreadsheet's cell holds 32,767 characters */
static const char CUT_SHORT[] = " … (cut short)";

table table_start(const char *id, const char *caption)
{
    table t = {.columns = json_array(), .rows = json_array()};
    t.stored = json_pack("{ss so so so s[] s[] s{}}", "id", id, "caption", stored_string(caption), "columns", t.columns,
                         "rows", t.rows, "groups", "stressed", "choices");
    return t;
}

void table_column(table *t, const char *heading, column_kind kind)
{
    json_array_append_new(t->columns, json_pack("{so si}", "heading", stored_string(heading), "kind", (int)kind));
}

void table_columns(table *t, const table_heading *headings)
{
    for (const table_heading *h = headings; h->text; h++)
        table_column(t, h->text, h->kind);
}

static void add_cell(table *t, json_t *cell)
{
    json_t *row = json_array_get(t->rows, json_array_size(t->rows) - 1);
    if (!row || json_array_size(row) == json_array_size(t->columns))
        json_array_append_new(t->rows, row = json_array());
    json_array_append_new(row, cell);
}

void table_text(table *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(format, arguments);
    va_end(arguments);
    if (strlen(text) > LONGEST_CELL + sizeof CUT_SHORT) {
        char *blank = memrchr(text, ' ', LONGEST_CELL);
        memcpy(blank ? blank : text + LONGEST_CELL, CUT_SHORT, sizeof CUT_SHORT);
    }
    add_cell(t, stored_string(text));
    free(text);
}

void table_number(table *t, double value)
{
    if (!isfinite(value))
        add_cell(t, json_null());
    else if (fabs(value) < 1e15 && value == floor(value)) /* shorter, and quicker to write and read */
        add_cell(t, json_integer((json_int_t)value));
    else
        add_cell(t, json_real(value));
}

void table_group(table *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *group = json_pack("{si so}", "row", table_row_count(t->stored), "text", stored_vformat(format, arguments));
    va_end(arguments);
    json_array_append_new(json_object_get(t->stored, "groups"), group);
}

void table_choice(table *t, const char *list, const char *value)
{
    json_t *choices = json_object_get(t->stored, "choices"), *valid = stored_string(value);
    if (!json_object_get(choices, list))
        json_object_set_new(choices, list, json_object());
    json_t *values = json_object_get(choices, list);
    if (!json_object_get(values, json_string_value(valid)))
        json_object_set_new(values, json_string_value(valid), json_array());
    json_array_append_new(json_object_get(values, json_string_value(valid)), json_integer(table_row_count(t->stored)));
    json_decref(valid);
}

void table_stress(table *t)
{
    json_array_append_new(json_object_get(t->stored, "stressed"), json_integer(table_row_count(t->stored)));
}

column_kind table_column_kind(const json_t *stored, int column)
{
    return (column_kind)stored_int(json_array_get(json_object_get(stored, "columns"), (size_t)column), "kind");
}

bool table_column_is_share(const json_t *stored, int column)
{
    column_kind kind = table_column_kind(stored, column);
    return kind == COLUMN_PERCENT || kind == COLUMN_PERCENT_CHANGE;
}

int table_row_count(const json_t *stored)
{
    return (int)json_array_size(json_object_get(stored, "rows"));
}

const json_t *table_cell(const json_t *stored, int row, int column)
{
    return json_array_get(json_array_get(json_object_get(stored, "rows"), (size_t)row), (size_t)column);
}

double table_value(const json_t *stored, int row, int column)
{
    const json_t *cell = table_cell(stored, row, column);
    return json_is_number(cell) ? json_number_value(cell) : NAN;
}

double table_shown_value(const json_t *stored, int row, int column)
{
    return table_value(stored, row, column) * (table_column_is_share(stored, column) ? 100 : 1);
}

const char *table_label(const json_t *stored, int row, int column)
{
    const char *text = json_string_value(table_cell(stored, row, column));
    return text ? text : "";
}

/* A spreadsheet runs a cell that starts with = + - or @, even after blanks; an apostrophe makes it text.
 * Semicolons and tabs are quoted too, since some spreadsheets split on them. */
static void add_csv_text(text_buffer *csv, const char *text, const char *suffix)
{
    char first = text[strspn(text, " \t\r\n")];
    bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    text_add_bytes(csv, "\"", quoted);
    text_add_bytes(csv, "'", first && strchr("=+-@", first));
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1)
        text_add(csv, "%.*s\"\"", (int)(quote - text), text);
    text_add_bytes(csv, text, strlen(text));
    text_add_bytes(csv, suffix, strlen(suffix));
    text_add_bytes(csv, "\"", quoted);
}

bool table_save_csv(const json_t *stored, const char *path, faults *log)
{
    const json_t *columns = json_object_get(stored, "columns");
    int width = (int)json_array_size(columns), height = table_row_count(stored);
    text_buffer csv = {0};
    text_add(&csv, "\uFEFF"); /* without it, Excel reads UTF-8 as the local code page */
    for (int row = -1; row < height; row++)
        for (int c = 0; c < width; c++) {
            bool percent = table_column_is_share(stored, c);
            const json_t *cell = table_cell(stored, row, c);
            if (row < 0)
                add_csv_text(&csv, stored_text(json_array_get(columns, (size_t)c), "heading"), percent ? " (%)" : "");
            else if (json_is_number(cell))
                text_add(&csv, "%.12g", table_shown_value(stored, row, c));
            else
                add_csv_text(&csv, table_label(stored, row, c), "");
            text_add_bytes(&csv, c + 1 < width ? "," : "\n", 1);
        }
    bool written = file_write(path, csv.bytes, (size_t)csv.length, log);
    free(csv.bytes);
    return written;
}

bool table_write_csv(const json_t *stored, const char *out, faults *log)
{
    char *path = text_format("%s/tables/%s.csv", out, stored_text(stored, "id"));
    bool written = table_save_csv(stored, path, log);
    free(path);
    return written;
}
