#include "report/draw/picture.h"

#include "base/memory.h"
#include "base/text.h"
#include "report/draw/parts.h"

static const struct {
    int (*height)(const picture *p);
    void (*draw)(canvas *c, const picture *p, int panel);
    int width;
    bool panel_per_series;
    int (*rows_shown)(const picture *p); /* NULL if all are */
} kinds[] = {
    [CHART_BARS] = {bars_height, bars_draw, PICTURE_WIDTH, false, bars_rows_shown},
    [CHART_PLOT] = {plot_height, plot_draw, PICTURE_WIDTH, false, NULL},
    [CHART_HEAT] = {heat_height, heat_draw, PICTURE_WIDTH, true, lanes_rows_shown},
    [CHART_TIMELINE] = {timeline_height, timeline_draw, WIDE_PICTURE_WIDTH, false, lanes_rows_shown},
    [CHART_MAP] = {map_height, map_draw, PICTURE_WIDTH, true, NULL},
};

picture picture_load(const json_t *stored_document, const json_t *stored)
{
    int kind = stored_int(stored, "kind");
    picture p = {.about = {.id = stored_text(stored, "id"),
                           .title = stored_text(stored, "title"),
                           .finding = stored_text(stored, "finding"),
                           .kind = kind >= 0 && kind < LENGTH(kinds) ? (chart_kind)kind : CHART_BARS,
                           .label = stored_int(stored, "label"),
                           .x = stored_int(stored, "x"),
                           .x_end = stored_int(stored, "x_end"),
                           .x_title = stored_text(stored, "x_title"),
                           .value_title = stored_text(stored, "value_title"),
                           .value_reach = json_number_value(json_object_get(stored, "value_reach")),
                           .x_reach = json_number_value(json_object_get(stored, "x_reach")),
                           .most_rows = stored_int(stored, "most_rows"),
                           .label_points = json_is_true(json_object_get(stored, "label_points"))},
                 .data = json_object_get(json_object_get(stored_document, "tables"), stored_text(stored, "table")),
                 .ticks = json_object_get(stored, "ticks"),
                 .places = json_object_get(stored, "places")};
    const json_t *all = json_object_get(stored, "series"), *one;
    while (p.series_count < CHART_MOST_SERIES && (one = json_array_get(all, (size_t)p.series_count)))
        p.about.series[p.series_count++] =
            (chart_series){stored_text(one, "name"), stored_int(one, "column"), (chart_ink)stored_int(one, "ink"),
                           (chart_mark)stored_int(one, "mark")};
    p.rows = table_row_count(p.data);
    p.panel_count = kinds[p.about.kind].panel_per_series ? p.series_count : 1;
    p.width = kinds[p.about.kind].width;
    p.height = kinds[p.about.kind].height(&p);
    p.rows_left_out = kinds[p.about.kind].rows_shown ? p.rows - kinds[p.about.kind].rows_shown(&p) : 0;
    return p;
}

char *picture_file(const picture *p, int panel)
{
    return panel ? text_format("charts/%s-%d.png", p->about.id, panel + 1) : text_format("charts/%s.png", p->about.id);
}

canvas *picture_draw(const picture *p, int panel, const fonts *set)
{
    canvas *c = canvas_create(set, p->width, p->height);
    kinds[p->about.kind].draw(c, p, panel);
    return c;
}
