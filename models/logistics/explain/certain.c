/* Causes that hold for every plan: they follow from stock, routes and travel times alone. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/causes.h"
#include "logistics/input/times.h"
#include "logistics/problem/reach.h"

typedef struct {
    inquiry *q;
    const problem *p;
    int k;
    const commodity *goods;
    double stock;  /* all of it, in whole items */
    int *arrivals; /* per supply of the commodity and node: the earliest point, or NEVER */
} survey;

static void add(const survey *s, int index, bool late, double weight, cause why, char *text)
{
    inquiry_add(s->q, (reason){index, late, weight, why, true, NAN, .text = text});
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

/* Whether links lead to the node from any stock; with `carried`, links that a vehicle may take it on. */
static bool connected(const survey *s, int node, bool carried)
{
    const problem *p = s->p;
    const dataset *data = p->data;
    bool *seen = NEW(bool, data->node_count);
    for (int i = s->goods->first_supply; i < s->goods->first_supply + s->goods->supply_count; i++)
        seen[data->supplies[i].node] |= p->stock[i] > 0;
    for (bool changed = true; changed;) {
        changed = false;
        for (const connection *link = data->links; !carried && link < data->links + data->link_count; link++)
            changed |= spread(seen, link->from, link->to) || (link->both_ways && spread(seen, link->to, link->from));
        for (const lane *l = p->lanes; carried && l < p->lanes + p->lane_count; l++)
            if (s->goods->allows[l->vehicle] && l->capacity > 0 && lane_most_trips(p, (int)(l - p->lanes)) > 0)
                changed |= spread(seen, l->tail, l->head);
    }
    bool found = seen[node];
    free(seen);
    return found;
}

static void explain_no_way(const survey *s, int index)
{
    int node = s->p->data->demands[index].node;
    const char *cargo = s->goods->name, *place = s->p->data->nodes[node].name;
    if (!connected(s, node, false))
        add(s, index, false, INFINITY, CAUSE_NO_ROUTE,
            text_format("No route leads to %s from any stock of %s.", place, cargo));
    else if (commodity_piece(s->goods) > 0 && connected(s, node, true))
        add(s, index, false, INFINITY, CAUSE_WHOLE_ITEMS,
            text_format("One item of %s, at %s, fits no vehicle that could take it to %s.", cargo,
                        weight_words(s->p->data, s->goods->item_weight).text, place));
    else
        add(s, index, false, INFINITY, CAUSE_NO_VEHICLE,
            text_format("Every route to %s has a link with no vehicle that may carry %s.", place, cargo));
}

/* Returns the weight that no plan delivers, for want of a way or of time. */
static double explain_out_of_reach(const survey *s, int index)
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
                        time_label(data, wanted->first).text, time_label(data, d->latest).text));
        return d->weight;
    }
    if (reachable >= s->stock - TRIFLE || reachable >= d->weight)
        return 0;
    if (earliest >= NEVER)
        explain_no_way(s, index);
    else if (earliest >= FARTHEST_POINT)
        add(s, index, false, INFINITY, CAUSE_NO_ROUTE,
            text_format("Every route to %s from the stock of %s is closed for good.", place, s->goods->name));
    else if (earliest > wanted->last)
        add(s, index, false, INFINITY, CAUSE_TOO_FAR,
            text_format("Its earliest arrival at %s is %s, after its deadline, %s.", place,
                        time_label(data, earliest).text, time_label(data, d->latest).text));
    else
        add(s, index, false, d->weight - reachable, CAUSE_STOCK,
            text_format("Not enough stock within reach: only %s of %s can be at %s by %s.",
                        weight_words(data, reachable).text, s->goods->name, place,
                        time_label(data, wanted->last).text));
    return d->weight - reachable;
}

/* What the commodity lacks in all is put down to the demands of least priority, as a plan would have it. */
static void explain_lack(const survey *s, double asked, double lacking)
{
    const dataset *data = s->p->data;
    while (lacking > TRIFLE) {
        int least = -1;
        for (int i = s->goods->first_demand; i < s->goods->first_demand + s->goods->demand_count; i++)
            if (s->q->open[false][i] > TRIFLE &&
                (least < 0 || data->demands[i].priority < data->demands[least].priority))
                least = i;
        if (least < 0)
            return;
        double weight = fmin(lacking, s->q->open[false][least]);
        add(s, least, false, weight, CAUSE_STOCK,
            text_format("Not enough stock: there is %s of %s%s, and its demands %sask for %s.",
                        weight_words(data, s->stock).text, s->goods->name,
                        s->goods->item_weight > 0 ? " in whole items" : "", s->q->view->past ? "still " : "",
                        weight_words(data, asked).text));
        lacking -= weight;
    }
}

static void explain_lateness(const survey *s, int index)
{
    const dataset *data = s->p->data;
    const demand *d = &data->demands[index];
    const char *place = data->nodes[d->node].name;
    int earliest;
    double reachable = in_reach(s, d->node, d->due, &earliest);
    if (earliest > d->due)
        add(s, index, true, INFINITY, CAUSE_TOO_FAR,
            text_format("Its earliest arrival at %s is %s, after it is due at %s.", place,
                        time_label(data, earliest).text, time_label(data, d->due).text));
    else if (s->p->needs[index].first > d->due)
        add(s, index, true, INFINITY, CAUSE_WINDOW,
            text_format("It can be delivered from %s on, after it is due at %s.",
                        time_label(data, s->p->needs[index].first).text, time_label(data, d->due).text));
    else
        add(s, index, true, s->q->view->played->delivered[index] - reachable, CAUSE_STOCK,
            text_format("Not enough stock within reach: only %s of %s can be at %s when it is due, at %s.",
                        weight_words(data, reachable).text, s->goods->name, place, time_label(data, d->due).text));
}

void inquire_certain(inquiry *q, int commodity_index)
{
    const dataset *data = q->view->data;
    survey s = {q, q->view->p, commodity_index, .goods = &data->commodities[commodity_index]};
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
}
