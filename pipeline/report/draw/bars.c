/* Horizontal bars, each group named on its left and each bar ending in its value. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "report/draw/parts.h"

enum { USUAL_ROWS = 30, WIDEST_NAME = 224, NAME_LINE = 16 };

static int shown_rows(const picture *p)
{
    int most = p->about.most_rows > 0 ? p->about.most_rows : USUAL_ROWS;
    return p->rows < most ? p->rows : most;
}

/* Room for a value beside each bar, and for a name of two lines. */
static int group_height(const picture *p)
{
    return (p->series_count > 2 ? p->series_count : 2) * LABEL_HEIGHT + 8;
}

int bars_height(const picture *p)
{
    return legend_height(p) + shown_rows(p) * group_height(p) + AXIS_HEIGHT;
}

/* Where a name too long for one line breaks: at its last " · ", else at the blank nearest its middle. */
static const char *line_break(const char *name, const char **rest)
{
    static const char dot[] = " · ";
    const char *at = NULL, *middle = name + strlen(name) / 2;
    for (const char *found = name; (found = strstr(found, dot)); found++)
        at = found;
    if (at) {
        *rest = at + strlen(dot);
        return at;
    }
    for (const char *found = name; (found = strchr(found, ' ')); found++)
        if (!at || labs(found - middle) < labs(at - middle))
            at = found;
    *rest = at ? at + 1 : NULL;
    return at;
}

static void draw_name(canvas *c, spot at, const char *name, double width)
{
    const char *rest, *end = line_break(name, &rest);
    bool has_detail = end && rest - end > 1;
    lettering style = {TEXT_COLOUR, .align = 1};
    if (end && (has_detail || canvas_measure(c, name, false) > width)) {
        char *first = text_format("%.*s", (int)(end - name), name);
        lettering second = {has_detail ? QUIET_COLOUR : TEXT_COLOUR, 1, .optional = true};
        canvas_label_within(c, (spot){at.x, at.y - NAME_LINE / 2.0}, style, first, width);
        if (!canvas_label_within(c, (spot){at.x, at.y + NAME_LINE / 2.0}, second, rest, width))
            canvas_label_within(c, (spot){at.x, at.y + NAME_LINE / 2.0 + 3}, style, rest, width); /* tall accents */
        free(first);
    } else {
        canvas_label_within(c, at, style, name, width);
    }
}

static double name_width(const canvas *c, const char *name)
{
    const char *rest, *end = line_break(name, &rest);
    if (!end || rest - end == 1)
        return canvas_measure(c, name, false);
    char *first = text_format("%.*s", (int)(end - name), name);
    double width = fmax(canvas_measure(c, first, false), canvas_measure(c, rest, false));
    free(first);
    return width;
}

static figure_text bar_value(const picture *p, int row, int series)
{
    double value = series_value(p, row, series);
    if (isnan(value))
        return (figure_text){""};
    return table_column_kind(p->data, p->about.series[series].column) == COLUMN_PERCENT ? figure_percent(value / 100)
                                                                                        : figure(value);
}

static const char *row_name(const picture *p, int row, figure_text *room)
{
    double number = table_value(p->data, row, p->about.label);
    *room = figure(number);
    return isnan(number) ? table_label(p->data, row, p->about.label) : room->text;
}

void bars_draw(canvas *c, const picture *p, int panel)
{
    (void)panel;
    int rows = shown_rows(p), top = legend_height(p), pitch = group_height(p), bottom = top + rows * pitch;
    double names = 20, values = 0;
    figure_text room;
    for (int row = 0; row < rows; row++) {
        names = fmax(names, fmin(WIDEST_NAME, name_width(c, row_name(p, row, &room))));
        for (int s = 0; s < p->series_count; s++)
            values = fmax(values, canvas_measure(c, bar_value(p, row, s).text, false));
    }
    scale x = scale_of_series(p, rows, 4);
    x.from = names + 8;
    x.to = p->width - values - 4;
    draw_legend(c, p);
    draw_x_axis(c, p, &x, top, bottom, p->about.value_title);
    double zero = scale_at(&x, 0), half = p->series_count == 1 ? 10 : 6.5;
    for (int row = 0; row < rows; row++) {
        double middle = top + (row + 0.5) * pitch;
        draw_name(c, (spot){names + 1, middle}, row_name(p, row, &room), names);
        for (int s = 0; s < p->series_count; s++) {
            double value = series_value(p, row, s), end = isnan(value) ? zero : scale_at(&x, value);
            double y = middle + (s - (p->series_count - 1) / 2.0) * LABEL_HEIGHT;
            canvas_box(c, (box){fmin(zero, end), y - half, fmax(zero, end), y + half},
                       ink_colour(p->about.series[s].ink));
            canvas_label(c, (spot){fmax(zero, end) + 2, y}, (lettering){TEXT_COLOUR, .backed = true},
                         bar_value(p, row, s).text);
        }
    }
    canvas_box(c, (box){zero - 0.5, top, zero + 0.5, bottom}, AXIS_COLOUR);
}
