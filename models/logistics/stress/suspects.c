#include "logistics/stress/suspects.h"

#include <stdlib.h>

#define NEARLY 0.95
#define UNREPLACED 0.25    /* of what is destroyed: about so much cannot be sent again in time */
#define UNPRICED_FACTOR 50 /* times what the plan spends on a unit of weight */
enum { MOST_POINTS = 256 };

typedef struct {
    const replay *r;
    const journeys *cargo;
    const hazard *h;
    int *crossing, count;          /* the journeys that use its links */
    double carriage, vehicle_rate; /* the plan's money for a unit of weight, and for a period of one vehicle */
} screen;

static double carriage_of(const replay *r)
{
    return (r->money + 1) / fmax(SAME_WEIGHT, r->on_time + r->late);
}

double unpriced_rate(const replay *r)
{
    return UNPRICED_FACTOR * carriage_of(r);
}

const replay_departure *leg_stopped(const replay *r, const journeys *cargo, const journey *j, const hazard *h,
                                    int point)
{
    for (int i = 0; i < j->leg_count; i++) {
        const replay_departure *d = journey_leg(r, cargo, j, i);
        if (h->closes[d->on.link] && point <= d->on.period && d->on.period < point + h->periods)
            return d;
    }
    return NULL;
}

static double shortfall_rate(const screen *s, int commodity_index, double priority)
{
    double penalty = s->r->data->commodities[commodity_index].shortfall_penalty;
    return isinf(penalty) ? unpriced_rate(s->r) : priority * penalty;
}

/* Were all that is stopped to wait until the links open again. */
static double delay_cost(const screen *s, int point)
{
    const dataset *data = s->r->data;
    double cost = 0;
    for (int i = 0; i < s->count; i++) {
        const journey *j = &s->cargo->items[s->crossing[i]];
        const replay_departure *d = leg_stopped(s->r, s->cargo, j, s->h, point);
        if (!d)
            continue;
        const demand *need = &data->demands[j->demand];
        int arrives = point + s->h->periods + journey_leg(s->r, s->cargo, j, j->leg_count - 1)->arrival - d->on.period;
        double days = fmax(0, arrives - fmax(need->due, j->end)) * data->period_hours / 24;
        double late = need->priority * data->commodities[j->thing].late_penalty * days;
        double lost = shortfall_rate(s, j->thing, need->priority);
        cost += j->amount * (s->carriage + (arrives > need->latest ? lost : fmin(late, lost)));
    }
    return cost;
}

static double loss_rate(const screen *s, int commodity_index)
{
    const commodity *goods = &s->r->data->commodities[commodity_index];
    return goods->value_per_weight + s->carriage + UNREPLACED * shortfall_rate(s, commodity_index, goods->priority);
}

static double destruction_cost(const screen *s, int point)
{
    const replay *r = s->r;
    double cost = 0;
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        for (int i = 0; s->h->closes[d->on.link] && d->on.period < point && point < d->arrival && i < d->load_count;
             i++)
            cost += r->loads[d->first_load + i].weight * loss_rate(s, r->loads[d->first_load + i].commodity);
    for (const replay_stock *held = r->stocks; held && held < r->stocks + r->stock_count; held++)
        if (held->node == s->h->node && held->from <= point && point < held->until)
            cost += held->weight * loss_rate(s, held->commodity);
    return s->h->share * cost;
}

/* Owned vehicles that have crossed and not come back are cut off. */
static double trapping_cost(const screen *s, int point)
{
    const dataset *data = s->r->data;
    double across = 0;
    for (const replay_departure *d = s->r->departures; d < s->r->departures + s->r->departure_count; d++)
        if (d->on.period < point && s->h->closes[d->on.link] && !data->vehicles[d->on.vehicle].hired)
            across += d->on.reverse ? -d->count : d->count;
    return fabs(across) * s->vehicle_rate * fmin(s->h->periods, data->periods - point);
}

static double rough_harm(const screen *s, int point)
{
    return delay_cost(s, point) + trapping_cost(s, point) + (s->h->destroys ? destruction_cost(s, point) : 0);
}

static screen screen_open(const hazard *h, const replay *r, const journeys *cargo)
{
    screen s = {r, cargo, h, NEW(int, cargo->count), .carriage = carriage_of(r)};
    for (int i = 0; i < cargo->count; i++) {
        bool crosses = false;
        for (int k = 0; k < cargo->items[i].leg_count; k++)
            crosses |= h->closes[journey_leg(r, cargo, &cargo->items[i], k)->on.link];
        if (crosses)
            s.crossing[s.count++] = i;
    }
    double under_way = 1;
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        under_way += (double)d->count * (d->arrival - d->on.period);
    s.vehicle_rate = r->money / under_way;
    return s;
}

suspect suspect_strike(const stress_event *event, const replay *r, const journeys *cargo)
{
    screen s = screen_open(&r->data->hazards[event->index], r, cargo);
    suspect worst = {event->first, 0}, at_hand = {-1, -1};
    for (int point = event->first; point <= event->last; point += 1 + (event->last - event->first) / MOST_POINTS) {
        double harm = rough_harm(&s, point);
        worst = harm >= worst.harm && harm > 0 ? (suspect){point, harm} : worst; /* later, it leaves less time */
    }
    for (int i = 0; i < event->count; i++) {
        double harm = rough_harm(&s, event->blows[i].point);
        at_hand = harm > at_hand.harm ? (suspect){event->blows[i].point, harm} : at_hand;
    }
    free(s.crossing);
    return at_hand.harm >= NEARLY * worst.harm ? at_hand : worst;
}
