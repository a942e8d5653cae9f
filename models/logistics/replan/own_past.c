#include "logistics/replan/own_past.h"

#include <string.h>

#include "logistics/input/times.h"
#include "logistics/plan/fingerprint.h"

static origin row_at(const plan *own, int period)
{
    for (int i = 0; i < own->trip_count; i++)
        if (own->trips[i].on.period == period)
            return own->trips[i].at;
    for (int i = 0; i < own->delivery_count; i++)
        if (own->deliveries[i].period == period)
            return own->deliveries[i].at;
    return (origin){own->paths[TRIPS_FILE], 0};
}

/* Names do not count. */
static int first_difference(const dataset *data, plan claimed, plan real)
{
    plan_unpack(&claimed);
    plan_unpack(&real);
    int t = 0;
    while (t < data->frozen && plan_fingerprint(data, &claimed, t, t + 1) == plan_fingerprint(data, &real, t, t + 1))
        t++;
    return t;
}

void hold_to_past(const replan *r, plan *own, faults *breaches)
{
    const dataset *data = &r->whole;
    plan claimed = {0}, held = {0}, others = {0};
    plan_split(own, data->frozen, &claimed, &held);
    plan_tidy(&claimed);
    int point = first_difference(data, claimed, r->previous);
    bool claims_any = claimed.trip_count + claimed.delivery_count > 0;
    if (claims_any && point < data->frozen)
        reject(breaches, row_at(own, point),
               "its rows of %s are not what happened, so the history counts in their place; copy its rows before %s "
               "from the report's plan, or leave them out",
               time_mention(data, point).text, time_mention(data, data->frozen).text);
    if (!claims_any || point < data->frozen) {
        plan_split(&r->previous, data->frozen, &held, &others);
        held.sealed = own->sealed;
        if (!own->has_manifest)
            plan_loosen(&held);
        memcpy(held.paths, own->paths, sizeof held.paths); /* the rows ahead point at them */
        memset(own->paths, 0, sizeof own->paths);
        plan_free(own);
        *own = held;
    } else {
        plan_free(&held);
    }
    plan_free(&claimed);
    plan_free(&others);
}
