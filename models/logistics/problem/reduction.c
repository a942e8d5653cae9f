#include "logistics/problem/reduction.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "logistics/problem/duties.h"

/* Numbers things by a text that says all that matters of them. */
typedef struct {
    name_index index;
    char **keys;
    int count, room;
} classes;

/* Takes over the key. A new class gets the number `fresh`. */
static int class_of(classes *seen, char *key, int fresh)
{
    *APPEND(seen->keys, seen->count, seen->room) = key;
    return names_add(&seen->index, key, fresh) ? fresh : names_find(&seen->index, key);
}

static void classes_free(classes *seen)
{
    for (int i = 0; i < seen->count; i++)
        free(seen->keys[i]);
    free((void *)seen->keys);
    names_free(&seen->index);
}

/* A share that must arrive, or that is fair, belongs to its own demand. */
static char *demand_key(const dataset *data, int index, int commodity_index)
{
    const demand *d = &data->demands[index];
    return text_format("%d %d %d %d %d %a %d;", commodity_index, d->node, d->not_before, d->due, d->latest, d->priority,
                       d->min_share > 0 || d->fair_step > 0 ? index : -1);
}

/* Cargo can take another commodity's routes only if it is divisible, and none of its supplies can run out. */
static char *commodity_key(const dataset *data, int k)
{
    const commodity *c = &data->commodities[k];
    text_buffer key = {0};
    classes kinds = {0};
    double wanted = 0;
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
        wanted += demand_weight(data, &data->demands[i]);
        if (class_of(&kinds, demand_key(data, i, 0), i) == i)
            text_add(&key, "%s", kinds.keys[kinds.count - 1]);
    }
    classes_free(&kinds);
    bool is_own = c->item_weight > 0;
    for (const supply *s = data->supplies + c->first_supply; s < data->supplies + c->first_supply + c->supply_count;
         s++) {
        is_own |= supply_weight(data, s) < wanted;
        text_add(&key, "%d@%d ", s->node, s->ready);
    }
    for (int v = 0; v < data->vehicle_count; v++)
        text_add_bytes(&key, c->allows[v] ? "1" : "0", 1);
    text_add(&key, " %a %a %a %d", c->priority, c->late_penalty, c->shortfall_penalty, is_own ? k : -1);
    cargo_use use = cargo_use_of(c);
    for (int j = 0; j < MOST_DIMENSIONS; j++)
        text_add(&key, " %a", use.of[j]);
    return text_take(&key);
}

/* Equal keys list the same supplies and the same kinds of demand, so only the first of a class adds any. */
static void merge_commodity(reduction *r, int k, int merged, classes *demands)
{
    const dataset *whole = r->whole;
    const commodity *own = &whole->commodities[k];
    dataset *data = &r->data;
    commodity *c = &data->commodities[merged];
    if (merged == data->commodity_count) {
        data->commodities[data->commodity_count++] = *own;
        c->first_supply = data->supply_count;
        c->first_demand = data->demand_count;
        c->demand_count = 0;
        data->supply_count += own->supply_count;
    }
    for (int i = 0; i < own->supply_count; i++) {
        supply s = whole->supplies[own->first_supply + i];
        s.commodity = merged;
        s.weight =
            supply_weight(whole, &whole->supplies[own->first_supply + i]) + data->supplies[c->first_supply + i].weight;
        data->supplies[r->supply_of[own->first_supply + i] = c->first_supply + i] = s;
    }
    for (int i = own->first_demand; i < own->first_demand + own->demand_count; i++) {
        int index = r->demand_of[i] = class_of(demands, demand_key(whole, i, merged), data->demand_count);
        demand d = whole->demands[i];
        d.commodity = merged;
        d.weight = demand_weight(whole, &whole->demands[i]) + data->demands[index].weight;
        data->demands[index] = d;
        c->demand_count += index == data->demand_count;
        data->demand_count += index == data->demand_count;
    }
}

static void merge_cargo(reduction *r)
{
    const dataset *whole = r->whole;
    dataset *data = &r->data;
    data->commodities = NEW(commodity, whole->commodity_count);
    data->supplies = NEW(supply, whole->supply_count);
    data->demands = NEW(demand, whole->demand_count);
    data->commodity_count = data->supply_count = data->demand_count = 0;
    classes commodities = {0}, demands = {0};
    for (int k = 0; k < whole->commodity_count; k++)
        merge_commodity(r, k, class_of(&commodities, commodity_key(whole, k), data->commodity_count), &demands);
    classes_free(&commodities);
    classes_free(&demands);
    for (int i = whole->demand_count - 1; i >= 0; i--) {
        r->next_member[i] = r->first_member[r->demand_of[i]];
        r->first_member[r->demand_of[i]] = i;
    }
}

static void cut_to_core(reduction *r, double most_departures, const plan *const *plans, int plan_count)
{
    dataset *data = &r->data;
    double size = 0;
    for (int i = 0; i < data->link_count; i++)
        size += link_departures(data, &data->links[i]);
    if (size <= most_departures)
        return;
    bool *kept = NEW(bool, data->link_count);
    for (int i = 0; i < data->rule_count; i++)
        kept[data->rules[i].link] |= data->rules[i].least > 0;
    for (int i = 0; i < plan_count; i++)
        for (int j = 0; j < plans[i]->trip_count; j++)
            kept[plans[i]->trips[j].on.link] = true;
    mark_core(data, most_departures, kept);
    for (int i = 0; i < data->link_count; i++)
        if (!kept[i]) {
            data->links[i].allows = r->no_vehicles;
            r->is_exact = false;
        }
    free(kept);
}

reduction *reduction_create(const dataset *whole, double most_departures, const plan *const *plans, int plan_count)
{
    reduction *r = NEW(reduction, 1);
    *r = (reduction){whole,
                     *whole,
                     .is_exact = true,
                     .supply_of = NEW(int, whole->supply_count),
                     .demand_of = NEW(int, whole->demand_count),
                     .first_member = memory_filled_ints(whole->demand_count, -1),
                     .next_member = NEW(int, whole->demand_count),
                     .no_vehicles = NEW(bool, whole->vehicle_count)};
    r->data.links = COPY(whole->links, whole->link_count);
    merge_cargo(r);
    cut_to_core(r, most_departures, plans, plan_count);
    drop_idle_nodes(&r->data);
    return r;
}

void reduction_free(reduction *r)
{
    if (!r)
        return;
    for (int v = 0; v < r->data.vehicle_count; v++)
        FREE_ALL(r->data.vehicles[v].available, r->data.vehicles[v].past);
    FREE_ALL(r->data.nodes, r->data.vehicles, r->data.hazards, r->data.links, r->data.commodities, r->data.supplies,
             r->data.demands, r->supply_of, r->demand_of, r->first_member, r->next_member, r->no_vehicles, r);
}

static int by_delivery(const void *left, const void *right)
{
    const parcel *a = left, *b = right;
    return a->delivered_at != b->delivered_at ? a->delivered_at - b->delivered_at : a->first_leg - b->first_leg;
}

/* The members of a merged demand are filled one after the other, so equal totals give each the same. */
void reduction_to_plan(const reduction *r, const problem *p, const routing *route, plan *out)
{
    routing split = {0};
    routing_copy(&split, route);
    split.parcel_count = 0;
    if (has_daily_limits(p->data))
        routing_find_duties(p, &split);
    parcel *parcels = COPY(route->parcels, route->parcel_count);
    int *member = COPY(r->first_member, r->data.demand_count);
    double *got = NEW(double, r->whole->demand_count);
    qsort(parcels, (size_t)route->parcel_count, sizeof *parcels, by_delivery);
    for (const parcel *item = parcels; item < parcels + route->parcel_count; item++)
        for (double left = item->weight; left > 0;) {
            parcel part = *item;
            part.demand = member[item->demand];
            double lacking = demand_weight(r->whole, &r->whole->demands[part.demand]) - got[part.demand];
            bool has_next = r->next_member[part.demand] >= 0;
            part.weight = has_next && left > lacking + 0.01 * WEIGHT_EPSILON ? fmax(0, lacking) : left;
            if (part.weight < left)
                member[item->demand] = r->next_member[part.demand];
            got[part.demand] += part.weight;
            left -= part.weight;
            routing_add_parcel(&split, part, route->legs + item->first_leg);
        }
    routing_to_plan(p, r->whole, &split, out);
    routing_free(&split);
    free(parcels);
    free(member);
    free(got);
}
