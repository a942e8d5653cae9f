/* Places joined by strokes whose width shows a value, over land where both coordinates and coastlines exist. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "report/draw/atlas.h"
#include "report/draw/coast.h"
#include "report/draw/parts.h"

enum { MAP_TOP = 26, MAP_HEIGHT = 460, KEY_HEIGHT = 48, SEA = 0xe6eef5, LAND = 0xfbfaf6, COAST = 0xb4bdc7 };
enum { MOST_NAMED = 200 }; /* more find no room, and measuring a name is slow */
#define WIDEST_STROKE 12.0
#define THINNEST_STROKE 0.8
#define SHORTEST_STROKE 9.0

typedef struct {
    atlas_place *places; /* those that a stroke touches */
    atlas_stroke *strokes;
    int place_count, stroke_count;
    double most;
    int located;           /* places */
    name_index met, known; /* into `places`, and into the picture's */
} network;

int map_height(const picture *p)
{
    (void)p;
    return MAP_TOP + MAP_HEIGHT + KEY_HEIGHT;
}

static int place_named(network *net, const picture *p, const char *name)
{
    if (!names_add(&net->met, name, net->place_count))
        return names_find(&net->met, name);
    atlas_place *added = &net->places[net->place_count];
    *added = (atlas_place){.name = name};
    int index = names_find(&net->known, name);
    if (index >= 0) {
        const json_t *known = json_array_get(p->places, (size_t)index);
        added->located = json_is_true(json_object_get(known, "located"));
        added->lat = json_number_value(json_object_get(known, "lat"));
        added->lon = json_number_value(json_object_get(known, "lon"));
    }
    net->located += added->located;
    return net->place_count++;
}

/* The same for every panel, so that their places coincide. */
static network read_network(const picture *p)
{
    network net = {.places = NEW(atlas_place, 2 * p->rows), .strokes = NEW(atlas_stroke, p->rows)};
    for (int i = (int)json_array_size(p->places) - 1; i >= 0; i--)
        names_add(&net.known, stored_text(json_array_get(p->places, (size_t)i), "name"), i);
    for (int row = 0; row < p->rows; row++) {
        double traffic = 0;
        for (int s = 0; s < p->series_count; s++)
            traffic = fmax(traffic, series_value(p, row, s));
        if (traffic <= 0)
            continue;
        int from = place_named(&net, p, table_label(p->data, row, p->about.x));
        int to = place_named(&net, p, table_label(p->data, row, p->about.x_end));
        net.strokes[net.stroke_count++] = (atlas_stroke){from, to, row, traffic};
        net.places[from].traffic += traffic;
        net.places[to].traffic += traffic;
        net.most = fmax(net.most, traffic);
    }
    names_free(&net.met);
    names_free(&net.known);
    return net;
}

/* One known place gives no scale for the others. */
static bool is_geographic(const network *net)
{
    return net->located > 1 || (net->located == 1 && net->place_count == 1);
}

static bool inside(spot at, box frame)
{
    return at.x >= frame.left && at.x <= frame.right && at.y >= frame.top && at.y <= frame.bottom;
}

static void draw_land(canvas *c, const projection *view, box frame)
{
    spot half = {(view->centre.x - frame.left) / view->per_degree.x, (view->centre.y - frame.top) / view->per_degree.y};
    box degrees = {view->middle.x - half.x, view->middle.y + half.y, view->middle.x + half.x, view->middle.y - half.y};
    int n;
    spot *edges = coast_edges(degrees, &n);
    for (int i = 0; i < 2 * n; i++)
        edges[i] = projected(view, edges[i]);
    if (n > 0) {
        canvas_box(c, frame, SEA);
        canvas_fill(c, edges, n, frame, LAND, false);
    }
    for (int i = 0; i < n; i++)
        if (inside(edges[2 * i], frame) && inside(edges[2 * i + 1], frame))
            canvas_line(c, edges[2 * i], edges[2 * i + 1], (pen){COAST, 0.6, 0});
    free(edges);
}

static int lighter_stroke(const void *a, const void *b)
{
    const atlas_stroke *x = a, *y = b;
    return x->traffic != y->traffic ? (x->traffic > y->traffic) - (x->traffic < y->traffic) : x->row - y->row;
}

static void draw_strokes(canvas *c, const picture *p, int panel, network *net)
{
    for (int i = 0; i < net->stroke_count; i++)
        net->strokes[i].traffic = fmax(0, series_value(p, net->strokes[i].row, panel));
    qsort(net->strokes, (size_t)net->stroke_count, sizeof *net->strokes, lighter_stroke);
    for (const atlas_stroke *s = net->strokes; s < net->strokes + net->stroke_count; s++) {
        if (s->traffic <= 0)
            continue;
        double width = fmax(THINNEST_STROKE, WIDEST_STROKE * s->traffic / net->most);
        spot from = net->places[s->from].at, to = net->places[s->to].at;
        pen ink = {ink_colour(p->about.series[panel].ink), width, 0};
        if (hypot(to.x - from.x, to.y - from.y) < SHORTEST_STROKE) { /* its ends would hide it */
            draw_ring(c, from, ink);
            continue;
        }
        if (width > 2) /* a casing keeps crossing strokes apart */
            canvas_line(c, from, to, (pen){WHITE, width + 1.2, 0});
        canvas_line(c, from, to, ink);
    }
}

static int busier_place(const void *a, const void *b)
{
    const atlas_place *x = a, *y = b;
    return x->traffic != y->traffic ? (x->traffic < y->traffic) - (x->traffic > y->traffic) : strcmp(x->name, y->name);
}

/* The busiest places are named first, in case there is not room for all. */
static void draw_places(canvas *c, network *net, box frame)
{
    const atlas_place *end = net->places + net->place_count;
    qsort(net->places, (size_t)net->place_count, sizeof *net->places, busier_place);
    for (const atlas_place *p = net->places; p < end; p++) {
        canvas_disc(c, p->at, 3.6, TEXT_COLOUR);
        canvas_disc(c, p->at, 2.2, WHITE);
        canvas_reserve(c, (box){p->at.x - 4, p->at.y - 4, p->at.x + 4, p->at.y + 4});
    }
    for (const atlas_place *p = net->places; p < end && p < net->places + MOST_NAMED; p++) {
        char *name = text_format("%s%s", p->name,
                                 p->off_map                          ? " (off map)"
                                 : is_geographic(net) && !p->located ? " (no coordinates)"
                                                                     : "");
        draw_name_near(c, p->at, name, frame, p->at.x < (frame.left + frame.right) / 2);
        free(name);
    }
}

static void draw_key(canvas *c, const picture *p, int panel, double most)
{
    double y = MAP_TOP + MAP_HEIGHT + 16, x = 10;
    for (int part = 1; most > 0 && part <= 4; part *= 2) {
        figure_text value = figure(most / part);
        canvas_line(c, (spot){x, y}, (spot){x + 20, y},
                    (pen){ink_colour(p->about.series[panel].ink), WIDEST_STROKE / part, 0});
        canvas_label(c, (spot){x + 29, y}, (lettering){QUIET_COLOUR, .optional = part > 1}, value.text);
        x += 50 + canvas_measure(c, value.text, false);
    }
    canvas_label_within(c, (spot){2, y + 21}, (lettering){.colour = QUIET_COLOUR}, p->about.value_title, p->width - 4);
}

void map_draw(canvas *c, const picture *p, int panel)
{
    network net = read_network(p);
    box frame = {0, MAP_TOP, p->width, MAP_TOP + MAP_HEIGHT};
    draw_panel_name(c, p, panel);
    draw_key(c, p, panel, net.most);
    canvas_box(c, frame, 0xf3f5f7);
    if (is_geographic(&net)) {
        projection view = atlas_locate(net.places, net.place_count, net.strokes, net.stroke_count, frame);
        draw_land(c, &view, frame);
    } else {
        atlas_ring(net.places, net.place_count, net.strokes, net.stroke_count, frame);
    }
    draw_strokes(c, p, panel, &net);
    draw_places(c, &net, frame);
    free(net.places);
    free(net.strokes);
}
