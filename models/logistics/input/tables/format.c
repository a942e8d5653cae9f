/* From elements to rows, as CSV text or as the sheets of a workbook. */
#include <stdlib.h>
#include <string.h>

#include "logistics/input/tables/mapping.h"
#include "logistics/input/tables/tables.h"
#include "logistics/input/times.h"

/* Takes a cell, or NULL, for each column of a table. */
typedef struct {
    void (*add_row)(void *context, const char *const *cells);
    void *context;
} row_taker;

static void give_settings(const dataset_source *source, bool decimal_comma, row_taker to)
{
    const sheet_layout *layout = layout_of(SETTINGS);
    const char *cells[MOST_SHEET_COLUMNS];
    for (int c = 0; c < layout->count; c++)
        cells[c] =
            xml_text(layout->roles[c].use & FOR_GOODS ? source->goods : source->network, layout->columns[c].name, NULL);
    cells[layout_column(SETTINGS, "format")] = xml_text(source->network, "format", "1");
    cells[layout_column(SETTINGS, "decimal")] = decimal_comma ? "comma" : NULL;
    to.add_row(to.context, cells);
}

static void give_children(int s, const xml_element *parent, row_taker to)
{
    const sheet_layout *layout = layout_of(s);
    const char *cells[MOST_SHEET_COLUMNS];
    for (const xml_element *e = xml_first(parent, sheets[s].element); e; e = xml_next(e)) {
        for (int c = 0; c < layout->count; c++)
            cells[c] = layout->roles[c].use ? xml_text(e, layout->columns[c].name, NULL) : xml_text(parent, "id", NULL);
        to.add_row(to.context, cells);
    }
}

static void give_rows(const dataset_source *source, int s, bool decimal_comma, row_taker to)
{
    const xml_element *root = sheets[s].of_goods ? source->goods : source->network;
    if (s == SETTINGS)
        give_settings(source, decimal_comma, to);
    else if (!sheets[s].owner)
        give_children(s, root, to);
    else
        for (const xml_element *owner = xml_first(root, sheets[s].owner); owner; owner = xml_next(owner))
            give_children(s, owner, to);
}

typedef struct {
    const sheet_layout *layout;
    bool decimal_comma;
    text_buffer text;
} text_writer;

static void add_cell(text_writer *w, csv_kind kind, const char *value)
{
    if (kind == CSV_TEXT) {
        csv_add_text(&w->text, value);
        return;
    }
    for (const char *c = value; *c; c++) {
        if (kind == CSV_TIME && *c == 'T') /* with a blank, spreadsheets know it for a time */
            text_add_bytes(&w->text, " ", 1);
        else
            text_add_bytes(&w->text, kind != CSV_TIME && *c == '.' && w->decimal_comma ? "," : c, 1);
    }
}

static void end_cell(text_writer *w, int column)
{
    text_add_bytes(&w->text, column + 1 == w->layout->count ? "\n" : w->decimal_comma ? ";" : ",", 1);
}

static void add_line(void *context, const char *const *cells)
{
    text_writer *w = context;
    for (int c = 0; c < w->layout->count; c++) {
        if (cells[c])
            add_cell(w, w->layout->columns[c].kind, cells[c]);
        end_cell(w, c);
    }
}

/* Excel takes a file without a byte order mark for Windows-1252. Plain ASCII is spared the mark. */
static char *marked_if_needed(char *text)
{
    const char *c = text;
    while (*c && !(*c & 0x80))
        c++;
    char *result = text_format("%s%s", *c ? "\uFEFF" : "", text);
    free(text);
    return result;
}

char *tables_format(const dataset_source *source, int s, bool decimal_comma)
{
    text_writer w = {.layout = layout_of(s), .decimal_comma = decimal_comma};
    for (int c = 0; c < w.layout->count; c++) {
        add_cell(&w, CSV_TEXT, w.layout->columns[c].name);
        end_cell(&w, c);
    }
    give_rows(source, s, decimal_comma, (row_taker){add_line, &w});
    return marked_if_needed(text_take(&w.text));
}

static void add_sheet_row(void *context, const char *const *cells)
{
    workbook_add_row(context, cells);
}

static void add_empty_mapping(workbook_writer *w)
{
    workbook_column columns[MAP_COLUMNS];
    text_buffer tables = {0};
    for (int s = 0; s < sheet_count; s++)
        text_add(&tables, "%s%s", s ? "," : "", sheets[s].name);
    for (int c = 0; c < MAP_COLUMNS; c++)
        columns[c] = (workbook_column){mapping_columns[c].name, mapping_columns[c].kind, .note = mapping_notes[c]};
    columns[MAP_TABLE].choices = tables.bytes;
    workbook_add_table(w, MAPPING_NAME, columns, MAP_COLUMNS);
    free(tables.bytes);
}

char *tables_format_workbook(const dataset_source *source, const char *path, size_t *size, faults *log)
{
    workbook_writer *w = workbook_begin();
    for (int s = 0; s < sheet_count; s++) {
        const sheet_layout *layout = layout_of(s);
        workbook_column columns[MOST_SHEET_COLUMNS];
        for (int c = 0; c < layout->count; c++) {
            const column_role *role = &layout->roles[c];
            columns[c] = (workbook_column){layout->columns[c].name,
                                           layout->columns[c].kind,
                                           role->words.note,
                                           role->words.choices,
                                           role->refers_to < 0 ? NULL : sheets[role->refers_to].name,
                                           time_ends_day(layout->columns[c].name)};
        }
        workbook_add_table(w, sheets[s].name, columns, layout->count);
        give_rows(source, s, false, (row_taker){add_sheet_row, w});
    }
    add_empty_mapping(w);
    return workbook_finish(w, path, size, log);
}

bool tables_say_the_same(const dataset_source *tables, const dataset_source *other)
{
    if (!other->network || !other->goods)
        return false;
    shelf exported = {.path = ""};
    for (int s = 0; s < sheet_count; s++) {
        char *text = tables_format(other, s, false);
        shelf_add_text(&exported, sheets[s].name, text, strlen(text));
        free(text);
    }
    faults log = {0};
    dataset_source imported = {0}; /* the way back gives each value its one spelling */
    bool same = tables_parse(&exported, (csv_notation){0}, &imported, &log);
    for (int s = 0; same && s < sheet_count; s++) {
        char *ours = tables_format(tables, s, false), *theirs = tables_format(&imported, s, false);
        same = strcmp(ours, theirs) == 0;
        free(ours);
        free(theirs);
    }
    shelf_close(&exported, &imported);
    source_free(&imported);
    faults_free(&log);
    return same;
}
