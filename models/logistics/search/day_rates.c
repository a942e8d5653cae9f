#include "logistics/search/day_rates.h"

#include "base/memory.h"

static void count_days(day_rates *rates)
{
    const dataset *data = rates->p->data;
    for (int i = data->day_span_count - 1; i >= 0; i--) {
        const day_span *span = &data->days[i];
        rates->begun[span->first + 1] += span->count;
        rates->over[span->last + 1] += span->count;
    }
    for (int t = 1; t <= data->periods; t++) {
        rates->begun[t] += rates->begun[t - 1];
        rates->over[t] += rates->over[t - 1];
    }
}

day_rates day_rates_create(const problem *p)
{
    day_rates rates = {p, NEW(int, p->points), NEW(int, p->points), memory_filled_ints(p->data->vehicle_count, -1),
                       hire_cost(p, &(routing){0})};
    count_days(&rates);
    for (int s = 0; s < p->hire.series_count; s++)
        rates.series_of[p->hire.series[s].place] = s;
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++) {
        const vehicle_type *type = &p->data->vehicles[e->vehicle];
        int days_after = rates.over[p->points - 1] - (e->count > 0 ? rates.over : rates.begun)[e->period];
        rates.idle_cost += e->node == type->base ? type->cost_per_day * e->count * days_after : 0;
    }
    return rates;
}

void day_rates_free(day_rates *rates)
{
    FREE_ALL(rates->over, rates->begun, rates->series_of);
}

gap_plan day_rates_plan(const day_rates *rates, int vehicle, const stop *from, const stop *to, double direct,
                        const hop_set *home, const hop_set *onwards)
{
    const vehicle_type *type = &rates->p->data->vehicles[vehicle];
    /* A vehicle that joins or leaves the fleet at its base does not owe that day. */
    const int *owed_until = from->is_event && from->node == type->base ? rates->over : rates->begun;
    const int *owed_from = to->is_event && to->node == type->base ? rates->begun : rates->over;
    gap_plan best = {.cost = direct};
    for (const hop *in = home->hops; in < home->hops + home->count; in++)
        for (const hop *out = onwards->hops; out < onwards->hops + onwards->count && in->time <= -out->time; out++) {
            double credit = type->cost_per_day * (owed_from[-out->time] - owed_until[in->time]);
            if (credit > 0 && in->cost + out->cost - credit < best.cost)
                best = (gap_plan){in->cost + out->cost - credit, credit, *in, *out};
        }
    return best;
}
