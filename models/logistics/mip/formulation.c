#include "logistics/mip/formulation.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/mip/builder.h"

int builder_column(builder *b, column_kind kind, int index, double upper, double price)
{
    formulation *f = b->f;
    int column = sparse_add_column(&f->model, 0, upper, price, false);
    RESERVE(f->roles, f->role_room, column + 1);
    f->roles[column] = (column_role){kind, index, .tail = -1, .head = -1, .unit = 1, .price = price};
    return column;
}

void builder_name(const builder *b, char **name, const char *format, ...)
{
    if (!(b->flags & FORMULATE_NAMES))
        return;
    va_list arguments;
    va_start(arguments, format);
    *name = text_vformat(format, arguments);
    va_end(arguments);
}

void builder_name_departure(const builder *b, char **name, const char *what, const char *whose, int departure)
{
    if (!(b->flags & FORMULATE_NAMES))
        return;
    const dataset *data = b->p->data;
    const lane *l = departure_lane(b->p, departure);
    builder_name(b, name, "%s(%s%s%s,%s,%s,%d)", what, whose ? whose : "", whose ? "," : "", data->links[l->link].id,
                 data->nodes[l->tail].id, data->vehicles[l->vehicle].id, departure_period(b->p, departure));
}

static void cap_cost(formulation *f, double cap)
{
    int row = sparse_add_row(&f->model, -INFINITY, cap - f->held_price);
    for (int j = 0; j < f->model.column_count; j++)
        sparse_add_entry(&f->model, row, j, f->roles[j].price);
}

/* The same without the late penalty, which is the price of a delivery. */
static void cap_cash(formulation *f, double cap)
{
    const routing *held = &f->within->held;
    double paid = f->held_price;
    for (const parcel *item = held->parcels; item < held->parcels + held->parcel_count; item++)
        paid -= item->weight * late_cost(f->within->p, item->demand, item->delivered_at);
    int row = sparse_add_row(&f->model, -INFINITY, cap - paid);
    for (int j = 0; j < f->model.column_count; j++)
        if (f->roles[j].kind != COLUMN_DELIVERY)
            sparse_add_entry(&f->model, row, j, f->roles[j].price);
}

static void builder_free(builder *b)
{
    FREE_ALL(b->departures, b->limits.row, b->limits.held, b->features.row, b->features.held, b->excess, b->events);
    arcs_free(&b->usable);
}

formulation formulate(scope *s, const mip_goal *g, int flags)
{
    formulation f = {.within = s, .phi_l = -1};
    builder b = {&f, s->p, g, arcs_create(s, goal_weighs_risk(g)), .flags = flags};
    for (int i = 0; i < s->held.parcel_count; i++) {
        const parcel *item = &s->held.parcels[i];
        f.held_price += item->weight * parcel_unit_cost(s->p, item, s->held.legs + item->first_leg);
    }
    f.model.constant = f.held_price;
    b.limits = rows_create(&b, &s->p->limits);
    risk_begin(&b);
    add_trips(&b);
    add_day_rates(&b);
    add_cargo(&b);
    risk_finish(&b);
    if (isfinite(g->aim.cost_cap))
        cap_cost(&f, g->aim.cost_cap);
    if (isfinite(g->aim.cost_cap) && s->p->guard.late_penalty > 0)
        cap_cash(&f, g->aim.cost_cap - s->p->guard.late_penalty);
    builder_free(&b);
    return f;
}

void formulation_free(formulation *f)
{
    sparse_free(&f->model);
    free(f->roles);
    free(f->links);
}

void formulation_aim(formulation *f, double cost_weight, double risk_weight)
{
    f->model.constant = cost_weight * f->held_price;
    for (int j = 0; j < f->model.column_count; j++)
        f->model.columns[j].cost =
            j == f->phi_l || f->roles[j].kind == COLUMN_EXCESS ? risk_weight : cost_weight * f->roles[j].price;
}

bool formulation_is_whole(const formulation *f, const double *x)
{
    for (int j = 0; j < f->model.column_count; j++)
        if (f->roles[j].whole && fabs(x[j] - round(x[j])) > NEARLY_WHOLE)
            return false;
    return true;
}

void formulation_link(formulation *f, linking_row link)
{
    int row = sparse_add_row(&f->model, -INFINITY, 0);
    sparse_add_entry(&f->model, row, link.load, 1);
    sparse_add_entry(&f->model, row, link.trips, -link.most);
    if (f->model.columns[link.load].name)
        f->model.rows[row].name = text_format("needs_trip_%s", f->model.columns[link.load].name);
}

void formulation_link_all(formulation *f)
{
    for (int i = 0; i < f->link_count; i++)
        formulation_link(f, f->links[i]);
    f->link_count = 0;
}
