/* Horizontal bars, each group named on its left and each bar ending in its value. */
#include <math.h>

#include "report/draw/parts.h"
#include "report/draw/row_name.h"

enum { USUAL_ROWS = 30 };

int bars_rows_shown(const picture *p)
{
    int most = p->about.most_rows > 0 ? p->about.most_rows : USUAL_ROWS;
    return p->rows < most ? p->rows : most;
}

static const char *row_name(const picture *p, int row, figure_text *room)
{
    double number = table_value(p->data, row, p->about.label);
    *room = figure(number);
    return isnan(number) ? table_label(p->data, row, p->about.label) : room->text;
}

/* Room for a value beside each bar, and for the longest name. */
static int group_height(const picture *p)
{
    int lines = p->series_count > 2 ? p->series_count : 2;
    figure_text room;
    for (int row = 0; row < bars_rows_shown(p); row++)
        lines = (int)fmax(lines, row_name_lines(row_name(p, row, &room), WIDEST_NAME));
    return lines * NAME_LINE + 6;
}

int bars_height(const picture *p)
{
    return legend_height(p) + bars_rows_shown(p) * group_height(p) + AXIS_HEIGHT;
}

static figure_text bar_value(const picture *p, int row, int series)
{
    double value = series_value(p, row, series);
    if (isnan(value))
        return (figure_text){""};
    return table_column_is_share(p->data, p->about.series[series].column) ? figure_percent(value / 100) : figure(value);
}

void bars_draw(canvas *c, const picture *p, int panel)
{
    (void)panel;
    int rows = bars_rows_shown(p), top = legend_height(p), pitch = group_height(p), bottom = top + rows * pitch;
    double names = 20, values = 0;
    figure_text room;
    for (int row = 0; row < rows; row++) {
        names = fmax(names, row_name_width(c, row_name(p, row, &room), WIDEST_NAME));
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
        row_name_draw(c, (spot){names + 1, middle}, row_name(p, row, &room), WIDEST_NAME);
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
