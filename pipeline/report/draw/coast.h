/* Natural Earth's land, where it is installed. DERISK_COASTS names the folder that holds 10m/, 50m/ and 110m/. */
#ifndef REPORT_COAST_H
#define REPORT_COAST_H

#include "report/draw/canvas.h"

/* The edges of all land that may reach into `view`, as pairs of (longitude, latitude), in the detail that suits it.
 * The view's top is its greater latitude. Sets *count to 0 where there is no data. The caller frees. */
spot *coast_edges(box view, int *count);

#endif
