/* Brings every cell to the spelling and the unit that the XML would have. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_units.h"
#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/reading.h"
#include "logistics/input/times.h"

/* Spreadsheets count days from 1900, so a date from 1982 to 2091 that has lost its format is one of these. */
enum { FIRST_DAY_NUMBER = 30000, LAST_DAY_NUMBER = 70000 };

static const char *setting(const reading *r, const char *name)
{
    return csv_text(r->parts[0].table, 0, layout_column(SETTINGS, name));
}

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

static bool standardise(reading *r)
{
    int errors = r->log->errors, rows[2] = {1, 1};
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

/* "t per day" is a row's weight only where rows repeat or have their days. */
static void allow_rates(const table_part *part)
{
    static const char *const timed[] = {"times", "due", "latest", "ready"};
    bool is_timed = false;
    for (int i = 0; i < LENGTH(timed); i++) {
        int c = layout_column(part->sheet, timed[i]);
        for (int row = 0; c >= 0 && row < csv_row_count(part->table); row++)
            is_timed |= csv_text(part->table, row, c) != NULL;
    }
    if (is_timed)
        return;
    csv_expect_unit(part->table, layout_column(part->sheet, "weight"), "weight");
    csv_expect_unit(part->table, layout_column(part->sheet, "quantity"), "items");
}

static void note_item_names(const table_part *part, csv_scales *scales)
{
    enum { MOST_NAMES = 200 };
    for (int row = 0; row < csv_row_count(part->table) && scales->item_names.count < MOST_NAMES; row++) {
        const char *name = csv_text(part->table, row, layout_column(part->sheet, "unit"));
        if (name && !path_list_has(&scales->item_names, name))
            path_list_take(&scales->item_names, text_copy(name));
    }
}

static void convert(const reading *r)
{
    csv_scales scales = {.labels = {.weight = setting(r, "weight-unit"),
                                    .volume = setting(r, "volume-unit"),
                                    .money = setting(r, "currency")}};
    for (const table_part *part = r->parts; part < r->parts + r->part_count; part++) {
        if (holds_cargo(part->sheet))
            allow_rates(part);
        if (part->sheet == sheet_of_element("commodity"))
            note_item_names(part, &scales);
        csv_convert(part->table, &scales, r->log);
        scales.labels.period_hours = csv_number(r->parts[0].table, 0, layout_column(SETTINGS, "period-hours"));
    }
    path_list_free(&scales.item_names);
}

bool values_settle(reading *r)
{
    int errors = r->log->errors;
    if (r->part_count == 0 || !standardise(r) || r->parts[0].sheet != SETTINGS)
        return false;
    convert(r);
    return r->log->errors == errors;
}

bool values_are_days(const table_part *part, int column)
{
    for (int row = 0; row < csv_row_count(part->table); row++) {
        csv_value cell = csv_cell_value(part->table, row, column);
        if (cell.text && strchr(cell.text, 'T') && cell.type != CELL_MIDNIGHT)
            return false;
    }
    return true;
}

/* A date that is typed over a time shows 00:00, and so does one that a program writes, with its seconds. */
static time_text deadline_at_midnight(const reading *r, const table_part *part, int row, int column)
{
    const char *cell = csv_text(part->table, row, column);
    time_text day = {""};
    snprintf(day.text, sizeof day.text, "%.10s", cell);
    if (strstr(cell, "T00:00:00") && part->holds_days[column])
        csv_caution(part->table, row, column, r->log,
                    "a date that shows 00:00:00 is read as the end of its day; for its start, give the day before");
    else
        csv_reject(part->table, row, column, r->log,
                   "%s 00:00 is ambiguous: it may be the start of that day or, as a date alone, its end; format the "
                   "cell to show only the date, and for the start give the day before",
                   day.text);
    return day;
}

time_text values_time_meant(const reading *r, const table_part *part, int row, int column)
{
    const char *cell = csv_text(part->table, row, column), *start = setting(r, "start");
    if (!start)
        return (time_text){""};
    double number = csv_number(part->table, row, column);
    if (number >= FIRST_DAY_NUMBER && number <= LAST_DAY_NUMBER)
        csv_reject(part->table, row, column, r->log,
                   "%s is ambiguous: it may be a date that the spreadsheet shows as a count of days; format the cell "
                   "as a date, or give a point below %d",
                   cell, FIRST_DAY_NUMBER);
    bool is_deadline = time_ends_day(layout_of(part->sheet)->columns[column].name);
    if (is_deadline && csv_cell_value(part->table, row, column).type == CELL_MIDNIGHT)
        return deadline_at_midnight(r, part, row, column);
    time_text spelt_start = time_in_digits(start, NULL);
    int64_t seconds;
    bool has_clock, dated = time_parse_date(*spelt_start.text ? spelt_start.text : start, &seconds, &has_clock);
    time_text date = time_in_digits(cell, dated ? &seconds : NULL), day = time_whole_day(*date.text ? date.text : cell);
    if (*date.text)
        csv_caution(part->table, row, column, r->log, "%s is read as the date %s, not as a point's number", cell,
                    date.text);
    return *day.text && is_deadline ? day : date;
}
