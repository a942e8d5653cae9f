#include "logistics/input/twins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/trips.h"

static const double SAME_LENGTH = 0.1; /* the two directions of one road differ by this much in real matrices */
enum { COMPARED_NEIGHBOURS = 16 };     /* keeps thousands of parallel links cheap; they are sorted by length */

static int low_end(const connection *link)
{
    return link->from < link->to ? link->from : link->to;
}

static int by_ends(const connection *a, const connection *b)
{
    if (low_end(a) != low_end(b))
        return low_end(a) - low_end(b);
    return a->from + a->to != b->from + b->to ? a->from + a->to - b->from - b->to : strcmp(a->mode, b->mode);
}

static int by_ends_and_length(const void *left, const void *right)
{
    const connection *a = *(const connection *const *)left, *b = *(const connection *const *)right;
    if (by_ends(a, b))
        return by_ends(a, b);
    double x = a->km > 0 ? a->km : fmax(0, a->hours), y = b->km > 0 ? b->km : fmax(0, b->hours);
    return x != y ? (x > y) - (x < y) : (a > b) - (a < b);
}

static bool is_close(double a, double b)
{
    return fabs(a - b) <= SAME_LENGTH * fmax(a, b);
}

static bool are_as_long(const dataset *data, const connection *a, const connection *b)
{
    if (a->km > 0 && b->km > 0)
        return is_close(a->km, b->km);
    if (!isnan(a->hours) && !isnan(b->hours))
        return is_close(a->hours, b->hours);
    for (int v = 0; v < data->vehicle_count; v++)
        if (a->allows[v] && b->allows[v] &&
            is_close(trip_hours(data, (int)(a - data->links), v), trip_hours(data, (int)(b - data->links), v)))
            return true;
    return false;
}

static bool are_twins(const dataset *data, const connection *a, const connection *b)
{
    bool share_a_direction = a->from == b->from || a->both_ways || b->both_ways;
    bool told_apart = a->corridor && b->corridor && strcmp(a->corridor, b->corridor) != 0;
    bool priced_alike =
        is_close(a->cost_per_trip, b->cost_per_trip) && is_close(a->cost_per_weight, b->cost_per_weight);
    return share_a_direction && !told_apart && priced_alike && are_as_long(data, a, b);
}

int *twin_links(const dataset *data)
{
    int *twin = NEW(int, data->link_count);
    const connection **sorted = NEW(const connection *, data->link_count);
    for (int l = 0; l < data->link_count; l++) {
        twin[l] = -1;
        sorted[l] = &data->links[l];
    }
    qsort(sorted, (size_t)data->link_count, sizeof(const connection *), by_ends_and_length);
    for (int i = 0; i < data->link_count; i++)
        for (int j = i - 1; j >= 0 && j >= i - COMPARED_NEIGHBOURS && by_ends(sorted[i], sorted[j]) == 0; j--) {
            int a = (int)(sorted[i] - data->links), b = (int)(sorted[j] - data->links);
            if (are_twins(data, sorted[i], sorted[j]))
                twin[a > b ? a : b] = a > b ? b : a;
        }
    free(sorted);
    return twin;
}

char *twin_sentence(const dataset *data, int link, int twin)
{
    const connection *a = &data->links[twin], *b = &data->links[link];
    return text_format("links \"%s\" (line %ld) and \"%s\" (line %ld) are probably the same road, so splitting cargo "
                       "between them lowers no real risk; remove one, or give each its own corridor if they differ",
                       a->id, a->at.line, b->id, b->at.line);
}
