/* What stands in the way in this plan, and what it would be worth if it gave way. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/explain/causes.h"
#include "logistics/explain/detour.h"
#include "logistics/input/times.h"
#include "report/figures.h"

/* The penalty per weight that a delivery on time would save. */
static double penalty_rate(const inquiry *q, int index, bool late)
{
    const replay *rows = q->view->played;
    const demand *d = &q->view->data->demands[index];
    if (!late)
        return d->priority * q->view->data->commodities[d->commodity].shortfall_penalty;
    double penalty = 0;
    for (int i = 0; i < rows->delivery_count; i++)
        if (rows->deliveries[i].demand == index)
            penalty += rows->deliveries[i].weight * late_cost(q->view->p, index, rows->deliveries[i].period);
    return penalty / q->view->played->delivered_late[index];
}

static double cost_of(const detour *path, double weight)
{
    return path->trip_cost + weight * path->unit_cost;
}

/* Per weight. */
static double price_of(const detour *path, const reason *r)
{
    double weight = fmin(path->weight, r->weight);
    return path->reached ? cost_of(path, weight) / weight : INFINITY;
}

/* A path that meets no limit tells most, unless it is too dear to be of use. */
static detour best_for(const inquiry *q, const detours *found, const reason *r)
{
    const problem *p = q->view->p;
    const demand *d = &p->data->demands[r->demand];
    const need *wanted = &p->needs[r->demand];
    detours best = {0};
    for (int t = wanted->first; t <= wanted->last && !(r->late && t > d->due); t++) {
        detours here = found[d->node * p->points + t];
        here.open.unit_cost += late_cost(p, r->demand, t);
        here.barred.unit_cost += late_cost(p, r->demand, t);
        detours_offer(&best, &here.open);
        detours_offer(&best, &here.barred);
    }
    double open = price_of(&best.open, r);
    return open < penalty_rate(q, r->demand, r->late) || open <= price_of(&best.barred, r) ? best.open : best.barred;
}

static const char *place_name(const problem *p, const series *limit)
{
    const dataset *data = p->data;
    place_kind kind = limit->rule->place;
    return kind == AT_NODE   ? data->nodes[limit->place].name
           : kind == AT_LANE ? data->links[p->lanes[limit->place].link].id
                             : data->vehicles[limit->place].name;
}

/* Names what is in the way, and returns the words for one step more of it. */
static char *describe_obstacle(const problem *p, obstacle in_the_way, double weight, text_buffer *text)
{
    const dataset *data = p->data;
    const series *limit = in_the_way.limit;
    time_text when = time_label(data, in_the_way.period);
    if (!limit) {
        text_add(text, "The fleet binds: no %s is free at %s at %s.", data->vehicles[in_the_way.on->vehicle].name,
                 data->nodes[in_the_way.on->tail].name, when.text);
        return text_copy("One more there");
    }
    text_add(text, "%s binds: %s%s can %s %s %s, and has no room left at %s.", limit->rule->subject,
             limit->rule->place == AT_LANE ? "link " : "", place_name(p, limit), limit->rule->verb,
             limit->what == OF_WEIGHT ? weight_words(data, limit->bound).text : figure(limit->bound).text,
             limit->rule->scope, when.text);
    if (limit->what == OF_TRIPS)
        return text_copy("One more trip there");
    return text_format("Room for %s more there", weight_words(data, weight).text);
}

static void describe_detour(const inquiry *q, detour path, reason *r, text_buffer *text)
{
    const dataset *data = q->view->data;
    double weight = fmin(path.weight, r->weight), rate = penalty_rate(q, r->demand, r->late);
    double cost = cost_of(&path, weight), gain = weight * rate - cost;
    const char *outcome = r->late ? "on time" : "more";
    if (q->priced && gain <= 0) {
        r->why = CAUSE_COST;
        text_add(text, "It does not pay: bringing %s %s would cost about %s, and save %s in penalty.",
                 weight_words(data, weight).text, outcome, money_words(data, cost).text,
                 money_words(data, weight * rate).text);
    } else if (path.obstacles == 0) {
        r->why = CAUSE_NONE_BINDS;
        text_add(text, "No limit binds: there is a way to bring %s %s.", weight_words(data, weight).text, outcome);
        if (q->priced)
            text_add(text, " It would save about %s, which the plan gave up for less risk or did not find.",
                     money_words(data, gain).text);
    } else {
        const series *limit = path.first.limit;
        r->why = limit ? CAUSE_LIMIT : CAUSE_FLEET;
        r->limit = limit ? limit->rule : NULL;
        if (limit && limit->what != OF_TRIPS) { /* the step is then one unit of weight, or one item */
            double step = fmin(weight, fmax(1, data->commodities[data->demands[r->demand].commodity].item_weight));
            gain *= step / weight;
            weight = step;
        }
        char *more = describe_obstacle(q->view->p, path.first, weight, text);
        text_add(text, " %s%s would bring %s %s", more, path.obstacles > 1 ? ", with room at the limits after it," : "",
                 weight_words(data, weight).text, outcome);
        if (q->priced)
            text_add(text, " and save about %s", money_words(data, gain).text);
        text_add(text, ".");
        r->gain = q->priced ? gain : NAN;
        free(more);
    }
}

static void describe_rivals(const inquiry *q, reason *r, text_buffer *text)
{
    const dataset *data = q->view->data;
    const demand *d = &data->demands[r->demand];
    double weight = fmin(r->weight, fmax(1, data->commodities[d->commodity].item_weight));
    r->why = CAUSE_STOCK_ELSEWHERE;
    text_add(text, "The stock of %s that could be at %s by %s goes to other demands.",
             data->commodities[d->commodity].name, data->nodes[d->node].name,
             time_label(data, r->late ? d->due : d->latest).text);
    if (!q->priced)
        return;
    r->gain = weight * penalty_rate(q, r->demand, r->late);
    text_add(text, " %s more there would save %s.", weight_words(data, weight).text, money_words(data, r->gain).text);
}

void inquire_binding(inquiry *q, int commodity_index, bool late)
{
    const problem *p = q->view->p;
    const commodity *goods = &p->data->commodities[commodity_index];
    detours *found = NULL;
    double searched = 0; /* demands that lack about as much share a search */
    for (int i = goods->first_demand; i < goods->first_demand + goods->demand_count; i++) {
        reason r = {i, late, q->open[late][i], .gain = NAN};
        if (r.weight <= TRIFLE)
            continue;
        if (!found || r.weight > 2 * searched || r.weight < searched / 2) {
            found = found ? found : NEW(detours, p->nodes * p->points);
            searched = r.weight;
            detours_find(&q->spare, commodity_index, searched, late, found);
        }
        text_buffer text = {0};
        detour path = best_for(q, found, &r);
        if (path.reached)
            describe_detour(q, path, &r, &text);
        else
            describe_rivals(q, &r, &text);
        r.text = text_take(&text);
        inquiry_add(q, r);
    }
    free(found);
}
