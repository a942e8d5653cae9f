#include "logistics/problem/sums.h"

#include <stdlib.h>

#include "base/memory.h"

int sums_add_series(sums *table, series added)
{
    *APPEND(table->series, table->series_count, table->series_room) = added;
    return table->series_count - 1;
}

void sums_add_tap(sums *table, tap added)
{
    *APPEND(table->taps, table->tap_count, table->tap_room) = added;
}

/* A counting sort, which keeps the order within a key. Sets *first to where each key starts. */
static tap *sorted_taps(const sums *table, bool by_series, int keys, int **first)
{
    const tap *taps = table->taps;
    tap *sorted = NEW(tap, table->tap_count);
    int *start = *first = NEW(int, keys + 2);
    for (int i = 0; i < table->tap_count; i++)
        start[2 + (by_series ? taps[i].series : taps[i].channel)]++;
    for (int key = 0; key < keys; key++)
        start[key + 2] += start[key + 1];
    for (int i = 0; i < table->tap_count; i++)
        sorted[start[1 + (by_series ? taps[i].series : taps[i].channel)]++] = taps[i];
    return sorted;
}

void sums_index(sums *table, int lane_count, int channel_count)
{
    table->lane_count = lane_count;
    tap *by_channel = sorted_taps(table, false, channel_count, &table->first_tap);
    table->series_taps = sorted_taps(table, true, table->series_count, &table->first_in_series);
    free(table->taps);
    table->taps = by_channel;
    table->size = table->series_count * table->points;
    for (const tap *t = table->taps; t < table->taps + table->tap_count; t++)
        *(tap_counts(table, t) == OF_TRIPS ? &table->on_trips
          : t->channel < lane_count        ? &table->on_loads
                                           : &table->on_stock) = true;
}

void sums_free(sums *table)
{
    FREE_ALL(table->series, table->taps, table->series_taps, table->first_tap, table->first_in_series);
}

void sums_keep_peaks(const sums *table, features *at)
{
    if (!table->peaks_only)
        return;
    int *slots = NEW(int, table->series_count), kept = 0; /* one more than the index of each series' peak */
    for (int i = 0; i < at->count; i++) {
        int *slot = &slots[at->items[i].id / table->points];
        if (*slot == 0)
            *slot = ++kept;
        else if (at->items[i].value <= at->items[*slot - 1].value)
            continue;
        at->items[*slot - 1] = at->items[i];
    }
    at->count = kept;
    free(slots);
}
