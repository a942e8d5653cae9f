/* What one more trip would cost, kept up to date lane by lane and only when asked for. Each price remembers the
 * gap that gave it: new gaps are merged in, and only prices whose gap has gone are worked out again. */
#include "logistics/search/fleet.h"
#include "logistics/search/quad.h"

typedef struct {
    const lane *l;
    const float *floor; /* INFINITY where the lane is closed, else 0 */
    float *price;
    int *source;
} price_row;

static void offer_price(price_row row, int slot, float price, int first, int last)
{
    for (int t = first; t <= last; t += QUAD) {
        quad offer = quad_load(row.floor + t) + price, old = quad_load(row.price + t);
        quad_mask better = (offer < old) & (quad_count_from(t) <= (float)last);
        quad_store(row.price + t, quad_choose(better, offer, old));
        quad_store_ints(row.source + t, better, slot);
    }
}

static void offer_gap(price_row row, int slot, const gap *g, int first, int last)
{
    const hop_set *there = &g->ahead[row.l->tail], *back = &g->behind[row.l->head];
    for (int i = 0; i < there->count; i++)
        for (int j = 0; j < back->count; j++) {
            int from = there->hops[i].time, until = -back->hops[j].time - row.l->periods;
            float price = (float)(there->hops[i].cost + row.l->trip_cost + back->hops[j].cost - g->cost);
            offer_price(row, slot, price > 0 ? price : 0, from > first ? from : first, until < last ? until : last);
        }
}

/* With a day rate, every point has a price of its own. */
static void offer_gap_by_day(fleet *f, price_row row, int slot, const gap *g, int first, int last)
{
    int from = g->ahead[row.l->tail].quickest, until = -g->behind[row.l->head].quickest - row.l->periods;
    int base = (int)(row.l - f->p->lanes) * f->p->points;
    for (int t = from > first ? from : first; t <= until && t <= last; t++) {
        if (row.floor[t] > 0)
            continue;
        float price = (float)(row.l->trip_cost + fleet_split_cost(f, g, base + t));
        price = price > 0 ? price : 0;
        if (price < row.price[t]) {
            row.price[t] = price;
            row.source[t] = slot;
        }
    }
}

static void price_hired_days(fleet *f, price_row row, int base)
{
    for (int t = 0; t < f->p->points; t++)
        if (row.floor[t] == 0)
            row.price[t] = (float)fmax(0, row.l->trip_cost + hired_days_quote(f->hired, base + t, &f->steps));
}

static bool still_holds(const gap_table *table, int slot, int seen)
{
    return table->slots[slot].count && table->slots[slot].made <= seen;
}

const float *fleet_prices(fleet *f, int lane_index)
{
    const problem *p = f->p;
    int base = lane_index * p->points, seen = f->price_seen[lane_index], first = 0, last = p->points - 1;
    price_row row = {&p->lanes[lane_index], f->price_floor + base, f->price + base, f->price_gap + base};
    gap_table *table = &f->tables[row.l->vehicle];
    bool is_hired = p->data->vehicles[row.l->vehicle].hired, by_day = has_day_rate(f, row.l->vehicle);
    if ((is_hired && !by_day) || f->price_age[lane_index] == f->changes[row.l->vehicle])
        return row.price;
    f->price_age[lane_index] = f->changes[row.l->vehicle];
    if (is_hired) {
        price_hired_days(f, row, base);
        return row.price;
    }
    f->price_seen[lane_index] = table->stamp < LAST_STAMP ? table->stamp : 0;
    seen = table->stamp < LAST_STAMP ? seen : 0;
    while (seen && first <= last && still_holds(table, row.source[first], seen))
        first++;
    while (seen && last > first && still_holds(table, row.source[last], seen))
        last--;
    for (int t = first; t <= last; t++) {
        row.price[t] = INFINITY;
        row.source[t] = 0;
    }
    int count = gaps_fitting(table, row.l, first, first <= last ? last : -1, seen);
    for (const int *slot = table->found; slot < table->found + count; slot++) {
        bool is_new = table->opened[*slot] > seen;
        int from = is_new ? 0 : first, until = is_new ? p->points - 1 : last;
        if (by_day)
            offer_gap_by_day(f, row, *slot, &table->slots[*slot], from, until);
        else
            offer_gap(row, *slot, &table->slots[*slot], from, until);
    }
    f->steps += 10 * count + table->used / 4 + p->points / 2;
    return row.price;
}
