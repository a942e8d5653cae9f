#include "logistics/stress/draw.h"

#include <stdlib.h>

#include "base/random.h"

#define GOLDEN_SECTION 0.6180339887

static bool have_common_factor(int a, int b)
{
    return b == 0 ? a > 1 : have_common_factor(b, a % b);
}

/* A step that shares no factor with the number of points visits each once. */
drawing drawing_create(const dataset *data, uint64_t seed)
{
    drawing order = {data->periods + 1, rng_below(&(rng){seed}, data->periods + 1),
                     (int)lround(GOLDEN_SECTION * (data->periods + 1))};
    while (have_common_factor(order.points, order.step))
        order.step++;
    return order;
}

int next_draw(drawing order, const stress_event *event)
{
    enum { FRESH, FITTED, DRAWN };
    int *kind = NEW(int, order.points), best = -1;
    for (int i = 0; i < event->fitted_count; i++)
        kind[event->fitted[i]] = FITTED;
    for (int i = 0; i < event->count; i++)
        if (event->blows[i].is_drawn)
            kind[event->blows[i].point] = DRAWN;
    for (int i = 0, point = order.start; i < order.points; i++, point = (point + order.step) % order.points)
        if (event->first <= point && point <= event->last && kind[point] < (best < 0 ? DRAWN : kind[best]))
            best = point;
    free(kind);
    return best;
}
