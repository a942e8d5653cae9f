#include "logistics/replay/replay.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/rules.h"
#include "logistics/replay/vehicles.h"

void replay_breach(bool has_happened, faults *log, origin at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(format, arguments);
    va_end(arguments);
    if (has_happened)
        caution(log, at, "%s; it has happened, and so stands", text);
    else
        reject(log, at, "%s", text);
    free(text);
}

void replay_check_weight(const dataset *data, origin at, int commodity_index, double weight, faults *log)
{
    const commodity *goods = &data->commodities[commodity_index];
    if (!isfinite(weight) || weight < 0)
        reject(log, at, "the weight %g of \"%s\" must be a finite number that is not negative", weight, goods->id);
    else if (goods->item_weight > 0 && exceeds(weight + fabs(remainder(weight, goods->item_weight)), weight))
        reject(log, at, "%.10g %s of \"%s\" is not a whole number of its items of %.10g %s", weight, data->weight_unit,
               goods->id, goods->item_weight, data->weight_unit);
}

static replay *play(const dataset *data, const plan *p, bool history_only, faults *log)
{
    int errors = log->errors;
    replay *r = NEW(replay, 1);
    r->data = data;
    r->history_only = history_only;
    plan sorted = {0};
    plan_append(&sorted, p);
    plan_sort(&sorted);
    replay_departures(r, &sorted, log);
    replay_fleets(r, log);
    replay_contracts(r, log);
    replay_cargo(r, &sorted, log);
    replay_handling(r, log);
    replay_deliveries(r, &sorted, log);
    if (!history_only)
        replay_vehicles(r, &sorted, log);
    r->deliveries = COPY(sorted.deliveries, sorted.delivery_count);
    r->delivery_count = sorted.delivery_count;
    plan_free(&sorted);
    r->money += r->holding;
    r->cost = r->money + r->late_penalty + r->shortfall_penalty;
    r->broken = log->errors - errors;
    return r;
}

replay *replay_plan(const dataset *data, const plan *p, faults *log)
{
    return play(data, p, false, log);
}

replay *replay_history(const dataset *data, const plan *history, faults *log)
{
    return play(data, history, true, log);
}

bool own_plan_holds(faults *found, faults *log)
{
    bool holds = found->errors == 0;
    for (int i = 0; i < found->count; i++)
        if (found->items[i].is_error)
            fail_with(log, EXIT_INTERNAL, NOWHERE, "the replay refuses a plan of ours: %s", found->items[i].text);
    faults_free(found);
    return holds;
}

static int find_departure(const void *on, const void *departure)
{
    return plan_departure_compare(on, &((const replay_departure *)departure)->on);
}

const replay_departure *replay_departure_of(const replay *r, plan_departure on)
{
    return r->departure_count
               ? bsearch(&on, r->departures, (size_t)r->departure_count, sizeof *r->departures, find_departure)
               : NULL;
}

void replay_free(replay *r)
{
    if (!r)
        return;
    for (int v = 0; v < r->usage_count; v++) {
        free(r->usage[v].under_way);
        free(r->usage[v].away);
    }
    free(r->usage);
    free(r->delivered);
    free(r->delivered_late);
    free(r->penalties);
    free(r->departures);
    free(r->loads);
    free(r->stocks);
    free(r->deliveries);
    free(r);
}
