/* What each demand gets, when, and at what penalty. */
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/replay/rules.h"

static void add_delivery(replay *r, const plan_delivery *row, faults *log)
{
    const dataset *data = r->data;
    const demand *need = &data->demands[row->demand];
    const commodity *goods = &data->commodities[need->commodity];
    int first = need->not_before > data->now ? need->not_before : data->now;
    replay_check_weight(data, row->at, need->commodity, row->weight, log);
    if (row->weight > 0 && (row->period < first || row->period > need->latest))
        replay_breach(is_history(data, row->period), log, row->at,
                      "demand \"%s\" of \"%s\" gets a delivery at %s, outside its window from %s to %s", need->id,
                      goods->id, time_mention(data, row->period).text, time_mention(data, first).text,
                      time_mention(data, need->latest).text);
    double before = r->delivered[row->demand], after = r->delivered[row->demand] += row->weight;
    if (exceeds(after, need->weight) && !exceeds(before, need->weight))
        replay_breach(is_history(data, row->period), log, row->at,
                      "demand \"%s\" of \"%s\" has got %.10g %s by %s, but asks for only %.10g", need->id, goods->id,
                      after, data->weight_unit, time_mention(data, row->period).text, need->weight);
    if (row->period > need->due) {
        double days = (row->period - need->due) * data->period_hours / 24;
        r->delivered_late[row->demand] += row->weight;
        double penalty = need->priority * goods->late_penalty * row->weight * days;
        r->late_penalty += penalty;
        r->penalties[row->demand] += penalty;
    }
}

static void settle_demand(replay *r, int index, faults *log)
{
    const dataset *data = r->data;
    const demand *need = &data->demands[index];
    const commodity *goods = &data->commodities[need->commodity];
    double got = r->delivered[index];
    r->late += r->delivered_late[index];
    r->on_time += got - r->delivered_late[index];
    if (r->history_only || !exceeds(need->weight, got))
        return;
    r->undelivered += need->weight - got;
    if (isinf(goods->shortfall_penalty)) {
        reject(log, need->at, "demand \"%s\" of \"%s\" must arrive in full, but gets %.10g of its %.10g %s", need->id,
               goods->id, got, need->weight, data->weight_unit);
        return;
    }
    double lacking = need->weight - got, charged = lacking;
    for (int k = 1; need->fair_step > 0 && k < FAIR_STEPS; k++)
        charged += fmax(0, lacking - k * need->fair_step) / FAIR_STEPS;
    double penalty = need->priority * goods->shortfall_penalty * charged;
    r->shortfall_penalty += penalty;
    r->penalties[index] += penalty;
    if (exceeds(need->min_share * need->weight, got))
        reject(log, need->at, "demand \"%s\" of \"%s\" gets %.10g %s, but its min-share asks for %.10g", need->id,
               goods->id, got, data->weight_unit, need->min_share * need->weight);
}

void replay_deliveries(replay *r, const plan *p, faults *log)
{
    r->delivered = NEW(double, r->data->demand_count);
    r->delivered_late = NEW(double, r->data->demand_count);
    r->penalties = NEW(double, r->data->demand_count);
    for (int i = 0; i < p->delivery_count; i++)
        add_delivery(r, &p->deliveries[i], log);
    for (int i = 0; i < r->data->demand_count; i++)
        settle_demand(r, i, log);
}
