#include "report/markup.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "report/draw/legible.h"
#include "report/draw/picture.h"
#include "report/template.h"

/* Past these a page grows slow to open, and the CSV serves better. Folded groups cost a browser little. */
enum { MOST_CHART_ROWS = 300, MOST_ROWS = 2000, MOST_GROUPED_ROWS = 20000, MOST_UNFOLDED_ROWS = 150 };
enum { MOST_TABLE_BYTES = 600000 }; /* so that a page of three long tables still opens on a phone */

static void add(text_buffer *out, const char *markup)
{
    text_add_bytes(out, markup, strlen(markup));
}

static void add_between(text_buffer *out, const char *before, const char *text, const char *after)
{
    add(out, before);
    html_add_text(out, text);
    add(out, after);
}

static bool is_numeric(column_kind kind)
{
    return kind != COLUMN_TEXT && kind != COLUMN_FLAG && kind != COLUMN_LIST && kind != COLUMN_GROUP;
}

/* Dates and short words stay on one line, and longer text gets a column wide enough to read. */
static bool is_brief(const char *text)
{
    size_t bytes = strlen(text);
    return bytes <= 12 || (bytes <= 24 && isdigit((unsigned char)text[bytes - 1]));
}

static const char *text_cell(const char *text)
{
    size_t bytes = strlen(text);
    if (is_brief(text))
        return bytes > 4 ? "<td class=brief>" : "<td>";
    return bytes > 44 ? "<td class=prose>" : "<td class=name>";
}

static figure_text show_number(double value, column_kind kind)
{
    switch (kind) {
    case COLUMN_PRECISE:
        return figure_precise(value);
    case COLUMN_PERCENT:
        return figure_percent(value);
    case COLUMN_CHANGE:
        return figure_signed(figure(value));
    case COLUMN_PERCENT_CHANGE:
        return figure_signed(figure_percent(value));
    default:
        return figure(value);
    }
}

static void add_list(text_buffer *out, const char *text)
{
    add(out, "<td class=prose>");
    for (const char *end; (end = strstr(text, "; ")); text = end + 2) {
        char *item = text_format("%.*s", (int)(end - text), text);
        add_between(out, "", item, "; <br>");
        free(item);
    }
    add_between(out, "", text, "</td>");
}

static void add_cell(text_buffer *out, const json_t *cell, column_kind kind)
{
    const char *text = json_is_string(cell) ? json_string_value(cell) : "";
    figure_text number;
    if (json_is_number(cell)) {
        number = show_number(json_number_value(cell), kind);
        text = number.text;
    }
    if (kind == COLUMN_FLAG && *text)
        add_between(out, "<td><mark>", text, "</mark></td>");
    else if (kind == COLUMN_LIST)
        add_list(out, text);
    else if (kind != COLUMN_GROUP)
        add_between(out, is_numeric(kind) ? "<td class=n>" : text_cell(text), text, "</td>");
}

/* Roughly, in characters: enough for its longest cell, and for its heading on two lines. */
static double column_width(const json_t *t, int column)
{
    enum { NARROWEST = 5, WIDEST = 48, PADDING = 3 };
    column_kind kind = table_column_kind(t, column);
    size_t most = strlen(stored_text(json_array_get(json_object_get(t, "columns"), (size_t)column), "heading")) * 2 / 3;
    for (int row = 0; !is_numeric(kind) && row < table_row_count(t); row++) {
        size_t length = strlen(table_label(t, row, column));
        most = length > most ? length : most;
    }
    return kind == COLUMN_GROUP ? 0 : fmin(WIDEST, fmax(NARROWEST, (double)most)) + PADDING;
}

static size_t longest_word(const char *text)
{
    size_t most = 0;
    for (size_t length; *text; text += length + (text[length] == ' '))
        most = (size_t)fmax((double)most, (double)(length = strcspn(text, " ")));
    return most;
}

/* The characters that a column takes where all that can wrap does. */
static double least_width(const json_t *t, int column, const char *heading)
{
    enum { PADDING = 2, MOST_LINES = 4 };
    column_kind kind = table_column_kind(t, column);
    double most = (double)longest_word(heading);
    for (int row = 0; row < table_row_count(t) && row < MOST_ROWS; row++) {
        const json_t *cell = table_cell(t, row, column);
        const char *text = json_is_string(cell) ? json_string_value(cell) : "";
        double length = (double)strlen(text);
        if (json_is_number(cell))
            most = fmax(most, (double)strlen(show_number(json_number_value(cell), kind).text));
        else
            most = fmax(most,
                        is_brief(text) && column > 0 ? length : fmax((double)longest_word(text), length / MOST_LINES));
    }
    return most + PADDING;
}

/* A table too wide for a phone is shown there as one card a row. Each cell takes its label from a CSS variable. */
static void add_table_tag(text_buffer *out, const json_t *t)
{
    enum { PHONE_CHARACTERS = 48 };
    const json_t *columns = json_object_get(t, "columns");
    text_buffer labels = {0};
    double width = 0;
    for (int c = 0, shown = 0; c < (int)json_array_size(columns); c++) {
        const char *heading = stored_text(json_array_get(columns, (size_t)c), "heading");
        if (table_column_kind(t, c) == COLUMN_GROUP)
            continue;
        width += least_width(t, c, heading);
        text_add(&labels, "--c%d:'", ++shown);
        for (const unsigned char *at = (const unsigned char *)heading; *at; at++)
            text_add(&labels, *at >= 0x80 || isalnum(*at) || strchr(" (),-%", *at) ? "%c" : "\\%06x ", *at);
        add(&labels, "';");
    }
    if (width > PHONE_CHARACTERS)
        text_add(out, "<table class=cards style=\"%s\">", labels.bytes);
    else
        add(out, "<table>");
    free(labels.bytes);
}

/* Each group is a table of its own, so they share fixed widths to line up. The caller frees. */
static char *headings_of(const json_t *t)
{
    const json_t *columns = json_object_get(t, "columns");
    int n = (int)json_array_size(columns);
    bool grouped = json_array_size(json_object_get(t, "groups")) > 0;
    double *widths = NEW(double, n), sum = 0;
    for (int c = 0; grouped && c < n; c++)
        sum += widths[c] = column_width(t, c);
    text_buffer out = {0};
    add_table_tag(&out, t);
    add(&out, "<thead><tr>");
    for (int c = 0; c < n; c++) {
        if (table_column_kind(t, c) == COLUMN_GROUP)
            continue;
        add(&out, is_numeric(table_column_kind(t, c)) ? "<th scope=col class=n" : "<th scope=col");
        if (table_column_kind(t, c) == COLUMN_AMOUNT)
            add(&out, " data-sum");
        if (grouped)
            text_add(&out, " style=width:%.0f%%", 100 * widths[c] / sum);
        const char *heading = stored_text(json_array_get(columns, (size_t)c), "heading");
        add_between(&out, strchr(heading, ' ') || strlen(heading) > 12 ? ">" : " data-word>", heading, "</th>");
    }
    free(widths);
    return text_take(&out);
}

/* `out` holds this table alone. Returns the row at which it stopped. */
static int add_rows(text_buffer *out, const json_t *t, const char *headings, int first, int end, const char *name)
{
    const json_t *stressed = json_object_get(t, "stressed");
    int width = (int)json_array_size(json_object_get(t, "columns"));
    add_between(out, "<div class=scroll tabindex=0 role=group aria-label=\"", name, "\">");
    add(out, headings);
    add(out, "</tr></thead><tbody>\n");
    size_t next = 0;
    int row = first;
    for (; row < end && (row == first || out->length < MOST_TABLE_BYTES); row++) {
        while (next < json_array_size(stressed) && json_integer_value(json_array_get(stressed, next)) < row)
            next++;
        bool stress = next < json_array_size(stressed) && json_integer_value(json_array_get(stressed, next)) == row;
        add(out, stress ? "<tr class=stress>" : "<tr>");
        for (int c = 0; c < width; c++)
            add_cell(out, table_cell(t, row, c), table_column_kind(t, c));
        add(out, "</tr>\n");
    }
    add(out, "</tbody></table></div>\n");
    return row;
}

/* Returns how many rows it shows. */
static int add_groups(text_buffer *out, const json_t *t, int rows)
{
    const json_t *groups = json_object_get(t, "groups");
    size_t n = json_array_size(groups);
    int first = n > 0 ? stored_int(json_array_get(groups, 0), "row") : rows;
    char *headings = headings_of(t);
    if (first > 0)
        first = add_rows(out, t, headings, 0, first < rows ? first : rows, stored_text(t, "caption"));
    for (size_t g = 0; g < n && first < rows && out->length < MOST_TABLE_BYTES; g++) {
        int end = g + 1 < n ? stored_int(json_array_get(groups, g + 1), "row") : rows;
        const char *name = stored_text(json_array_get(groups, g), "text");
        add(out, g == 0 || rows <= MOST_UNFOLDED_ROWS ? "<details class=group open>" : "<details class=group>");
        add_between(out, "<summary>", name, "</summary>");
        first = add_rows(out, t, headings, first, end < rows ? end : rows, name);
        add(out, "</details>\n");
    }
    free(headings);
    return first;
}

/* For script.js: {list: {value: [rows]}}, of the rows that are shown. */
static void add_choices(text_buffer *out, const json_t *t, int shown)
{
    json_t *choices = json_object_get(t, "choices"), *lists = json_object(), *values = NULL, *rows = NULL;
    const char *list = NULL, *value = NULL;
    json_object_foreach(choices, list, values)
    {
        json_t *offered = json_object();
        json_object_set_new(lists, list, offered);
        json_object_foreach(values, value, rows)
        {
            json_t *kept = json_array();
            for (size_t i = 0; i < json_array_size(rows) && json_integer_value(json_array_get(rows, i)) < shown; i++)
                json_array_append(kept, json_array_get(rows, i));
            if (json_array_size(kept) > 0)
                json_object_set(offered, value, kept);
            json_decref(kept);
        }
    }
    char *text = json_object_size(lists) > 0 ? json_dumps(lists, JSON_COMPACT) : NULL;
    if (text)
        add_between(out, "<div hidden data-choices=\"", text, "\"></div>\n");
    free(text);
    json_decref(lists);
}

static void add_body(text_buffer *out, const json_t *t, int most, bool linked)
{
    int rows = table_row_count(t);
    if (rows == 0)
        add(out, "<p class=none>None.</p>\n");
    text_buffer body = {0};
    int shown = add_groups(&body, t, rows < most ? rows : most);
    add(out, body.bytes ? body.bytes : "");
    free(body.bytes);
    add_choices(out, t, shown);
    if (shown == rows)
        return;
    text_add(out, "<p class=\"none cut\">These are the first %s of %s rows. ", figure(shown).text, figure(rows).text);
    if (linked)
        add_between(out, "<a href=\"tables/", stored_text(t, "id"), ".csv\">The CSV file has them all.</a></p>\n");
    else
        add_between(out, "The full report has them all, in tables/", stored_text(t, "id"), ".csv.</p>\n");
}

static void add_csv_link(text_buffer *out, const json_t *t)
{
    add_between(out, "<a class=csv href=\"tables/", stored_text(t, "id"), ".csv\"");
    add_between(out, " aria-label=\"CSV: ", stored_text(t, "caption"), "\">CSV</a>");
}

void markup_table(text_buffer *out, const json_t *stored_document, const char *id, bool linked)
{
    const json_t *t = json_object_get(json_object_get(stored_document, "tables"), id);
    if (!t)
        return;
    add_between(out, "<div class=\"card table\" id=\"table-", id, "\">");
    add_between(out, "<div class=head><h3>", stored_text(t, "caption"), "</h3>");
    if (linked)
        add_csv_link(out, t);
    add(out, "</div>\n");
    add_body(out, t, json_array_size(json_object_get(t, "groups")) > 0 ? MOST_GROUPED_ROWS : MOST_ROWS, linked);
    add(out, "</div>\n");
}

static void add_image(text_buffer *out, const picture *p, int panel, const char *source)
{
    add_between(out, "<img src=\"", source, "\" alt=\"");
    if (p->panel_count > 1)
        add_between(out, "", p->about.series[panel].name, ". ");
    html_add_text(out, p->about.finding);
    text_add(out, "\" width=%d height=%d>", p->width, p->height);
}

void markup_chart(text_buffer *out, const json_t *stored_document, const char *id)
{
    const json_t *stored = json_object_get(json_object_get(stored_document, "charts"), id);
    if (!stored)
        return;
    picture p = picture_load(stored_document, stored);
    add_between(out, "<div class=\"card chart\" id=\"chart-", id, "\">");
    add_between(out, "<div class=head><h3>", p.about.title, "</h3>");
    add_csv_link(out, p.data);
    add_between(out, "</div>\n<p class=finding>", p.about.finding, "</p>\n");
    if (p.width > PICTURE_WIDTH)
        add_between(out, "<div class=\"scroll wide\" tabindex=0 role=group aria-label=\"", p.about.title, "\">");
    else
        add(out, "<div class=pictures>");
    for (int panel = 0; panel < p.panel_count; panel++) {
        char *file = picture_file(&p, panel);
        add_image(out, &p, panel, file);
        free(file);
    }
    add(out, "</div>\n<details class=numbers><summary>Show the table");
    if (p.rows_left_out > 0)
        text_add(out, ", with %s not in the picture", figure_count(p.rows_left_out, "row").text);
    add(out, "</summary>\n");
    add_body(out, p.data, MOST_CHART_ROWS, true);
    add(out, "</details></div>\n");
}

static char *data_address(const unsigned char *png, size_t n)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    text_buffer out = {0};
    add(&out, "data:image/png;base64,");
    for (size_t i = 0; i < n; i += 3) {
        int bits = png[i] << 16 | (i + 1 < n ? png[i + 1] << 8 : 0) | (i + 2 < n ? png[i + 2] : 0);
        for (size_t k = 0; k < 4; k++)
            text_add_bytes(&out, i + k <= n ? &digits[bits >> (18 - 6 * k) & 63] : "=", 1);
    }
    return text_take(&out);
}

bool markup_embedded_chart(text_buffer *out, const json_t *stored_document, const char *id, faults *log)
{
    if (!json_object_get(json_object_get(stored_document, "charts"), id))
        return true;
    fonts *set = canvas_begin(log);
    if (!set)
        return false;
    json_t *legible = legible_charts(stored_document, set, log);
    picture p = picture_load(legible, json_object_get(json_object_get(legible, "charts"), id));
    canvas *c = picture_draw(&p, 0, set);
    size_t size;
    unsigned char *png = canvas_png(c, &size);
    char *address = data_address(png, size);
    add_image(out, &p, 0, address);
    free(address);
    free(png);
    canvas_free(c);
    json_decref(legible);
    canvas_end(set);
    return true;
}
