#include "logistics/judge/overcount.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/input/trips.h"
#include "logistics/problem/problem.h"

/* Where cargo may wait anywhere for nothing, a loop in its route can be replaced by waiting. */
static bool waiting_is_free(const dataset *data)
{
    problem *p = problem_create(data, (exposure){.window = 1});
    bool matters = p->has_holding || p->limits.on_stock;
    problem_free(p);
    return !matters;
}

static int shortest_trip(const dataset *data, int link)
{
    int periods = data->periods;
    for (int v = 0; v < data->vehicle_count; v++)
        if (data->links[link].allows[v])
            periods = (int)fmin(periods, trip_periods(data, link, v));
    return periods > 1 ? periods : 1;
}

/* Per node: one more than the first link of the last corridor that was seen to have it in that role. */
typedef struct {
    int tail, head, end;
} node_marks;

static int mark(int *seen, int corridor)
{
    bool is_new = *seen != corridor + 1;
    *seen = corridor + 1;
    return is_new;
}

/* The most links of the corridor on a route without loops, which leaves and enters each node at most once. */
static int most_links_taken(const dataset *data, int first, const int *next, node_marks *marks)
{
    int links = 0, tails = 0, heads = 0, ends = 0;
    for (int l = first; l >= 0; l = next[l], links++) {
        const connection *link = &data->links[l];
        node_marks *from = &marks[link->from], *to = &marks[link->to];
        tails += mark(&from->tail, first) + (link->both_ways && mark(&to->tail, first));
        heads += mark(&to->head, first) + (link->both_ways && mark(&from->head, first));
        ends += mark(&from->end, first) + mark(&to->end, first);
    }
    return (int)fmin(fmin(links, ends - 1), fmin(tails, heads));
}

static int most_hazard_overcount(const dataset *data)
{
    bool loops_are_idle = waiting_is_free(data);
    for (const hazard *h = data->hazards; h < data->hazards + data->hazard_count; h++)
        loops_are_idle &= !h->destroys || h->node < 0;
    int most = 1, *next = NEW(int, data->link_count);
    for (const hazard *h = data->hazards; h < data->hazards + data->hazard_count; h++) {
        int first = -1, shortest = data->periods;
        for (int l = data->link_count - 1; l >= 0; l--)
            if (h->closes[l]) {
                next[l] = first;
                first = l;
                shortest = (int)fmin(shortest, shortest_trip(data, l));
            }
        /* It may leave so often while the place is closed, and also be destroyed once. */
        int closed = (int)fmin(h->periods, data->periods - h->first);
        int times = (closed + shortest - 1) / shortest + h->destroys;
        node_marks *marks = NEW(node_marks, data->node_count);
        if (loops_are_idle)
            times = (int)fmin(fmin(times, h->node >= 0 ? 2 : times), most_links_taken(data, first, next, marks));
        free(marks);
        most = times > most ? times : most;
    }
    free(next);
    return most;
}

int most_overcount(const dataset *data, exposure e)
{
    if (e.kind == EXPOSURE_HAZARD)
        return most_hazard_overcount(data);
    if (e.kind != EXPOSURE_CORRIDOR)
        return 1;
    int *next = NEW(int, data->link_count); /* chains each corridor's links from its first */
    bool *follows = NEW(bool, data->link_count);
    name_index corridors = {0};
    for (int l = 0; l < data->link_count; l++) {
        next[l] = -1;
        follows[l] = data->links[l].corridor && !names_add(&corridors, data->links[l].corridor, l);
        if (follows[l]) {
            int first = names_find(&corridors, data->links[l].corridor);
            next[l] = next[first];
            next[first] = l;
        }
    }
    node_marks *marks = NEW(node_marks, data->node_count);
    bool loops_are_idle = waiting_is_free(data);
    int most = 1;
    for (int first = 0; first < data->link_count; first++) {
        if (follows[first])
            continue;
        int shortest = data->periods;
        for (int l = first; l >= 0; l = next[l])
            shortest = (int)fmin(shortest, shortest_trip(data, l));
        int times = 1 + (e.window - 1) / shortest; /* that cargo can leave within a window */
        if (loops_are_idle)
            times = (int)fmin(times, most_links_taken(data, first, next, marks));
        most = times > most ? times : most;
    }
    names_free(&corridors);
    free(marks);
    free(follows);
    free(next);
    return most;
}
