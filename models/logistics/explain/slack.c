#include "logistics/explain/slack.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/ledger.h"

static void shift_cargo(slack *s, const parcel *item, double weight)
{
    s->unused[item->supply] -= weight;
    for (int i = 0; i < item->leg_count; i++)
        loads_add(&s->cargo, parcel_commodity(s->view->p, item), s->view->route.legs[item->first_leg + i], weight);
}

void slack_shift(slack *s, const parcel *item, double sign)
{
    shift_cargo(s, item, sign * item->weight);
    footprint_trace(&s->print, s->view->p, item, s->view->route.legs + item->first_leg);
    for (int i = 0; i < s->print.count; i++)
        s->used[s->print.shares[i].id] += sign * item->weight * s->print.shares[i].amount;
}

static void fetch_spare_vehicles(slack *s)
{
    const problem *p = s->view->p;
    for (bool changed = true; changed;) {
        changed = false;
        for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++) {
            const yard *from = slack_yard(s, l->vehicle, l->tail);
            yard *to = slack_yard(s, l->vehicle, l->head);
            int leaves = from->spare_from, in_vain = (int)fmin(p->points, to->spare_from) - l->periods;
            while (leaves < in_vain && !p->most_trips[(l - p->lanes) * p->points + leaves])
                leaves++;
            int arrival = leaves + l->periods;
            if (arrival < to->spare_from && arrival < p->points) {
                to->spare_from = arrival;
                to->spare = from->spare;
                to->fetch_cost = from->fetch_cost + l->trip_cost;
                changed = true;
            }
        }
    }
}

static void measure_fleets(slack *s)
{
    const problem *p = s->view->p;
    ledger book = ledger_of_fleets(s->view->played);
    for (int i = 0; i < book.count; i++) {
        const ledger_entry *e = &book.entries[i];
        yard *here = slack_yard(s, e->thing, e->node);
        if (!here->waiting)
            here->waiting = NEW(int, p->points);
        bool is_last = i + 1 == book.count || e[1].node != e->node || e[1].thing != e->thing;
        for (int t = e->period; t < p->points && (is_last || t < e[1].period); t++)
            here->waiting[t] = (int)e->balance;
    }
    free(book.entries);
    for (int i = 0; i < p->data->vehicle_count * p->nodes; i++) {
        yard *here = &s->yards[i];
        bool hired = p->data->vehicles[i / p->nodes].hired;
        here->spare_from = hired ? 0 : NEVER;
        here->spare = hired ? MANY_TRIPS : 0;
        if (!here->waiting)
            continue;
        here->needed_at = NEW(int, p->points);
        for (int t = p->points - 1, next = NEVER; t >= 0; t--) {
            here->needed_at[t] = next = here->waiting[t] > 0 ? next : t;
            if (next == NEVER) {
                here->spare = here->spare ? (int)fmin(here->spare, here->waiting[t]) : here->waiting[t];
                here->spare_from = t;
            }
        }
    }
    fetch_spare_vehicles(s);
}

int slack_idle_until(const slack *s, const yard *here, int period, int count)
{
    if (!here->waiting || count == 1)
        return here->waiting ? here->needed_at[period] : period;
    while (period < s->view->p->points && here->waiting[period] >= count)
        period++;
    return period < s->view->p->points ? period : NEVER;
}

way_back slack_way_back(const slack *s, const lane *l, int by)
{
    const problem *p = s->view->p;
    way_back *back = &s->ways_back[l - p->lanes];
    for (int i = p->first_lane[l->head]; !back->sought && i < p->first_lane[l->head + 1]; i++) {
        const lane *other = &p->lanes[i];
        if (other->head == l->tail && other->vehicle == l->vehicle && (!back->on || other->link == l->link))
            back->on = other;
    }
    if (!back->sought || back->by != by) {
        back->leaves = back->on ? (int)fmax(-1, by - back->on->periods) : -1;
        while (back->leaves >= 0 && !p->most_trips[(back->on - p->lanes) * p->points + back->leaves])
            back->leaves--;
    }
    back->sought = true;
    back->by = by;
    return *back;
}

slack slack_measure(const outlook *view)
{
    const problem *p = view->p;
    const routing *route = &view->route;
    slack s = {.view = view,
               .trips = NEW(int, p->departure_count),
               .cargo = loads_create(p),
               .used = usage_of(p, &p->limits, route),
               .unused = COPY(p->stock, p->data->supply_count),
               .yards = NEW(yard, p->data->vehicle_count * p->nodes),
               .print = footprint_create(&p->limits),
               .ways_back = NEW(way_back, p->lane_count)};
    for (int i = 0; i < route->trip_count; i++)
        s.trips[route->trips[i].departure] = (int)route->trips[i].count;
    for (int i = 0; i < route->parcel_count; i++)
        shift_cargo(&s, &route->parcels[i], route->parcels[i].weight);
    measure_fleets(&s);
    s.tired = tired_create(view->p, &view->route);
    return s;
}

void slack_free(slack *s)
{
    tired_free(s->tired);
    for (int i = 0; i < s->view->data->vehicle_count * s->view->p->nodes; i++) {
        free(s->yards[i].waiting);
        free(s->yards[i].needed_at);
    }
    free(s->ways_back);
    free(s->yards);
    free(s->trips);
    loads_free(&s->cargo);
    free(s->used);
    free(s->unused);
    footprint_free(&s->print);
}
