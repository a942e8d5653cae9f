/* From a stored chart to its pictures. Maps and heat maps have one for each series, so that a phone can stack them. */
#ifndef REPORT_PICTURE_H
#define REPORT_PICTURE_H

#include "report/draw/canvas.h"
#include "report/stored.h"

enum { PICTURE_WIDTH = 480, WIDE_PICTURE_WIDTH = 1000 };

/* A stored chart, read back. It points into the document. */
typedef struct {
    chart about; /* but for .table, .ticks and .places */
    const json_t *data, *ticks, *places;
    int rows, series_count;
    int rows_left_out; /* for lack of room */
    int panel_count, width, height;
} picture;

picture picture_load(const json_t *stored_document, const json_t *stored_chart);
char *picture_file(const picture *p, int panel); /* "charts/ID.png", "charts/ID-2.png"; the caller frees */
canvas *picture_draw(const picture *p, int panel, const fonts *set);

#endif
