/* The order in which strikes are drawn. However soon it is cut off, it has spread them evenly over a hazard's time and
 * over the hours of the day. Hazards whose times overlap draw the same points, and so share repairs. */
#ifndef LOGISTICS_STRESS_DRAW
#define LOGISTICS_STRESS_DRAW

#include "logistics/judge/harm.h"

typedef struct {
    int points, start, step;
} drawing;

drawing drawing_create(const dataset *data, uint64_t seed);
/* The first that is not drawn yet; -1 if all are. Those that the search has seen come last. */
int next_draw(drawing order, const stress_event *event);

#endif
