#include "logistics/explain/slack.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/reach.h"
#include "logistics/replay/ledger.h"

static void measure_trips_and_sites(slack *s)
{
    const problem *p = s->view->p;
    const replay *played = s->view->played;
    for (int n = 0; n < p->nodes; n++)
        for (int t = 0; t < p->points; t++) {
            s->storage[n * p->points + t] = site_storage(&p->data->nodes[n], t);
            s->handling[n * p->points + t] = site_handling(&p->data->nodes[n], t);
        }
    for (const replay_stock *held = played->stocks; held && held < played->stocks + played->stock_count; held++)
        for (int t = held->from; t < held->until; t++)
            s->storage[held->node * p->points + t] -= held->weight;
    for (const replay_departure *d = played->departures; d < played->departures + played->departure_count; d++) {
        int i = outlook_lane(s->view, d);
        s->running[i * p->points + d->on.period] = d;
        s->way_trips[p->lanes[i].way * p->points + d->on.period] += d->count;
        s->handling[d->from * p->points + d->on.period] -= d->weight;
        s->handling[d->to * p->points + d->arrival] -= d->weight;
    }
}

static void fetch_spare_vehicles(slack *s)
{
    const problem *p = s->view->p;
    for (bool changed = true; changed;) {
        changed = false;
        for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++) {
            const yard *from = slack_yard(s, l->vehicle, l->tail);
            yard *to = slack_yard(s, l->vehicle, l->head);
            int arrival = lane_next_open(p, l, from->spare_from) + l->periods;
            if (arrival < to->spare_from && arrival < p->points) {
                to->spare_from = arrival;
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
        for (int t = e->period; t < p->points; t++)
            here->waiting[t] = (int)e->balance;
    }
    free(book.entries);
    for (int i = 0; i < p->data->vehicle_count * p->nodes; i++) {
        yard *here = &s->yards[i];
        here->spare_from = p->data->vehicles[i / p->nodes].hired ? 0 : NEVER;
        for (int t = p->points - 1; here->waiting && t >= 0 && here->waiting[t] > 0; t--)
            here->spare_from = t;
    }
    fetch_spare_vehicles(s);
}

slack slack_measure(const outlook *view)
{
    const problem *p = view->p;
    slack s = {.view = view,
               .running = NEW(const replay_departure *, p->departure_count),
               .way_trips = NEW(int, 2 * p->data->link_count * p->points),
               .storage = NEW(double, p->nodes * p->points),
               .handling = NEW(double, p->nodes * p->points),
               .yards = NEW(yard, p->data->vehicle_count * p->nodes),
               .fate = fates_trace(view)};
    measure_trips_and_sites(&s);
    measure_fleets(&s);
    return s;
}

void slack_free(slack *s)
{
    for (int i = 0; i < s->view->data->vehicle_count * s->view->p->nodes; i++)
        free(s->yards[i].waiting);
    free(s->yards);
    free((void *)s->running);
    free(s->way_trips);
    free(s->storage);
    free(s->handling);
    fates_free(&s->fate);
}
