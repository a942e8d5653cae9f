/* Conservation of cargo and of vehicles. A node gets a row only where something can happen, not at every point. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"

void builder_event(builder *b, flow_event e)
{
    *APPEND(b->events, b->event_count, b->event_room) = e;
}

static int by_place_and_time(const void *left, const void *right)
{
    const flow_event *a = left, *b = right;
    if (a->layer != b->layer)
        return a->layer - b->layer;
    if (a->node != b->node)
        return a->node - b->node;
    if (a->period != b->period)
        return a->period - b->period;
    return a->leaves != b->leaves ? a->leaves - b->leaves : a->column - b->column;
}

void builder_sort_events(builder *b)
{
    if (b->event_count > 1)
        qsort(b->events, (size_t)b->event_count, sizeof *b->events, by_place_and_time);
}

/* Arrivals and the departures that follow them share one row, unless the stock between them matters. */
static bool starts_row(const builder *b, const flow_event *e, bool is_cargo)
{
    const flow_event *before = e - 1;
    return (before->leaves && !e->leaves) ||
           (is_cargo && before->period != e->period && stock_matters(b->p, e->node, b->usable.weighs_risk));
}

static void join(builder *b, int column, int row, bool leaves)
{
    sparse_add_entry(&b->f->model, row, column, leaves ? -1 : 1);
    *(leaves ? &b->f->roles[column].tail : &b->f->roles[column].head) = row;
}

static int add_stock(builder *b, int k, parcel_wait wait)
{
    const problem *p = b->p;
    double item = p->data->commodities[k].item_weight, unit = item > 0 ? item : 1;
    int column =
        builder_column(b, COLUMN_STOCK, -1, INFINITY, unit * p->holding_rate[wait.node] * (wait.until - wait.from));
    b->f->roles[column].unit = unit;
    for (int t = wait.from; stock_matters(p, wait.node, b->usable.weighs_risk) && t < wait.until; t++)
        builder_pass(b, column, k, stock_channel(p, wait.node), t);
    return column;
}

static bool same_place(const flow_event *a, const flow_event *b)
{
    return a->node == b->node && a->layer == b->layer;
}

static void name_at(const builder *b, char **name, const char *what, const char *whose, const flow_event *e)
{
    const char *place = b->p->data->nodes[e->node].id;
    if (e->layer)
        builder_name(b, name, "%s(%s,%s,%d,layer%d)", what, whose, place, e->period, e->layer);
    else
        builder_name(b, name, "%s(%s,%s,%d)", what, whose, place, e->period);
}

void builder_balance(builder *b, int commodity_index, int vehicle)
{
    const dataset *data = b->p->data;
    sparse_model *m = &b->f->model;
    bool is_cargo = commodity_index >= 0;
    const char *whose = is_cargo ? data->commodities[commodity_index].id : data->vehicles[vehicle].id;
    builder_sort_events(b);
    for (int i = 0, row = -1; i < b->event_count; i++) {
        const flow_event *e = &b->events[i];
        bool same_node = i > 0 && same_place(e - 1, e);
        if (!same_node || starts_row(b, e, is_cargo)) {
            int before = row;
            row = sparse_add_row(m, 0, 0);
            name_at(b, &m->rows[row].name, is_cargo ? "cargo" : "fleet", whose, e);
            if (same_node) {
                int wait = is_cargo ? add_stock(b, commodity_index, (parcel_wait){e->node, e[-1].period, e->period})
                                    : builder_column(b, COLUMN_OTHER, -1, INFINITY, 0);
                name_at(b, &m->columns[wait].name, is_cargo ? "stock" : "idle", whose, e - 1);
                join(b, wait, before, true);
                join(b, wait, row, false);
            }
        }
        if (e->column >= 0)
            join(b, e->column, row, e->leaves);
        else
            m->rows[row].upper = m->rows[row].lower += e->leaves ? e->amount : -e->amount;
        if (!is_cargo && (i + 1 == b->event_count || !same_place(e, e + 1)))
            m->rows[row].upper = INFINITY; /* vehicles may stay where they end up */
    }
    b->event_count = 0;
}
