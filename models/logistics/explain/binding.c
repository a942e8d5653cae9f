/* What stands in the way in this plan, and what it would be worth if it gave way. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/explain/causes.h"
#include "logistics/explain/detour.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "report/figures.h"

static const double NO_GAIN = 1e-6; /* money: the rounding of a sum */

/* The penalty per weight that delivering so much more on time would save. */
static double penalty_rate(const inquiry *q, const reason *r, double weight)
{
    const demand *d = &q->view->data->demands[r->demand];
    if (r->late)
        return q->late_penalty[r->demand] / q->view->played->delivered_late[r->demand];
    need whole = {.shortfall_rate = d->priority * q->view->data->commodities[d->commodity].shortfall_penalty,
                  .step = d->fair_step};
    if (whole.step == 0 || weight <= 0 || isinf(whole.shortfall_rate))
        return whole.shortfall_rate;
    double lacking = d->weight - q->view->played->delivered[r->demand];
    return (shortfall_cost(&whole, lacking) - shortfall_cost(&whole, lacking - weight)) / weight;
}

static double cost_of(const detour *path, double weight)
{
    return path->trip_cost + weight * path->unit_cost;
}

static double gain_of(const inquiry *q, const detour *path, const reason *r)
{
    double weight = fmin(path->weight, r->weight);
    return weight * penalty_rate(q, r, weight) - cost_of(path, weight);
}

/* A detour is an estimate, and the bound on cost is a proof. */
static bool is_ruled_out(const inquiry *q, const detour *path, const reason *r)
{
    return path->reached && path->obstacles == 0 && gain_of(q, path, r) > q->terms.most_gain + NO_GAIN;
}

/* A path that meets no limit tells most, unless it is too dear to be of use or too good to be true. */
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
    if (!best.open.reached || !best.barred.reached)
        return best.open.reached ? best.open : best.barred;
    bool open_pays = gain_of(q, &best.open, r) > NO_GAIN && !is_ruled_out(q, &best.open, r);
    return open_pays || gain_of(q, &best.barred, r) <= NO_GAIN ? best.open : best.barred;
}

static const char *place_name(const problem *p, const series *limit)
{
    const dataset *data = p->data;
    place_kind kind = limit->rule->place;
    return kind == AT_NODE   ? data->nodes[limit->place].name
           : kind == AT_LANE ? data->links[p->lanes[limit->place].link].id
                             : data->vehicles[limit->place].name;
}

static bool loan_ends(const problem *p, escort idle)
{
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        if (e->count < 0 && e->vehicle == idle.type && e->node == idle.home && e->period == idle.due)
            return true;
    return false;
}

static char *describe_fleet_limit(const inquiry *q, obstacle in_the_way, text_buffer *text)
{
    const problem *p = q->view->p;
    const dataset *data = p->data;
    escort lacking = in_the_way.lacking;
    const lane *l = in_the_way.on;
    const char *vehicle = data->vehicles[l->vehicle].name, *from = data->nodes[l->tail].name;
    time_text when = inquiry_time(q, in_the_way.period);
    if (in_the_way.kind == BY_DAILY_HOURS) {
        text_add(text,
                 "The daily hours bind: a %s stands at %s at %s, but a trip to %s would take it past its %s hours.",
                 vehicle, from, when.text, data->nodes[l->head].name,
                 figure(data->vehicles[l->vehicle].max_hours_per_day).text);
        return text_copy("One with the hours");
    }
    if (in_the_way.kind == BY_NO_VEHICLE && lacking.count == 1) {
        text_add(text, "The fleet binds: no %s is free at %s at %s.", vehicle, from, when.text);
        return text_copy("One more there");
    }
    if (in_the_way.kind == BY_NO_VEHICLE) {
        text_add(text, "The fleet binds: it takes %d of %s together, and fewer are free at %s at %s.", lacking.count,
                 vehicle, from, when.text);
        return text_copy("That many there");
    }
    text_add(text,
             "The fleet binds: an idle %s that leaves %s for %s at %s cannot be back at %s the same way by %s, %s",
             vehicle, from, data->nodes[l->head].name, when.text, data->nodes[lacking.home].name,
             inquiry_time(q, lacking.due).text,
             loan_ends(p, lacking) ? "when its loan ends (its \"until\")" : "when the plan needs it there");
    if (in_the_way.kind == BY_SHUT_WAY_BACK)
        text_add(text, ": the way back is closed behind it");
    if (in_the_way.kind == BY_NO_WAY_BACK)
        text_add(text, ": link %s is one-way", data->links[l->link].id);
    text_add(text, ".");
    return text_copy(lacking.count == 1 ? "One that need not come back" : "Enough that need not come back");
}

/* Names what is in the way, and returns the words for one step more of it. */
static char *describe_obstacle(const inquiry *q, obstacle in_the_way, double weight, text_buffer *text)
{
    const problem *p = q->view->p;
    const dataset *data = p->data;
    const series *limit = in_the_way.limit;
    time_text when = inquiry_time(q, in_the_way.period);
    if (!limit)
        return describe_fleet_limit(q, in_the_way, text);
    text_add(text, "%s binds: %s%s can %s %s %s, and has no room left at %s.", limit->rule->subject,
             limit->rule->place == AT_LANE ? "link " : "", place_name(p, limit), limit->rule->verb,
             limit->what == OF_WEIGHT ? weight_words(data, limit->bound).text : figure(limit->bound * limit->unit).text,
             limit->rule->scope, when.text);
    if (limit->what == OF_TRIPS)
        return text_copy("One more trip there");
    return text_format("Room for %s more there", weight_words(data, weight).text);
}

/* What a dispatcher would have to order. */
static void name_trip(const inquiry *q, const detour *path, double cost, text_buffer *text)
{
    const problem *p = q->view->p;
    const dataset *data = p->data;
    if (path->legs == 0)
        return;
    const lane *l = departure_lane(p, path->named);
    plan_departure on = {departure_period(p, path->named), l->link, l->vehicle, .reverse = l->reverse};
    text_add(text, " It takes %s trip of %s from %s to %s at %s", path->added ? "a new" : "spare room on the",
             data->vehicles[l->vehicle].name, data->nodes[l->tail].name, data->nodes[l->head].name,
             inquiry_time(q, trip_leaves_at(data, on)).text);
    if (path->added > 1)
        text_add(text, ", and %s after it", figure_count(path->added - 1, "new trip").text);
    if (!q->terms.unpriced && !isnan(cost))
        text_add(text, ", for about %s", money_words(data, cost).text);
    text_add(text, ".");
}

static void describe_detour(const inquiry *q, detour path, reason *r, text_buffer *text)
{
    const dataset *data = q->view->data;
    double weight = fmin(path.weight, r->weight), rate = penalty_rate(q, r, weight);
    double cost = cost_of(&path, weight), gain = weight * rate - cost;
    const char *outcome = r->late ? "on time" : "more";
    if (is_ruled_out(q, &path, r)) {
        r->why = CAUSE_COMBINED;
        text_add(text, "No single limit explains it: vehicles, times and limits bind together.");
        if (!q->terms.unpriced && q->terms.most_gain > NO_GAIN)
            text_add(text, " No plan can save more than %s.", money_words(data, q->terms.most_gain).text);
        else if (!q->terms.unpriced)
            text_add(text, " It is proven that no cheaper plan exists.");
    } else if (!q->terms.unpriced && gain <= NO_GAIN) {
        r->why = CAUSE_COST;
        text_add(text, "It does not pay: bringing %s %s would cost about %s, and save %s in penalty.",
                 weight_words(data, weight).text, outcome, money_words(data, cost).text,
                 money_words(data, weight * rate).text);
    } else if (path.obstacles == 0) {
        r->why = CAUSE_NONE_BINDS;
        text_add(text, "No limit binds: there is a way to bring %s %s.", weight_words(data, weight).text, outcome);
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
        char *more = describe_obstacle(q, path.first, weight, text);
        text_add(text, " %s%s would bring %s %s", more, path.obstacles > 1 ? ", with room at the limits after it," : "",
                 weight_words(data, weight).text, outcome);
        if (!q->terms.unpriced)
            text_add(text, " and save about %s", money_words(data, gain).text);
        text_add(text, ".");
        r->gain = q->terms.unpriced ? NAN : gain;
        free(more);
    }
    if (r->why != CAUSE_COMBINED)
        name_trip(q, &path, r->why == CAUSE_COST ? NAN : cost_of(&path, weight), text);
}

static void describe_rivals(const inquiry *q, reason *r, text_buffer *text)
{
    const dataset *data = q->view->data;
    const demand *d = &data->demands[r->demand];
    double weight = fmin(r->weight, fmax(1, data->commodities[d->commodity].item_weight));
    r->why = CAUSE_STOCK_ELSEWHERE;
    text_add(text, "The stock of %s that could be at %s by %s goes to other demands.",
             data->commodities[d->commodity].name, data->nodes[d->node].name,
             inquiry_time(q, r->late ? d->due : d->latest).text);
    const commodity *goods = &data->commodities[d->commodity];
    const double *unused = q->spare.unused;
    int most = goods->first_supply;
    for (int i = most; i < goods->first_supply + goods->supply_count; i++)
        most = unused[i] > unused[most] ? i : most;
    if (goods->supply_count > 0 && unused[most] >= weight - TRIFLE) {
        text_add(text,
                 " There is more: %s stays unused at %s from %s on, but cannot get there in time. It would have to "
                 "be ready sooner or nearer, or serve those others.",
                 weight_words(data, unused[most]).text, data->nodes[data->supplies[most].node].name,
                 inquiry_time(q, data->supplies[most].ready).text);
        return;
    }
    if (q->terms.unpriced)
        return;
    r->gain = weight * penalty_rate(q, r, weight);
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
        bool needs_search = !found || r.weight > 2 * searched || r.weight < searched / 2;
        if (!pace_allows(&q->clock, 10.0 * p->points + (needs_search ? detours_steps(&q->spare) : 0)))
            break;
        if (needs_search) {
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
