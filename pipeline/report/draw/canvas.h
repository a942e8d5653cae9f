/* A picture being drawn: the only user of libgd. Lengths are in display pixels, and the PNG has two pixels to each.
 * Labels keep a promise: one that would touch another, or cross the edge, is not drawn. */
#ifndef REPORT_CANVAS_H
#define REPORT_CANVAS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"
#include "report/draw/font.h"

enum { CANVAS_SCALE = 2, LABEL_HEIGHT = 15, WHITE = 0xffffff };

typedef int colour; /* 0xRRGGBB */

typedef struct {
    double x, y;
} spot;

typedef struct {
    double left, top, right, bottom;
} box;

typedef struct {
    colour colour;
    double width;
    double dash; /* the length of a dash; 0 for none */
} pen;

typedef struct {
    colour colour;
    double align; /* which part stands at x: 0 the left end, 0.5 the middle, 1 the right end */
    bool bold;
    bool backed;   /* on a pale patch, to be read over lines */
    bool optional; /* having no room for it is no fault */
} lettering;

typedef struct canvas canvas;

/* Call these around all drawing, from one thread. The first gives NULL where no font is installed. */
fonts *canvas_begin(faults *log);
void canvas_end(fonts *set);

canvas *canvas_create(const fonts *set, int width, int height); /* white */
void canvas_free(canvas *c);                                    /* NULL is fine */
/* The PNG's bytes, which the caller frees. */
void *canvas_png(const canvas *c, size_t *size);

colour colour_mix(colour from, colour to, double share);
void canvas_box(canvas *c, box area, colour fill);
void canvas_line(canvas *c, spot from, spot to, pen with);
void canvas_polyline(canvas *c, const spot *path, int n, pen with);
void canvas_disc(canvas *c, spot centre, double radius, colour fill);
/* Fills, within `clip`, what the edges[2i] to edges[2i + 1] enclose, by the even-odd rule. */
void canvas_fill(canvas *c, const spot *edges, int edge_count, box clip, colour fill, bool hatched);

double canvas_measure(const canvas *c, const char *text, bool bold);
/* `text`, or its two ends around an ellipsis, so as to be at most `width` wide. The caller frees. */
char *canvas_shorten(const canvas *c, const char *text, bool bold, double width);
/* Draws one line of text centred on at.y, unless there is no room for it. */
bool canvas_label(canvas *c, spot at, lettering style, const char *text);
/* The same, shortened to `width`. */
bool canvas_label_within(canvas *c, spot at, lettering style, const char *text, double width);
bool canvas_has_room(const canvas *c, box area);
bool canvas_covers_label(const canvas *c, box area);
/* Keeps later labels off `area`. */
void canvas_reserve(canvas *c, box area);

/* What the labels drawn so far cover, and how many that were not optional found no room. */
const box *canvas_labels(const canvas *c, int *count);
int canvas_labels_lost(const canvas *c);

#endif
