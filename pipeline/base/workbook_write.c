/* Tables as the sheets of a workbook, through libxlsxwriter. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include "base/csv_private.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/workbook_private.h"

enum { CREATED = 978307200 };                     /* a fixed time, so that the same cells give the same bytes */
enum { NARROWEST = 10, WIDEST = 50, MARGIN = 2 }; /* of a column, in letters */
enum { LISTED_ROWS = 50001 };                     /* that a list to choose from reaches down to */
enum { FIRST_YEAR = 1910 };                       /* earlier dates stay text, as spreadsheets disagree on them */

struct workbook_writer {
    char *draft; /* the library writes only to a named file */
    lxw_workbook *book;
    lxw_format *bold, *text, *day, *minute, *second;
    lxw_worksheet *sheet;
    workbook_column *columns;
    size_t *widths;
    int column_count;
    lxw_row_t row;
    const char *failure;
};

static void check(workbook_writer *w, lxw_error error)
{
    if (error != LXW_NO_ERROR && !w->failure)
        w->failure = lxw_strerror(error);
}

static lxw_format *format_of(const workbook_writer *w, const char *code)
{
    lxw_format *format = workbook_add_format(w->book);
    format_set_num_format(format, code);
    return format;
}

workbook_writer *workbook_begin(void)
{
    workbook_writer *w = NEW(workbook_writer, 1);
    const char *folder = getenv("TMPDIR");
    w->draft = text_format("%s/derisk-XXXXXX", folder && *folder ? folder : P_tmpdir);
    int descriptor = mkstemp(w->draft);
    if (descriptor < 0 || close(descriptor) != 0 || !(w->book = workbook_new(w->draft))) {
        w->failure = "no temporary file can be made; check TMPDIR";
        return w;
    }
    check(w, workbook_set_properties(w->book, &(lxw_doc_properties){.created = CREATED}));
    w->bold = format_of(w, "General");
    format_set_bold(w->bold);
    format_set_bottom(w->bold, LXW_BORDER_THIN);
    w->text = format_of(w, "@"); /* so that an id such as 007 can be typed */
    w->day = format_of(w, "yyyy-mm-dd");
    w->minute = format_of(w, "yyyy-mm-dd hh:mm");
    w->second = format_of(w, "yyyy-mm-dd hh:mm:ss");
    return w;
}

static void end_sheet(workbook_writer *w)
{
    for (lxw_col_t c = 0; !w->failure && c < w->column_count; c++) {
        double width = fmin(WIDEST, fmax(NARROWEST, (double)w->widths[c] + MARGIN));
        check(w, worksheet_set_column(w->sheet, c, c, width, w->columns[c].kind == CSV_TEXT ? w->text : NULL));
    }
    free(w->columns);
    free(w->widths);
}

/* The list only offers: other words may be typed, and are judged when the workbook is read. */
static void offer_choices(workbook_writer *w, lxw_col_t c, const workbook_column *column)
{
    const char *words = column->kind == CSV_FLAG ? "yes,no" : column->choices;
    if (!words && !column->list_sheet)
        return;
    char *list =
        words ? text_format("\"%s\"", words) : text_format("='%s'!$A$2:$A$%d", column->list_sheet, LISTED_ROWS);
    lxw_data_validation offer = {
        .validate = LXW_VALIDATION_TYPE_LIST_FORMULA, .value_formula = list, .show_error = LXW_VALIDATION_OFF};
    check(w, worksheet_data_validation_range(w->sheet, 1, c, LXW_ROW_MAX - 1, c, &offer));
    free(list);
}

void workbook_add_table(workbook_writer *w, const char *name, const workbook_column *columns, int count)
{
    end_sheet(w);
    w->columns = COPY(columns, count);
    w->widths = NEW(size_t, count);
    w->column_count = count;
    w->row = 1;
    if (!w->failure)
        check(w, workbook_validate_sheet_name(w->book, name));
    if (w->failure)
        return;
    w->sheet = workbook_add_worksheet(w->book, name);
    worksheet_freeze_panes(w->sheet, 1, 0);
    for (lxw_col_t c = 0; c < (lxw_col_t)count; c++) {
        w->widths[c] = strlen(columns[c].heading);
        check(w, worksheet_write_string(w->sheet, 0, c, columns[c].heading, w->bold));
        if (columns[c].note)
            check(w, worksheet_write_comment_opt(w->sheet, 0, c, columns[c].note,
                                                 &(lxw_comment_options){.x_scale = 2.5, .y_scale = 1.3}));
        offer_choices(w, c, &columns[c]);
    }
}

static bool write_date(workbook_writer *w, lxw_col_t c, const char *text)
{
    struct tm parts = {0};
    size_t n = strlen(text);
    const char *rest = strptime(text, "%Y-%m-%d", &parts);
    if (rest && *rest)
        rest = strptime(rest + 1, n > 16 ? "%T" : "%R", &parts);
    if (!rest || *rest || parts.tm_year + 1900 < FIRST_YEAR)
        return false;
    if (w->columns[c].is_deadline && n > 10 && !parts.tm_hour && !parts.tm_min && !parts.tm_sec)
        return false; /* as a date, it would be taken for one that was typed without a time */
    lxw_datetime date = {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                         parts.tm_hour,        parts.tm_min,     parts.tm_sec};
    check(w, worksheet_write_datetime(w->sheet, w->row, c, &date, n > 16 ? w->second : n > 10 ? w->minute : w->day));
    return true;
}

/* A number with more digits than a spreadsheet keeps stays text. */
static bool write_number(workbook_writer *w, lxw_col_t c, const char *text)
{
    double value;
    char kept[32];
    if (!text_to_number(text, &value))
        return false;
    snprintf(kept, sizeof kept, "%.15g", value);
    if (strtod(kept, NULL) != value)
        return false;
    check(w, worksheet_write_number(w->sheet, w->row, c, value, NULL));
    return true;
}

/* The format spells a character as _x000D_, so text that looks like that has its underscore spelt so. */
static char *escaped(const char *text)
{
    text_buffer out = {0};
    for (const char *c = text; *c; c++)
        if (rich_text_is_escape(c))
            text_add(&out, "_x005F_");
        else
            text_add_bytes(&out, c, 1);
    return text_take(&out);
}

static void write_cell(workbook_writer *w, lxw_col_t c, const char *text)
{
    csv_kind kind = w->columns[c].kind;
    if (kind == CSV_FLAG && (strcmp(text, "true") == 0 || strcmp(text, "false") == 0))
        text = *text == 't' ? "yes" : "no";
    else if (kind != CSV_TEXT && (write_number(w, c, text) || (kind == CSV_TIME && write_date(w, c, text))))
        return;
    char *guarded = csv_readable_text(text), *spelt = escaped(guarded);
    check(w, worksheet_write_string(w->sheet, w->row, c, spelt, w->text));
    free(spelt);
    free(guarded);
}

void workbook_add_row(workbook_writer *w, const char *const *cells)
{
    for (lxw_col_t c = 0; !w->failure && c < w->column_count; c++) {
        if (!cells[c])
            continue;
        write_cell(w, c, cells[c]);
        if (strlen(cells[c]) > w->widths[c])
            w->widths[c] = strlen(cells[c]);
    }
    w->row++;
}

char *workbook_finish(workbook_writer *w, const char *path, size_t *size, faults *log)
{
    end_sheet(w);
    if (w->book)
        check(w, workbook_close(w->book));
    if (w->failure)
        fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "cannot be written: %s", w->failure);
    char *bytes = w->failure ? NULL : file_read(w->draft, WORKBOOK_MOST_BYTES, size, log);
    unlink(w->draft);
    free(w->draft);
    free(w);
    return bytes;
}
