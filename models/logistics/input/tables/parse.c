/* From rows to the elements that the dataset reader checks. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/ids.h"
#include "logistics/input/tables/tables.h"
#include "logistics/input/times.h"

/* Spreadsheets count days from 1900, so a date from 1982 to 2091 that has lost its format is one of these. */
enum { FIRST_DAY_NUMBER = 30000, LAST_DAY_NUMBER = 70000 };
enum { LONGEST_CELL = XML_MOST_TAG_BYTES / 8 }; /* so that it fits a tag however it is escaped */

/* The elements of one table, row by row, for others to stand in. */
typedef struct {
    id_list ids;
    xml_element ***tails; /* where each one's next child goes */
} owner_list;

typedef struct {
    const table_file *files;
    csv_table *tables[SHEET_COUNT];
    owner_list owners[SHEET_COUNT];
    xml_element **tails[2]; /* of the network and of the goods */
    faults *log;
} assembly;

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

static csv_notation read_notation(const csv_table *settings, const char *path, csv_notation stated, faults *log)
{
    stated.settings = "settings.csv";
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

static void check_cell(const assembly *a, int s, int row, int column)
{
    const csv_table *t = a->tables[s];
    faults *log = a->log;
    csv_kind kind = layout_of(s)->columns[column].kind;
    bool dated = csv_text(a->tables[SETTINGS], 0, layout_column(SETTINGS, "start")) != NULL;
    const char *cell = csv_text(t, row, column);
    double number = csv_number(t, row, column);
    if (strlen(cell) > LONGEST_CELL)
        csv_reject(t, row, column, log, "the cell has %zu bytes; the limit is %d", strlen(cell), LONGEST_CELL);
    else if (!fits_xml(cell))
        csv_reject(t, row, column, log, "\"%s\" holds a control character; type it again", excerpt_of(cell).text);
    if (dated && kind == CSV_TIME && number >= FIRST_DAY_NUMBER && number <= LAST_DAY_NUMBER)
        csv_reject(t, row, column, log,
                   "%s is ambiguous: it may be a date that the spreadsheet shows as a count of days; format the cell "
                   "as a date, or "
                   "give a point below %d",
                   cell, FIRST_DAY_NUMBER);
}

/* As the XML reader would give it. People list vehicles with commas. */
static char *attribute_value(const char *name, const char *cell)
{
    char *value = text_copy(cell + strspn(cell, " \t\n"));
    for (char *c = value; strcmp(name, "vehicles") == 0 && (c = strpbrk(c, ",;"));)
        *c = ' ';
    for (size_t n = strlen(value); n > 0 && strchr(" \t\n", value[n - 1]); n--)
        value[n - 1] = '\0';
    return value;
}

/* What a table means by a time that the XML would take otherwise; "" if they agree. */
static time_text time_meant(const assembly *a, int s, int row, int column)
{
    const char *cell = csv_text(a->tables[s], row, column);
    const char *start = csv_text(a->tables[SETTINGS], 0, layout_column(SETTINGS, "start"));
    if (!start)
        return (time_text){""};
    time_text spelt_start = time_in_digits(start, NULL);
    int64_t seconds;
    bool has_clock, dated = time_parse_date(*spelt_start.text ? spelt_start.text : start, &seconds, &has_clock);
    time_text date = time_in_digits(cell, dated ? &seconds : NULL), day = time_whole_day(*date.text ? date.text : cell);
    if (*date.text) {
        char *place = csv_place(a->tables[s], row, column);
        caution(a->log, csv_origin(a->tables[s], row), "%s: %s is read as the date %s, not as a point's number", place,
                cell, date.text);
        free(place);
    }
    return *day.text && time_ends_day(layout_of(s)->columns[column].name) ? day : date;
}

static xml_element *element_of_row(const assembly *a, int s, int row, const char *name, column_use use)
{
    const csv_table *t = a->tables[s];
    const sheet_layout *layout = layout_of(s);
    xml_element *element = NEW(xml_element, 1);
    origin at = {a->files[s].path, csv_origin(t, row).line};
    *element = (xml_element){.at = at, .name = text_copy(name), .place = csv_place(t, row, -1)};
    for (int c = 0; c < layout->count; c++) {
        if (!(layout->uses[c] & use) || !csv_text(t, row, c))
            continue;
        check_cell(a, s, row, c);
        time_text time = layout->columns[c].kind == CSV_TIME ? time_meant(a, s, row, c) : (time_text){""};
        char *value = attribute_value(layout->columns[c].name, *time.text ? time.text : csv_text(t, row, c));
        xml_set(element, layout->columns[c].name, value, at);
        element->attributes[element->attribute_count - 1].place = csv_place(t, row, c);
        free(value);
    }
    return element;
}

/* Where the row's element goes; NULL, with an error, if its owner is unknown. */
static xml_element ***tail_for(assembly *a, int s, int row)
{
    if (!sheets[s].owner)
        return &a->tails[sheets[s].of_goods];
    int o = s;
    while (strcmp(sheets[o].element, sheets[s].owner) != 0)
        o--;
    const owner_list *owners = &a->owners[o];
    const char *id = csv_text(a->tables[s], row, 0);
    int found = ids_find(&owners->ids, id);
    if (found >= 0)
        return &owners->tails[found];
    csv_reject(a->tables[s], row, 0, a->log, "\"%s\" is not an id in %s.csv%s", excerpt_of(id).text, sheets[o].name,
               excerpt_suggestion(id, owners->ids.names, owners->ids.count, a->log).text);
    return NULL;
}

/* A row of totals can pass for a node or a commodity, which need only an id. It is one if another table names it. */
static bool is_total(assembly *a, int s, int row)
{
    const char *element = sheets[s].element;
    if ((strcmp(element, "node") != 0 && strcmp(element, "commodity") != 0) || !csv_says_total(a->tables[s], row))
        return false;
    const char *id = csv_text(a->tables[s], row, layout_column(s, "id"));
    for (int other = s + 1; other < SHEET_COUNT; other++)
        for (int i = 0; a->tables[other] && i < csv_row_count(a->tables[other]); i++)
            for (int c = 0; c < layout_of(other)->count; c++)
                if (c != layout_column(other, "id") && csv_text(a->tables[other], i, c) &&
                    strcmp(csv_text(a->tables[other], i, c), id) == 0)
                    return false;
    origin at = csv_origin(a->tables[s], row);
    caution(a->log, at, "row %ld holds totals and is ignored", at.line);
    return true;
}

static void add_rows(assembly *a, int s)
{
    int rows = csv_row_count(a->tables[s]);
    owner_list *own = &a->owners[s];
    own->tails = NEW(xml_element **, rows);
    for (int row = 0; row < rows; row++) {
        xml_element ***tail = is_total(a, s, row) ? NULL : tail_for(a, s, row);
        if (!tail)
            continue;
        xml_element *e = element_of_row(a, s, row, sheets[s].element, sheets[s].of_goods ? FOR_GOODS : FOR_NETWORK);
        **tail = e;
        *tail = &e->next;
        own->tails[own->ids.count] = &e->children;
        ids_add(&own->ids, xml_text(e, "id", ""));
    }
}

static bool within_limit(const assembly *a)
{
    int rows[2] = {1, 1};
    for (int s = SETTINGS + 1; s < SHEET_COUNT; s++)
        if (a->tables[s] && (rows[sheets[s].of_goods] += csv_row_count(a->tables[s])) > XML_MOST_ELEMENTS)
            return reject(a->log, (origin){a->files[s].path, 0}, "brings the tables of %s past the limit of %d rows",
                          sheets[s].of_goods ? "commodities" : "the network", XML_MOST_ELEMENTS);
    return true;
}

static void assemble(assembly *a, dataset_source *source)
{
    source->network = element_of_row(a, SETTINGS, 0, "network", FOR_NETWORK);
    source->goods = element_of_row(a, SETTINGS, 0, "commodities", FOR_GOODS);
    a->tails[0] = &source->network->children;
    a->tails[1] = &source->goods->children;
    for (int s = SETTINGS + 1; s < SHEET_COUNT; s++)
        if (a->tables[s])
            add_rows(a, s);
}

bool tables_parse(const table_file files[SHEET_COUNT], csv_notation stated, dataset_source *source, faults *log)
{
    int errors = log->errors;
    assembly a = {.files = files, .log = log};
    if (!files[SETTINGS].bytes)
        return reject(log, NOWHERE, "the table %s.csv is missing", sheets[SETTINGS].name);
    for (int s = 0; s < SHEET_COUNT; s++)
        if (files[s].bytes)
            a.tables[s] = csv_parse(files[s].path, files[s].bytes, files[s].size, layout_of(s)->columns,
                                    layout_of(s)->count, log);
    if (a.tables[SETTINGS])
        stated = read_notation(a.tables[SETTINGS], files[SETTINGS].path, stated, log);
    csv_standardise(a.tables, SHEET_COUNT, stated, log);
    if (a.tables[SETTINGS] && log->errors == errors && within_limit(&a))
        assemble(&a, source);
    for (int s = 0; s < SHEET_COUNT; s++) {
        ids_free(&a.owners[s].ids);
        free(a.owners[s].tails);
        csv_free(a.tables[s]);
    }
    if (log->errors == errors)
        return true;
    xml_free(source->network);
    xml_free(source->goods);
    source->network = source->goods = NULL;
    return false;
}
