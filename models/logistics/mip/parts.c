/* Large-neighbourhood search: related parcels are set free, with the departures near them. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"
#include "logistics/problem/usage.h"

#define FIRST_SIZE 8
#define FEWEST_PARCELS 2
#define DEPARTURES_PER_PARCEL 12
#define PEAK_SHARE 0.999 /* a feature this close to the largest holds the risk up too */

typedef struct {
    int index;
    double score; /* the lowest come first */
} ranked;

typedef struct {
    const problem *p;
    const routing *plan;
    rng *random;
    bool *freed;       /* per parcel */
    bool *moving;      /* per commodity */
    bool *in_play;     /* per node */
    int first, last;   /* the points between which the freed parcels travel */
    double time_scale; /* the length of a typical trip */
} part;

static int by_score(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    return a->score != b->score ? (a->score > b->score) - (a->score < b->score) : a->index - b->index;
}

static const int *legs_of(const routing *r, int i)
{
    return r->legs + r->parcels[i].first_leg;
}

/* How far apart two departures are: 0 if they are one, about 1 for each end or each trip's length that differs. */
static double distance(const part *a, int one, int other)
{
    const lane *l = departure_lane(a->p, one), *m = departure_lane(a->p, other);
    double ends = (l->tail != m->tail) + (l->head != m->head), gap = departure_period(a->p, one);
    if (ends == 2)
        ends = l->head == m->tail || l->tail == m->head ? 1.2 : 4;
    gap = fabs(gap - departure_period(a->p, other)) / a->time_scale;
    return ends + 0.3 * (l->vehicle != m->vehicle) + 0.4 * gap;
}

static double parcel_distance(const part *a, int i, const int *centres, int centre_count)
{
    double least = INFINITY;
    for (int j = 0; j < a->plan->parcels[i].leg_count; j++)
        for (int c = 0; c < centre_count; c++)
            least = fmin(least, distance(a, legs_of(a->plan, i)[j], centres[c]));
    return least;
}

static void set_free(part *a, int i)
{
    const parcel *item = &a->plan->parcels[i];
    a->freed[i] = a->moving[a->p->data->demands[item->demand].commodity] = true;
    for (int j = 0; j <= item->leg_count; j++) {
        parcel_wait wait = parcel_wait_at(a->p, item, legs_of(a->plan, i), j);
        a->in_play[wait.node] = true;
        a->first = (int)fmin(a->first, wait.from);
        a->last = (int)fmax(a->last, wait.until);
    }
}

/* Frees the heaviest parcel of every largest feature, since the maximum falls only if they all do, or those of some
 * large features where the measure is a mean. Returns how many; none if it would take more than `most`. */
static int free_peaks(part *a, const measure *risk, int most)
{
    features at = {0};
    routing_expose(a->p, a->plan, &at);
    for (int i = 0; i < at.count; i++)
        at.items[i].group = 0;
    features_sort(&at);
    int peaks = 0, from = 0, count = 0;
    while (peaks < at.count && at.items[peaks].value >= PEAK_SHARE * at.items[0].value)
        peaks++;
    if (risk && risk->count > 1 && peaks < 2 * risk->count && at.count > 0) {
        from = rng_below(a->random, (int)fmin(at.count, risk->count));
        peaks = (int)fmin(at.count, from + 1 + most / 3.0);
    }
    int *chosen = NEW(int, peaks + 1);
    for (int j = from; j < peaks && count <= most; j++) {
        int pick = -1;
        double heaviest = 0;
        for (int i = 0; i < a->plan->parcel_count; i++) {
            if (!parcel_feeds(a->p, &a->p->features, &a->plan->parcels[i], legs_of(a->plan, i), (int)at.items[j].id))
                continue;
            double weight = a->plan->parcels[i].weight * (0.2 + rng_unit(a->random));
            for (int c = 0; c < count; c++)
                weight = chosen[c] == i ? INFINITY : weight;
            pick = weight > heaviest ? i : pick;
            heaviest = fmax(heaviest, weight);
        }
        if (pick >= 0 && isfinite(heaviest))
            chosen[count++] = pick;
    }
    count = count <= most ? count : 0;
    for (int c = 0; c < count; c++)
        set_free(a, chosen[c]);
    free(chosen);
    features_free(&at);
    return count;
}

/* Frees the parcels nearest to the legs of a random one, or of one that is free already. */
static void free_related(part *a, int count, bool around_freed)
{
    const routing *plan = a->plan;
    ranked *order = NEW(ranked, plan->parcel_count);
    int seed = rng_below(a->random, plan->parcel_count);
    while (around_freed && !a->freed[seed])
        seed = rng_below(a->random, plan->parcel_count);
    for (int i = 0; i < plan->parcel_count; i++) {
        double score = parcel_distance(a, i, legs_of(plan, seed), plan->parcels[seed].leg_count);
        order[i] = (ranked){i, i == seed ? -1 : (0.1 + fmin(score, 100)) * (1 + rng_unit(a->random))};
    }
    qsort(order, (size_t)plan->parcel_count, sizeof *order, by_score);
    for (int i = 0; i < count && i < plan->parcel_count; i++)
        set_free(a, order[i].index);
    free(order);
}

/* Lets one demand that falls short take part, since it has no parcel that could bring it in. */
static void free_shortfall(part *a)
{
    const problem *p = a->p;
    const dataset *data = p->data;
    double *delivered = NEW(double, data->demand_count);
    routing_delivered(p, a->plan, delivered);
    int pick = -1;
    for (int i = 0, seen = 0; i < data->demand_count; i++)
        if (delivered[i] < p->needs[i].most - 1e-6 && rng_below(a->random, ++seen) == 0)
            pick = i;
    free(delivered);
    if (pick < 0)
        return;
    const commodity *goods = &data->commodities[data->demands[pick].commodity];
    const supply *source = &data->supplies[goods->first_supply + rng_below(a->random, goods->supply_count)];
    a->moving[source->commodity] = a->in_play[source->node] = a->in_play[data->demands[pick].node] = true;
    a->first = (int)fmin(a->first, source->ready);
    a->last = (int)fmax(a->last, p->needs[pick].last);
}

/* Per node and point: whether a trip of the plan or moving cargo turns up (1), and whether a trip leaves (2). */
static unsigned char *mark_connections(const part *a)
{
    const problem *p = a->p;
    unsigned char *marks = NEW(unsigned char, p->nodes * p->points);
    for (int i = 0; i < a->plan->trip_count; i++) {
        int d = a->plan->trips[i].departure, period = departure_period(p, d);
        const lane *l = departure_lane(p, d);
        marks[l->head * p->points + period + l->periods] |= 1;
        marks[l->tail * p->points + period] |= 2;
    }
    for (int k = 0; k < p->data->commodity_count; k++)
        for (int n = 0; a->moving[k] && n < p->nodes; n++)
            if (p->reach[k].first[n] < p->points)
                marks[n * p->points + p->reach[k].first[n]] |= 1;
    return marks;
}

static bool is_of_use(const part *a, const int *moving, int count, const lane *l, int period)
{
    for (int i = 0; i < count; i++) {
        const cargo_reach *reach = &a->p->reach[moving[i]];
        if (reach->first[l->tail] <= period && period + l->periods <= reach->last[l->head] &&
            lane_takes(a->p, l, moving[i]))
            return true;
    }
    return !a->p->data->vehicles[l->vehicle].hired;
}

/* Opens the departures that are nearest to the freed legs, above all those that connect with the plan. */
static void open_departures(const part *a, scope *s, int most)
{
    const problem *p = a->p;
    int *centres = NEW(int, a->plan->leg_count), *moving = NEW(int, p->data->commodity_count);
    int centre_count = 0, moving_count = 0, count = 0, room = 0;
    for (int i = 0; i < a->plan->parcel_count; i++)
        for (int j = 0; a->freed[i] && j < a->plan->parcels[i].leg_count; j++)
            centres[centre_count++] = legs_of(a->plan, i)[j];
    for (int k = 0; k < p->data->commodity_count; k++)
        if (a->moving[k])
            moving[moving_count++] = k;
    unsigned char *marks = mark_connections(a);
    ranked *order = NULL;
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        int outside = !a->in_play[l->tail] + !a->in_play[l->head], margin = (int)ceil(2 * a->time_scale);
        for (int t = (int)fmax(0, a->first - margin); outside < 2 && t <= a->last + margin && t < p->points; t++) {
            int d = i * p->points + t;
            if (p->most_trips[d] == 0 || s->most[d] > 0)
                continue;
            bool connects = (marks[l->tail * p->points + t] & 1) || (marks[l->head * p->points + t + l->periods] & 2);
            if ((!connects && !rng_chance(a->random, 2 / a->time_scale)) || !is_of_use(a, moving, moving_count, l, t))
                continue;
            double near = 4;
            for (int c = 0; c < centre_count; c++)
                near = fmin(near, distance(a, d, centres[c]));
            *APPEND(order, count, room) = (ranked){d, near + outside + 0.5 * !connects + 2 * rng_unit(a->random)};
        }
    }
    if (order)
        qsort(order, (size_t)count, sizeof *order, by_score);
    for (int i = 0; i < count && i < most; i++)
        s->most[order[i].index] = p->most_trips[order[i].index];
    free(order);
    free(marks);
    free(moving);
    free(centres);
}

static double typical_trip(const problem *p, const routing *plan)
{
    double sum = 1;
    for (int i = 0; i < plan->trip_count; i++)
        sum += departure_lane(p, plan->trips[i].departure)->periods;
    return sum / (plan->trip_count + 1);
}

static scope choose_part(const problem *p, const mip_goal *g, const routing *plan, mip_parts *parts)
{
    part a = {p,
              plan,
              &parts->random,
              NEW(bool, plan->parcel_count),
              NEW(bool, p->data->commodity_count),
              NEW(bool, p->nodes),
              NEVER,
              0,
              typical_trip(p, plan)};
    int size = (int)lround(parts->size), peaks = 0;
    if ((g->aim.theta > 0 || isfinite(g->aim.cost_cap)) && rng_chance(a.random, 0.5))
        peaks = free_peaks(&a, g->risk, size);
    if (plan->parcel_count > 0)
        free_related(&a, size - peaks, peaks > 0);
    if (plan->parcel_count == 0 || rng_chance(a.random, 0.3))
        free_shortfall(&a);
    scope s = scope_of_trips(p, plan);
    for (int i = 0; i < plan->trip_count; i++)
        s.least[plan->trips[i].departure] = p->least_trips[plan->trips[i].departure];
    scope_allow_trips(&s, plan);
    open_departures(&a, &s, DEPARTURES_PER_PARCEL * size);
    for (int i = 0; i < plan->parcel_count; i++)
        if (!a.freed[i])
            scope_hold(&s, plan, i);
    for (int i = 0; i < p->data->supply_count; i++)
        s.stock[i] = a.moving[p->data->supplies[i].commodity] ? s.stock[i] : 0;
    free(a.freed);
    free(a.moving);
    free(a.in_play);
    return s;
}

master_point mip_solve_part(const problem *p, const mip_goal *g, const routing *plan, mip_parts *parts, meter *limit,
                            routing *out)
{
    double length = meter_left(limit);
    master_point held = judge_routing(p, g, plan), point = no_point(MASTER_NO_POINT);
    bool admitted = judge_admits(p, g, plan, held);
    mip_goal tightened = *g;
    if (admitted && isfinite(g->aim.cost_cap) && g->spelt_out)
        tightened.risk_limit = fmin(g->risk_limit, routing_risk(p, plan, g->risk) * (1 + 1e-10));
    parts->size = parts->size > 0 ? parts->size : FIRST_SIZE;
    scope s = choose_part(p, g, plan, parts);
    formulation f = formulate(&s, &tightened, 0);
    blend weights = judge_blend(p, g, held.phi_l);
    formulation_aim(&f, weights.cost, weights.risk);
    milp_settings settings = {.has_cutoff = admitted, .cutoff = judge_cutoff(blend_of(weights, held))};
    milp_result result = optimise_quickly(&f, settings, limit);
    if (result.values) {
        routing found = {0};
        formulation_read(&f, result.values, &found);
        master_point reached = judge_routing(p, g, &found);
        if (reached.is_plan && (!admitted || blend_of(weights, reached) < settings.cutoff)) {
            routing_copy(out, &found);
            point = reached;
        }
        routing_free(&found);
    }
    bool finished = result.status != MILP_STOPPED && result.status != MILP_NO_POINT;
    parts->size *= !finished ? 0.8 : meter_left(limit) > 0.75 * length ? 1.12 : 1;
    parts->size = fmax(FEWEST_PARCELS, fmin(parts->size, 4.0 * (plan->parcel_count + FIRST_SIZE)));
    free(result.values);
    formulation_free(&f);
    scope_free(&s);
    return point;
}
