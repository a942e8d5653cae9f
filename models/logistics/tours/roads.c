#include "logistics/tours/roads.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TIME_SHARE 0.05 /* of what a type's trips cost for each period: enough to prefer the quicker of like ways */
enum { MOST_HELD = 4000000 };

static double time_price_of(const problem *p, int vehicle)
{
    double money = 1e-3, periods = 1;
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++) {
        money += l->vehicle == vehicle ? l->trip_cost : 0;
        periods += l->vehicle == vehicle ? l->periods : 0;
    }
    return TIME_SHARE * money / periods + p->data->vehicles[vehicle].cost_per_day * p->data->period_hours / 24;
}

roads roads_create(const problem *p)
{
    int day = (int)fmin(p->points, fmax(2, round(24 / p->data->period_hours))), days = p->points / day + 1;
    roads all = {p, day, days, memory_filled_ints(p->data->vehicle_count * days, -1),
                 .time_price = NEW(double, p->data->vehicle_count)};
    for (int v = 0; v < p->data->vehicle_count; v++)
        all.time_price[v] = time_price_of(p, v);
    return all;
}

static void free_ways(roads *all)
{
    for (season *s = all->seasons; s && s < all->seasons + all->season_count; s++)
        for (int n = 0; n < all->p->nodes; n++) {
            free(s->ways[n]);
            s->ways[n] = NULL;
        }
    all->held = 0;
}

void roads_forget(roads *all)
{
    if (all->held > MOST_HELD)
        free_ways(all);
}

void roads_free(roads *all)
{
    free_ways(all);
    for (int i = 0; i < all->season_count; i++)
        FREE_ALL(all->seasons[i].waits, (void *)all->seasons[i].ways);
    FREE_ALL(all->seasons, all->season_of, all->time_price, all->open.entries);
}

static int *waits_on(const roads *all, int vehicle, int day)
{
    const problem *p = all->p;
    int *waits = memory_filled_ints(p->lane_count, NEVER), least = NEVER;
    for (int i = 0; i < p->lane_count; i++) {
        int t = p->lanes[i].vehicle == vehicle ? day * all->day : p->points;
        while (t < p->points && !p->most_trips[i * p->points + t])
            t++;
        waits[i] = t < p->points ? t / all->day * all->day : NEVER;
        least = waits[i] < least ? waits[i] : least;
    }
    for (int i = 0; i < p->lane_count; i++)
        waits[i] -= waits[i] < NEVER ? least : 0;
    return waits;
}

static int find_season(roads *all, int vehicle, int day)
{
    int *waits = waits_on(all, vehicle, day);
    all->steps += all->p->lane_count;
    for (int i = 0; i < all->season_count; i++)
        if (all->seasons[i].vehicle == vehicle &&
            memcmp(all->seasons[i].waits, waits, (size_t)all->p->lane_count * sizeof *waits) == 0) {
            free(waits);
            return i;
        }
    *APPEND(all->seasons, all->season_count, all->season_room) = (season){vehicle, waits, NEW(road *, all->p->nodes)};
    return all->season_count - 1;
}

static road *find_ways(roads *all, const season *s, int target)
{
    const problem *p = all->p;
    road *from = NEW(road, p->nodes);
    for (int n = 0; n < p->nodes; n++)
        from[n] = (road){n == target ? 0 : INFINITY, n == target ? 0 : INFINITY, 0, -1};
    heap_push(&all->open, 0, target);
    while (all->open.count) {
        heap_entry next = heap_pop(&all->open);
        const road *onward = &from[next.item];
        if (next.key > onward->effort)
            continue;
        for (int i = 0; i < node_degree(p, next.item, true); i++) {
            int index = node_lane(p, next.item, true, i), wait = s->waits[index];
            const lane *l = &p->lanes[index];
            double own = l->trip_cost + all->time_price[s->vehicle] * (l->periods + 4.0 * wait);
            float effort = onward->effort + (float)own;
            road *way = &from[l->tail];
            if (wait == NEVER || effort >= way->effort)
                continue;
            *way = (road){onward->money + (float)l->trip_cost, effort, onward->periods + l->periods, index};
            heap_push(&all->open, effort, l->tail);
        }
        all->steps += 1 + node_degree(p, next.item, true) / 4;
    }
    all->held += p->nodes;
    return from;
}

static inline season *season_at(roads *all, int vehicle, int point)
{
    int day = point <= 0 ? 0 : (point < all->p->points ? point : all->p->points - 1) / all->day;
    int *index = &all->season_of[vehicle * all->day_count + day];
    if (*index < 0)
        *index = find_season(all, vehicle, day);
    return &all->seasons[*index];
}

int lane_for(const problem *p, int lane_index, int vehicle)
{
    const lane *l = &p->lanes[lane_index];
    if (l->vehicle == vehicle)
        return lane_index;
    for (int i = p->first_lane[l->tail]; i < p->first_lane[l->tail + 1]; i++)
        if (p->lanes[i].way == l->way && p->lanes[i].vehicle == vehicle)
            return i;
    return -1;
}

const road *roads_to(roads *all, int vehicle, int target, int point)
{
    season *s = season_at(all, vehicle, point);
    if (!s->ways[target])
        s->ways[target] = find_ways(all, s, target);
    return s->ways[target];
}
