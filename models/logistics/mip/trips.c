/* Trip columns, the room that they give, and the fleets. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"

/* The most that the free cargo could put on each. */
static cargo_use *offers_by_open_departure(const builder *b)
{
    const problem *p = b->p;
    cargo_use *offers = NEW(cargo_use, b->usable.rank[p->departure_count]);
    for (const cargo_span *c = b->usable.cargo; c < b->usable.cargo + b->usable.flow_count; c++)
        for (int i = 0; c->first && i < p->lane_count; i++) {
            arc_range r = arcs_on_lane(&b->usable, c, i);
            double weight = r.from < r.until ? arcs_most_weight(&b->usable, c, &p->lanes[i]) : 0;
            for (int j = r.from; j < r.until; j++)
                for (int what = 0; what <= OF_RISK; what++)
                    offers[j].of[what] += weight * p->uses[c->commodity].of[what];
        }
    return offers;
}

/* The row  held + free cargo <= each x trips,  or -1 if it cannot bind. */
static int add_room(builder *b, int d, const char *name, double each, double held, double offered)
{
    sparse_model *m = &b->f->model;
    int least = b->f->within->least[d];
    if (offered <= 0 || (least > 0 && held + offered <= each * least))
        return -1;
    each = fmin(each, held + offered);
    int row = sparse_add_row(m, -INFINITY, -fmin(held, each * least));
    sparse_add_entry(m, row, b->departures[d].trips, -each);
    builder_name_departure(b, &m->rows[row].name, name, NULL, d);
    return row;
}

static void add_departure(builder *b, int d, cargo_use offered)
{
    const scope *s = b->f->within;
    const lane *l = departure_lane(b->p, d);
    departure_model *made = &b->departures[d];
    double most = fmin(s->most[d], b->p->fleet_size[l->vehicle]);
    double enough = 0;
    for (int j = 0; j < b->p->dimension_count; j++) {
        double all = s->aboard.on_board[j][d] + offered.of[j];
        enough = all > 0 ? fmax(fmax(1, enough), ceil((all - LOAD_SLACK) / l->room[j])) : enough;
    }
    /* whole items fill at least half of a vehicle */
    made->useful = (int)fmax(s->least[d], fmin(MANY_TRIPS, b->p->has_items ? 2 * enough : enough));
    const vehicle_type *type = &b->p->data->vehicles[l->vehicle];
    if (type->hired && !is_hired_by_day(type))
        most = fmin(most, made->useful);
    if (most == 0 && s->least[d] == 0)
        return;
    made->trips = builder_column(b, COLUMN_TRIPS, d, fmax(most, s->least[d]), l->trip_cost);
    sparse_column *trips = &b->f->model.columns[made->trips];
    trips->lower = s->least[d];
    b->f->roles[made->trips].whole = trips->lower < trips->upper;
    trips->integer = trips->lower < trips->upper && (offered.of[OF_WEIGHT] > 0 || !(b->flags & FORMULATE_LENIENTLY));
    builder_name_departure(b, &trips->name, "trips", NULL, d);
    if (most < s->least[d]) /* a pin that cannot be kept */
        sparse_add_entry(&b->f->model, sparse_add_row(&b->f->model, -INFINITY, most), made->trips, 1);
    for (int j = 0; j < b->p->dimension_count; j++)
        if (isfinite(l->room[j]))
            made->room[j] =
                add_room(b, d, b->p->dimension_names[j], l->room[j], s->aboard.on_board[j][d], offered.of[j]);
    double each = fmin(b->feature_limit, b->threshold);
    if (b->p->exposes_every_trip && s->least[d] == 0 && each < offered.of[OF_RISK]) {
        made->room[OF_RISK] = add_room(b, d, "exposure", each, 0, offered.of[OF_RISK]);
        rows_allow_excess(b, made->room[OF_RISK], d);
    }
}

/* A column for all trips of a lane, which takes over their cost. A fraction of a trip that is barred from one point
 * only moves to the next, so a branch on this sum settles far more. */
static void add_total(builder *b, int lane_index)
{
    sparse_model *m = &b->f->model;
    const departure_model *first = &b->departures[lane_index * b->p->points], *end = first + b->p->points;
    int choices = 0;
    for (const departure_model *d = first; d < end; d++)
        choices += d->trips >= 0 && m->columns[d->trips].integer;
    if (choices < 2)
        return;
    int total = builder_column(b, COLUMN_TOTAL, lane_index, 0, b->p->lanes[lane_index].trip_cost);
    int row = sparse_add_row(m, 0, 0);
    m->columns[total].integer = true;
    sparse_add_entry(m, row, total, -1);
    for (const departure_model *d = first; d < end; d++)
        if (d->trips >= 0 && m->columns[d->trips].integer) {
            sparse_add_entry(m, row, d->trips, 1);
            m->columns[total].upper += m->columns[d->trips].upper;
            m->columns[d->trips].cost = b->f->roles[d->trips].price = 0;
        }
}

static void add_fleet(builder *b, int vehicle)
{
    const problem *p = b->p;
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        if (e->vehicle == vehicle)
            builder_event(b, (flow_event){e->node, e->period, e->count < 0, -1, .amount = abs(e->count)});
    }
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        for (int t = 0; l->vehicle == vehicle && t < p->points; t++) {
            int column = b->departures[i * p->points + t].trips;
            if (column < 0)
                continue;
            builder_event(b, (flow_event){l->tail, t, true, .column = column});
            builder_event(b, (flow_event){l->head, t + l->periods, false, .column = column});
        }
    }
    builder_balance(b, -1, vehicle);
}

static void add_vehicles(builder *b, int vehicle)
{
    const vehicle_type *type = &b->p->data->vehicles[vehicle];
    bool is_limited = has_daily_limit(type) && (!type->hired || is_hired_by_day(type));
    if ((is_limited && (b->flags & FORMULATE_SHIFTS) && add_shifts(b, vehicle)) || type->hired)
        return;
    add_fleet(b, vehicle);
    if (is_limited && (b->flags & FORMULATE_SHIFTS))
        add_fleet_hours(b, vehicle);
}

void add_trips(builder *b)
{
    const problem *p = b->p;
    const scope *s = b->f->within;
    const int *rank = b->usable.rank;
    cargo_use *offers = offers_by_open_departure(b);
    b->departures = NEW(departure_model, p->departure_count);
    for (int d = 0; d < p->departure_count; d++) {
        memset(&b->departures[d], -1, sizeof(departure_model));
        if (s->most[d] > 0 || s->least[d] > 0)
            add_departure(b, d, rank[d] < rank[d + 1] ? offers[rank[d]] : (cargo_use){0});
    }
    free(offers);
    for (int i = 0; (b->flags & FORMULATE_TOTALS) && i < p->lane_count; i++)
        add_total(b, i);
    for (int v = 0; v < p->data->vehicle_count; v++)
        add_vehicles(b, v);
    for (int d = 0; p->limits.on_trips && d < p->departure_count; d++)
        if (b->departures[d].trips >= 0)
            builder_pass(b, b->departures[d].trips, -1, d / p->points, d % p->points);
}
