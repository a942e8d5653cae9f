/* Weekly hours and timetables, in the simple part of OpenStreetMap's opening_hours notation. */
#ifndef LOGISTICS_WEEK_H
#define LOGISTICS_WEEK_H

#include "logistics/input/dataset.h"

/* Each fills by_point[0 … periods] as dataset.h says, for a dataset with a start. It returns NULL, or why the text
 * cannot be read, as words that follow it. */
const char *week_opening(const dataset *data, const char *text, int *by_point);
const char *week_timetable(const dataset *data, const char *text, double *by_point);
extern const char WEEK_NAMES_DATES[]; /* one such cause, whose way out depends on what has the hours */

#endif
