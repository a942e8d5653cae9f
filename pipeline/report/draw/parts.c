#include "report/draw/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { SWATCH_WIDTH = 26, LONGEST_NAME = 230, NAME_RINGS = 7 };

/* Orange and navy differ in lightness as well as in hue, so they survive greyscale and colour blindness.
 * web/style.css has the same two. */
colour ink_colour(chart_ink ink)
{
    return ink == INK_NOMINAL ? 0xe08a1e : ink == INK_DERISKED ? 0x14508c : ink == INK_DARK ? 0x4a5561 : 0xb4bdc7;
}

double series_value(const picture *p, int row, int series)
{
    return table_shown_value(p->data, row, p->about.series[series].column);
}

scale scale_spanning(double low, double high, int steps, bool whole)
{
    low = fmax(-1e300, fmin(0, low));
    high = fmin(1e300, fmax(0, high));
    if (high - low < 1e-12) /* nothing to show */
        return (scale){.high = 1, .step = 1};
    double rough = (high - low) / steps, unit = pow(10, floor(log10(rough))), times = rough / unit;
    double step = unit * (times <= 1 ? 1 : times <= 2 ? 2 : times <= 2.5 && unit >= 10 ? 2.5 : times <= 5 ? 5 : 10);
    if (whole)
        step = fmax(1, step);
    return (scale){.low = floor(low / step + 1e-6) * step, .high = ceil(high / step - 1e-6) * step, .step = step};
}

scale scale_of_series(const picture *p, int rows, int steps)
{
    double low = 0, high = p->about.value_reach;
    for (int row = 0; row < rows; row++)
        for (int s = 0; s < p->series_count; s++) {
            low = fmin(low, series_value(p, row, s));
            high = fmax(high, series_value(p, row, s));
        }
    return scale_spanning(low, high, steps, false);
}

double scale_at(const scale *s, double value)
{
    return s->from + (s->to - s->from) * fmin(1, fmax(0, (value - s->low) / (s->high - s->low)));
}

int scale_steps(const scale *s)
{
    return (int)floor((s->high - s->low) / s->step + 1e-6);
}

figure_text scale_tick(const scale *s, int i)
{
    double value = (round(s->low / s->step) + i) * s->step, size = fmax(s->high, -s->low);
    if (size < 1e5 || size >= 1e12 || value == 0)
        return figure_precise(value);
    figure_text out = figure_precise(value / (size < 1e6 ? 1e3 : size < 1e9 ? 1e6 : 1e9));
    size_t n = strlen(out.text);
    snprintf(out.text + n, sizeof out.text - n, "%s", size < 1e6 ? "k" : size < 1e9 ? "M" : "bn");
    return out;
}

static void draw_x_tick(canvas *c, double x, double top, double bottom, const char *text, double width)
{
    double half = canvas_measure(c, text, false) / 2;
    canvas_box(c, (box){x - 0.5, top, x + 0.5, bottom + 4}, GRID_COLOUR);
    canvas_label(c, (spot){fmax(half, fmin(x, width - half - 0.01)), bottom + 13},
                 (lettering){QUIET_COLOUR, 0.5, .optional = true}, text);
}

/* Every so many of the chart's own ticks, as many as have room. */
static void draw_named_ticks(canvas *c, const picture *p, const scale *x, double top, double bottom)
{
    size_t n = json_array_size(p->ticks), sample = n / 8 + 1;
    double widest = 0, last = -INFINITY;
    for (size_t i = 0; i < n; i += sample)
        widest = fmax(widest, canvas_measure(c, stored_text(json_array_get(p->ticks, i), "text"), false));
    for (size_t i = 0; i < n; i++) {
        const json_t *tick = json_array_get(p->ticks, i);
        double value = json_number_value(json_object_get(tick, "at")), at = scale_at(x, value);
        if (value >= x->low && value <= x->high && at - last >= widest + 8) {
            draw_x_tick(c, at, top, bottom, stored_text(tick, "text"), p->width);
            last = at;
        }
    }
}

void draw_x_axis(canvas *c, const picture *p, const scale *x, double top, double bottom, const char *title)
{
    if (json_array_size(p->ticks) > 0)
        draw_named_ticks(c, p, x, top, bottom);
    else
        for (int i = 0; i <= scale_steps(x); i++)
            draw_x_tick(c, scale_at(x, x->low + i * x->step), top, bottom, scale_tick(x, i).text, p->width);
    char *shown = canvas_shorten(c, title, false, p->width - 2);
    double middle = fmin((x->from + x->to) / 2, p->width - 1 - canvas_measure(c, shown, false) / 2);
    canvas_label(c, (spot){middle, bottom + 34}, (lettering){TEXT_COLOUR, .align = 0.5}, shown);
    free(shown);
}

pen series_pen(const chart_series *series)
{
    double dash = series->ink == INK_NOMINAL ? 6 : series->ink == INK_DARK ? 0.5 : 0;
    return (pen){ink_colour(series->ink), 2.2, dash};
}

void draw_ring(canvas *c, spot centre, pen with)
{
    spot ring[25];
    double radius = 7 + with.width / 2;
    for (int i = 0; i < LENGTH(ring); i++)
        ring[i] = (spot){centre.x + radius * cos(i * M_PI / 12), centre.y + radius * sin(i * M_PI / 12)};
    canvas_polyline(c, ring, LENGTH(ring), with);
}

void draw_marker(canvas *c, spot at, const chart_series *series)
{
    colour ink = ink_colour(series->ink);
    if (series->mark == MARK_RINGS) {
        draw_ring(c, at, (pen){ink, 1.6, 0});
    } else if (series->ink == INK_NOMINAL) {
        canvas_box(c, (box){at.x - 4.5, at.y - 4.5, at.x + 4.5, at.y + 4.5}, ink);
    } else {
        canvas_disc(c, at, 4.2, ink);
        if (series->ink == INK_DARK)
            canvas_disc(c, at, 2.4, WHITE);
    }
}

static void draw_key(canvas *c, const picture *p, int series, spot at, double width, bool bold)
{
    const chart_series *s = &p->about.series[series];
    box patch = {at.x + 2, at.y - 5, at.x + 22, at.y + 5};
    if (p->about.kind != CHART_PLOT) {
        canvas_box(c, patch, ink_colour(s->ink));
    } else if (s->mark == MARK_AREA_BELOW) {
        spot sides[] = {{patch.left, 0}, {patch.left, patch.bottom}, {patch.right, 0}, {patch.right, patch.bottom}};
        canvas_fill(c, sides, 2, patch, ink_colour(s->ink), true);
    } else {
        if (s->mark == MARK_LINE || s->mark == MARK_LINE_AND_POINTS)
            canvas_line(c, (spot){patch.left, at.y}, (spot){patch.right, at.y}, series_pen(s));
        if (s->mark != MARK_LINE)
            draw_marker(c, (spot){at.x + 12, at.y}, s);
    }
    canvas_label_within(c, (spot){at.x + SWATCH_WIDTH, at.y}, (lettering){TEXT_COLOUR, .bold = bold}, s->name,
                        width - SWATCH_WIDTH - 4);
}

static int legend_columns(const picture *p)
{
    return p->width / (PICTURE_WIDTH / 2);
}

int legend_height(const picture *p)
{
    return (p->series_count + legend_columns(p) - 1) / legend_columns(p) * LEGEND_LINE + 8;
}

void draw_legend(canvas *c, const picture *p)
{
    int columns = legend_columns(p);
    double x = 0, most = p->series_count == 1 ? p->width : (double)p->width / columns;
    for (int column = 0; column < columns; column++) {
        double widest = 0;
        for (int s = column, line = 0; s < p->series_count; s += columns, line++) {
            draw_key(c, p, s, (spot){x, 11 + line * LEGEND_LINE}, most, false);
            widest = fmax(widest, canvas_measure(c, p->about.series[s].name, false));
        }
        x += fmin(most, widest + SWATCH_WIDTH + 18);
    }
}

void draw_panel_name(canvas *c, const picture *p, int panel)
{
    draw_key(c, p, panel, (spot){0, 11}, p->width, true);
}

/* A slanting line is checked and reserved piece by piece: its one box would keep names off a whole district. */
enum { LEADER_PIECES = 12 };

static box leader_piece(spot from, spot to, int i)
{
    double share = (i + 0.5) / LEADER_PIECES;
    spot at = {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
    return (box){at.x - 0.1, at.y - 0.1, at.x + 0.1, at.y + 0.1};
}

static bool leader_is_clear(const canvas *c, spot from, spot to)
{
    for (int i = 0; i < LEADER_PIECES; i++)
        if (canvas_covers_label(c, leader_piece(from, to, i)))
            return false;
    return true;
}

/* Dotted, so that it is not taken for a route. */
static void draw_leader(canvas *c, spot from, spot to)
{
    canvas_line(c, from, to, (pen){TEXT_COLOUR, 1, 0.5});
    for (int i = 0; i < LEADER_PIECES; i++)
        canvas_reserve(c, leader_piece(from, to, i));
}

bool draw_name_near(canvas *c, spot at, const char *text, box within, bool left_first)
{
    static const spot sides[] = {{1, 0}, {-1, 0}, {0.7, -1}, {0, -1}, {0, 1}, {0.7, 1}, {-0.7, -1}, {-0.7, 1}};
    char *shown = canvas_shorten(c, text, false, LONGEST_NAME);
    double width = canvas_measure(c, shown, false);
    bool drawn = false;
    for (int ring = 0; ring < NAME_RINGS && !drawn; ring++)
        for (int i = 0; i < LENGTH(sides) && !drawn; i++) {
            spot side = {left_first ? -sides[i].x : sides[i].x, sides[i].y};
            spot end = {at.x + side.x * (9.5 + 15 * ring), at.y + side.y * (9.5 + 13 * ring)};
            double align = side.x > 0 ? 0 : side.x < 0 ? 1 : 0.5, left = end.x - align * width;
            spot place = {end.x, end.y + side.y * LABEL_HEIGHT / 2};
            box area = {left, place.y - LABEL_HEIGHT / 2.0, left + width, place.y + LABEL_HEIGHT / 2.0};
            if (area.left < within.left || area.right > within.right || area.top < within.top ||
                area.bottom > within.bottom || !canvas_has_room(c, area))
                continue;
            spot start = {at.x + 4 * side.x, at.y + 4 * side.y};
            if (ring > 0 && !leader_is_clear(c, start, end))
                continue;
            drawn = canvas_label(c, place, (lettering){TEXT_COLOUR, align, .backed = true, .optional = true}, shown);
            if (drawn && ring > 0)
                draw_leader(c, start, end);
        }
    free(shown);
    return drawn;
}
