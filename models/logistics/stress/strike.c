#include "logistics/stress/strike.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/input/trips.h"

static void release_obligations(dataset *data)
{
    for (int i = 0; i < data->rule_count; i++)
        data->rules[i].least = 0;
    for (int i = 0; i < data->demand_count; i++)
        data->demands[i].min_share = 0;
    for (commodity *goods = data->commodities; goods < data->commodities + data->commodity_count; goods++)
        goods->shortfall_penalty = isinf(goods->shortfall_penalty) ? 0 : goods->shortfall_penalty;
}

void aftermath_close(aftermath *after)
{
    dataset *data = &after->data;
    for (int l = 0; l < data->link_count; l++)
        if (data->links[l].closures != after->before->links[l].closures)
            free(data->links[l].closures);
    free(data->links);
    free(data->commodities);
    free(data->supplies);
    free(data->demands);
    free(data->rules);
    plan_free(&after->rows);
    upset_free(after->news);
}

static void close_links(dataset *data, const hazard *h, int point)
{
    for (int l = 0; l < data->link_count && h->periods > 0; l++) {
        if (!h->closes[l])
            continue;
        connection *link = &data->links[l];
        closure *all = NEW(closure, link->closure_count + 1);
        for (int i = 0; i < link->closure_count; i++)
            all[i] = link->closures[i];
        all[link->closure_count++] = (closure){h->at, point, point + h->periods, point};
        link->closures = all;
    }
    for (int i = 0; i < data->rule_count; i++)
        if (!trip_can_run(data, trip_of_rule(&data->rules[i])))
            data->rules[i].least = 0;
}

static void destroy(aftermath *after, supply lost, double share)
{
    dataset *data = &after->data;
    const commodity *goods = &data->commodities[lost.commodity];
    lost.weight *= share;
    if (goods->item_weight > 0)
        lost.weight = goods->item_weight * round(lost.weight / goods->item_weight);
    after->destroyed += lost.weight;
    after->unvalued += goods->value_per_weight > 0 ? 0 : lost.weight;
    after->value += goods->value_per_weight * lost.weight;
    lost.weight = -lost.weight;
    int room = data->supply_count;
    *APPEND(data->supplies, data->supply_count, room) = lost;
}

/* The vehicles arrive, without it. */
static void destroy_cargo(aftermath *after, const replay *played, const replay_departure *d, double share)
{
    for (int i = d->first_load; i < d->first_load + d->load_count; i++)
        destroy(after, (supply){NOWHERE, played->loads[i].commodity, d->to, d->arrival, played->loads[i].weight},
                share);
}

static void strike_with(aftermath *after, const hazard *h, int point, const replay *played)
{
    close_links(&after->data, h, point);
    if (!h->destroys)
        return;
    for (const replay_departure *d = played->departures; d < played->departures + played->departure_count; d++)
        if (h->closes[d->on.link] && d->on.period < point && point < d->arrival)
            destroy_cargo(after, played, d, h->share);
    for (int i = 0; i < played->stock_count; i++) {
        const replay_stock *held = &played->stocks[i];
        if (held->node == h->node && held->from <= point && point < held->until)
            destroy(after, (supply){NOWHERE, held->commodity, held->node, point, held->weight}, h->share);
    }
}

/* The caller frees its `closes`. */
static hazard hazard_at(const stress_test *test, exposure_kind kind, int place)
{
    const dataset *data = test->data;
    bool is_site = kind == EXPOSURE_SITE;
    hazard h = {.closes = NEW(bool, data->link_count),
                .node = is_site ? place : -1,
                .periods = test->window,
                .destroys = is_site,
                .share = 1};
    const char *corridor = is_site ? NULL : data->links[place].corridor;
    for (int l = 0; l < data->link_count; l++) {
        const connection *link = &data->links[l];
        bool in_corridor = corridor && link->corridor && strcmp(link->corridor, corridor) == 0;
        h.closes[l] = is_site ? link->from == place || link->to == place : l == place || in_corridor;
    }
    return h;
}

static void strike_plan(aftermath *after, const stress_test *test, const stress_event *event, const damage *hit,
                        const replay *played)
{
    if (event->kind == EXPOSURE_HAZARD) {
        strike_with(after, &test->data->hazards[event->index], hit->point, played);
    } else if (hit->has_place && event->kind == EXPOSURE_DEPARTURE) {
        for (const replay_departure *d = played->departures; d < played->departures + played->departure_count; d++)
            if (d->on.link == hit->at.place && d->on.reverse == hit->at.reverse && d->on.period == hit->at.period)
                destroy_cargo(after, played, d, 1);
    } else if (hit->has_place) {
        hazard h = hazard_at(test, event->kind, hit->at.place);
        strike_with(after, &h, hit->point, played);
        free(h.closes);
    }
}

aftermath aftermath_open(const stress_test *test, const stress_event *event, const damage *hit, const priced_plan *p,
                         bool lenient)
{
    const hazard *h = event && event->kind == EXPOSURE_HAZARD ? &test->data->hazards[event->index] : NULL;
    upset *news = h && h->changes ? upset_create(test->data, h, hit->point, &p->rows) : NULL;
    const dataset *data = news ? &news->data : test->data;
    aftermath after = {*data, .before = data, .news = news};
    after.data.links = COPY(data->links, data->link_count);
    after.data.commodities = COPY(data->commodities, data->commodity_count);
    after.data.supplies = COPY(data->supplies, data->supply_count);
    after.data.demands = COPY(data->demands, data->demand_count);
    after.data.rules = data->rule_count ? COPY(data->rules, data->rule_count) : NEW(trip_rule, 0);
    plan_append(&after.rows, &p->rows);
    plan_loosen(&after.rows); /* a repair's vehicles are named only if it is written */
    for (int i = 0; news && i < after.rows.delivery_count; i++)
        after.rows.deliveries[i].demand = news->demand_of[after.rows.deliveries[i].demand];
    if (lenient)
        release_obligations(&after.data);
    if (event)
        strike_plan(&after, test, event, hit, p->replay);
    return after;
}
