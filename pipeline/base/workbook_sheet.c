/* From one sheet of a workbook to its cells. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"
#include "base/workbook_private.h"

enum { DAY = 86400, UNIX_DAY_1900 = 25569, UNIX_DAY_1904 = 24107, LAST_DAY = 2957000 };
enum { FEWEST_DAYS_OF_A_DATE = 2000 }; /* fewer are a duration, or a number that was typed over a date */

static const double NOISE_IN_DAYS = 1e-9;

typedef struct {
    int row, place;
} address;

typedef struct {
    address top, end;
} merger;

typedef struct {
    workbook *book;
    cell_grid *grid;
    faults *log;
    address at;
    bool is_row_hidden;
    char type[16]; /* of the open cell, as are the next */
    cell_style style;
    bool has_formula, has_value;
    rich_text value;
    merger *mergers;
    int merger_count, merger_room;
} sheet_reader;

/* From "D7". Its row is 0 if it lies on no sheet. */
static address address_of(const char *text)
{
    address at = {0, 0};
    for (; *text >= 'A' && *text <= 'Z' && at.place <= GRID_MOST_COLUMNS; text++)
        at.place = 26 * at.place + *text - 'A' + 1;
    long row = strtol(text, NULL, 10);
    at.row = at.place > 0 && at.place <= GRID_MOST_COLUMNS && row > 0 && row <= GRID_MOST_ROWS ? (int)row : 0;
    at.place--;
    return at;
}

static void keep(sheet_reader *s, const char *text, cell_type type)
{
    const grid_cell *last = s->grid->count ? &s->grid->cells[s->grid->count - 1] : NULL;
    bool in_order = !last || s->at.row > last->row || (s->at.row == last->row && s->at.place > last->place);
    char *plain = csv_plain_text(text);
    const char *shown = s->style.unit;
    if (plain && (!in_order || s->at.row < 1 || s->at.place >= GRID_MOST_COLUMNS)) {
        reject(s->log, (origin){s->grid->path, 0},
               "is damaged (a cell is out of place); open it in a spreadsheet and save it again");
    } else if (plain && workbook_spend(s->book, strlen(text) + (shown ? strlen(shown) : 0), s->log)) {
        grid_cell *cell = cells_add(s->grid, s->at.row, s->at.place, plain, type);
        cell->unit = cells_store(s->grid, shown);
        cell->is_struck = s->style.is_struck || s->value.is_struck;
        cell->is_hidden = s->is_row_hidden;
    }
    free(plain);
}

static void keep_unreadable(sheet_reader *s, char *cause)
{
    keep(s, cause, CELL_UNREADABLE);
    free(cause);
}

static double unix_day(const workbook *book)
{
    return book->counts_from_1904 ? UNIX_DAY_1904 : UNIX_DAY_1900;
}

/* A date is given with its time only if the cell shows or has one, since a date alone can mean the end of its day. */
static void keep_date(sheet_reader *s, double days, number_style shown)
{
    char text[64];
    long long seconds = llround(days * DAY);
    seconds += seconds % 60 == 59 && !(shown & SHOWN_WITH_SECONDS); /* some programs cut 59.9999 short */
    bool is_whole_day = fabs(days - round(days)) < NOISE_IN_DAYS;
    bool has_clock = !is_whole_day || shown & SHOWN_AS_CLOCK, has_seconds = seconds % 60 || shown & SHOWN_WITH_SECONDS;
    time_t when = (time_t)(seconds - llround(DAY * unix_day(s->book)));
    struct tm date;
    strftime(text, sizeof text, has_seconds ? "%FT%T" : has_clock ? "%FT%R" : "%F", gmtime_r(&when, &date));
    keep(s, text, is_whole_day && has_clock && !s->book->is_as_exported ? CELL_MIDNIGHT : CELL_TEXT);
}

static void keep_time(sheet_reader *s, double days, number_style shown)
{
    long long seconds = days >= 0 && days < LAST_DAY ? llround(days * DAY) : -1;
    if (seconds >= (long long)FEWEST_DAYS_OF_A_DATE * DAY) {
        keep_date(s, days, shown);
    } else if (seconds >= 0 && shown & SHOWN_AS_CLOCK && (seconds < DAY || !(shown & SHOWN_AS_DATE))) {
        char text[64];
        int n = snprintf(text, sizeof text, "%02lld:%02lld", seconds / 3600, seconds / 60 % 60);
        if (seconds % 60)
            snprintf(text + n, 8, ":%02d", (int)(seconds % 60));
        keep(s, text, CELL_TEXT);
    } else {
        keep_unreadable(s, text_format("holds %g, but is formatted as a date or time; format it as a number", days));
    }
}

static void keep_number(sheet_reader *s, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value); /* as a spreadsheet shows it: 0.1 + 0.2 is 0.3 */
    if (s->style.shown == SHOWN_AS_NUMBER)
        keep(s, text, CELL_NUMBER);
    else
        keep_time(s, value, s->style.shown);
}

/* From 30H0M0.000S or 15:59:59.9999998, each of whose numbers is followed by one of the `marks` or by the end. */
static double days_in(const char *text, const char *marks)
{
    static const double per_day[] = {24, 24 * 60, DAY};
    double days = 0;
    for (int i = 0; i < LENGTH(per_day); i++) {
        char *end;
        double count = strtod(text, &end);
        if (end == text || (*end != marks[i] && *marks != ':'))
            continue;
        days += count / per_day[i];
        text = *end == marks[i] && *end ? end + 1 : "";
    }
    return days;
}

/* Excel's Strict format and a few programs store ISO 8601 in place of a count of days: a date, a time, both, or a
 * duration. Their seconds are as inexact as that count was. */
static void keep_spelt_time(sheet_reader *s, const char *value)
{
    const char *clock = strchr(value, 'T') ? strchr(value, 'T') + 1 : NULL;
    struct tm date = {0};
    if (*value == 'P') {
        keep_time(s, strtod(value + 1, NULL) + (clock ? days_in(clock, "HMS") : 0), SHOWN_AS_CLOCK);
    } else if (strptime(value, "%Y-%m-%d", &date)) {
        double day = (double)timegm(&date) / DAY + unix_day(s->book), time = clock ? days_in(clock, "::") : 0;
        bool is_duration = day < FEWEST_DAYS_OF_A_DATE && s->style.shown & SHOWN_AS_CLOCK;
        if (is_duration && !s->book->counts_from_1904) /* some count from 30 December 1899, and some from the 31st */
            keep_time(s, day <= 1 ? time : NAN, s->style.shown);
        else
            keep_time(s, day + time, s->style.shown);
    } else if (strchr(value, ':')) {
        keep_time(s, days_in(clock ? clock : value, "::"), SHOWN_AS_CLOCK);
    } else {
        keep(s, value, CELL_TEXT);
    }
}

static void keep_shared_string(sheet_reader *s, int index)
{
    s->value.is_struck = s->book->struck_strings[index];
    keep(s, s->book->strings.items[index], CELL_TEXT);
}

static void end_cell(sheet_reader *s)
{
    const char *value = s->value.text.length ? s->value.text.bytes : "";
    bool is_numeric = !*s->type || strcmp(s->type, "n") == 0;
    double number;
    bool is_number = text_to_number(value, &number);
    bool is_stand_in = is_numeric && (!*value || (s->book->is_uncalculated && is_number && number == 0));
    if (s->has_formula && (!s->has_value || is_stand_in))
        keep(s, "has a formula that was never calculated; open the workbook in a spreadsheet and save it",
             CELL_UNREADABLE);
    else if (strcmp(s->type, "e") == 0)
        keep_unreadable(s, text_format("shows the error %s", excerpt_of(value).text));
    else if (strcmp(s->type, "s") == 0 && is_number && number >= 0 && number < s->book->strings.count)
        keep_shared_string(s, (int)number);
    else if (strcmp(s->type, "s") == 0 && *value)
        keep(s, "is damaged: its text is missing from the workbook", CELL_UNREADABLE);
    else if (strcmp(s->type, "b") == 0 && is_number)
        keep(s, number != 0 ? "true" : "false", CELL_TEXT);
    else if (strcmp(s->type, "d") == 0)
        keep_spelt_time(s, value);
    else if (is_numeric && is_number)
        keep_number(s, number);
    else
        keep(s, value, CELL_TEXT);
}

/* A row or a cell that states no address follows the one before it. */
static void start_cell(sheet_reader *s, const part_tag *tag)
{
    part_value stated = part_attribute(tag, "r");
    s->at = *stated.text ? address_of(stated.text) : (address){s->at.row, s->at.place + 1};
    long style = strtol(part_attribute(tag, "s").text, NULL, 10);
    s->style = style >= 0 && style < s->book->style_count ? s->book->styles[style] : (cell_style){0};
    snprintf(s->type, sizeof s->type, "%.15s", part_attribute(tag, "t").text);
    s->has_formula = s->has_value = s->value.is_struck = false;
    s->value.text.length = 0;
}

static void start_in_sheet(void *context, const part_tag *tag)
{
    sheet_reader *s = context;
    if (strcmp(tag->name, "c") == 0) {
        start_cell(s, tag);
    } else if (strcmp(tag->name, "row") == 0) {
        part_value stated = part_attribute(tag, "r");
        long row = *stated.text ? strtol(stated.text, NULL, 10) : s->at.row + 1;
        s->at = (address){row > 0 && row <= GRID_MOST_ROWS ? (int)row : 0, -1};
        s->is_row_hidden = part_flag(tag, "hidden") || strcmp(part_attribute(tag, "ht").text, "0") == 0;
    } else if (strcmp(tag->name, "cfRule") == 0) {
        part_value stated = part_attribute(tag, "dxfId");
        long style = *stated.text ? strtol(stated.text, NULL, 10) : -1;
        s->grid->strikes_by_rule |= style >= 0 && style < s->book->rule_count && s->book->rule_strikes[style];
    } else if (strcmp(tag->name, "mergeCell") == 0) {
        part_value range = part_attribute(tag, "ref");
        const char *colon = strchr(range.text, ':');
        merger merged = {address_of(range.text), address_of(colon ? colon + 1 : "")};
        if (merged.end.row >= merged.top.row && merged.end.place >= merged.top.place)
            *APPEND(s->mergers, s->merger_count, s->merger_room) = merged;
    } else {
        rich_text_start(&s->value, tag);
    }
}

static void end_in_sheet(void *context, const char *name, const char *text)
{
    sheet_reader *s = context;
    s->has_formula |= strcmp(name, "f") == 0;
    s->has_value |= strcmp(name, "v") == 0 || strcmp(name, "is") == 0;
    if (strcmp(name, "v") == 0)
        rich_text_add(&s->value, text);
    else if (strcmp(name, "c") == 0)
        end_cell(s);
    else
        rich_text_end(&s->value, name, text);
}

static int by_address(const void *left, const void *right)
{
    const grid_cell *a = left, *b = right;
    return a->row != b->row ? a->row - b->row : a->place - b->place;
}

/* Copies a merged cell into the rows below it that hold anything. Along its row it is only marked, since titles are
 * merged too. `known` cells are in order. */
static bool spread_merger(sheet_reader *s, merger merged, int known)
{
    grid_cell key = {.row = merged.top.row, .place = merged.top.place};
    grid_cell *top = bsearch(&key, s->grid->cells, (size_t)known, sizeof key, by_address);
    if (!top)
        return true;
    top->last_place = merged.end.place;
    grid_cell copy = *top;
    copy.merger = MERGED_FROM_ABOVE;
    size_t length = strlen(cells_text(s->grid, &copy));
    for (int i = (int)(top - s->grid->cells); i < known && copy.row < merged.end.row; i++) {
        if (s->grid->cells[i].row > merged.end.row)
            break;
        bool is_new_row = s->grid->cells[i].row > copy.row;
        if (!workbook_spend(s->book, is_new_row ? sizeof copy + length : 1, s->log))
            return false;
        copy.row = s->grid->cells[i].row;
        copy.is_hidden = s->grid->cells[i].is_hidden;
        if (is_new_row && !bsearch(&copy, s->grid->cells, (size_t)known, sizeof copy, by_address))
            *APPEND(s->grid->cells, s->grid->count, s->grid->room) = copy;
    }
    return true;
}

static bool spread_mergers(sheet_reader *s)
{
    int known = s->grid->count;
    for (int i = 0; i < s->merger_count; i++)
        if (!spread_merger(s, s->mergers[i], known))
            return false;
    if (s->grid->count > known)
        qsort(s->grid->cells, (size_t)s->grid->count, sizeof *s->grid->cells, by_address);
    return true;
}

cell_grid *workbook_read_sheet(workbook *book, int index, const char *path, faults *log)
{
    sheet_reader s = {.book = book, .grid = cells_create(path, '\0'), .log = log};
    bool ok =
        workbook_read_part(book, book->parts.items[index], (part_handler){start_in_sheet, end_in_sheet, &s}, log) &&
        spread_mergers(&s);
    free(s.value.text.bytes);
    free(s.mergers);
    if (ok)
        return s.grid;
    cells_free(s.grid);
    return NULL;
}
