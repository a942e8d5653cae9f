/* Causes that hold for every plan: they follow from stock, routes and travel times alone. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/causes.h"
#include "logistics/input/times.h"
#include "logistics/problem/gates.h"
#include "logistics/problem/reach.h"

/* Which links count, in asking where stock can get to. */
typedef enum { ANY_LINK, WITH_A_VEHICLE, WITH_ROOM_FOR_A_CONVOY, WAY_KINDS } way_kind;

typedef struct {
    inquiry *q;
    const problem *p;
    int k;
    const commodity *goods;
    double stock;             /* all of it, in whole items */
    int *arrivals;            /* per supply of the commodity and node: the earliest point, or NEVER */
    bool *reached[WAY_KINDS]; /* per node; NULL until needed */
    gated_reach gated;        /* likewise */
} survey;

static void add(const survey *s, int index, bool late, double weight, cause why, char *text)
{
    inquiry_add(s->q, (reason){index, late, weight, why, true, NAN, .text = text});
}

/* Takes the text, and adds the way out if a node at a gate would bring the cargo by the point `by`. */
static void add_too_far(survey *s, int index, bool late, int by, char *text)
{
    const dataset *data = s->p->data;
    if (!s->gated.first && data->calendar_count > 0 && pace_allows(&s->q->clock, 4.0 * s->p->departure_count))
        s->gated = gates_survey(s->p, s->k);
    char *advice = s->gated.first ? gates_advice(&s->gated, data, data->demands[index].node, by) : NULL;
    add(s, index, late, INFINITY, CAUSE_TOO_FAR, text_format("%s%s", text, advice ? advice : ""));
    free(advice);
    free(text);
}

static void survey_supplies(survey *s)
{
    const problem *p = s->p;
    s->arrivals = NEW(int, s->goods->supply_count * p->nodes);
    for (int i = 0, *first = s->arrivals; i < s->goods->supply_count; i++, first += p->nodes) {
        const supply *from = &p->data->supplies[s->goods->first_supply + i];
        double weight = p->stock[s->goods->first_supply + i];
        for (int n = 0; n < p->nodes; n++)
            first[n] = n == from->node && weight > 0 ? from->ready : NEVER;
        reach_spread(p, s->k, first);
        s->stock += weight;
    }
}

/* The stock that can be at a node by a point. */
static double in_reach(const survey *s, int node, int point, int *earliest)
{
    double weight = 0;
    *earliest = NEVER;
    for (int i = 0; i < s->goods->supply_count; i++) {
        int arrival = s->arrivals[i * s->p->nodes + node];
        weight += arrival <= point ? s->p->stock[s->goods->first_supply + i] : 0;
        *earliest = arrival < *earliest ? arrival : *earliest;
    }
    return weight;
}

static bool spread(bool *seen, int from, int to)
{
    return seen[from] && !seen[to] && (seen[to] = true);
}

/* The most of the commodity that one departure could ever take, were it divisible. */
static double convoy_room(const survey *s, int lane_index)
{
    const lane *l = &s->p->lanes[lane_index];
    double trips = fmin(s->p->fleet_size[l->vehicle], lane_most_trips(s->p, lane_index));
    return s->goods->allows[l->vehicle] ? trips * (s->goods->in_convoy ? vehicle_payload(s->p, l, s->k) : l->capacity)
                                        : 0;
}

/* Whether such links lead to the node from any stock. */
static bool connected(survey *s, int node, way_kind by)
{
    if (s->reached[by])
        return s->reached[by][node];
    const problem *p = s->p;
    const dataset *data = p->data;
    bool *seen = s->reached[by] = NEW(bool, data->node_count);
    double least = by == WITH_ROOM_FOR_A_CONVOY ? s->goods->item_weight - TRIFLE : 0;
    for (int i = s->goods->first_supply; i < s->goods->first_supply + s->goods->supply_count; i++)
        seen[data->supplies[i].node] |= p->stock[i] > 0;
    for (bool changed = true; changed;) {
        changed = false;
        for (const connection *link = data->links; by == ANY_LINK && link < data->links + data->link_count; link++)
            changed |= spread(seen, link->from, link->to) || (link->both_ways && spread(seen, link->to, link->from));
        for (int i = 0; by != ANY_LINK && i < p->lane_count; i++)
            changed |= convoy_room(s, i) > least && spread(seen, p->lanes[i].tail, p->lanes[i].head);
    }
    return seen[node];
}

static bool explain_heavy_convoy(survey *s, int index)
{
    const problem *p = s->p;
    int node = p->data->demands[index].node;
    if (!s->goods->in_convoy || connected(s, node, WITH_ROOM_FOR_A_CONVOY) || !connected(s, node, WITH_A_VEHICLE))
        return false;
    const bool *reached = s->reached[WITH_ROOM_FOR_A_CONVOY];
    double most = 0;
    for (int i = 0; i < p->lane_count; i++)
        if (reached[p->lanes[i].tail] && !reached[p->lanes[i].head])
            most = fmax(most, convoy_room(s, i));
    add(s, index, false, INFINITY, CAUSE_WHOLE_ITEMS,
        text_format(
            "It travels in one piece of %s, which is heavier than the whole fleet can take at once: every route "
            "to %s has a link on which a departure takes at most %s.",
            weight_words(p->data, s->goods->item_weight).text, p->data->nodes[node].name,
            weight_words(p->data, most).text));
    return true;
}

static void explain_no_way(survey *s, int index)
{
    int node = s->p->data->demands[index].node;
    const char *cargo = s->goods->name, *place = s->p->data->nodes[node].name;
    if (!connected(s, node, ANY_LINK))
        add(s, index, false, INFINITY, CAUSE_NO_ROUTE,
            text_format("No route leads to %s from any stock of %s.", place, cargo));
    else if (commodity_piece(s->goods) > 0 && connected(s, node, WITH_A_VEHICLE))
        add(s, index, false, INFINITY, CAUSE_WHOLE_ITEMS,
            text_format("One item of %s, at %s, fits no vehicle that could take it to %s.", cargo,
                        weight_words(s->p->data, s->goods->item_weight).text, place));
    else
        add(s, index, false, INFINITY, CAUSE_NO_VEHICLE,
            text_format("Every route to %s has a link with no vehicle that may carry %s.", place, cargo));
}

/* Returns the weight that no plan delivers, for want of a way or of time. */
static double explain_out_of_reach(survey *s, int index)
{
    const dataset *data = s->p->data;
    const demand *d = &data->demands[index];
    const need *wanted = &s->p->needs[index];
    const char *place = data->nodes[d->node].name;
    int earliest;
    double reachable = in_reach(s, d->node, wanted->last, &earliest);
    if (wanted->first > wanted->last) {
        add(s, index, false, INFINITY, CAUSE_WINDOW,
            text_format("It can be delivered from %s on, but its window closes at %s.",
                        inquiry_time(s->q, wanted->first).text, inquiry_time(s->q, d->latest).text));
        return d->weight;
    }
    if (explain_heavy_convoy(s, index))
        return d->weight;
    if (reachable >= s->stock - TRIFLE || reachable >= d->weight)
        return 0;
    if (earliest >= NEVER)
        explain_no_way(s, index);
    else if (earliest >= FARTHEST_POINT)
        add(s, index, false, INFINITY, CAUSE_NO_ROUTE,
            text_format("Every route to %s from the stock of %s is closed for good.", place, s->goods->name));
    else if (earliest > data->periods && data->calendar_count > 0) /* which end with the plan */
        add_too_far(s, index, false, wanted->last,
                    text_format("Within the open hours and timetables, nothing can reach %s by its deadline, %s.",
                                place, inquiry_time(s->q, d->latest).text));
    else if (earliest > wanted->last)
        add_too_far(s, index, false, wanted->last,
                    text_format("Its earliest arrival at %s is %s, after its deadline, %s.", place,
                                inquiry_time(s->q, earliest).text, inquiry_time(s->q, d->latest).text));
    else
        add(s, index, false, d->weight - reachable, CAUSE_STOCK,
            text_format("Not enough stock within reach: only %s of %s can be at %s by %s.",
                        weight_words(data, reachable).text, s->goods->name, place,
                        inquiry_time(s->q, wanted->last).text));
    return d->weight - reachable;
}

/* The min-shares of demands that would otherwise have gone without first. */
typedef struct {
    double weight;
    int count, first;
} claims;

static void explain_claims(const survey *s, int index, double weight, claims taken)
{
    const dataset *data = s->p->data;
    const demand *first = &data->demands[taken.first];
    add(s, index, false, weight, CAUSE_STOCK_ELSEWHERE,
        text_format(
            "The min-share of demand %s at %s%s takes %s of the %s of %s in stock, though its priority is no higher.",
            first->id, data->nodes[first->node].name, taken.count > 1 ? ", with others," : "",
            weight_words(data, taken.weight).text, weight_words(data, s->stock).text, s->goods->name));
}

/* What the commodity lacks in all is put down to the demands of least priority, as a plan would have it. */
static void explain_lack(const survey *s, double asked, double lacking)
{
    const dataset *data = s->p->data;
    const double *open = s->q->open[false];
    features order = {0};
    for (int i = s->goods->first_demand; i < s->goods->first_demand + s->goods->demand_count; i++) {
        bool at_share = s->q->view->played->delivered[i] <= s->p->needs[i].least + TRIFLE;
        features_add(&order, i, data->demands[i].priority * (at_share ? 1 : 1 + 1e-9), 0);
    }
    features_sort(&order);
    claims taken = {0};
    double blamed = 0;
    for (int rank = order.count - 1; rank >= 0 && lacking > TRIFLE; rank--) {
        int i = (int)order.items[rank].id;
        double weight = fmin(lacking, open[i]), least = s->p->needs[i].least;
        bool at_share = s->q->view->played->delivered[i] <= least + TRIFLE;
        bool outranks =
            taken.count > 0 && (!at_share || data->demands[i].priority > data->demands[taken.first].priority);
        double lost = outranks ? fmin(weight, taken.weight - blamed) : 0;
        if (lost > TRIFLE)
            explain_claims(s, i, lost, taken);
        add(s, i, false, weight - lost, CAUSE_STOCK,
            text_format("Not enough stock: there is %s of %s%s, and its demands %sask for %s.",
                        weight_words(data, s->stock).text, s->goods->name,
                        s->goods->item_weight > 0 ? " in whole items" : "", s->q->view->past ? "still " : "",
                        weight_words(data, asked).text));
        blamed += lost;
        lacking -= weight;
        if (at_share && least > TRIFLE && data->demands[i].min_share > 0)
            taken = (claims){taken.weight + least, taken.count + 1, taken.count ? taken.first : i};
    }
    features_free(&order);
}

static void explain_lateness(survey *s, int index)
{
    const dataset *data = s->p->data;
    const demand *d = &data->demands[index];
    const char *place = data->nodes[d->node].name;
    int earliest;
    double reachable = in_reach(s, d->node, d->due, &earliest);
    if (earliest > d->due)
        add_too_far(s, index, true, earliest - 1,
                    text_format("Its earliest arrival at %s is %s, after it is due at %s.", place,
                                inquiry_time(s->q, earliest).text, inquiry_time(s->q, d->due).text));
    else if (s->p->needs[index].first > d->due)
        add(s, index, true, INFINITY, CAUSE_WINDOW,
            text_format("It can be delivered from %s on, after it is due at %s.",
                        inquiry_time(s->q, s->p->needs[index].first).text, inquiry_time(s->q, d->due).text));
    else
        add(s, index, true, s->q->view->played->delivered[index] - reachable, CAUSE_STOCK,
            text_format("Not enough stock within reach: only %s of %s can be at %s when it is due, at %s.",
                        weight_words(data, reachable).text, s->goods->name, place, inquiry_time(s->q, d->due).text));
}

bool inquire_certain(inquiry *q, int commodity_index)
{
    const dataset *data = q->view->data;
    survey s = {q, q->view->p, commodity_index, .goods = &data->commodities[commodity_index]};
    double sweep = 4.0 * (s.p->lane_count + s.p->nodes), demands = s.goods->demand_count;
    double steps =
        (s.goods->supply_count + WAY_KINDS) * (sweep + demands) + (s.goods->in_convoy ? sweep : 200) * demands;
    if (!pace_allows(&q->clock, steps))
        return false;
    survey_supplies(&s);
    double asked = 0, out_of_reach = 0;
    for (int i = s.goods->first_demand; i < s.goods->first_demand + s.goods->demand_count; i++) {
        asked += data->demands[i].weight;
        if (q->open[false][i] > TRIFLE)
            out_of_reach += explain_out_of_reach(&s, i);
        if (q->open[true][i] > TRIFLE)
            explain_lateness(&s, i);
    }
    explain_lack(&s, asked, asked - out_of_reach - s.stock);
    free(s.arrivals);
    gates_free(&s.gated);
    for (int by = 0; by < WAY_KINDS; by++)
        free(s.reached[by]);
    return true;
}
