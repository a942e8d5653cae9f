#include "logistics/problem/hire.h"

#include <math.h>
#include <stdlib.h>

#include "logistics/problem/usage.h"

hire_day hire_day_at(const problem *p, int index)
{
    int s = index / p->data->day_span_count, vehicle = p->hire.series[s].place;
    const day_span *span = &p->data->days[index % p->data->day_span_count];
    return (hire_day){vehicle,
                      {s * p->points + span->first, s * p->points + span->last},
                      span->count * p->data->vehicles[vehicle].cost_per_day};
}

double hire_already(const problem *p, int id)
{
    const vehicle_type *type = &p->data->vehicles[sum_series(&p->hire, id)->place];
    int period = id % p->points;
    if (type->away)
        return type->away[period];
    double withdrawn = 0;
    for (int i = 0; i < type->available_count; i++)
        if (type->available[i].node != type->base && type->available[i].until <= period)
            withdrawn += type->available[i].count;
    return -withdrawn;
}

double hire_peak(const problem *p, hire_day day, const double *values)
{
    double most = 0;
    for (int id = day.ids.first; id <= day.ids.last; id++)
        most = fmax(most, values[id] + hire_already(p, id));
    return most;
}

double hire_cost(const problem *p, const routing *r)
{
    if (hire_day_count(p) == 0)
        return 0;
    double cost = 0, *values = usage_of(p, &p->hire, &(routing){.trips = r->trips, .trip_count = r->trip_count});
    for (int i = 0; i < hire_day_count(p); i++)
        cost += hire_day_at(p, i).rate * hire_peak(p, hire_day_at(p, i), values);
    free(values);
    return cost;
}
