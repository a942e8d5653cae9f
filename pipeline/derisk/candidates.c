#include "derisk/candidates.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

enum { RIVALS = 1000 };               /* features of a group, beyond its worst tuple, that may enter a tuple */
static const double LOOK_AHEAD = 0.5; /* the part of the gap by which one cut is expected to lower a feature */

typedef struct {
    const feature *source;
    double expected; /* its value once the master has answered the tuples chosen so far */
} rival;

static int by_expected_value(const void *left, const void *right)
{
    const rival *a = left, *b = right;
    if (a->expected != b->expected)
        return a->expected > b->expected ? -1 : 1;
    return (a->source > b->source) - (a->source < b->source);
}

static int by_value(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    if (a->value != b->value)
        return a->value > b->value ? -1 : 1;
    return a->first - b->first;
}

/* Adds the tuple of the first n rivals. Any order of features and any z in Z give a valid cut. */
static double add_tuple(candidates *list, const measure *m, const rival *members, int n)
{
    double *values = NEW(double, 2 * n), *slopes = values + n;
    for (int k = 0; k < n; k++)
        values[k] = members[k].source->value;
    double value = measure_tuple(m, values, n, slopes);
    *APPEND(list->items, list->count, list->room) = (candidate){list->term_count, n, value};
    for (int k = 0; k < n; k++)
        *APPEND(list->terms, list->term_count, list->term_room) = (cut_term){members[k].source->id, slopes[k]};
    free(values);
    return value;
}

/* The worst tuple, then a look ahead. The master answers a cut by lowering its members, which makes another tuple
 * the worst; so we lower them on paper, by a part of the gap, and choose again. */
static void add_group(candidates *list, const measure *m, const feature *sorted, int n, double phi_l, int wanted)
{
    int size = n < m->count ? n : m->count;
    n = n < size + RIVALS ? n : size + RIVALS;
    rival *rivals = NEW(rival, n);
    for (int i = 0; i < n; i++)
        rivals[i] = (rival){&sorted[i], sorted[i].value};
    double worst = add_tuple(list, m, rivals, size), gap = 1 - phi_l / worst;
    double step = LOOK_AHEAD * gap * sorted[size - 1].value;
    for (int t = 1; t < wanted && step > 0; t++) {
        for (int k = 0; k < size; k++)
            rivals[k].expected -= step * (m->weights[k] / m->weights[0]) * (k + 1) / size;
        qsort(rivals, (size_t)n, sizeof *rivals, by_expected_value);
        if (add_tuple(list, m, rivals, size) <= phi_l) {
            list->count--;
            list->term_count -= size;
        }
    }
    free(rivals);
}

static int group_end(const features *at, int start)
{
    int end = start;
    while (end < at->count && at->items[end].group == at->items[start].group)
        end++;
    return end;
}

static void add_tuples(candidates *list, const measure *m, features *at, double phi_l, int wanted)
{
    int violated = 0;
    features_sort(at);
    for (int start = 0; start < at->count; start = group_end(at, start)) {
        features group = {&at->items[start], group_end(at, start) - start, 0};
        violated += measure_value(m, &group) > phi_l;
    }
    for (int start = 0; start < at->count; start = group_end(at, start))
        if (at->items[start].value > 0)
            add_group(list, m, &at->items[start], group_end(at, start) - start, phi_l,
                      violated ? 1 + (wanted - 1) / violated : 1);
}

static void add_singles(candidates *list, const measure *m, features *at)
{
    features_sort(at);
    for (int i = 0; i < at->count; i++)
        if (at->items[i].value > 0)
            add_tuple(list, m, &(rival){.source = &at->items[i]}, 1);
}

candidates candidates_at(const measure *m, features *at, double phi_l, int wanted)
{
    candidates list = {0};
    if (m->count == 1)
        add_singles(&list, m, at);
    else
        add_tuples(&list, m, at, phi_l, wanted);
    if (list.count > 1)
        qsort(list.items, (size_t)list.count, sizeof *list.items, by_value);
    return list;
}

void candidates_free(candidates *list)
{
    free(list->items);
    free(list->terms);
    *list = (candidates){0};
}
