/* Why there is no plan: the plan that comes nearest is found, and its shortfalls are explained. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/causes.h"
#include "logistics/mip/mip.h"

static const double MOST_COLUMNS = 3e5; /* of a model that Cbc may still get somewhere with */
static const double TRIP_PRICE = 1e-4;  /* against 1 for a unit of weight: enough to leave idle vehicles idle */

/* Demands ask for what must arrive, and may fall short. Hardly anything else costs. */
static dataset loosen(const problem *p)
{
    dataset loose = *p->data;
    loose.nodes = COPY(loose.nodes, loose.node_count);
    loose.links = COPY(loose.links, loose.link_count);
    loose.vehicles = COPY(loose.vehicles, loose.vehicle_count);
    loose.commodities = COPY(loose.commodities, loose.commodity_count);
    loose.demands = COPY(loose.demands, loose.demand_count);
    for (int i = 0; i < loose.node_count; i++)
        loose.nodes[i].holding_cost = 0;
    for (int i = 0; i < loose.link_count; i++)
        loose.links[i].cost_per_trip = loose.links[i].cost_per_weight = 0;
    for (int i = 0; i < loose.vehicle_count; i++) {
        loose.vehicles[i].cost_per_km = loose.vehicles[i].cost_per_hour = loose.vehicles[i].cost_per_day = 0;
        loose.vehicles[i].cost_per_trip = TRIP_PRICE;
    }
    for (int i = 0; i < loose.commodity_count; i++)
        loose.commodities[i].shortfall_penalty = 1;
    for (int i = 0; i < loose.demand_count; i++) {
        demand *d = &loose.demands[i];
        d->weight = p->needs[i].least;
        d->min_share = d->fair_step = 0;
        d->priority = 1;
        d->due = d->latest;
    }
    return loose;
}

static void loose_free(dataset *loose)
{
    free(loose->nodes);
    free(loose->links);
    free(loose->vehicles);
    free(loose->commodities);
    free(loose->demands);
}

static void blame_demands(const problem *p, const routing *nearest, meter *limit, faults *log)
{
    const dataset *data = p->data;
    plan rows = {0};
    reasons found = {0};
    routing_to_plan(p, p->data, nearest, &rows);
    faults ignored = {0};
    replay *played = replay_plan(data, &rows, &ignored);
    /* No plan brings all, so no reason may say that there is a way to. */
    explain_plan(played, &rows, (explain_terms){limit, .most_gain = -INFINITY, .unpriced = true, .for_errors = true},
                 &found);
    replay_free(played);
    faults_free(&ignored);
    if (found.count > 0)
        fail_with(log, EXIT_IMPOSSIBLE, NOWHERE,
                  "no plan delivers all that must arrive; the nearest one found lacks %s",
                  weight_words(data, routing_price(p, nearest).shortfall_penalty).text);
    for (int i = 0; i < found.count && i < MOST_LISTED; i++) {
        const demand *d = &data->demands[found.items[i].demand];
        fail_with(log, EXIT_IMPOSSIBLE, d->at, "demand \"%s\" of \"%s\" lacks %s of the %s that it must get. %s", d->id,
                  data->commodities[d->commodity].id, weight_words(data, found.items[i].weight).text,
                  weight_words(data, d->weight).text, found.items[i].text);
    }
    if (found.count > MOST_LISTED)
        fail_with(log, EXIT_IMPOSSIBLE, NOWHERE, "there are %d more such shortfalls", found.count - MOST_LISTED);
    reasons_free(&found);
    plan_free(&rows);
}

static void blame_limits(const problem *p, faults *log)
{
    double weight = 0;
    for (int i = 0; i < p->data->demand_count; i++)
        weight += p->needs[i].least;
    text_buffer limits = {0};
    for (const series *s = p->limits.series; s && s < p->limits.series + p->limits.series_count; s++)
        if (s == p->limits.series || s->rule != s[-1].rule)
            text_add(&limits, "%s%c%s", limits.length ? " and " : ", given ", tolower(*s->rule->subject),
                     s->rule->subject + 1);
    fail_with(log, EXIT_IMPOSSIBLE, NOWHERE,
              "each demand can be reached in time, but the vehicles cannot bring all of the %s that must arrive%s%s",
              weight_words(p->data, weight).text, p->data->rule_count ? " under the trip rules" : "",
              limits.length ? limits.bytes : "");
    free(limits.bytes);
}

bool explain_impossible(const dataset *data, meter *limit, faults *log)
{
    if (explain_duties(data, limit, log))
        return false;
    const exposure any = {.window = 1};
    problem *strict = problem_create(data, any);
    if (problem_check_possible(strict, log)) {
        int errors = log->errors;
        dataset loose = loosen(strict);
        problem *p = problem_create(&loose, any);
        mip_goal least = mip_least_cost();
        routing nearest = {0};
        if (!meter_expired(limit) && mip_size(p, &least) < MOST_COLUMNS) {
            master_point point = mip_solve(p, &least, &(mip_settings){.gap = 0.01}, limit, &nearest);
            if (point.is_plan)
                blame_demands(p, &nearest, limit, log);
        }
        if (log->errors == errors)
            blame_limits(strict, log);
        routing_free(&nearest);
        problem_free(p);
        loose_free(&loose);
    }
    problem_free(strict);
    return fail_with(log, EXIT_IMPOSSIBLE, NOWHERE,
                     "to see the best that can be done, give the commodities a shortfall-penalty and no min-share");
}
