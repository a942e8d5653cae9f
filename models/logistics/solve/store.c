#include "logistics/solve/store.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"

static const char STATE_FILE[] = "state.json", CUTS_FILE[] = "cuts.json";

static const struct {
    const char *key;
    size_t offset;
    bool is_count;
} efforts[] = {
    {"search_moves", offsetof(effort, search_moves), true},
    {"cbc_calls", offsetof(effort, cbc_calls), true},
    {"cbc_improvements", offsetof(effort, cbc_improvements), true},
    {"cbc_gain", offsetof(effort, cbc_gain), false},
    {"cbc_risk_gain", offsetof(effort, cbc_risk_gain), false},
    {"refused_plans", offsetof(effort, refused_plans), true},
};

json_t *effort_to_json(const solver_state *c)
{
    effort done = c->done;
    done.refused_plans += c->pool.refused;
    json_t *out = json_pack("{si si si}", "rounds", c->history.count, "cuts", c->history.cuts, "greedy_fallbacks",
                            c->history.greedy_fallbacks);
    for (int i = 0; i < LENGTH(efforts); i++) {
        double value = *(const double *)((const char *)&done + efforts[i].offset);
        json_object_set_new(out, efforts[i].key, efforts[i].is_count ? json_integer(llround(value)) : json_real(value));
    }
    return out;
}

static json_t *routing_to_json(const routing *r, const char *found_by)
{
    json_t *trips = json_array(), *parcels = json_array();
    for (int i = 0; i < r->trip_count; i++)
        json_array_append_new(trips, json_pack("[if]", r->trips[i].departure, r->trips[i].count));
    for (const parcel *item = r->parcels; item < r->parcels + r->parcel_count; item++) {
        json_t *legs = json_array();
        for (int i = 0; i < item->leg_count; i++)
            json_array_append_new(legs, json_integer(r->legs[item->first_leg + i]));
        json_array_append_new(parcels,
                              json_pack("[iiifo]", item->supply, item->demand, item->delivered_at, item->weight, legs));
    }
    return json_pack("{so so ss}", "trips", trips, "parcels", parcels, "found_by", found_by);
}

static bool is_index(int i, int count)
{
    return 0 <= i && i < count;
}

static bool read_parcel(const problem *p, json_t *from, routing *r)
{
    parcel item = {0};
    json_t *list = NULL;
    bool ok = !json_unpack(from, "[iiiFo]", &item.supply, &item.demand, &item.delivered_at, &item.weight, &list) &&
              is_index(item.supply, p->data->supply_count) && is_index(item.demand, p->data->demand_count) &&
              is_index(item.delivered_at, p->points);
    item.leg_count = (int)json_array_size(list);
    int *legs = NEW(int, item.leg_count);
    for (int i = 0; ok && i < item.leg_count; i++) {
        legs[i] = (int)json_integer_value(json_array_get(list, (size_t)i));
        ok = is_index(legs[i], p->departure_count) && p->most_trips[legs[i]];
    }
    if (ok)
        routing_add_parcel(r, item, legs);
    free(legs);
    return ok;
}

static bool read_routing(const problem *p, const json_t *from, routing *r)
{
    const json_t *trips = json_object_get(from, "trips"), *parcels = json_object_get(from, "parcels");
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(trips); i++) {
        routed_trip trip = {0};
        ok = !json_unpack(json_array_get(trips, i), "[iF]", &trip.departure, &trip.count) &&
             is_index(trip.departure, p->departure_count);
        routing_add_trips(r, trip.departure, trip.count);
    }
    for (size_t i = 0; ok && i < json_array_size(parcels); i++)
        ok = read_parcel(p, json_array_get(parcels, i), r);
    return ok;
}

static bool read_plan(plan_pool *pool, const json_t *from)
{
    const char *found_by = json_string_value(json_object_get(from, "found_by"));
    routing r = {0};
    bool ok = found_by && read_routing(pool->p, from, &r);
    if (ok)
        plans_offer(pool, &r, found_by);
    routing_free(&r);
    return ok && pool->found.count;
}

bool store_save(const solver_state *c, stage owner)
{
    json_t *plans = json_array();
    /* The nominal stage leaves its cheapest plan alone, which owes nothing to the measure of risk. */
    for (int i = 0; i < c->pool.found.count && (i == 0 || owner > STAGE_NOMINAL); i++) {
        const pooled *entry = c->pool.found.entries[i].solution;
        json_array_append_new(plans, routing_to_json(&entry->route, entry->found_by));
    }
    json_t *state =
        json_pack("{so so sb sb sf sf sb so so so}", "plans", plans, "relaxed", routing_to_json(&c->relaxed, ""),
                  "trunk_pays", c->trunk_pays, "still_improving", c->still_improving, "lp_length", c->lp_length,
                  "cost_bound", c->cost_bound, "nominal_proven", c->nominal_proven, "floor",
                  risk_floor_to_json(&c->floor), "history", trace_to_json(&c->history), "effort", effort_to_json(c));
    json_object_set_new(state, "is_half_built", json_boolean(c->is_half_built));
    char *state_path = job_path(&c->job, owner, STATE_FILE), *cuts_path = job_path(&c->job, owner, CUTS_FILE);
    bool ok = json_save(state, state_path, c->job.run->log) && cut_pool_save(c->cuts, cuts_path, c->job.run->log);
    free(state_path);
    free(cuts_path);
    json_decref(state);
    return ok;
}

static bool read_state(solver_state *c, const json_t *state)
{
    const json_t *plans = json_object_get(state, "plans");
    c->cost_bound = json_figure_at(state, "cost_bound", 0);
    c->lp_length = json_figure_at(state, "lp_length", 0);
    c->nominal_proven = json_is_true(json_object_get(state, "nominal_proven"));
    c->is_half_built = json_is_true(json_object_get(state, "is_half_built"));
    c->trunk_pays = json_is_true(json_object_get(state, "trunk_pays"));
    c->still_improving = json_is_true(json_object_get(state, "still_improving"));
    trace_add_json(&c->history, json_object_get(state, "history"));
    for (int i = 0; i < LENGTH(efforts); i++)
        *(double *)((char *)&c->done + efforts[i].offset) =
            json_figure_at(json_object_get(state, "effort"), efforts[i].key, 0);
    risk_floor_add_json(&c->floor, json_object_get(state, "floor"));
    bool ok = read_routing(c->p, json_object_get(state, "relaxed"), &c->relaxed);
    for (size_t i = 0; ok && i < json_array_size(plans); i++)
        ok = read_plan(&c->pool, json_array_get(plans, i));
    return ok;
}

bool store_load(solver_state *c, stage owner)
{
    faults *log = c->job.run->log;
    char *state_path = job_path(&c->job, owner, STATE_FILE), *cuts_path = job_path(&c->job, owner, CUTS_FILE);
    json_t *state = json_restore(state_path, log);
    bool ok = state && cut_pool_load(c->cuts, cuts_path, log);
    if (ok && !read_state(c, state))
        ok = fail_with(log, EXIT_INTERNAL, (origin){state_path, 0},
                       "its plans do not fit the dataset; delete the work folder");
    free(state_path);
    free(cuts_path);
    json_decref(state);
    return ok;
}
