#include "logistics/input/fleet_losses.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"

typedef struct {
    origin at;
    int vehicle, node, lost, back;
} fleet_loss;

int loss_end(const dataset *data, const adjustment *loss)
{
    return loss->until > data->periods ? FARTHEST_POINT : time_round_up(loss->until);
}

int rested_return(const dataset *data, int vehicle, int lost, int back)
{
    while (has_daily_limit(&data->vehicles[vehicle]) && back <= data->periods &&
           time_of_day(data, back).day == time_of_day(data, lost).day)
        back++;
    return back;
}

void fleet_rows_copy(dataset *view)
{
    view->outages = view->outage_count ? COPY(view->outages, view->outage_count) : NULL;
    view->vehicles = COPY(view->vehicles, view->vehicle_count);
    for (vehicle_type *type = view->vehicles; type < view->vehicles + view->vehicle_count; type++)
        type->available = type->available_count ? COPY(type->available, type->available_count) : NULL;
}

void fleet_rows_free(dataset *view)
{
    for (int v = 0; v < view->vehicle_count; v++)
        free(view->vehicles[v].available);
    FREE_ALL(view->vehicles, view->outages);
}

void fleet_add_row(vehicle_type *type, availability row)
{
    int room = type->available_count;
    row.taken_by_name = 0;
    *APPEND(type->available, type->available_count, room) = row;
}

/* Takes `count` vehicles out of one row. They leave the plan at the loss's node, and come back there. */
static void withdraw(dataset *data, const fleet_loss *loss, int index, int count)
{
    vehicle_type *type = &data->vehicles[loss->vehicle];
    availability row = type->available[index], before = row, after = row;
    bool has_joined = row.from < loss->lost, at_home = loss->node < 0 || loss->node == row.node;
    type->available[index].count -= count;
    before.at = after.at = loss->at;
    before.count = after.count = count;
    before.until = at_home ? loss->lost : LOST_ELSEWHERE;
    after.from = has_joined ? rested_return(data, loss->vehicle, loss->lost, loss->back) : loss->back;
    if (has_joined)
        fleet_add_row(type, before);
    if (!at_home)
        fleet_add_row(type, (availability){loss->at, loss->node, count, 0, loss->lost, .return_only = true});
    if (after.from >= row.until || after.from > data->periods)
        return;
    if (!at_home)
        after = (availability){loss->at, loss->node, count, after.from, data->periods + 1, .is_known = true};
    fleet_add_row(type, after);
    if (!at_home && row.until <= data->periods)
        fleet_add_row(type, (availability){loss->at, row.node, count, 0, row.until, .return_only = true});
}

/* A vehicle that is out by name is still in its row, and cannot be lost a second time. */
static int most_to_lose(const dataset *data, const fleet_loss *loss)
{
    const vehicle_type *type = &data->vehicles[loss->vehicle];
    int most = MOST_FLEET;
    for (const outage *o = data->outages; o && o < data->outages + data->outage_count; o++) {
        if (o->vehicle != loss->vehicle || o->until <= loss->lost || o->from >= loss->back)
            continue;
        int point = o->from > loss->lost ? o->from : loss->lost, fleet = 0;
        for (const availability *a = type->available; a < type->available + type->available_count; a++)
            if (a->return_only)
                fleet -= a->until <= point || (a->outage && &data->outages[a->outage - 1] == o) ? a->count : 0;
            else
                fleet += a->from <= point && point < a->until ? a->count : 0;
        most = fleet < most ? fleet : most;
    }
    return most > 0 ? most : 0;
}

/* Vehicles based at the node go first. Others can be lost there only later on, once they have got there. */
static int lose_vehicles(dataset *data, const fleet_loss *loss, int wanted)
{
    const vehicle_type *type = &data->vehicles[loss->vehicle];
    int left = wanted;
    for (int elsewhere = 0, rows = type->available_count; elsewhere <= (loss->node >= 0); elsewhere++)
        for (int i = 0; i < rows && left > 0; i++) {
            const availability *a = &type->available[i];
            bool is_here = loss->node < 0 || a->node == loss->node;
            if (a->return_only || a->until <= loss->lost || a->from >= loss->back || a->until == LOST_ELSEWHERE ||
                (elsewhere ? is_here || a->from >= loss->lost : !is_here))
                continue;
            int count = a->count < left ? a->count : left;
            left -= count;
            withdraw(data, loss, i, count);
        }
    return wanted - left;
}

static void apply_loss(dataset *data, const adjustment *change, int point, faults *log)
{
    fleet_loss loss = {change->at, change->vehicle, change->node, time_round_down(fmax(change->from, point)),
                       loss_end(data, change)};
    if (loss.lost > data->periods || loss.lost >= loss.back)
        return;
    int wanted = (int)change->amount, found = lose_vehicles(data, &loss, (int)fmin(wanted, most_to_lose(data, &loss)));
    if (found < wanted)
        reject(log, change->at, "lose: count=\"%d\" is more than the %d that there are%s", wanted, found,
               loss.node < 0 ? "" : " at that node");
}

/* Losses for good go first, as each of the others leaves a vehicle in two rows. */
void lose_by_count(dataset *data, const adjustment *changes, int count, int point, faults *log)
{
    for (int ends = 0; ends < 2; ends++)
        for (int i = 0; i < count; i++)
            if (changes[i].kind == ADJUST_LOSE && !*changes[i].name.text &&
                (loss_end(data, &changes[i]) <= data->periods) == ends)
                apply_loss(data, &changes[i], point, log);
}
