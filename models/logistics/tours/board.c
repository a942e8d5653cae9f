#include "logistics/tours/board.h"

#include <string.h>

static const double ONE_TRIP[OF_TRIPS + 1] = {[OF_TRIPS] = 1};

void board_count_event(board *b, int node, int point, int change)
{
    bit_put(b->busy + (ptrdiff_t)node * b->words, point, (moment_at(b, node, point)->events += change) > 0);
}

static void pass(board *b, passage way, double amount)
{
    if (tally_taps(&b->limits, way.channel))
        tally_add(&b->limits, way, amount);
    if (tally_taps(&b->features, way.channel))
        tally_add(&b->features, way, amount);
}

static inline void load(run *r, edit e)
{
    r->kinds += (r->cargo[e.of] + e.change > 0) - (r->cargo[e.of] > 0);
    r->cargo[e.of] += e.change;
    bit_put(service_row(r->line, e.of), r->leaves, r->cargo[e.of] > 0);
    bit_put(service_row(r->line, WITH_CARGO), r->leaves, r->kinds > 0);
}

static inline void note_room(const board *b, const run *r)
{
    bool has_room = r->trips > 0;
    for (int j = 0; j < b->p->dimension_count; j++)
        has_room &= r->left[j] >= b->least_room[j];
    bit_put(service_row(r->line, WITH_ROOM), r->leaves, has_room);
}

static void edit_cargo(board *b, edit e)
{
    const lane *l = &b->p->lanes[e.at];
    const double *use = b->kinds[e.of].use;
    leg on = {e.at, e.from};
    run *r = run_at(b, on);
    double amount = (double)e.change, weight = amount * use[OF_WEIGHT];
    load(r, e);
    for (int j = 0; j < b->p->dimension_count; j++)
        r->left[j] -= amount * use[j];
    note_room(b, r);
    b->totals.money += weight * l->weight_cost;
    b->totals.haul += weight * l->periods;
    if (b->p->has_items)
        loads_add(&b->packing, e.of, leg_departure(b->p, on), weight);
    if (b->old)
        b->totals.upheaval += precedent_reload(b->old, leg_departure(b->p, on), e.of, weight);
    pass(b, (passage){use, e.at, e.from, e.from + 1}, amount);
}

static run *open_run(board *b, run_list *list, leg on)
{
    const lane *l = &b->p->lanes[on.lane];
    if (list->count == list->made) /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
        *APPEND(list->items, list->made, list->room) =
            memory_new(1, sizeof(run) + (size_t)b->p->data->commodity_count * sizeof(grains));
    run *r = list->items[list->count];
    moment *tail = moment_at(b, l->tail, on.leaves), *head = moment_at(b, l->head, on.leaves + l->periods);
    service *line = services_count(&b->lines, on.lane, list == &b->stopgaps, 1);
    *r = (run){
        head->in, tail->out, line, on.lane, l->tail, l->head, on.leaves, on.leaves + l->periods, .place = list->count};
    list->count++;
    board_count_event(b, r->tail, r->leaves, 1);
    board_count_event(b, r->head, r->arrives, 1);
    return tail->out = head->in = r;
}

static void close_run(board *b, run_list *list, run *r)
{
    run **out = &moment_at(b, r->tail, r->leaves)->out, **in = &moment_at(b, r->head, r->arrives)->in;
    while (*out != r)
        out = &(*out)->next_out;
    while (*in != r)
        in = &(*in)->next_in;
    *out = r->next_out;
    *in = r->next_in;
    board_count_event(b, r->tail, r->leaves, -1);
    board_count_event(b, r->head, r->arrives, -1);
    services_count(&b->lines, r->lane, list == &b->stopgaps, -1);
    run *last = list->items[--list->count];
    list->items[last->place = r->place] = last;
    list->items[list->count] = r;
}

static void edit_stopgap(board *b, edit e)
{
    const lane *l = &b->p->lanes[e.at];
    const double *use = b->kinds[e.of].use;
    run *r = find_run(b, (leg){e.at, e.from}, true);
    r = r ? r : open_run(b, &b->stopgaps, (leg){e.at, e.from});
    double amount = (double)e.change, weight = amount * use[OF_WEIGHT], cost = amount * stopgap_rate(b, e.at, e.of);
    b->totals.lack -= stopgap_charge(b, r);
    load(r, e);
    r->left[OF_WEIGHT] -= weight;
    r->base_cost += cost;
    b->totals.lack += stopgap_charge(b, r);
    b->totals.money += weight * l->weight_cost;
    b->totals.haul += weight * l->periods;
    pass(b, (passage){use, e.at, e.from, e.from + 1}, amount);
    if (r->kinds == 0)
        close_run(b, &b->stopgaps, r);
}

static void edit_stock(board *b, edit e)
{
    const double *use = b->kinds[e.of].use;
    grains **row = &b->stock[e.of * b->nodes + e.at];
    if (*row == b->no_stock)
        *row = NEW(grains, b->points);
    for (grains *held = *row + e.from, *end = *row + e.until; held < end; held++)
        *held += e.change;
    b->totals.money += (double)e.change * use[OF_WEIGHT] * b->p->holding_rate[e.at] * (e.until - e.from);
    pass(b, (passage){use, stock_channel(b->p, e.at), e.from, e.until}, (double)e.change);
}

static void edit_draw(board *b, edit e)
{
    const supply *s = &b->p->data->supplies[e.of];
    b->drawn[e.of] += e.change;
    b->undrawn[e.of] -= e.change;
    b->undrawn_at[s->commodity * b->nodes + s->node] -= e.change;
}

static double weight_lacking(const board *b, int demand_index, grains of)
{
    const cargo_kind *kind = &b->kinds[b->p->data->demands[demand_index].commodity];
    grains lacking = of - b->accounts[demand_index].delivered;
    return lacking >= kind->crumb ? (double)lacking * kind->use[OF_WEIGHT] : 0;
}

static double shortfall_of(const board *b, int demand_index)
{
    return shortfall_cost(&b->p->needs[demand_index], weight_lacking(b, demand_index, b->accounts[demand_index].most));
}

double board_lack_rate(const board *b, int demand_index, grains beyond)
{
    const account *a = &b->accounts[demand_index];
    double rate = shortfall_margin(&b->p->needs[demand_index], weight_lacking(b, demand_index, a->most + beyond));
    bool is_missing = weight_lacking(b, demand_index, a->least + beyond) > 0;
    return rate + (is_missing ? b->missing_rate : 0);
}

double board_stake(const board *b, int demand_index)
{
    double missing = weight_lacking(b, demand_index, b->accounts[demand_index].least), late = 0;
    for (const handover *h = b->accounts[demand_index].handed; h; h = h->next)
        late += late_cost(b->p, demand_index, h->point) * (double)h->amount;
    return shortfall_of(b, demand_index) + b->missing_rate * missing +
           late * b->kinds[b->p->data->demands[demand_index].commodity].use[OF_WEIGHT];
}

static void book_lack(board *b, int demand_index, int sign)
{
    if (!is_short(b, demand_index))
        return;
    b->totals.shortfall += sign * shortfall_of(b, demand_index);
    double missing = weight_lacking(b, demand_index, b->accounts[demand_index].least);
    b->totals.lack += sign * b->missing_rate * missing;
    b->totals.missing += missing > 0 ? sign : 0;
}

void board_reprice(board *b)
{
    b->totals.shortfall = b->totals.lack = b->totals.missing = 0;
    for (int i = 0; i < b->unmet.count; i++)
        book_lack(b, b->unmet.items[i], 1);
    for (run **r = b->stopgaps.items; r && r < b->stopgaps.items + b->stopgaps.count; r++)
        b->totals.lack += stopgap_charge(b, *r);
    b->steps += (b->unmet.count + b->stopgaps.count) / 4;
}

void board_strain(board *b, leg on, double factor)
{
    double *strain = &b->strain[strain_index(b, on.lane, on.leaves)];
    *strain = fmin(MOST_STRAIN, *strain * factor);
    board_reprice(b);
}

/* Where the demand's handover at the point is linked, or would be. The latest comes first. */
static handover **find_handover(const board *b, int demand_index, int point)
{
    handover **link = &b->accounts[demand_index].handed;
    while (*link && (*link)->point > point)
        link = &(*link)->next;
    return link;
}

static void edit_handover(board *b, edit e)
{
    const demand *d = &b->p->data->demands[e.of];
    handover **link = find_handover(b, e.of, e.from), *h = *link;
    if (!h || h->point != e.from) {
        h = b->spare_handovers ? b->spare_handovers : NEW(handover, 1);
        b->spare_handovers = h->next;
        *h = (handover){*link, e.from, 0};
        *link = h;
        board_count_event(b, d->node, e.from, 1);
    }
    if ((h->amount += e.change) == 0) {
        *link = h->next;
        h->next = b->spare_handovers;
        b->spare_handovers = h;
        board_count_event(b, d->node, e.from, -1);
    }
    account *a = &b->accounts[e.of];
    double late = late_cost(b->p, e.of, e.from);
    book_lack(b, e.of, -1);
    a->delivered += e.change;
    a->late += late > 0 ? e.change : 0;
    book_lack(b, e.of, 1);
    b->totals.lateness += late * (double)e.change * b->kinds[d->commodity].use[OF_WEIGHT];
    index_set_include(&b->unmet, e.of, a->late > 0 || is_short(b, e.of));
}

static int shortage(int count, int least)
{
    return count < least ? least - count : 0;
}

static void edit_trips(board *b, edit e)
{
    const problem *p = b->p;
    const lane *l = &p->lanes[e.at];
    leg on = {e.at, e.from};
    int change = (int)e.change, departure = leg_departure(p, on);
    run *r = run_at(b, on);
    r = r ? r : open_run(b, &b->runs, on);
    if (p->data->rule_count)
        b->totals.unpinned +=
            shortage(r->trips + change, p->least_trips[departure]) - shortage(r->trips, p->least_trips[departure]);
    if (b->old)
        b->totals.upheaval += precedent_recount(b->old, departure, r->trips, change);
    r->trips += change;
    for (int j = 0; j < p->dimension_count; j++)
        r->left[j] = isinf(l->room[j]) ? INFINITY : r->left[j] + change * l->room[j];
    note_room(b, r);
    b->totals.money += change * l->trip_cost;
    if (p->limits.on_trips)
        tally_add(&b->limits, (passage){ONE_TRIP, e.at, e.from, e.from + 1}, change);
    if (p->hire.series_count)
        day_bill_add(&b->bill, departure, change);
    if (r->trips == 0)
        close_run(b, &b->runs, r);
}

static void edit_leg(board *b, edit e)
{
    tour *t = &b->tours[e.of];
    int i = tour_find(t, e.from);
    if (e.change > 0) {
        RESERVE(t->legs, t->room, t->count + 1);
        memmove(t->legs + i + 1, t->legs + i, (size_t)(t->count++ - i) * sizeof *t->legs);
        t->legs[i] = (leg){e.at, e.from};
    } else {
        memmove(t->legs + i, t->legs + i + 1, (size_t)(--t->count - i) * sizeof *t->legs);
    }
}

static void apply(board *b, edit e)
{
    static void (*const edits[])(board *, edit) = {
        [EDIT_CARGO] = edit_cargo, [EDIT_STOPGAP] = edit_stopgap,   [EDIT_STOCK] = edit_stock,
        [EDIT_DRAW] = edit_draw,   [EDIT_HANDOVER] = edit_handover, [EDIT_TRIPS] = edit_trips,
        [EDIT_LEG] = edit_leg};
    edits[e.kind](b, e);
    b->steps++;
}

void board_edit(board *b, edit e)
{
    if (b->edit_count == b->edit_room)
        RESERVE(b->journal, b->edit_room, b->edit_count + 1);
    b->journal[b->edit_count++] = e;
    apply(b, e);
}

board_mark board_mark_now(const board *b)
{
    return (board_mark){b->edit_count, b->totals, b->features.excess};
}

void board_undo(board *b, const board_mark *to)
{
    while (b->edit_count > to->edit_count) {
        edit e = b->journal[--b->edit_count];
        e.change = -e.change;
        apply(b, e);
    }
    b->totals = to->totals;
    b->features.excess = to->excess;
}

static grains whole_grains(double room)
{
    return room >= (double)AMPLE ? AMPLE : room > 0 ? (grains)(room + 1e-6) : 0;
}

static double room_in_limits(const board *b, passage way)
{
    if (!tally_taps(&b->limits, way.channel))
        return INFINITY;
    headroom found = tally_probe(&b->limits, way, 0);
    return found.excess > 0 ? 0 : found.room;
}

static grains room_aboard(const board *b, const run *r, int commodity_index)
{
    const problem *p = b->p;
    const double *use = b->kinds[commodity_index].use;
    double room = room_in_limits(b, (passage){use, r->lane, r->leaves, r->leaves + 1});
    for (int j = 0; j < p->dimension_count; j++)
        room = use[j] > 0 && use[j] * room > r->left[j] ? r->left[j] / use[j] : room;
    if (r->trips > 1 && p->has_items) {
        double packed = loads_room(&b->packing, r->lane * p->points + r->leaves, r->trips, commodity_index);
        room = fmin(room, packed / use[OF_WEIGHT]);
    }
    return whole_grains(room);
}

static grains least_stock(const board *b, edit e)
{
    const grains *row = stock_at(b, e.of, e.at);
    grains least = AMPLE;
    for (int point = e.from; point < e.until; point++)
        least = row[point] < least ? row[point] : least;
    return least;
}

grains board_room(const board *b, edit e)
{
    bool adds = e.change > 0;
    if (e.kind == EDIT_CARGO) {
        const run *r = run_at(b, (leg){e.at, e.from});
        return !r ? 0 : adds ? room_aboard(b, r, e.of) : r->cargo[e.of];
    }
    if (e.kind == EDIT_STOPGAP) {
        const run *r = adds ? NULL : find_run(b, (leg){e.at, e.from}, true);
        passage way = {b->kinds[e.of].use, e.at, e.from, e.from + 1};
        return adds ? whole_grains(room_in_limits(b, way)) : r ? r->cargo[e.of] : 0;
    }
    if (e.kind == EDIT_STOCK) {
        passage way = {b->kinds[e.of].use, stock_channel(b->p, e.at), e.from, e.until};
        return adds ? whole_grains(room_in_limits(b, way)) : least_stock(b, e);
    }
    if (e.kind == EDIT_DRAW)
        return adds ? b->undrawn[e.of] : b->drawn[e.of];
    if (adds)
        return AMPLE; /* a path may hand over here what it takes back at another point */
    const handover *h = *find_handover(b, e.of, e.from);
    return h && h->point == e.from ? h->amount : 0;
}

double board_cost(board *b)
{
    const board_totals *totals = &b->totals;
    double lateness = totals->lateness > b->p->guard.late_penalty ? totals->lateness : b->p->guard.late_penalty;
    return totals->money + lateness + totals->shortfall + day_bill_total(&b->bill);
}

bool board_has_plan(const board *b)
{
    bool is_plan =
        !b->stopgaps.count && !b->totals.missing && !b->totals.unpinned && !b->limits.over.count && !b->bill.overworked;
    for (const tour *t = b->tours; is_plan && t < b->tours + b->tour_count; t++)
        is_plan = t->home < 0 || tour_node(b->p, t, t->count) == t->home;
    return is_plan;
}
