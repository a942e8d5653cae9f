#include "report/draw/canvas.h"

#include <gd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

#define FONT_POINTS (12.5 * CANVAS_SCALE * 72 / 96) /* 12.5 display pixels, at libgd's 96 dots an inch */
#define BASELINE 4.3                                /* below the middle of a label */
#define LABEL_MARGIN 2.0                            /* at each end, so that neighbours do not run together */
enum { LONGEST_LABEL = 400 /* bytes; no picture is wide enough for more */, FLAT_RUN = 6, PNG_LEVEL = 3 };

struct canvas {
    gdImagePtr image;
    const fonts *fonts;
    int width, height; /* of the image */
    box *labels, *reserved;
    int label_count, label_room, reserved_count, reserved_room, lost;
};

fonts *canvas_begin(faults *log)
{
    fonts *set = fonts_open();
    if (set && gdFontCacheSetup() == 0)
        return set;
    fonts_close(set);
    fail_with(log, EXIT_INTERNAL, NOWHERE, "no font is installed to draw charts with; install fonts-liberation");
    return NULL;
}

void canvas_end(fonts *set)
{
    fonts_close(set);
    gdFontCacheShutdown();
}

/* A failure of libgd to allocate ends the process, as base/memory does. */
static void *allocated(void *pointer)
{
    if (!pointer) {
        fputs("derisk: error: out of memory while drawing a chart\n", stderr);
        _Exit(1);
    }
    return pointer;
}

canvas *canvas_create(const fonts *set, int width, int height)
{
    canvas *c = NEW(canvas, 1);
    *c = (canvas){.fonts = set, .width = width * CANVAS_SCALE, .height = height * CANVAS_SCALE};
    c->image = allocated(gdImageCreateTrueColor(c->width, c->height));
    canvas_box(c, (box){0, 0, width, height}, WHITE);
    return c;
}

void canvas_free(canvas *c)
{
    if (!c)
        return;
    gdImageDestroy(c->image);
    free(c->labels);
    free(c->reserved);
    free(c);
}

/* Gives a palette entry to each run of at least `least` equal pixels. Colours that agree in five bits a channel
 * share one. */
static void index_runs(const canvas *c, gdImagePtr indexed, short *entries, int least)
{
    for (int y = 0; y < c->height; y++) {
        const int *row = c->image->tpixels[y];
        for (int x = 0, end; x < c->width; x = end) {
            colour shade = row[x];
            for (end = x + 1; end < c->width && row[end] == shade;)
                end++;
            if (end - x < least)
                continue;
            short *entry = &entries[(shade >> 9 & 0x7c00) | (shade >> 6 & 0x3e0) | (shade >> 3 & 0x1f)];
            if (*entry == 0)
                *entry = (short)(1 + gdImageColorResolve(indexed, shade >> 16 & 255, shade >> 8 & 255, shade & 255));
            memset(indexed->pixels[y] + x, *entry - 1, (size_t)(end - x));
        }
    }
}

/* A palette makes the file several times smaller and quicker to write. Flat areas choose their colours first. */
void *canvas_png(const canvas *c, size_t *size)
{
    gdImagePtr indexed = allocated(gdImageCreate(c->width, c->height));
    short *entries = NEW(short, 1 << 15);
    index_runs(c, indexed, entries, FLAT_RUN);
    index_runs(c, indexed, entries, 1);
    int n = 0;
    char *png = allocated(gdImagePngPtrEx(indexed, &n, PNG_LEVEL)), *copy = COPY(png, n);
    *size = (size_t)n;
    gdFree(png);
    gdImageDestroy(indexed);
    free(entries);
    return copy;
}

colour colour_mix(colour from, colour to, double share)
{
    int part = (int)(share * 256 + 0.5), mixed = 0;
    for (int shift = 0; shift < 24; shift += 8)
        mixed |= ((from >> shift & 255) * (256 - part) + (to >> shift & 255) * part) >> 8 << shift;
    return mixed;
}

/* The nearest boundary between the image's pixels, within 0 … most. */
static int pixel(double display, int most)
{
    double at = display * CANVAS_SCALE + 0.5;
    return at >= most ? most : at > 0 ? (int)at : 0;
}

static void tint(canvas *c, box area, colour fill, double share)
{
    int left = pixel(area.left, c->width), right = pixel(area.right, c->width);
    for (int y = pixel(area.top, c->height), bottom = pixel(area.bottom, c->height); y < bottom; y++) {
        int *row = c->image->tpixels[y];
        for (int x = left; x < right; x++)
            row[x] = share < 1 ? colour_mix(row[x], fill, share) : fill;
    }
}

void canvas_box(canvas *c, box area, colour fill)
{
    tint(c, area, fill, 1);
}

/* libgd's thick lines are striped or jagged, so a pixel is shaded by its distance from the segment. */
static void segment(canvas *c, spot a, spot b, double radius, colour ink)
{
    double dx = b.x - a.x, dy = b.y - a.y, square = dx * dx + dy * dy, reach = radius + 1;
    int bottom = pixel(fmax(a.y, b.y) + reach, c->height);
    for (int y = pixel(fmin(a.y, b.y) - reach, c->height); y < bottom; y++) {
        double py = (y + 0.5) / CANVAS_SCALE - a.y, x0 = 0, x1 = dx;
        if (fabs(dy) > 1e-9) { /* the part of the segment that can reach this row */
            x0 = dx * fmin(1, fmax(0, (py - reach) / dy));
            x1 = dx * fmin(1, fmax(0, (py + reach) / dy));
        }
        int *row = c->image->tpixels[y], right = pixel(a.x + fmax(x0, x1) + reach, c->width);
        for (int x = pixel(a.x + fmin(x0, x1) - reach, c->width); x < right; x++) {
            double px = (x + 0.5) / CANVAS_SCALE - a.x, t = square > 0 ? (px * dx + py * dy) / square : 0;
            t = t < 0 ? 0 : t > 1 ? 1 : t;
            double ex = px - t * dx, ey = py - t * dy, cover = (radius - sqrt(ex * ex + ey * ey)) * CANVAS_SCALE + 0.5;
            if (cover > 0)
                row[x] = cover < 1 ? colour_mix(row[x], ink, cover) : ink;
        }
    }
}

void canvas_polyline(canvas *c, const spot *path, int n, pen with)
{
    double phase = 0, period = with.dash + 2 * with.width; /* round ends take up one width of the gap */
    for (int i = 1; i < n; i++) {
        spot a = path[i - 1], b = path[i];
        double length = hypot(b.x - a.x, b.y - a.y);
        if (with.dash <= 0) {
            segment(c, a, b, with.width / 2, with.colour);
            continue;
        }
        for (int k = 0; length > 0 && k * period - phase < length; k++) {
            double from = fmax(0, k * period - phase) / length, to = fmin(1, (k * period - phase + with.dash) / length);
            if (to > from)
                segment(c, (spot){a.x + from * (b.x - a.x), a.y + from * (b.y - a.y)},
                        (spot){a.x + to * (b.x - a.x), a.y + to * (b.y - a.y)}, with.width / 2, with.colour);
        }
        phase = fmod(phase + length, period);
    }
}

void canvas_line(canvas *c, spot from, spot to, pen with)
{
    canvas_polyline(c, (spot[]){from, to}, 2, with);
}

void canvas_disc(canvas *c, spot centre, double radius, colour fill)
{
    segment(c, centre, centre, radius, fill);
}

/* Each edge flips the pixel at which it crosses a row, so edges far outside the picture need no clipping. */
void canvas_fill(canvas *c, const spot *edges, int edge_count, box clip, colour fill, bool hatched)
{
    int stride = c->width + 1, left = pixel(clip.left, c->width), right = pixel(clip.right, c->width);
    unsigned char *flips = NEW(unsigned char, stride * c->height);
    for (int i = 0; i < edge_count; i++) {
        spot a = edges[2 * i], b = edges[2 * i + 1];
        for (int y = pixel(fmin(a.y, b.y), c->height), end = pixel(fmax(a.y, b.y), c->height); y < end; y++) {
            double along = ((y + 0.5) / CANVAS_SCALE - a.y) / (b.y - a.y);
            flips[y * stride + pixel(a.x + along * (b.x - a.x), c->width)] ^= 1;
        }
    }
    colour pale = hatched ? colour_mix(WHITE, fill, 0.22) : fill;
    for (int y = pixel(clip.top, c->height), bottom = pixel(clip.bottom, c->height); y < bottom; y++)
        for (int x = 0, inside = 0; x < right; x++) {
            inside ^= flips[y * stride + x];
            if (inside && x >= left)
                c->image->tpixels[y][x] = hatched && (x + y) % 14 < 2 ? fill : pale;
        }
    free(flips);
}

/* Text ready to draw, and what it covers when its baseline starts at (0, 0). */
typedef struct {
    char *text;
    const char *font;
    box ink;
    bool usable;
} typeset;

static typeset set_type(const canvas *c, const char *text, bool bold)
{
    typeset t = {0};
    int corners[8] = {0};
    t.text = fonts_prepare(c->fonts, text, bold, &t.font);
    t.usable = !gdImageStringFT(NULL, corners, 0, t.font, FONT_POINTS, 0, 0, 0, t.text);
    t.ink = (box){fmin(0, corners[0]) / CANVAS_SCALE, (double)corners[5] / CANVAS_SCALE,
                  (double)corners[2] / CANVAS_SCALE, (double)corners[1] / CANVAS_SCALE};
    return t;
}

double canvas_measure(const canvas *c, const char *text, bool bold)
{
    if (strlen(text) > LONGEST_LABEL)
        return INFINITY;
    typeset t = set_type(c, text, bold);
    free(t.text);
    return t.ink.right - t.ink.left + 2 * LABEL_MARGIN;
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

char *canvas_shorten(const canvas *c, const char *text, bool bold, double width)
{
    int size = (int)strlen(text), keep = size < LONGEST_LABEL / 2 ? size : LONGEST_LABEL / 2;
    char *shown = text_copy(text);
    double measured;
    while ((measured = canvas_measure(c, shown, bold)) > width && keep > 0) {
        if (isfinite(measured))
            keep = (int)fmax(0, fmin(keep - 1, keep * width / measured));
        int head = keep - keep * 2 / 5, tail = size - keep * 2 / 5;
        while (head > 0 && continues_character(text[head]))
            head--;
        while (continues_character(text[tail]))
            tail++;
        free(shown);
        shown = text_format("%.*s…%s", head, text, text + tail);
    }
    return shown;
}

static bool touches_any(box a, const box *others, int n)
{
    for (const box *b = others; n-- > 0; b++)
        if (a.left < b->right && b->left < a.right && a.top < b->bottom && b->top < a.bottom)
            return true;
    return false;
}

bool canvas_covers_label(const canvas *c, box area)
{
    return touches_any(area, c->labels, c->label_count);
}

bool canvas_has_room(const canvas *c, box area)
{
    return area.left >= 0 && area.top >= 0 && area.right * CANVAS_SCALE <= c->width &&
           area.bottom * CANVAS_SCALE <= c->height && !canvas_covers_label(c, area) &&
           !touches_any(area, c->reserved, c->reserved_count);
}

bool canvas_label(canvas *c, spot at, lettering style, const char *text)
{
    if (!*text)
        return true;
    typeset t = set_type(c, text, style.bold);
    double width = t.ink.right - t.ink.left + 2 * LABEL_MARGIN, left = at.x - style.align * width;
    double baseline = at.y + BASELINE, half = LABEL_HEIGHT / 2.0 - 0.5;
    box area = {left, fmin(at.y - half, baseline + t.ink.top), left + width,
                fmax(at.y + half, baseline + t.ink.bottom)};
    bool fits = t.usable && canvas_has_room(c, area);
    if (fits) {
        int corners[8];
        if (style.backed)
            tint(c, area, WHITE, 0.82);
        gdImageStringFT(c->image, corners, style.colour, t.font, FONT_POINTS, 0,
                        pixel(left + LABEL_MARGIN - t.ink.left, c->width), pixel(baseline, c->height), t.text);
        *APPEND(c->labels, c->label_count, c->label_room) = area;
    }
    c->lost += !fits && !style.optional;
    free(t.text);
    return fits;
}

bool canvas_label_within(canvas *c, spot at, lettering style, const char *text, double width)
{
    char *shown = canvas_shorten(c, text, style.bold, width);
    bool drawn = canvas_label(c, at, style, shown);
    free(shown);
    return drawn;
}

void canvas_reserve(canvas *c, box area)
{
    *APPEND(c->reserved, c->reserved_count, c->reserved_room) = area;
}

const box *canvas_labels(const canvas *c, int *count)
{
    *count = c->label_count;
    return c->labels;
}

int canvas_labels_lost(const canvas *c)
{
    return c->lost;
}
