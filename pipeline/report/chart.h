/* A chart is drawn from the columns of one table, so the two cannot disagree. Columns count from 0. */
#ifndef REPORT_CHART_H
#define REPORT_CHART_H

#include <stdbool.h>

#include "report/table.h"

typedef enum {
    /* Horizontal bars: a group per row, named by the column `label`, with a bar per series.
     * What follows " · " in a name goes on a second line. */
    CHART_BARS,
    /* Each series against the column `x`, skipping empty cells: a line chart, a scatter chart or a mix. */
    CHART_PLOT,
    /* A grid of shades for each series, on one scale: a line per `label`, a cell from `x` to `x_end`. */
    CHART_HEAT,
    /* A line per `label`. Each row is a span from `x` to `x_end`, drawn as the first series whose cell is positive. */
    CHART_TIMELINE,
    /* `places`, joined by a stroke per row and series, on one scale. `x` and `x_end` hold the ends' names. */
    CHART_MAP
} chart_kind;

/* The nominal and the de-risked plan keep their colours and shapes everywhere. The rest is grey. */
typedef enum { INK_NOMINAL, INK_DERISKED, INK_DARK, INK_LIGHT } chart_ink;

typedef enum {
    MARK_LINE, /* in a plot; other kinds ignore the mark */
    MARK_POINTS,
    MARK_LINE_AND_POINTS,
    MARK_RINGS,     /* around another series' points, to single them out */
    MARK_AREA_BELOW /* hatched, for what is out of reach */
} chart_mark;

typedef struct {
    const char *name; /* in the legend; NULL ends the list */
    int column;
    chart_ink ink;
    chart_mark mark;
} chart_series;

typedef struct {
    const char *name;
    bool located; /* unless all places are, they are laid out by their strokes */
    double lat, lon;
} chart_place;

typedef struct {
    double at;
    const char *text;
} chart_tick;

enum { CHART_MOST_SERIES = 6 };

typedef struct {
    const char *id;      /* the picture is charts/ID.png */
    const char *title;   /* above the picture */
    const char *finding; /* one sentence that says what it shows: its alt text and caption */
    chart_kind kind;
    const table *table;
    int label, x, x_end;
    const char *x_title, *value_title; /* with units. Axes start at zero, or span it */
    chart_series series[CHART_MOST_SERIES];
    double value_reach;      /* the value axis goes at least this far, so that two charts can share a scale */
    double x_reach;          /* the same for x, in a plot */
    int most_rows;           /* bars and lines of a grid: only the first so many (0 for a sensible number) */
    bool label_points;       /* a plot: write the column `label` beside each point, where there is room */
    const chart_tick *ticks; /* ascending, to name points of x, such as dates; they are thinned to fit */
    const chart_place *places;
    int tick_count, place_count;
} chart;

#endif
