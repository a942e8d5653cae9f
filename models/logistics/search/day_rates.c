#include "logistics/search/day_rates.h"

#include "base/memory.h"

static void count_days(day_rates *rates)
{
    const dataset *data = rates->p->data;
    for (int i = data->day_span_count - 1; i >= 0; i--) {
        const day_span *span = &data->days[i];
        rates->begun[span->first + 1] += span->count;
        rates->over[span->last + 1] += span->count;
        for (int t = span->first; t <= span->last; t++)
            rates->span_at[t] = i;
    }
    for (int t = 1; t <= data->periods; t++) {
        rates->begun[t] += rates->begun[t - 1];
        rates->over[t] += rates->over[t - 1];
    }
}

day_rates day_rates_create(const problem *p)
{
    day_rates rates = {p,
                       NEW(int, p->points),
                       NEW(int, p->points),
                       NEW(int, p->points),
                       memory_filled_ints(p->data->vehicle_count, -1),
                       NEW(double, p->hire.size),
                       NEW(double, hire_day_count(p)),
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
    FREE_ALL(rates->over, rates->begun, rates->span_at, rates->series_of, rates->away, rates->peaks);
}

static double peak_of(const day_rates *rates, int first, int last)
{
    double most = 0;
    for (int id = first; id <= last; id++)
        most = rates->away[id] > most ? rates->away[id] : most;
    return most;
}

void day_rates_clear(day_rates *rates)
{
    for (int id = 0; id < rates->p->hire.size; id++)
        rates->away[id] = hire_already(rates->p, id);
    for (int i = 0; i < hire_day_count(rates->p); i++) {
        interval ids = hire_day_at(rates->p, i).ids;
        rates->peaks[i] = peak_of(rates, ids.first, ids.last);
    }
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

double day_rates_book(day_rates *rates, int departure, int change)
{
    const problem *p = rates->p;
    const dataset *data = p->data;
    const lane *l = departure_lane(p, departure);
    int s = rates->series_of[l->vehicle], leaves = departure_period(p, departure), base = s * p->points;
    for (int t = leaves; t < leaves + l->periods; t++)
        rates->away[base + t] += change;
    double days = 0, *peaks = rates->peaks + s * data->day_span_count;
    for (int i = rates->span_at[leaves]; i < data->day_span_count && data->days[i].first < leaves + l->periods; i++) {
        double peak = peak_of(rates, base + data->days[i].first, base + data->days[i].last);
        days += data->days[i].count * (peak - peaks[i]);
        peaks[i] = peak;
    }
    return days * data->vehicles[l->vehicle].cost_per_day;
}

double day_rates_price(const day_rates *rates, int departure)
{
    const problem *p = rates->p;
    const dataset *data = p->data;
    const lane *l = departure_lane(p, departure);
    int s = rates->series_of[l->vehicle], leaves = departure_period(p, departure), last = leaves + l->periods - 1;
    int days = 0, base = s * p->points;
    for (int i = rates->span_at[leaves]; i < data->day_span_count && data->days[i].first <= last; i++) {
        const day_span *span = &data->days[i];
        double met = peak_of(rates, base + (span->first > leaves ? span->first : leaves),
                             base + (span->last < last ? span->last : last));
        days += met >= rates->peaks[s * data->day_span_count + i] ? span->count : 0;
    }
    return days * data->vehicles[l->vehicle].cost_per_day;
}
