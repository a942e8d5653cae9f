/* Each flow's columns: what it takes from supplies, loads on departures and delivers. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"

#define ITEM_SLACK 1e-6 /* of an item */

/* A column of at most `weight`, priced per weight. It counts items where there are any. */
static int add_column(builder *b, int k, column_kind kind, int index, double weight, double price)
{
    double item = b->p->data->commodities[k].item_weight, unit = item > 0 ? item : 1;
    int column = builder_column(b, kind, index, item > 0 ? floor(weight / item + ITEM_SLACK) : weight, price * unit);
    b->f->roles[column].unit = unit;
    b->f->roles[column].whole = item > 0;
    b->f->model.columns[column].integer =
        item > 0 && (b->p->data->commodities[k].in_convoy || !(b->flags & FORMULATE_LENIENTLY));
    return column;
}

static void add_supply(builder *b, const cargo_span *c, int i)
{
    int k = c->commodity;
    const dataset *data = b->p->data;
    const supply *s = &data->supplies[i];
    double stock = b->f->within->stock[i];
    if (stock <= WEIGHT_EPSILON || s->ready > c->last[s->node])
        return;
    int column = add_column(b, k, COLUMN_SUPPLY, i, stock, 0);
    builder_name(b, &b->f->model.columns[column].name, "supply(%s,%d,%s)", data->commodities[k].id,
                 i - data->commodities[k].first_supply + 1, data->nodes[s->node].id);
    builder_event(b, (flow_event){s->node, s->ready, false, column, .amount = 0});
    if (!b->f->within->flow_of || data->commodities[k].demand_count == 1)
        return;
    if (!b->supply_row[i])
        b->supply_row[i] = 1 + sparse_add_row(&b->f->model, -INFINITY, b->f->model.columns[column].upper);
    sparse_add_entry(&b->f->model, b->supply_row[i] - 1, column, 1);
}

static void add_entry(builder *b, int row, int column, double per_weight)
{
    if (row >= 0)
        sparse_add_entry(&b->f->model, row, column, per_weight * b->f->roles[column].unit);
}

/* Where whole items leave a part of each vehicle empty, their weight alone would ask for too few vehicles. */
static void fit_items(builder *b, int k, int d, int column)
{
    const commodity *goods = &b->p->data->commodities[k];
    const lane *l = departure_lane(b->p, d);
    double piece = commodity_piece(goods), payload = vehicle_payload(b->p, l, k);
    if (piece == 0 || payload > l->capacity - WEIGHT_EPSILON || b->departures[d].trips < 0)
        return;
    sparse_model *m = &b->f->model;
    departure_model *on = &b->departures[d];
    if (on->items_of != k) {
        on->items_of = k;
        on->items = sparse_add_row(m, -INFINITY, -round(loads_of_items(&b->f->within->aboard, k, d) / piece));
        sparse_add_entry(m, on->items, on->trips, -round(payload / piece));
        builder_name_departure(b, &m->rows[on->items].name, "items", goods->id, d);
    }
    sparse_add_entry(m, on->items, column, 1);
}

static void add_load(builder *b, int k, int d, double weight)
{
    formulation *f = b->f;
    const lane *l = departure_lane(b->p, d);
    const commodity *goods = &b->p->data->commodities[k];
    const departure_model *on = &b->departures[d];
    int period = departure_period(b->p, d), column = add_column(b, k, COLUMN_LOAD, d, weight, l->weight_cost);
    double unit = f->roles[column].unit, most = f->model.columns[column].upper;
    builder_name_departure(b, &f->model.columns[column].name, "load", goods->id, d);
    for (int j = 0; j <= OF_RISK; j++)
        add_entry(b, on->room[j], column, b->p->uses[k].of[j]);
    fit_items(b, k, d, column);
    builder_pass(b, column, k, d / b->p->points, period);
    if (f->within->least[d] == 0 && most * unit < l->capacity)
        *APPEND(f->links, f->link_count, f->link_room) = (linking_row){column, on->trips, most};
    builder_event(b, (flow_event){l->tail, period, true, column, .amount = 0});
    builder_event(b, (flow_event){l->head, period + l->periods, false, column, .amount = 0});
}

static void add_loads(builder *b, const cargo_span *c, int lane_index)
{
    int k = c->commodity;
    const lane *l = &b->p->lanes[lane_index];
    arc_range r = arcs_on_lane(&b->usable, c, lane_index);
    double weight = r.from < r.until ? arcs_most_weight(&b->usable, c, l) : 0, risk = risk_weight(b->p, k);
    if (b->p->exposes_every_trip && risk > 0)
        weight = fmin(weight, b->feature_limit / risk);
    for (int j = r.from; weight > 0 && j < r.until; j++)
        add_load(b, k, b->usable.open[j], weight);
}

/* The point at which the model delivers what arrives at `period`. Arrivals that cost the same share one. */
static int delivery_point(const builder *b, int i, int period)
{
    const demand *d = &b->p->data->demands[i];
    const need *wanted = &b->f->within->needs[i];
    int point = period > wanted->first ? period : wanted->first;
    if ((b->flags & FORMULATE_DELIVERY_TIMES) || stock_matters(b->p, d->node, b->usable.weighs_risk))
        return point;
    return (int)fmax(point, late_cost(b->p, i, wanted->last) > 0 ? wanted_by(b->p, i) : wanted->last);
}

/* The first `known` events are sorted, and hold every arrival. */
static void add_demand(builder *b, int k, int i, int known)
{
    sparse_model *m = &b->f->model;
    const demand *d = &b->p->data->demands[i];
    const need *wanted = &b->f->within->needs[i];
    const char *goods = b->p->data->commodities[k].id;
    if (wanted->most <= WEIGHT_EPSILON)
        return;
    int row = sparse_add_row(m, wanted->most, wanted->most);
    builder_name(b, &m->rows[row].name, "demand(%s,%s)", goods, d->id);
    for (int tenth = 0; tenth < shortfall_steps(wanted); tenth++) {
        shortfall_step step = shortfall_step_at(wanted, tenth);
        int column = builder_column(b, COLUMN_SHORTFALL, i, step.weight, step.rate);
        builder_name(b, &m->columns[column].name, "short%.0d(%s,%s)", tenth ? tenth + 1 : 0, goods, d->id);
        add_entry(b, row, column, 1);
    }
    if (wanted->least > 0 && b->f->within->missing_rate > 0)
        add_entry(b, row, builder_column(b, COLUMN_OTHER, i, wanted->least, b->f->within->missing_rate), 1);
    for (int j = 0, previous = -1; j < known; j++) {
        if (b->events[j].node != d->node || b->events[j].leaves)
            continue;
        int point = delivery_point(b, i, b->events[j].period);
        if (point == previous || point > wanted->last)
            continue;
        int column = add_column(b, k, COLUMN_DELIVERY, i, wanted->most, late_cost(b->p, i, point));
        builder_name(b, &m->columns[column].name, "deliver(%s,%s,%d)", goods, d->id, point);
        b->f->roles[column].period = previous = point;
        add_entry(b, row, column, 1);
        builder_event(b, (flow_event){d->node, point, true, column, .amount = 0});
    }
}

static void add_flow(builder *b, const cargo_span *c)
{
    const commodity *goods = &b->p->data->commodities[c->commodity];
    if (c->first) {
        for (int i = 0; i < goods->supply_count; i++)
            add_supply(b, c, goods->first_supply + i);
        for (int i = 0; i < b->p->lane_count; i++)
            add_loads(b, c, i);
    }
    builder_sort_events(b);
    for (int i = c->leader, known = b->event_count; i < goods->first_demand + goods->demand_count; i++)
        if (flow_serves(b->f->within, c, i))
            add_demand(b, c->commodity, i, known);
    builder_balance(b, c->commodity, -1);
}

void add_cargo(builder *b)
{
    const dataset *data = b->p->data;
    const int *flow_of = b->f->within->flow_of;
    b->supply_row = NEW(int, data->supply_count);
    for (int i = 0; i < b->usable.flow_count; i++)
        add_flow(b, &b->usable.cargo[i]);
    for (int i = 0; flow_of && i < data->demand_count; i++)
        if (flow_of[i] == AT_REST)
            add_demand(b, data->demands[i].commodity, i, 0);
    free(b->supply_row);
}
