/* Operating points as tables. */
#ifndef GRID_LISTING_H
#define GRID_LISTING_H

#include "derisk/measure.h"
#include "grid/grid.h"
#include "report/document.h"

enum { CHARTED_BRANCHES = 30, LISTED_BRANCHES = 10 }; /* as in the paper */

/* Every generator, branch and bus. */
void list_point(const grid *g, const double *x, bool is_ac, table *rows);
/* The tables `prefix`-top-nominal and `prefix`-top-derisked, and the chart `prefix`-heat. */
void list_hottest(const grid *g, const double *nominal, const double *derisked, const char *prefix, document *doc);
/* The generators whose power changes most, as the table "redispatch". */
void list_redispatch(const grid *g, const double *nominal, const double *derisked, document *doc);

/* The heats of the CHARTED_BRANCHES hottest branches, or of all if there are fewer. The caller releases them. */
features hottest_branches(const grid *g, const double *x);
/* A chart of heat against rank, which is the table's first column. The caller adds the series. */
chart heat_chart(const char *id, const table *rows, const char *finding);

#endif
