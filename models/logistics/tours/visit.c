/* Finds a vehicle for a stopgap. It samples places in the tours, tries the cheapest few, and takes the one that costs
 * least for its load and moves other legs least. */
#include <stdlib.h>

#include "logistics/tours/dispatcher.h"

#define LEAST_EFFORT 0.3 /* of a typical trip: even a free detour takes time */
#define MOST_LEAD 4      /* days that it arrives early */
#define LATE_UPSET 10    /* days by which other legs might as well move */
enum { MOST_TRIES = 64, SHORT_LIST = 4 };

/* A haul that stopgaps now make. */
typedef struct {
    int commodity; /* the heaviest */
    int source, node, by;
    double load; /* with those that follow on the same way */
} haulage;

typedef struct {
    int unit, vehicle;
    int first, last; /* the legs that it replaces */
    int arrives;
    giving_way way;
    double effort, load;
    double score; /* effort per load */
} visit;

static void score(dispatcher *d, const haulage *e, visit *v, road haul, double effort)
{
    const problem *p = d->b->p;
    const lane *l = &p->lanes[haul.lane];
    if (!lane_takes(p, l, e->commodity))
        return;
    v->effort = fmax(0, effort) + LEAST_EFFORT * d->trip_scale;
    v->load = fmin(e->load, vehicle_payload(p, l, e->commodity)) / (1 + rng_unit(&d->random));
    v->score = v->effort / v->load;
}

static int some_lead(dispatcher *d)
{
    double draw = rng_unit(&d->random);
    return (int)(draw * draw * MOST_LEAD * d->ways.day);
}

static visit hire_for(dispatcher *d, const haulage *e, int vehicle, double budget)
{
    road haul = roads_to(&d->ways, vehicle, e->node, e->by)[e->source];
    visit v = {HIRED, vehicle, 0, 0, e->by - some_lead(d) / 2, PUSH, .score = INFINITY};
    if (haul.lane >= 0 && haul.money <= budget)
        score(d, e, &v, haul, haul.effort);
    return v;
}

/* Between two legs, or in place of the empty ones that stand there. */
static void choose_place(dispatcher *d, const tour *t, int point, visit *v)
{
    v->first = v->last = tour_find(t, point);
    if (rng_chance(&d->random, 0.3))
        return;
    while (v->first > 0 && leg_is_empty(d->b, t->legs[v->first - 1]))
        v->first--;
    while (v->last < t->count && leg_is_empty(d->b, t->legs[v->last]))
        v->last++;
}

static visit detour_for(dispatcher *d, const haulage *e, int unit, double budget)
{
    const problem *p = d->b->p;
    const tour *t = &d->b->tours[unit];
    visit v = {unit, t->unit.vehicle, .score = INFINITY};
    road haul = roads_to(&d->ways, v.vehicle, e->node, e->by)[e->source];
    if (haul.lane < 0 || t->unit.period + haul.periods > e->by + d->ways.day || t->until < e->by - 4 * d->ways.day)
        return v;
    int arrives = (e->by < t->until ? e->by : t->until) - some_lead(d);
    choose_place(d, t, arrives - haul.periods, &v);
    int to = v.last < t->count ? tour_node(p, t, v.last) : t->home;
    road fetch = roads_to(&d->ways, v.vehicle, e->source, e->by)[tour_node(p, t, v.first)];
    road back = to >= 0 ? roads_to(&d->ways, v.vehicle, to, e->by)[e->node] : (road){0};
    double money = fetch.money + haul.money + back.money, effort = fetch.effort + haul.effort + back.effort, saved = 0;
    for (int i = v.first; i < v.last; i++) {
        const lane *l = &p->lanes[t->legs[i].lane];
        money -= l->trip_cost;
        saved += l->trip_cost + d->ways.time_price[v.vehicle] * l->periods;
    }
    d->b->steps += 2;
    if (!(money <= budget))
        return v;
    int earliest = tour_rest(p, t, v.first).first + fetch.periods + haul.periods;
    int latest = tour_rest(p, t, v.last).last - back.periods;
    v.arrives = (int)fmin(e->by, fmax(earliest, fmin(arrives + haul.periods, latest)));
    v.way = earliest > e->by || (earliest > latest && rng_chance(&d->random, 0.5)) ? PULL : PUSH;
    score(d, e, &v, haul, effort - saved);
    v.score *= 1 + fmax(0, earliest - fmin(latest, e->by)) / (fetch.periods + haul.periods + back.periods);
    return v;
}

static bool lay_visit(dispatcher *d, const haulage *e, const visit *v)
{
    if (v->unit == HIRED)
        reroute_hire(&d->way, v->vehicle, e->source, v->arrives);
    else
        reroute_begin(&d->way, v->unit, v->first, v->arrives);
    reroute_go(&d->way, e->source);
    reroute_go(&d->way, e->node);
    reroute_arrive_by(&d->way, v->arrives);
    const vehicle_type *type = &d->b->p->data->vehicles[v->vehicle];
    if (v->unit != HIRED && v->last == d->b->tours[v->unit].count && type->cost_per_day > 0)
        reroute_go(&d->way, type->base);
    return reroute_lay(&d->way, v->last, v->way);
}

/* Its score once it is timed; INFINITY if it changes nothing. */
static double try_out(dispatcher *d, const haulage *e, const visit *v)
{
    const problem *p = d->b->p;
    board_mark before = board_mark_now(d->b);
    bool is_laid = lay_visit(d, e, v);
    board_undo(d->b, &before);
    int arrives = NEVER;
    for (const trip_change *c = d->way.changes; is_laid && c < d->way.changes + d->way.change_count; c++)
        if (c->change > 0 && p->lanes[c->on.lane].head == e->node && leg_arrives(p, c->on) < arrives)
            arrives = leg_arrives(p, c->on);
    d->way.change_count = 0;
    if (arrives == NEVER)
        return INFINITY;
    double upset = (double)d->way.moved / d->ways.day + (arrives > e->by ? LATE_UPSET : 0);
    return (v->effort + upset * d->trip_scale) / v->load * (arrives > e->by ? 3 : 1);
}

static void shortlist(visit best[SHORT_LIST], visit v)
{
    for (int i = SHORT_LIST - 1; i >= 0 && v.score < best[i].score; i--) {
        if (i + 1 < SHORT_LIST)
            best[i + 1] = best[i];
        best[i] = v;
    }
}

static int heaviest(const board *b, const run *r)
{
    int most = 0;
    for (int k = 1; k < b->p->data->commodity_count; k++)
        if ((double)r->cargo[k] * b->kinds[k].use[OF_WEIGHT] > (double)r->cargo[most] * b->kinds[most].use[OF_WEIGHT])
            most = k;
    return most;
}

/* The stopgap that brings the commodity to this one within a day, or takes it on; NULL if there is none. */
static const run *adjoining(const dispatcher *d, const run *r, int commodity_index, bool is_onward)
{
    const board *b = d->b;
    int node = is_onward ? r->head : r->tail, point = is_onward ? r->arrives : r->leaves;
    for (int t = point; t >= 0 && abs(t - point) <= d->ways.day; t = (is_onward ? busy_after : busy_before)(b, node, t))
        for (const run *next = is_onward ? moment_at(b, node, t)->out : moment_at(b, node, t)->in; next;
             next = is_onward ? next->next_out : next->next_in)
            if (!next->trips && next->cargo[commodity_index])
                return next;
    return NULL;
}

static double weight_to_follow(const dispatcher *d, const run *r, int until)
{
    const board *b = d->b;
    double weight = 0;
    for (int t = r->leaves; t >= 0 && t <= until; t = busy_after(b, r->tail, t))
        for (const run *next = moment_at(b, r->tail, t)->out; next; next = next->next_out)
            weight -= !next->trips && next->head == r->head ? next->left[OF_WEIGHT] : 0;
    return weight;
}

static haulage haulage_for(dispatcher *d, const run *stopgap)
{
    int k = heaviest(d->b, stopgap);
    const run *first = stopgap, *last = stopgap;
    for (const run *next; rng_chance(&d->random, 0.7) && (next = adjoining(d, first, k, false));)
        first = next;
    for (const run *next; rng_chance(&d->random, 0.6) && (next = adjoining(d, last, k, true));)
        last = next;
    int until = (int)fmax(d->loads_until, stopgap->leaves + rng_below(&d->random, 7 * d->ways.day));
    return (haulage){k, first->tail, last->head, last->arrives, weight_to_follow(d, stopgap, until)};
}

bool add_visit(dispatcher *d, const run *stopgap, double budget)
{
    const board *b = d->b;
    haulage e = haulage_for(d, stopgap);
    const bool *allows = b->p->data->commodities[e.commodity].allows;
    visit best[SHORT_LIST], chosen = {.score = INFINITY};
    for (int i = 0; i < SHORT_LIST; i++)
        best[i] = chosen;
    for (int i = 0; i < d->hired_count; i++)
        if (allows[d->hired[i]])
            shortlist(best, hire_for(d, &e, d->hired[i], budget));
    int tries = b->tour_count ? (int)fmin(MOST_TRIES, 8 + 2 * b->tour_count) : 0;
    for (int i = 0, first = tries ? rng_below(&d->random, b->tour_count) : 0; i < tries; i++) {
        int unit = (first + (int)((long)i * b->tour_count / tries)) % b->tour_count;
        if (allows[b->tours[unit].unit.vehicle])
            shortlist(best, detour_for(d, &e, unit, budget));
    }
    for (visit *v = best; v < best + SHORT_LIST && isfinite(v->score) && v->effort / v->load < chosen.score; v++)
        if ((v->score = try_out(d, &e, v)) < chosen.score)
            chosen = *v;
    return isfinite(chosen.score) && lay_visit(d, &e, &chosen);
}
