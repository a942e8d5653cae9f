/* Charts with a named lane for each label, and time across: the heat map and the timeline. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/draw/parts.h"
#include "report/draw/row_name.h"

enum { USUAL_LANES = 20, HEAT_TOP = 28, KEY_HEIGHT = 46, SHADES = 24 };

static double widest_name(const picture *p)
{
    return p->width > PICTURE_WIDTH ? 1.5 * WIDEST_NAME : WIDEST_NAME;
}

/* Labels in order of first appearance, each with where its lane starts and ends, below the first lane's top.
 * The caller releases it. */
static json_t *find_lanes(const picture *p, int *height)
{
    json_t *lanes = json_object();
    size_t most = (size_t)(p->about.most_rows > 0 ? p->about.most_rows : USUAL_LANES);
    *height = 0;
    for (int row = 0; row < p->rows && json_object_size(lanes) < most; row++) {
        const char *label = table_label(p->data, row, p->about.label);
        if (json_object_get(lanes, label))
            continue;
        int top = *height;
        *height += row_name_lines(label, widest_name(p)) * NAME_LINE + 4;
        json_object_set_new(lanes, label, json_pack("{si si}", "top", top, "bottom", *height));
    }
    return lanes;
}

int lanes_rows_shown(const picture *p)
{
    int height, shown = 0;
    json_t *lanes = find_lanes(p, &height);
    for (int row = 0; row < p->rows; row++)
        shown += json_object_get(lanes, table_label(p->data, row, p->about.label)) != NULL;
    json_decref(lanes);
    return shown;
}

static int lanes_height(const picture *p)
{
    int height;
    json_decref(find_lanes(p, &height));
    return height + AXIS_HEIGHT;
}

static box lane_box(const json_t *lane, double top, double left, double right)
{
    return (box){left, top + stored_int(lane, "top") + 1, right, top + stored_int(lane, "bottom") - 1};
}

int heat_height(const picture *p)
{
    return HEAT_TOP + lanes_height(p) + KEY_HEIGHT;
}

int timeline_height(const picture *p)
{
    return legend_height(p) + lanes_height(p);
}

/* Draws the names and the axis. Returns where each row lies, empty for those without a lane. The caller frees. */
static box *draw_frame(canvas *c, const picture *p, double top)
{
    int height;
    json_t *lanes = find_lanes(p, &height);
    double names = 20, end = 0;
    for (void *at = json_object_iter(lanes); at; at = json_object_iter_next(lanes, at))
        names = fmax(names, row_name_width(c, json_object_iter_key(at), widest_name(p)));
    for (int row = 0; row < p->rows; row++)
        end = fmax(end, table_value(p->data, row, p->about.x_end));
    scale x = scale_spanning(0, end, 6, true);
    x = (scale){0, end > 0 ? end : 1, x.step, names + 6, p->width - 6};
    for (void *at = json_object_iter(lanes); at; at = json_object_iter_next(lanes, at)) {
        box lane = lane_box(json_object_iter_value(at), top, x.from, x.to);
        canvas_box(c, lane, 0xf3f5f7);
        row_name_draw(c, (spot){names + 1, (lane.top + lane.bottom) / 2}, json_object_iter_key(at), widest_name(p));
    }
    draw_x_axis(c, p, &x, top, top + height, p->about.x_title);
    box *cells = NEW(box, p->rows);
    for (int row = 0; row < p->rows; row++) {
        const json_t *lane = json_object_get(lanes, table_label(p->data, row, p->about.label));
        double from = scale_at(&x, table_value(p->data, row, p->about.x));
        double to = scale_at(&x, table_value(p->data, row, p->about.x_end));
        if (lane)
            cells[row] = lane_box(lane, top, from, fmax(from + 1, to - (to - from > 3 ? 1 : 0)));
    }
    json_decref(lanes);
    return cells;
}

static double lightness(colour shade)
{
    return (0.299 * (shade >> 16 & 255) + 0.587 * (shade >> 8 & 255) + 0.114 * (shade & 255)) / 255;
}

/* A value is equally dark in either plan's hue, so the panels can be compared, in greyscale too. */
static colour shade_of(chart_ink ink, double share)
{
    colour hue = ink_colour(ink);
    double wanted = 0.88 - 0.74 * round(share * SHADES) / SHADES, own = lightness(hue);
    return wanted > own ? colour_mix(hue, WHITE, (wanted - own) / (1 - own)) : colour_mix(hue, 0, 1 - wanted / own);
}

void heat_draw(canvas *c, const picture *p, int panel)
{
    chart_ink ink = p->about.series[panel].ink;
    double most = 0, y = p->height - KEY_HEIGHT + 14;
    for (int row = 0; row < p->rows; row++)
        for (int s = 0; s < p->series_count; s++)
            most = fmax(most, series_value(p, row, s));
    draw_panel_name(c, p, panel);
    box *cells = draw_frame(c, p, HEAT_TOP);
    for (int row = 0; row < p->rows; row++)
        if (series_value(p, row, panel) > 0)
            canvas_box(c, cells[row], shade_of(ink, series_value(p, row, panel) / most));
    free(cells);
    double left = 20, step = 7, right = left + (SHADES + 1) * step;
    for (int i = 0; i <= SHADES; i++)
        canvas_box(c, (box){left + i * step, y - 5, left + (i + 1) * step, y + 5}, shade_of(ink, (double)i / SHADES));
    canvas_label(c, (spot){left - 4, y}, (lettering){QUIET_COLOUR, .align = 1}, "0");
    canvas_label(c, (spot){right + 4, y}, (lettering){.colour = QUIET_COLOUR}, figure(most).text);
    canvas_label_within(c, (spot){4, y + 20}, (lettering){.colour = QUIET_COLOUR}, p->about.value_title, p->width - 8);
}

void timeline_draw(canvas *c, const picture *p, int panel)
{
    (void)panel;
    draw_legend(c, p);
    box *cells = draw_frame(c, p, legend_height(p));
    for (int row = 0; row < p->rows; row++) {
        int s = 0;
        while (s < p->series_count && !(series_value(p, row, s) > 0))
            s++;
        if (s == p->series_count)
            continue;
        double inset = s == 0 ? 2 : 6; /* thinner, so that they differ in shape too */
        box span = {cells[row].left, cells[row].top + inset, cells[row].right, cells[row].bottom - inset};
        canvas_box(c, span, ink_colour(p->about.series[s].ink));
    }
    free(cells);
}
