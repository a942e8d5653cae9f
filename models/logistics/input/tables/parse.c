/* From rows to the elements that the dataset reader checks. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/reading.h"
#include "logistics/input/times.h"

/* Spreadsheets count days from 1900, so a date from 1982 to 2091 that has lost its format is one of these. */
enum { FIRST_DAY_NUMBER = 30000, LAST_DAY_NUMBER = 70000 };
enum { LONGEST_CELL = XML_MOST_TAG_BYTES / 8 }; /* so that it fits a tag however it is escaped */

/* Which of two words the settings hold in that column: 1 or 2, or 0 for neither. */
static int stated_choice(const csv_table *settings, const char *name, const char *first, const char *second,
                         faults *log)
{
    int column = layout_column(SETTINGS, name);
    const char *cell = csv_text(settings, 0, column);
    int choice = !cell ? 0 : strcasecmp(cell, first) == 0 ? 1 : strcasecmp(cell, second) == 0 ? 2 : 0;
    if (cell && !choice)
        csv_reject(settings, 0, column, log, "\"%s\" must be %s or %s, or left empty", excerpt_of(cell).text, first,
                   second);
    return choice;
}

static csv_notation read_notation(const reading *r)
{
    const csv_table *settings = r->parts[0].table;
    const char *path = r->parts[0].path;
    faults *log = r->log;
    csv_notation stated = r->stated;
    stated.settings = r->shelf->book ? "the settings" : "settings.csv";
    if (r->part_count > 1 && r->parts[1].sheet == SETTINGS)
        reject(log, (origin){r->parts[1].path, 0}, "is a second sheet of settings; keep them in one");
    if (csv_row_count(settings) == 0) {
        reject(log, (origin){path, 0}, "needs one row of values under its header");
        return stated;
    }
    if (csv_row_count(settings) > 1)
        csv_reject(settings, 1, -1, log, "the settings have only one row of values");
    int decimal = stated_choice(settings, "decimal", "point", "comma", log);
    int dates = stated_choice(settings, "dates", "day-first", "month-first", log);
    if (stated.decimal == DECIMAL_UNKNOWN)
        stated.decimal = (csv_decimal)decimal;
    if (stated.dates == DATES_UNKNOWN)
        stated.dates = (csv_date_order)dates;
    return stated;
}

static bool fits_xml(const char *text)
{
    for (const char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' && *c != '\t' && *c != '\n')
            return false;
    return !strstr(text, "\xEF\xBF\xBE") && !strstr(text, "\xEF\xBF\xBF");
}

static const char *start_of(const reading *r)
{
    return csv_text(r->parts[0].table, 0, layout_column(SETTINGS, "start"));
}

static void check_cell(const reading *r, const table_part *part, int row, int column)
{
    const csv_table *t = part->table;
    const char *cell = csv_text(t, row, column);
    if (strlen(cell) > LONGEST_CELL)
        csv_reject(t, row, column, r->log, "the cell has %zu bytes; the limit is %d", strlen(cell), LONGEST_CELL);
    else if (!fits_xml(cell))
        csv_reject(t, row, column, r->log, "\"%s\" holds a control character; type it again", excerpt_of(cell).text);
}

/* What a table means by a time that the XML would take otherwise; "" if they agree. */
static time_text time_meant(const reading *r, const table_part *part, int row, int column)
{
    const char *cell = csv_text(part->table, row, column), *start = start_of(r);
    if (!start)
        return (time_text){""};
    double number = csv_number(part->table, row, column);
    if (number >= FIRST_DAY_NUMBER && number <= LAST_DAY_NUMBER)
        csv_reject(part->table, row, column, r->log,
                   "%s is ambiguous: it may be a date that the spreadsheet shows as a count of days; format the cell "
                   "as a date, or give a point below %d",
                   cell, FIRST_DAY_NUMBER);
    bool is_deadline = time_ends_day(layout_of(part->sheet)->columns[column].name);
    if (r->shelf->book && is_deadline && strstr(cell, "T00:00:00")) /* as programs write a date without a time */
        csv_caution(part->table, row, column, r->log,
                    "00:00:00 is the start of its day; for the end, format the column to show only the date");
    time_text spelt_start = time_in_digits(start, NULL);
    int64_t seconds;
    bool has_clock, dated = time_parse_date(*spelt_start.text ? spelt_start.text : start, &seconds, &has_clock);
    time_text date = time_in_digits(cell, dated ? &seconds : NULL), day = time_whole_day(*date.text ? date.text : cell);
    if (*date.text)
        csv_caution(part->table, row, column, r->log, "%s is read as the date %s, not as a point's number", cell,
                    date.text);
    return *day.text && is_deadline ? day : date;
}

/* As the XML reader would give it. */
static char *trimmed(const char *cell)
{
    char *value = text_copy(cell + strspn(cell, " \t\n"));
    for (size_t n = strlen(value); n > 0 && strchr(" \t\n", value[n - 1]); n--)
        value[n - 1] = '\0';
    return value;
}

/* "Fair" is fair. A mode is any word, and keeps its case. */
static void spell_choice(const sheet_layout *layout, int c, char *value)
{
    const char *choices = strcmp(layout->columns[c].name, "mode") != 0 ? layout->roles[c].words.choices : NULL;
    for (const char *word = choices; word; word = strchr(word, ',') ? strchr(word, ',') + 1 : NULL)
        if (strcspn(word, ",") == strlen(value) && strncasecmp(word, value, strlen(value)) == 0)
            memcpy(value, word, strlen(value));
}

/* The column that names a row's owner is an attribute too, until the row is put in its place. */
static xml_element *element_of_row(const reading *r, const table_part *part, int row, const char *name, column_use use)
{
    const csv_table *t = part->table;
    const sheet_layout *layout = layout_of(part->sheet);
    xml_element *element = NEW(xml_element, 1);
    *element = (xml_element){
        .at = {part->path, csv_origin(t, row).line}, .name = text_copy(name), .place = csv_place(t, row, -1)};
    if (!sheets[part->sheet].required && !part->is_mapped)
        element->remedy = TABLE_REMEDY;
    for (int c = 0; c < layout->count; c++) {
        bool names_owner = c == 0 && sheets[part->sheet].owner;
        if (!(layout->roles[c].use & use || names_owner) || !csv_text(t, row, c))
            continue;
        check_cell(r, part, row, c);
        time_text time = layout->columns[c].kind == CSV_TIME ? time_meant(r, part, row, c) : (time_text){""};
        char *value = trimmed(*time.text ? time.text : csv_text(t, row, c));
        spell_choice(layout, c, value);
        xml_set(element, layout->columns[c].name, value, (origin){part->path, csv_cell_origin(t, row, c).line});
        xml_attribute *added = &element->attributes[element->attribute_count - 1];
        added->place = csv_place(t, row, c);
        added->remedy = csv_remedy(t, row, c);
        free(value);
    }
    return element;
}

static bool standardise(reading *r)
{
    int errors = r->log->errors, rows[2] = {1, 1};
    if (r->part_count == 0)
        return false;
    for (const table_part *part = r->parts + 1; part < r->parts + r->part_count; part++)
        if ((rows[sheets[part->sheet].of_goods] += csv_row_count(part->table)) > XML_MOST_ELEMENTS)
            return reject(r->log, (origin){part->path, 0}, "brings the tables of %s past the limit of %d rows",
                          sheets[part->sheet].of_goods ? "commodities" : "the network", XML_MOST_ELEMENTS);
    csv_table **tables = NEW(csv_table *, r->part_count);
    for (int i = 0; i < r->part_count; i++)
        tables[i] = r->parts[i].table;
    bool has_settings = r->parts[0].sheet == SETTINGS;
    csv_standardise(tables, r->part_count, has_settings ? read_notation(r) : r->stated, r->log);
    free(tables);
    return r->log->errors == errors;
}

static void make_rows(reading *r)
{
    for (int s = 0; s < sheet_count; s++)
        RESERVE(r->rows[s].items, r->rows[s].room, 1);
    for (const table_part *part = r->parts + 1; part < r->parts + r->part_count; part++) {
        const sheet *about = &sheets[part->sheet];
        row_list *rows = &r->rows[part->sheet];
        for (int i = 0; i < csv_row_count(part->table); i++) {
            xml_element *e = element_of_row(r, part, i, about->element, about->of_goods ? FOR_GOODS : FOR_NETWORK);
            *APPEND(rows->items, rows->count, rows->room) = (table_row){e, part, i, NO_ROW, false};
        }
    }
}

/* A row that has a name gets its id first. One that has none is called after the rows that it names. */
static void settle_names(reading *r)
{
    int links = sheet_of_element("link");
    for (int s = SETTINGS + 1; s < sheet_count; s++)
        if (layout_column(s, "name") >= 0)
            naming_give_ids(r, s);
    tidy_drop_gaps(r);
    naming_follow_names(r, links);
    tidy_complete_links(r);
    naming_give_ids(r, links);
    for (int s = SETTINGS + 1; s < sheet_count; s++) {
        if (s == links)
            continue;
        naming_follow_names(r, s);
        if (layout_column(s, "id") >= 0 && layout_column(s, "name") < 0)
            naming_give_ids(r, s);
    }
}

static void drop_attribute(xml_element *e, const char *name)
{
    xml_attribute *a = xml_find(e, name);
    free(a->name);
    free(a->value);
    free(a->place);
    memmove(a, a + 1, (size_t)(e->attributes + --e->attribute_count - a) * sizeof *a);
}

/* From the last row to the first, so that each goes in front of its siblings and before its owner has moved. */
static void nest_rows(reading *r, dataset_source *source)
{
    for (int s = sheet_count - 1; s > SETTINGS; s--)
        for (int i = r->rows[s].count - 1; i >= 0; i--) {
            table_row *row = &r->rows[s].items[i];
            if (!row->element)
                continue;
            xml_element *parent = sheets[s].of_goods ? source->goods : source->network;
            if (sheets[s].owner) {
                parent = r->rows[sheet_of_element(sheets[s].owner)].items[row->owner].element;
                drop_attribute(row->element, sheets[s].owner);
            }
            row->element->next = parent->children;
            parent->children = row->element;
            row->element = NULL;
        }
}

static void assemble(reading *r, dataset_source *source)
{
    int errors = r->log->errors, before = r->log->count;
    source->network = element_of_row(r, &r->parts[0], 0, "network", FOR_NETWORK);
    source->goods = element_of_row(r, &r->parts[0], 0, "commodities", FOR_GOODS);
    make_rows(r);
    settle_names(r);
    if (r->log->errors == errors) {
        tidy_drop_unnamed(r);
        nest_rows(r, source);
        tidy_complete_commodities(r, source->goods);
    }
    csv_condense_faults(r->log, before);
}

static void reading_free(reading *r)
{
    for (row_list *rows = r->rows; rows < r->rows + sheet_count; rows++) {
        for (int i = 0; i < rows->count; i++)
            tidy_drop_row(&rows->items[i]);
        free(rows->items);
        register_free(&rows->known);
    }
    for (int i = 0; i < r->part_count; i++)
        csv_free(r->parts[i].table);
    free(r->parts);
}

bool tables_parse(shelf *tables, csv_notation stated, dataset_source *source, faults *log)
{
    int errors = log->errors;
    reading r = {.shelf = tables, .stated = stated, .log = log};
    bool has_parts = parts_read(&r);
    if (standardise(&r) && has_parts)
        assemble(&r, source);
    reading_free(&r);
    if (log->errors == errors)
        return true;
    source_free(source);
    return false;
}

dataset_source tables_read(const char *path, csv_notation stated, faults *log)
{
    shelf tables;
    dataset_source source = {0};
    if (shelf_open(&tables, path, log))
        tables_parse(&tables, stated, &source, log);
    shelf_close(&tables, &source);
    return source;
}
