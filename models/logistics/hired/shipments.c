#include "logistics/hired/shipments.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/loads.h"
#include "logistics/problem/sweep.h"

#define WORK_PER_STATE 4e-9    /* and for each lane */
enum { MOST_STEPS = 3000000 }; /* of all shipments: about 100 MB */

static double item_weight(const problem *p, const parcel *lot)
{
    return p->data->commodities[parcel_commodity(p, lot)].item_weight;
}

static int first_difference(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

/* 0 for lots of one shipment. */
static int compare_journeys(const problem *p, const parcel *a, const parcel *b)
{
    enum { TRAITS = 7 };
    double traits[2][TRAITS];
    for (int i = 0; i < 2; i++) {
        const parcel *lot = i ? b : a;
        const supply *from = &p->data->supplies[lot->supply];
        const demand *to = &p->data->demands[lot->demand];
        const need *wanted = &p->needs[lot->demand];
        double own[TRAITS] = {from->ready,  from->node, to->node,         wanted->first,
                              wanted->last, to->due,    wanted->late_rate};
        memcpy(traits[i], own, sizeof own);
    }
    int k = parcel_commodity(p, a), other = parcel_commodity(p, b);
    int order = first_difference(traits[0], traits[1], TRAITS);
    order = order ? order : first_difference(p->uses[k].of, p->uses[other].of, p->dimension_count);
    return order ? order
                 : memcmp(p->data->commodities[k].allows, p->data->commodities[other].allows,
                          (size_t)p->data->vehicle_count);
}

static int by_shipment(const void *left, const void *right, void *context)
{
    const problem *p = context;
    const parcel *a = left, *b = right;
    int order = compare_journeys(p, a, b);
    double first[] = {-commodity_piece(&p->data->commodities[parcel_commodity(p, a)]), a->demand, a->supply};
    double second[] = {-commodity_piece(&p->data->commodities[parcel_commodity(p, b)]), b->demand, b->supply};
    return order ? order : first_difference(first, second, LENGTH(first));
}

/* By commodity, origin and destination, and then by the time in `delivered_at`. */
static int by_relation(const void *left, const void *right, void *context)
{
    const dataset *data = context;
    const parcel *a = left, *b = right;
    const demand *to = &data->demands[a->demand], *other = &data->demands[b->demand];
    double first[] = {to->commodity, data->supplies[a->supply].node, to->node, a->delivered_at, a->first_leg};
    double second[] = {other->commodity, data->supplies[b->supply].node, other->node, b->delivered_at, b->first_leg};
    return first_difference(first, second, LENGTH(first));
}

/* First in, first out. A plan may have met an early demand from a late supply, which leaves it few paths. */
static routing pair_in_order(const problem *p, const routing *plan)
{
    int count = plan->parcel_count;
    parcel *from = COPY(plan->parcels, count), *to = COPY(plan->parcels, count);
    for (int i = 0; i < count; i++) {
        from[i].delivered_at = p->data->supplies[from[i].supply].ready;
        to[i].delivered_at = p->needs[to[i].demand].last;
    }
    qsort_r(from, (size_t)count, sizeof *from, by_relation, (void *)p->data);
    qsort_r(to, (size_t)count, sizeof *to, by_relation, (void *)p->data);
    routing paired = {0};
    for (int i = 0, j = 0; i < count && j < count;) {
        double weight = fmin(from[i].weight, to[j].weight);
        routing_add_parcel(&paired, (parcel){from[i].supply, to[j].demand, .weight = weight}, NULL);
        from[i].weight -= weight;
        to[j].weight -= weight;
        i += from[i].weight < 0.01 * WEIGHT_EPSILON;
        j += to[j].weight < 0.01 * WEIGHT_EPSILON;
    }
    FREE_ALL(from, to);
    return paired;
}

static void group_lots(shipments *cargo, const routing *plan)
{
    const problem *p = cargo->p;
    routing paired = pair_in_order(p, plan);
    parcel *lots = cargo->lots = COPY(paired.parcels, paired.parcel_count);
    int count = paired.parcel_count;
    routing_free(&paired);
    qsort_r(lots, (size_t)count, sizeof *lots, by_shipment, (void *)p);
    for (int i = 0, kept = 0; i < count; i++) {
        parcel lot = lots[i];
        if (!kept || compare_journeys(p, &lots[kept - 1], &lot))
            *APPEND(cargo->all, cargo->count, cargo->room) =
                (shipment){&lots[kept], .commodity = parcel_commodity(p, &lot)};
        shipment *s = &cargo->all[cargo->count - 1];
        s->weight += lot.weight;
        if (s->lot_count && lots[kept - 1].demand == lot.demand && lots[kept - 1].supply == lot.supply) {
            lots[kept - 1].weight += lot.weight;
        } else {
            lots[kept++] = lot;
            s->lot_count++;
        }
    }
}

double step_room(const problem *p, const shipment *s, const step *on, const double *used)
{
    const sums *limits = &p->limits;
    double room = INFINITY;
    for (const tap *t = taps_begin(limits, on->limited); t < taps_end(limits, on->limited); t++) {
        const series *limit = &limits->series[t->series];
        double use = limit->what == OF_TRIPS ? 0 : t->coefficient * p->uses[s->commodity].of[limit->what];
        if (use > 0)
            room = fmin(room, (limit->bound - tap_fullest(limits, t, used, on->from / p->nodes)) / use);
    }
    return room;
}

/* A sweep from one shipment's origin, which lists the steps that it tries. */
typedef struct {
    const problem *p;
    shipment *s;
    int origin, goal;
    double *nothing_used; /* per id of a limit */
    bool *leads_on;       /* per state: it lies on a path to the delivery */
} survey;

static double list_step(survey *v, step on)
{
    double room = on.limited < 0 ? INFINITY : step_room(v->p, v->s, &on, v->nothing_used);
    if (room <= WEIGHT_EPSILON)
        return INFINITY;
    on.limited = isinf(room) ? -1 : on.limited;
    *APPEND(v->s->steps, v->s->step_count, v->s->step_room) = on;
    return 0;
}

static double list_wait(void *context, int node, int period)
{
    const problem *p = ((survey *)context)->p;
    int from = period * p->nodes + node, channel = period < p->limits.stock_from ? -1 : stock_channel(p, node);
    return list_step(context, (step){from, from + p->nodes, -1, channel, p->holding_rate[node]});
}

static double list_leg(void *context, int departure)
{
    const problem *p = ((survey *)context)->p;
    const lane *l = departure_lane(p, departure);
    int period = departure_period(p, departure);
    step leg = {period * p->nodes + l->tail, (period + l->periods) * p->nodes + l->head, departure,
                departure / p->points, l->weight_cost};
    return p->most_trips[departure] > 0 ? list_step(context, leg) : INFINITY;
}

static int arrive_by(void *context, const lane *l)
{
    const survey *v = context;
    const problem *p = v->p;
    int last = p->reach[v->s->commodity].last[l->head], deadline = p->needs[v->s->lots->demand].last;
    if (last < 0 || l->head == v->origin || l->tail == v->goal || !lane_takes(p, l, v->s->commodity))
        return -1;
    return last < deadline ? last : deadline;
}

static void drop_dead_ends(survey *v)
{
    shipment *s = v->s;
    step *end = s->steps + s->step_count, *kept = end;
    for (int i = s->step_count - 1; i >= 0; i--)
        if (v->leads_on[s->steps[i].to]) {
            *--kept = s->steps[i];
            v->leads_on[kept->from] = true;
        }
    step *tried = s->steps;
    s->step_room = s->step_count = (int)(end - kept);
    s->steps = COPY(kept, s->step_count);
    free(tried);
    for (const step *on = s->steps; on < s->steps + s->step_count; on++) {
        v->leads_on[on->from] = false;
        s->is_limited |= on->limited >= 0;
        if (on->departure >= 0)
            s->payload = fmax(s->payload, vehicle_payload(v->p, departure_lane(v->p, on->departure), s->commodity));
    }
}

static void list_steps(survey *v, sweep *paths, meter *limit)
{
    const problem *p = v->p;
    const parcel *lot = v->s->lots;
    const need *wanted = &p->needs[lot->demand];
    parcel_wait start = parcel_wait_at(p, &(parcel){.supply = lot->supply}, NULL, 0);
    interval points = {start.from, wanted->last};
    v->origin = start.node;
    v->goal = p->data->demands[lot->demand].node;
    sweep_choose_lanes(paths, arrive_by, v);
    sweep_clear(paths, points);
    sweep_offer(paths, v->origin, points.first, 0, STARTED);
    sweep_run(*paths, points, (sweep_rules){.wait_cost = list_wait, list_leg}, v);
    meter_charge(limit, WORK_PER_STATE * (p->lane_count + (points.last - points.first) * p->nodes + v->s->step_count));
    for (int t = (int)fmax(points.first, wanted->first); t <= points.last; t++)
        if (isfinite(sweep_label(paths, v->goal, t)))
            list_step(v, (step){t * p->nodes + v->goal, delivered_state(p), -1, -1, late_cost(p, lot->demand, t)});
    drop_dead_ends(v);
}

shipments shipments_of(const problem *p, const routing *plan, meter *limit)
{
    shipments cargo = {.p = p};
    group_lots(&cargo, plan);
    sweep paths = sweep_create(p);
    survey v = {p, .nothing_used = NEW(double, p->limits.size), NEW(bool, delivered_state(p) + 1)};
    v.leads_on[delivered_state(p)] = true;
    int spare_steps = MOST_STEPS;
    for (v.s = cargo.all; v.s < cargo.all + cargo.count && spare_steps >= 0; v.s++) {
        list_steps(&v, &paths, limit);
        spare_steps = meter_expired(limit) || !v.s->step_count ? -1 : spare_steps - v.s->step_count;
    }
    if (spare_steps < 0)
        shipments_free(&cargo);
    sweep_free(&paths);
    FREE_ALL(v.nothing_used, v.leads_on);
    return cargo;
}

void shipments_free(shipments *cargo)
{
    for (int i = 0; i < cargo->count; i++)
        free(cargo->all[i].steps);
    FREE_ALL(cargo->all, cargo->lots);
    *cargo = (shipments){0};
}

double shipment_take(const problem *p, const shipment *s, double *left, double room)
{
    double taken = 0;
    for (int i = 0; i < s->lot_count; i++) {
        double weight = left[i], rest = room - taken;
        if (weight > rest + WEIGHT_EPSILON) {
            double each = item_weight(p, &s->lots[i]);
            weight = each > 0 ? each * floor((rest + WEIGHT_EPSILON) / each) : rest > WEIGHT_EPSILON ? rest : 0;
        }
        add_weight(&left[i], -weight);
        taken += weight;
    }
    return taken;
}

void shipment_unpack(const problem *p, const shipment *s, const routing *shares, routing *out)
{
    double *left = NEW(double, s->lot_count), *before = NEW(double, s->lot_count);
    for (int i = 0; i < s->lot_count; i++)
        before[i] = left[i] = s->lots[i].weight;
    for (const parcel *share = shares->parcels; share < shares->parcels + shares->parcel_count; share++) {
        shipment_take(p, s, left, share->weight);
        for (int i = 0; i < s->lot_count; i++) {
            parcel item = {s->lots[i].supply, s->lots[i].demand,  share->delivered_at, 0,
                           share->leg_count,  before[i] - left[i]};
            if (item.weight > 0)
                routing_add_parcel(out, item, shares->legs + share->first_leg);
            before[i] = left[i];
        }
    }
    FREE_ALL(left, before);
}
