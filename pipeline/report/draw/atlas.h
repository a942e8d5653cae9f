/* Where a map's places stand on the canvas. */
#ifndef REPORT_ATLAS_H
#define REPORT_ATLAS_H

#include "report/draw/canvas.h"

typedef struct {
    const char *name;
    bool located;
    double lat, lon;
    double traffic; /* over all strokes; a place without any is not shown */
    spot at;
    bool off_map; /* too far to show: it stands at the edge, in its true direction */
} atlas_place;

typedef struct {
    int from, to; /* places */
    int row;
    double traffic;
} atlas_stroke;

/* Longitudes are shortened as at the middle latitude. */
typedef struct {
    spot middle, centre; /* in degrees, and on the canvas */
    spot per_degree;
} projection;

/* Sets `at` from the coordinates, so that the bulk of the places fills `frame`. */
projection atlas_project(atlas_place *places, int n, box frame);
/* The same for those that are located, of which there must be one. The others stand beside their neighbours. */
projection atlas_locate(atlas_place *places, int n, const atlas_stroke *strokes, int stroke_count, box frame);
spot projected(const projection *view, spot degrees);
/* Sets `at` on a ring, with heavily joined places near each other. */
void atlas_ring(atlas_place *places, int n, const atlas_stroke *strokes, int stroke_count, box frame);

#endif
