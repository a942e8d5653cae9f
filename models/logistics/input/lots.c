#include "logistics/input/lots.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double ITEM_TOLERANCE = 1e-9; /* of an item, so that 0.3 holds three of 0.1 */

static int by_place_and_time(const void *left, const void *right)
{
    const supply *a = *(supply *const *)left, *b = *(supply *const *)right;
    if (a->commodity != b->commodity)
        return a->commodity - b->commodity;
    if (a->node != b->node)
        return a->node - b->node;
    return a->ready != b->ready ? a->ready - b->ready : (a > b) - (a < b);
}

void lots_add_up(dataset *data)
{
    supply **lots = NEW(supply *, data->supply_count);
    int count = 0;
    for (supply *s = data->supplies; s < data->supplies + data->supply_count; s++)
        if (data->commodities[s->commodity].item_weight > 0 && s->weight > 0)
            lots[count++] = s;
    qsort(lots, (size_t)count, sizeof(supply *), by_place_and_time);
    for (int i = 0; i + 1 < count; i++) {
        supply *lot = lots[i], *next = lots[i + 1];
        double item = data->commodities[lot->commodity].item_weight;
        double whole = item * floor(lot->weight / item + ITEM_TOLERANCE);
        if (next->commodity == lot->commodity && next->node == lot->node &&
            lot->weight - whole > ITEM_TOLERANCE * item) {
            next->weight += lot->weight - whole;
            lot->weight = whole;
        }
    }
    free(lots);
}
