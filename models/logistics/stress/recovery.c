#include "logistics/stress/recovery.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/trips.h"
#include "logistics/stress/strike.h"

static const double MONEY_NOISE = 1e-7;   /* relative */
static const double URGENCY_FACTOR = 100; /* times the plan's cost, for the lightest demand that had to arrive */

/* The solvers must still deliver all they can of what had to arrive. The replay does not see this penalty. */
static void urge_obligations(const dataset *data, double plan_cost, dataset *rest)
{
    double lightest = INFINITY;
    for (const demand *need = data->demands; need < data->demands + data->demand_count; need++)
        if (isinf(data->commodities[need->commodity].shortfall_penalty) && need->priority * need->weight > 0)
            lightest = fmin(lightest, need->priority * need->weight);
    for (int c = 0; c < data->commodity_count; c++)
        if (isinf(data->commodities[c].shortfall_penalty))
            rest->commodities[c].shortfall_penalty = URGENCY_FACTOR * (1 + plan_cost) / fmin(1, lightest);
}

static misses list_unmet(const replay *played)
{
    const dataset *data = played->data;
    misses all = {NEW(miss, data->demand_count), data->demand_count, data->demand_count};
    for (int i = 0; i < data->demand_count; i++) {
        const demand *need = &data->demands[i];
        all.items[i] = (miss){need->node, need->commodity, need->due < need->latest ? need->due : need->latest,
                              need->weight - played->delivered[i], played->penalties[i]};
    }
    return all;
}

/* What a scenario's new prices add to the history, which has been paid. */
static double repricing(const recovery *r, const replan *from)
{
    faults ignored = {0};
    plan history = {0}, ahead = {0};
    dataset data = *r->test->data;
    plan_split(&r->struck->rows, data.frozen = r->hit.point, &history, &ahead);
    replay *past = replay_history(&data, &history, &ignored);
    double paid = past->money + past->late_penalty;
    replay_free(past);
    plan_free(&history);
    plan_free(&ahead);
    faults_free(&ignored);
    return from->sunk - paid;
}

/* Leaves what the replay says of the repaired plan, which names its demands as the struck dataset does. */
static repair_result mend(recovery *r, aftermath *after, repair_settings how, meter *limit)
{
    faults ignored = {0};
    plan rows = {0};
    replan *from = replan_create(&after->data, &after->rows, r->hit.point, &ignored);
    if (from && r->is_lenient)
        urge_obligations(after->before, r->struck->score.cost, &from->rest);
    repair_result result = from ? repair(from, how, limit, &rows) : REPAIR_FAILED;
    if (result != REPAIR_FAILED) {
        plan_append(&rows, &from->history);
        plan_tidy(&rows);
        faults found = {0};
        replay *played = replay_plan(&from->whole, &rows, &found);
        own_plan_holds(&found, &r->log);
        r->rise = played->cost - r->struck->score.cost - (after->news ? repricing(r, from) : 0);
        r->late = played->late;
        r->unmet = list_unmet(played);
        r->hit.repaired = rows;
        replay_free(played);
    }
    replan_free(from);
    faults_free(&ignored);
    return result;
}

static bool is_untouched(const recovery *r, const aftermath *after)
{
    bool is_hit = after->destroyed > 0;
    for (const plan_trip *trip = after->rows.trips; !is_hit && trip < after->rows.trips + after->rows.trip_count;
         trip++)
        is_hit = trip->on.period >= r->hit.point && trip_closure(&after->data, trip->on);
    if (is_hit)
        return false;
    faults ignored = {0};
    dataset data = after->data;
    data.frozen = r->hit.point;
    replay *played = replay_plan(&data, &after->rows, &ignored);
    bool runs = !played->broken && !clearly_above(played->cost, r->struck->score.cost);
    replay_free(played);
    faults_free(&ignored);
    return runs;
}

void recover(recovery *r, repair_settings how, meter *limit)
{
    aftermath after = aftermath_open(r->test, r->event, &r->hit, r->struck, r->is_lenient);
    r->is_untouched = r->event && !r->is_lenient && is_untouched(r, &after);
    r->result = r->is_untouched ? REPAIR_EXACT : mend(r, &after, how, limit);
    if (r->is_untouched)
        plan_append(&r->hit.repaired, &after.rows);
    r->hit.destroyed = after.destroyed;
    r->hit.unvalued = after.unvalued;
    r->hit.value = after.value;
    if (after.news && r->result != REPAIR_FAILED)
        r->demand_of = COPY(after.news->demand_of, r->test->data->demand_count);
    aftermath_close(&after);
    if (r->result == REPAIR_FAILED && r->event && !r->is_lenient) {
        r->is_lenient = true;
        recover(r, how, limit);
    }
}

static double beyond_noise(double change, double noise)
{
    return change > noise ? change : 0;
}

static void compare_demands(recovery *struck, const recovery *calm, damage *hit)
{
    const dataset *data = struck->test->data;
    for (int i = 0; i < calm->unmet.count; i++) {
        miss *own = &struck->unmet.items[struck->demand_of ? struck->demand_of[i] : i];
        own->weight -= calm->unmet.items[i].weight;
        own->penalty -= calm->unmet.items[i].penalty;
    }
    for (const miss *one = struck->unmet.items; one < struck->unmet.items + struck->unmet.count; one++) {
        if (fabs(one->weight) <= SAME_WEIGHT && fabs(one->penalty) <= MONEY_NOISE * struck->struck->score.cost)
            continue;
        *APPEND(hit->missed.items, hit->missed.count, hit->missed.room) = *one;
        hit->undelivered += one->weight;
        hit->unpriced += isinf(data->commodities[one->commodity].shortfall_penalty) ? one->weight : 0;
    }
    hit->unpriced = beyond_noise(hit->unpriced, SAME_WEIGHT);
    hit->undelivered = fmax(hit->unpriced, beyond_noise(hit->undelivered, SAME_WEIGHT));
}

damage recovery_damage(recovery *struck, const recovery *calm)
{
    damage hit = struck->hit;
    struck->hit.repaired = (plan){0};
    hit.is_tried = true;
    if (struck->is_untouched)
        return hit;
    double noise = MONEY_NOISE * struck->struck->score.cost;
    compare_demands(struck, calm, &hit);
    hit.late = beyond_noise(struck->late - calm->late, SAME_WEIGHT);
    hit.extra_cost = beyond_noise(struck->rise + hit.value - calm->rise, noise);
    hit.calm_gain = beyond_noise(-calm->rise, noise);
    return hit;
}

void recovery_free(recovery *r)
{
    plan_free(&r->hit.repaired);
    FREE_ALL(r->unmet.items, r->demand_of);
    faults_free(&r->log);
}
