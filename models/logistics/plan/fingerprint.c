#include "logistics/plan/fingerprint.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"

static uint32_t mark(int period, const char *first, const char *second, const char *third, double amount)
{
    char *text = text_format("%d %s %s %s %.4f", period, first, second, third, amount);
    uint32_t sum = (uint32_t)crc32_z(0, (const Bytef *)text, strlen(text));
    free(text);
    return sum;
}

static uint32_t mark_departure(const dataset *data, plan_departure on, const char *what, double amount)
{
    return mark(2 * on.period + on.reverse, data->links[on.link].id, data->vehicles[on.vehicle].id, what, amount);
}

uint32_t plan_fingerprint(const dataset *data, const plan *p, int from, int until)
{
    uint32_t sum = 0;
    for (const plan_trip *row = p->trips; row && row < p->trips + p->trip_count; row++)
        if (from <= row->on.period && row->on.period < until)
            sum += mark_departure(data, row->on, "", row->count);
    for (const plan_load *row = p->loads; row && row < p->loads + p->load_count; row++)
        if (from <= row->on.period && row->on.period < until)
            sum += mark_departure(data, row->on, data->commodities[row->commodity].id, row->weight);
    for (const plan_leg *row = p->legs; row && row < p->legs + p->leg_count; row++)
        if (from <= row->on.period && row->on.period < until)
            sum += mark_departure(data, row->on, row->name.text, -1);
    for (const plan_delivery *row = p->deliveries; row && row < p->deliveries + p->delivery_count; row++) {
        const demand *need = &data->demands[row->demand];
        if (from <= row->period && row->period < until)
            sum += mark(row->period, data->commodities[need->commodity].id, need->id, "", row->weight);
    }
    return sum;
}

void plan_add_up_legs(plan *p)
{
    plan_sort(p);
    p->trip_count = p->load_count = 0;
    for (int i = 0; i < p->leg_count; i++) {
        const plan_leg *leg = &p->legs[i];
        int count = 0;
        const plan_parcel *rows = plan_parcels_of(p, leg, &count);
        *APPEND(p->trips, p->trip_count, p->trip_room) = (plan_trip){leg->at, leg->on, 1};
        for (int k = 0; k < count; k++)
            *APPEND(p->loads, p->load_count, p->load_room) =
                (plan_load){leg->at, leg->on, rows[k].commodity, rows[k].weight};
    }
    plan_tidy(p);
}
