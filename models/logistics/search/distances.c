#include "logistics/search/distances.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/loads.h"

distances distances_create(const problem *p)
{
    return (distances){p, NEW(float *, p->data->commodity_count), .approaches = NEW(approach, p->data->demand_count),
                       .owned = NEW(distance *, p->data->demand_count)};
}

void distances_free(distances *known)
{
    for (int k = 0; k < known->p->data->commodity_count; k++)
        free(known->payloads[k]);
    for (int i = 0; i < known->owned_count; i++)
        free(known->owned[i]);
    free((void *)known->payloads);
    free((void *)known->owned);
    free(known->approaches);
}

const float *distances_payloads(distances *known, int commodity_index)
{
    const problem *p = known->p;
    if (known->payloads[commodity_index])
        return known->payloads[commodity_index];
    const cargo_reach *reach = &p->reach[commodity_index];
    float *payloads = known->payloads[commodity_index] = NEW(float, p->lane_count);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        bool in_time = reach->first[l->tail] + l->periods <= reach->last[l->head];
        if (in_time && p->fleet_size[l->vehicle] && lane_takes(p, l, commodity_index))
            payloads[i] =
                (float)fmax(vehicle_payload(p, l, commodity_index), p->data->commodities[commodity_index].item_weight);
    }
    known->steps += 10L * p->lane_count;
    return payloads;
}

/* Bellman and Ford, for both measures at once. */
static void spread_back(distances *known, const float *payloads, distance *from)
{
    const problem *p = known->p;
    for (bool changed = true; changed; known->steps += 2L * p->lane_count) {
        changed = false;
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            distance via = {from[l->head].pay + (float)l->weight_cost, from[l->head].periods + l->periods};
            distance *own = &from[l->tail];
            if (payloads[i] == 0 || (via.pay >= own->pay && via.periods >= own->periods))
                continue;
            *own = (distance){fminf(via.pay, own->pay), via.periods < own->periods ? via.periods : own->periods};
            changed = true;
        }
    }
}

/* It serves all the commodity's demands at that node. */
const approach *distances_work_out(distances *known, int demand_index)
{
    const dataset *data = known->p->data;
    const demand *d = &data->demands[demand_index];
    const commodity *c = &data->commodities[d->commodity];
    distance *from = known->owned[known->owned_count++] = NEW(distance, data->node_count);
    approach found = {from, {INFINITY, NEVER}};
    for (int n = 0; n < data->node_count; n++)
        from[n] = n == d->node ? (distance){0, 0} : found.nearest;
    spread_back(known, distances_payloads(known, d->commodity), from);
    for (const supply *s = data->supplies + c->first_supply; s < data->supplies + c->first_supply + c->supply_count;
         s++)
        found.nearest = (distance){fminf(found.nearest.pay, from[s->node].pay),
                                   (int)fmin(found.nearest.periods, from[s->node].periods)};
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        if (data->demands[i].node == d->node)
            known->approaches[i] = found;
    return &known->approaches[demand_index];
}
