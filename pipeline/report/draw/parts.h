/* What the kinds of chart share: inks, scales, axes, legends and names. */
#ifndef REPORT_PARTS_H
#define REPORT_PARTS_H

#include "report/draw/picture.h"

enum { TEXT_COLOUR = 0x1c2733, QUIET_COLOUR = 0x55626f, AXIS_COLOUR = 0x8793a0, GRID_COLOUR = 0xe3e7ec };
enum { LEGEND_LINE = 20, AXIS_HEIGHT = 44 /* of the ticks and the title below a chart */ };

/* Each kind knows its height without a font, so pages can be laid out without drawing. */
int bars_height(const picture *p);
int plot_height(const picture *p);
int heat_height(const picture *p);
int timeline_height(const picture *p);
int map_height(const picture *p);

int bars_rows_shown(const picture *p);
int lanes_rows_shown(const picture *p);
void bars_draw(canvas *c, const picture *p, int panel);
void plot_draw(canvas *c, const picture *p, int panel);
void heat_draw(canvas *c, const picture *p, int panel);
void timeline_draw(canvas *c, const picture *p, int panel);
void map_draw(canvas *c, const picture *p, int panel);

colour ink_colour(chart_ink ink);
double series_value(const picture *p, int row, int series);

/* Values low … high lie at from … to on the canvas, with a tick every `step`. */
typedef struct {
    double low, high, step;
    double from, to;
} scale;

/* From zero or below to zero or above, in about `steps` round steps, whole ones if `whole`. */
scale scale_spanning(double low, double high, int steps, bool whole);
scale scale_of_series(const picture *p, int rows, int steps); /* spans every series in the first rows */
double scale_at(const scale *s, double value);
int scale_steps(const scale *s);
figure_text scale_tick(const scale *s, int i);

/* Grid lines over top … bottom, with their values or the chart's own ticks, and the title, below them. */
void draw_x_axis(canvas *c, const picture *p, const scale *x, double top, double bottom, const char *title);
int legend_height(const picture *p);
void draw_legend(canvas *c, const picture *p);
void draw_panel_name(canvas *c, const picture *p, int panel); /* the legend of a picture that shows one series */
void draw_ring(canvas *c, spot centre, pen with);
void draw_marker(canvas *c, spot at, const chart_series *series);
pen series_pen(const chart_series *series);
/* A name beside the point `at`, on the first side with room, or further off with a leader. It may be left out. */
bool draw_name_near(canvas *c, spot at, const char *text, box within, bool left_first);

#endif
