/* Lines, points and areas against a numeric axis. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/draw/parts.h"

enum { PLOT_HEIGHT = 230, TITLE_HEIGHT = 28, MOST_MARKERS_ON_A_LINE = 40 };

int plot_height(const picture *p)
{
    return legend_height(p) + TITLE_HEIGHT + PLOT_HEIGHT + AXIS_HEIGHT;
}

static scale x_scale(const picture *p)
{
    double low = 0, high = p->about.x_reach;
    bool whole = high == floor(high);
    for (int row = 0; row < p->rows; row++) {
        double x = table_shown_value(p->data, row, p->about.x);
        low = fmin(low, x);
        high = fmax(high, x);
        whole = whole && (isnan(x) || x == floor(x));
    }
    scale x = scale_spanning(low, high, 6, whole);
    if (high > 0) /* the last tick need not be shown */
        x.high = fmin(x.high, high + 0.03 * (high - x.low));
    return x;
}

static void draw_y_axis(canvas *c, const picture *p, scale *x, const scale *y)
{
    double widest = 0;
    for (int i = 0; i <= scale_steps(y); i++)
        widest = fmax(widest, canvas_measure(c, scale_tick(y, i).text, false));
    x->from = widest + 11;
    x->to = p->width - 12;
    canvas_label_within(c, (spot){0, y->to - 20}, (lettering){.colour = TEXT_COLOUR}, p->about.value_title, p->width);
    for (int i = 0; i <= scale_steps(y); i++) {
        double at = scale_at(y, y->low + i * y->step);
        canvas_box(c, (box){x->from - 4, at - 0.5, x->to, at + 0.5}, GRID_COLOUR);
        canvas_label(c, (spot){widest + 1, at - (i == 0 ? 2 : 0)}, (lettering){QUIET_COLOUR, .align = 1},
                     scale_tick(y, i).text);
    }
}

/* The series' points on the canvas, and the row of each. */
static int trace(const picture *p, int series, const scale *x, const scale *y, spot *path, int *rows)
{
    int n = 0;
    for (int row = 0; row < p->rows; row++) {
        double across = table_shown_value(p->data, row, p->about.x), up = series_value(p, row, series);
        if (!isnan(across) && !isnan(up)) {
            rows[n] = row;
            path[n++] = (spot){scale_at(x, across), scale_at(y, up)};
        }
    }
    return n;
}

static void draw_area(canvas *c, const spot *path, int n, box frame, colour ink)
{
    if (n == 0)
        return;
    spot *edges = NEW(spot, 2 * (n + 1));
    for (int i = 0; i <= n; i++) { /* level edges cross no row, so the floor needs none */
        edges[2 * i] = i > 0 ? path[i - 1] : (spot){path[0].x, frame.bottom};
        edges[2 * i + 1] = i < n ? path[i] : (spot){path[n - 1].x, frame.bottom};
    }
    canvas_fill(c, edges, n + 1, frame, ink, true);
    canvas_polyline(c, path, n, (pen){AXIS_COLOUR, 1.2, 0});
    free(edges);
}

static void draw_points(canvas *c, const chart_series *series, const spot *path, int n)
{
    bool wanted = series->mark == MARK_POINTS || series->mark == MARK_RINGS ||
                  (series->mark == MARK_LINE_AND_POINTS && n <= MOST_MARKERS_ON_A_LINE) ||
                  (series->mark == MARK_LINE && n == 1);
    for (int i = 0; wanted && i < n; i++) {
        draw_marker(c, path[i], series);
        canvas_reserve(c, (box){path[i].x - 6, path[i].y - 6, path[i].x + 6, path[i].y + 6});
    }
}

void plot_draw(canvas *c, const picture *p, int panel)
{
    (void)panel;
    scale x = x_scale(p), y = scale_of_series(p, p->rows, 5);
    y.to = legend_height(p) + TITLE_HEIGHT;
    y.from = y.to + PLOT_HEIGHT;
    draw_legend(c, p);
    draw_y_axis(c, p, &x, &y);
    draw_x_axis(c, p, &x, y.to, y.from, p->about.x_title);
    box frame = {x.from, y.to, x.to, y.from};
    spot *path = NEW(spot, p->rows);
    int *rows = NEW(int, p->rows);
    bool *named = NEW(bool, p->rows);
    const chart_series *all = p->about.series;
    for (int s = 0; s < p->series_count; s++)
        if (all[s].mark == MARK_AREA_BELOW)
            draw_area(c, path, trace(p, s, &x, &y, path, rows), frame, ink_colour(all[s].ink));
    canvas_box(c, (box){x.from, scale_at(&y, 0) - 0.5, x.to, scale_at(&y, 0) + 0.5}, AXIS_COLOUR);
    for (int s = p->series_count - 1; s >= 0; s--) /* the first series ends on top */
        if (all[s].mark == MARK_LINE || all[s].mark == MARK_LINE_AND_POINTS)
            canvas_polyline(c, path, trace(p, s, &x, &y, path, rows), series_pen(&all[s]));
    for (int s = 0; s < p->series_count; s++)
        draw_points(c, &all[s], path, trace(p, s, &x, &y, path, rows));
    for (int s = 0; p->about.label_points && s < p->series_count; s++)
        for (int i = 0, n = all[s].mark == MARK_AREA_BELOW ? 0 : trace(p, s, &x, &y, path, rows); i < n; i++)
            if (!named[rows[i]])
                named[rows[i]] = draw_name_near(c, path[i], table_label(p->data, rows[i], p->about.label),
                                                (box){x.from, y.to - 12, p->width, y.from}, false);
    free(path);
    free(rows);
    free(named);
}
