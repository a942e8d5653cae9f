/* Trip columns, the room that they give, the fleets and the caps on trips. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"

/* The most that the free cargo could put on a departure. */
typedef struct {
    double weight, volume, exposure;
} offer;

static offer *offers_by_open_departure(const builder *b)
{
    const problem *p = b->p;
    offer *offers = NEW(offer, b->usable.rank[p->departure_count]);
    for (int k = 0; k < p->data->commodity_count; k++)
        for (int i = 0; b->usable.cargo[k].first && i < p->lane_count; i++) {
            arc_range r = arcs_on_lane(&b->usable, k, i);
            double weight = r.from < r.until ? arcs_most_weight(&b->usable, k, &p->lanes[i]) : 0;
            for (int j = r.from; j < r.until; j++) {
                offers[j].weight += weight;
                offers[j].volume += weight * p->data->commodities[k].volume_per_weight;
                offers[j].exposure += weight * p->reach[k].risk_weight;
            }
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

static void add_departure(builder *b, int d, offer cargo)
{
    const scope *s = b->f->within;
    const lane *l = departure_lane(b->p, d);
    departure_model *made = &b->departures[d];
    double most = fmin(s->most[d], b->p->fleet_size[l->vehicle]);
    double enough = trips_needed(l, s->load[d] + cargo.weight, s->volume[d] + cargo.volume);
    if (b->p->data->vehicles[l->vehicle].hired) /* whole items fill at least half of a vehicle */
        most = fmin(most, fmax(s->least[d], b->p->has_items ? 2 * enough : enough));
    if (most == 0 && s->least[d] == 0)
        return;
    made->trips = builder_column(b, COLUMN_TRIPS, d, fmax(most, s->least[d]), l->trip_cost);
    sparse_column *trips = &b->f->model.columns[made->trips];
    trips->lower = s->least[d];
    trips->integer = trips->lower < trips->upper;
    builder_name_departure(b, &trips->name, "trips", NULL, d);
    if (most < s->least[d]) /* a pin that cannot be kept */
        sparse_add_entry(&b->f->model, sparse_add_row(&b->f->model, -INFINITY, most), made->trips, 1);
    made->weight = add_room(b, d, "weight", l->capacity, s->load[d], cargo.weight);
    if (isfinite(l->volume))
        made->volume = add_room(b, d, "volume", l->volume, s->volume[d], cargo.volume);
    if (l->track >= 0 && s->least[d] == 0 && b->feature_limit < cargo.exposure)
        made->exposure = add_room(b, d, "exposure", b->feature_limit, 0, cargo.exposure);
}

static void add_fleet(builder *b, int vehicle)
{
    const problem *p = b->p;
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        if (e->vehicle == vehicle)
            builder_event(b, (flow_event){e->node, e->period, e->count < 0, -1, abs(e->count)});
    }
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        for (int t = 0; l->vehicle == vehicle && t < p->points; t++) {
            int column = b->departures[i * p->points + t].trips;
            if (column < 0)
                continue;
            builder_event(b, (flow_event){l->tail, t, true, column, 0});
            builder_event(b, (flow_event){l->head, t + l->periods, false, column, 0});
        }
    }
    builder_balance(b, -1, vehicle);
}

/* The lanes first … until − 1 are those of one link and direction. */
static void cap_trips(builder *b, int first, int until)
{
    const problem *p = b->p;
    const connection *link = &p->data->links[p->lanes[first].link];
    sparse_model *m = &b->f->model;
    for (int t = 0; isfinite(link->max_trips) && t < p->points; t++)
        for (int i = first, row = -1; i < until; i++) {
            int column = b->departures[i * p->points + t].trips;
            if (column < 0)
                continue;
            if (row < 0) {
                row = sparse_add_row(m, -INFINITY, floor(link->max_trips));
                builder_name(b, &m->rows[row].name, "max_trips(%s,%s,%d)", link->id,
                             p->data->nodes[p->lanes[i].tail].id, t);
            }
            sparse_add_entry(m, row, column, 1);
        }
}

void add_trips(builder *b)
{
    const problem *p = b->p;
    const scope *s = b->f->within;
    const int *rank = b->usable.rank;
    offer *offers = offers_by_open_departure(b);
    b->departures = NEW(departure_model, p->departure_count);
    for (int d = 0; d < p->departure_count; d++) {
        b->departures[d] = (departure_model){-1, -1, -1, -1};
        if (s->most[d] > 0 || s->least[d] > 0)
            add_departure(b, d, rank[d] < rank[d + 1] ? offers[rank[d]] : (offer){0});
    }
    free(offers);
    for (int v = 0; v < p->data->vehicle_count; v++)
        if (!p->data->vehicles[v].hired)
            add_fleet(b, v);
    for (int first = 0, until = 1; until <= p->lane_count; until++)
        if (until == p->lane_count || p->lanes[until].way != p->lanes[first].way) {
            cap_trips(b, first, until);
            first = until;
        }
}
