#include "report/draw/atlas.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define FAR 2.8            /* times the distance within which two places in three lie */
#define LEAST_DEGREES 0.02 /* the smallest view */
enum { MARGIN = 44, EDGE = 12, MOST_TO_ARRANGE = 80 };

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double quantile(double *values, int n, double share)
{
    qsort(values, (size_t)n, sizeof *values, ascending);
    return values[(int)(share * (n - 1) + 0.5)];
}

/* One airport an ocean away would shrink the region that matters to a dot. */
static void mark_far_places(atlas_place *places, int n)
{
    double *values = NEW(double, n), *distance = NEW(double, n);
    for (int i = 0; i < n; i++)
        values[i] = places[i].lat;
    double lat = quantile(values, n, 0.5);
    for (int i = 0; i < n; i++)
        values[i] = places[i].lon;
    double lon = quantile(values, n, 0.5);
    for (int i = 0; i < n; i++)
        values[i] = distance[i] = hypot(places[i].lat - lat, (places[i].lon - lon) * cos(lat * M_PI / 180));
    double usual = quantile(values, n, 2.0 / 3);
    for (int i = 0; i < n; i++)
        places[i].off_map = usual > 0 && distance[i] > FAR * usual;
    free(values);
    free(distance);
}

spot projected(const projection *view, spot degrees)
{
    return (spot){view->centre.x + (degrees.x - view->middle.x) * view->per_degree.x,
                  view->centre.y - (degrees.y - view->middle.y) * view->per_degree.y};
}

projection atlas_project(atlas_place *places, int n, box frame)
{
    for (int i = 1; i < n; i++) /* the short way round */
        places[i].lon = places[0].lon + remainder(places[i].lon - places[0].lon, 360);
    mark_far_places(places, n);
    box span = {INFINITY, -INFINITY, -INFINITY, INFINITY};
    for (const atlas_place *p = places; p < places + n; p++)
        if (!p->off_map)
            span = (box){fmin(span.left, p->lon), fmax(span.top, p->lat), fmax(span.right, p->lon),
                         fmin(span.bottom, p->lat)};
    projection view = {.middle = {(span.left + span.right) / 2, (span.top + span.bottom) / 2},
                       .centre = {(frame.left + frame.right) / 2, (frame.top + frame.bottom) / 2}};
    spot half = {view.centre.x - frame.left, view.centre.y - frame.top};
    double squeeze = fmax(0.1, cos(view.middle.y * M_PI / 180));
    double zoom = fmin(2 * (half.x - MARGIN) / fmax(LEAST_DEGREES, (span.right - span.left) * squeeze),
                       2 * (half.y - MARGIN) / fmax(LEAST_DEGREES, span.top - span.bottom));
    view.per_degree = (spot){zoom * squeeze, zoom};
    for (atlas_place *p = places; p < places + n; p++) {
        spot at = projected(&view, (spot){p->lon, p->lat}), off = {at.x - view.centre.x, at.y - view.centre.y};
        double beyond = fmax(1, fmax(fabs(off.x) / (half.x - EDGE), fabs(off.y) / (half.y - EDGE)));
        p->off_map = beyond > 1;
        p->at = (spot){view.centre.x + off.x / beyond, view.centre.y + off.y / beyond};
    }
    return view;
}

static double ink_needed(const atlas_place *places, const atlas_stroke *strokes, int stroke_count)
{
    double sum = 0;
    for (const atlas_stroke *s = strokes; s < strokes + stroke_count; s++) {
        double dx = places[s->from].at.x - places[s->to].at.x, dy = places[s->from].at.y - places[s->to].at.y;
        sum += s->traffic * sqrt(dx * dx + dy * dy);
    }
    return sum;
}

static void swap_spots(atlas_place *a, atlas_place *b)
{
    spot kept = a->at;
    a->at = b->at;
    b->at = kept;
}

void atlas_ring(atlas_place *places, int n, const atlas_stroke *strokes, int stroke_count, box frame)
{
    spot half = {(frame.right - frame.left) / 2, (frame.bottom - frame.top) / 2};
    for (int i = 0; i < n; i++)
        places[i].at = (spot){frame.left + half.x - (half.x - 1.6 * MARGIN) * cos(2 * M_PI * i / n),
                              frame.top + half.y - (half.y - MARGIN) * sin(2 * M_PI * i / n)};
    double best = ink_needed(places, strokes, stroke_count);
    for (int pass = 0; n <= MOST_TO_ARRANGE && pass < 4; pass++)
        for (int a = 0; a < n; a++)
            for (int b = 0; b < a; b++) {
                swap_spots(&places[a], &places[b]);
                double ink = ink_needed(places, strokes, stroke_count);
                if (ink < best * (1 - 1e-9))
                    best = ink;
                else
                    swap_spots(&places[a], &places[b]);
            }
}

/* The mean of the neighbours that have a spot; false if there are none. */
static bool among_neighbours(const atlas_place *places, const bool *has_spot, int i, const atlas_stroke *strokes,
                             int stroke_count, spot *mean)
{
    spot sum = {0, 0};
    int count = 0;
    for (const atlas_stroke *s = strokes; s < strokes + stroke_count; s++) {
        int other = s->from == i ? s->to : s->to == i ? s->from : -1;
        if (other >= 0 && has_spot[other]) {
            sum = (spot){sum.x + places[other].at.x, sum.y + places[other].at.y};
            count++;
        }
    }
    if (count > 0)
        *mean = (spot){sum.x / count, sum.y / count};
    return count > 0;
}

projection atlas_locate(atlas_place *places, int n, const atlas_stroke *strokes, int stroke_count, box frame)
{
    enum { ASIDE = 36, PASSES = 3 };     /* pixels; a longer chain of unknown places starts at the centre */
    const double golden_angle = 2.39996; /* so that no two stand aside in the same direction */
    atlas_place *known = NEW(atlas_place, n);
    bool *has_spot = NEW(bool, n);
    int count = 0;
    for (int i = 0; i < n; i++)
        if ((has_spot[i] = places[i].located))
            known[count++] = places[i];
    projection view = atlas_project(known, count, frame);
    for (int i = 0, k = 0; i < n; i++)
        places[i] = has_spot[i] ? known[k++] : places[i];
    for (int pass = 0; pass <= PASSES; pass++)
        for (int i = 0; i < n; i++) {
            spot near = view.centre;
            if (has_spot[i] || (!among_neighbours(places, has_spot, i, strokes, stroke_count, &near) && pass < PASSES))
                continue;
            double angle = golden_angle * count++;
            places[i].at = (spot){fmin(frame.right - EDGE, fmax(frame.left + EDGE, near.x + ASIDE * cos(angle))),
                                  fmin(frame.bottom - EDGE, fmax(frame.top + EDGE, near.y + ASIDE * sin(angle)))};
            has_spot[i] = true;
        }
    free(known);
    free(has_spot);
    return view;
}
