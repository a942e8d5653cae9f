#include "logistics/tours/describe.h"

static void add(edit_list *out, edit e)
{
    if (e.change)
        *APPEND(out->items, out->count, out->room) = e;
}

static void describe_runs(const board *b, const run_list *list, edit_list *out)
{
    for (int i = 0; i < list->count; i++) {
        const run *r = list->items[i];
        add(out, (edit){EDIT_TRIPS, 0, r->lane, r->leaves, 0, r->trips});
        for (int k = 0; k < b->p->data->commodity_count; k++)
            add(out, edit_aboard(r, k, r->cargo[k]));
    }
}

static void describe_stock(const board *b, int commodity_index, int node, edit_list *out)
{
    const grains *held = stock_at(b, commodity_index, node);
    for (int from = 0, until = 1; held != b->no_stock && until < b->points; until++)
        if (held[until] != held[from]) {
            add(out, (edit){EDIT_STOCK, commodity_index, node, from, until, held[from]});
            from = until;
        }
}

void board_describe(const board *b, edit_list *out)
{
    const dataset *data = b->p->data;
    out->count = 0;
    for (int unit = 0; unit < b->tour_count; unit++)
        for (const leg *on = b->tours[unit].legs; on < b->tours[unit].legs + b->tours[unit].count; on++)
            add(out, (edit){EDIT_LEG, unit, on->lane, on->leaves, 0, 1});
    describe_runs(b, &b->runs, out);
    describe_runs(b, &b->stopgaps, out);
    for (int row = 0; row < data->commodity_count * b->nodes; row++)
        describe_stock(b, row / b->nodes, row % b->nodes, out);
    for (int i = 0; i < data->supply_count; i++)
        add(out, (edit){EDIT_DRAW, i, .change = b->drawn[i]});
    for (int i = 0; i < data->demand_count; i++)
        for (const handover *h = b->accounts[i].handed; h; h = h->next)
            add(out, (edit){EDIT_HANDOVER, i, 0, h->point, 0, h->amount});
}
