#include "logistics/input/fleet_names.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { NUMBER_BYTES = 12 /* of a name, kept for "-" and its number */ };

vehicle_name fleet_name(const vehicle_type *type, int number)
{
    vehicle_name name;
    snprintf(name.text, sizeof name.text, "%.*s-%d", MOST_NAME_BYTES - NUMBER_BYTES, type->id, number);
    return name;
}

static bool is_numbered(const availability *a)
{
    return !a->return_only && !a->is_known;
}

int fleet_base_size(const vehicle_type *type, int node)
{
    const availability *end = type->available + type->available_count;
    int most = 0;
    for (const availability *a = type->available; a < end; a++) {
        int count = 0;
        for (const availability *b = type->available; a->node == node && b < end; b++)
            if (b->node == node && is_numbered(b) && b->from <= a->from && a->from < b->until)
                count += b->count + b->taken_by_name;
        most = count > most ? count : most;
    }
    return most;
}

int *fleet_numbers_before(const dataset *data, int vehicle)
{
    const vehicle_type *type = &data->vehicles[vehicle];
    int *before = NEW(int, data->node_count);
    bool *is_done = NEW(bool, data->node_count);
    for (int i = 0, numbers = 0; i < type->available_count; i++) {
        int node = type->available[i].node;
        if (is_done[node] || !is_numbered(&type->available[i]))
            continue;
        is_done[node] = true;
        before[node] = numbers;
        numbers += fleet_base_size(type, node);
    }
    free(is_done);
    return before;
}

int fleet_base_of(const dataset *data, int vehicle, vehicle_name *name, int *rank)
{
    const vehicle_type *type = &data->vehicles[vehicle];
    const char *dash = strrchr(name->text, '-');
    long number = dash ? strtol(dash + 1, NULL, 10) : 0;
    if (number < 1 || number > MOST_FLEET || strcasecmp(fleet_name(type, (int)number).text, name->text) != 0)
        return -1;
    int *before = fleet_numbers_before(data, vehicle), base = data->node_count - 1;
    while (base >= 0 && (number <= before[base] || number > before[base] + fleet_base_size(type, base)))
        base--;
    if (base >= 0) {
        *name = fleet_name(type, (int)number);
        *rank = (int)number - before[base];
    }
    free(before);
    return base;
}

typedef struct {
    int from, index;
} row_start;

static int by_start(const void *a, const void *b)
{
    const row_start *x = a, *y = b;
    return x->from != y->from ? x->from - y->from : x->index - y->index;
}

int *fleet_rows_of(const vehicle_type *type, int base, int rank, int *count)
{
    row_start *starts = NEW(row_start, type->available_count);
    int *rows = NEW(int, type->available_count), *free_at = NEW(int, rank), start_count = 0;
    for (int i = 0; i < type->available_count; i++)
        if (type->available[i].node == base && is_numbered(&type->available[i]))
            starts[start_count++] = (row_start){type->available[i].from, i};
    qsort(starts, (size_t)start_count, sizeof *starts, by_start);
    *count = 0;
    for (const row_start *start = starts; start < starts + start_count; start++) {
        const availability *a = &type->available[start->index];
        for (int k = 0, left = a->count + a->taken_by_name; k < rank && left > 0; k++) {
            if (free_at[k] > a->from)
                continue;
            free_at[k] = a->until;
            left--;
            if (k == rank - 1)
                rows[(*count)++] = start->index;
        }
    }
    FREE_ALL(starts, free_at);
    return rows;
}
