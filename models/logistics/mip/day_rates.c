/* A column for the vehicles of a type that are away in each period, and one for the most of each day, which is paid.
 * Hired vehicles are a flow on each day instead, and the day pays for those that enter it. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/mip/builder.h"
#include "logistics/problem/hire.h"

/* Each row says by how much a period differs from the one before, so that a trip has two entries at most. */
static void count_away(builder *b, int series_index, int *columns)
{
    const problem *p = b->p;
    const sums *table = &p->hire;
    sparse_model *m = &b->f->model;
    const char *type = p->data->vehicles[table->series[series_index].place].id;
    int first_id = series_index * p->points, first_row = m->row_count, periods = p->points - 1;
    for (int t = 0, id = first_id; t < periods; t++, id++) {
        double change = hire_already(p, id) - (t > 0 ? hire_already(p, id - 1) : 0);
        int row = sparse_add_row(m, change, change);
        columns[id] = builder_column(b, COLUMN_OTHER, -1, INFINITY, 0);
        m->columns[columns[id]].lower = -INFINITY;
        builder_name(b, &m->columns[columns[id]].name, "away(%s,%d)", type, t);
        builder_name(b, &m->rows[row].name, "count_away(%s,%d)", type, t);
        sparse_add_entry(m, row, columns[id], 1);
        if (t > 0)
            sparse_add_entry(m, row, columns[id - 1], -1);
    }
    const int *first_tap = &table->first_in_series[series_index];
    for (const tap *on = table->series_taps + first_tap[0]; on < table->series_taps + first_tap[1]; on++)
        for (int t = 0; t < p->points; t++) {
            int trips = b->departures[on->channel * p->points + t].trips;
            interval ids = tap_feeds(table, on, t);
            if (trips < 0 || ids.first > ids.last)
                continue;
            sparse_add_entry(m, first_row + ids.first - first_id, trips, -on->coefficient);
            if (ids.last + 1 - first_id < periods)
                sparse_add_entry(m, first_row + ids.last + 1 - first_id, trips, on->coefficient);
        }
}

static void pay_for_peak(builder *b, hire_day day, int number, int paid, const int *away)
{
    sparse_model *m = &b->f->model;
    for (int id = day.ids.first; id <= day.ids.last; id++) {
        int row = sparse_add_row(m, -INFINITY, 0);
        builder_name(b, &m->rows[row].name, "day_rate(%s,day%d,%d)", b->p->data->vehicles[day.vehicle].id, number,
                     id % b->p->points);
        sparse_add_entry(m, row, away[id], 1);
        sparse_add_entry(m, row, paid, -1);
    }
}

/* `column` holds its count, unless that is -1. Each day that it overlaps is a layer. */
static void add_hired_trip(builder *b, past_trip trip, int column)
{
    int first, last;
    time_spans(b->p->data, trip.leaves, trip.arrives, &first, &last);
    for (int day = first; day <= last; day++) {
        builder_event(b, (flow_event){trip.tail, trip.leaves, true, column, trip.count, 1 + day});
        if (trip.arrives <= b->p->data->days[day].last)
            builder_event(b, (flow_event){trip.head, trip.arrives, false, column, trip.count, 1 + day});
    }
}

static void pay_for_hired(builder *b, int vehicle, const int *paid)
{
    const problem *p = b->p;
    const vehicle_type *type = &p->data->vehicles[vehicle];
    sparse_model *m = &b->f->model;
    for (int i = 0; i < type->past_count; i++)
        if (type->past[i].count > 0)
            add_hired_trip(b, type->past[i], -1);
    for (int d = 0; d < p->departure_count; d++) {
        const lane *l = departure_lane(p, d);
        int t = departure_period(p, d);
        if (l->vehicle == vehicle && b->departures[d].trips >= 0)
            add_hired_trip(b, (past_trip){l->tail, l->head, t, .arrives = t + l->periods}, b->departures[d].trips);
    }
    int first_row = m->row_count;
    for (int day = 0; day < p->data->day_span_count; day++) {
        int row = sparse_add_row(m, -INFINITY, 0);
        builder_name(b, &m->rows[row].name, "day_rate(%s,day%d)", type->id, day + 1);
        sparse_add_entry(m, row, paid[day], -1);
    }
    builder_sort_events(b);
    for (int i = 0, count = b->event_count; i < count; i++) {
        flow_event e = b->events[i];
        if (i > 0 && b->events[i - 1].node == e.node && b->events[i - 1].layer == e.layer)
            continue;
        int starts = builder_column(b, COLUMN_OTHER, -1, INFINITY, 0);
        builder_name(b, &m->columns[starts].name, "hire(%s,%s,day%d)", type->id, p->data->nodes[e.node].id, e.layer);
        sparse_add_entry(m, first_row + e.layer - 1, starts, 1);
        builder_event(b, (flow_event){e.node, e.period, false, starts, .layer = e.layer});
    }
    builder_balance(b, -1, vehicle);
}

void add_day_rates(builder *b)
{
    const problem *p = b->p;
    int days = p->data->day_span_count, *away = NEW(int, p->hire.size), *paid = NEW(int, days);
    for (int s = 0; s < p->hire.series_count; s++) {
        const vehicle_type *type = &p->data->vehicles[p->hire.series[s].place];
        if (!type->hired)
            count_away(b, s, away);
        for (int i = 0; i < days; i++) {
            hire_day day = hire_day_at(p, s * days + i);
            paid[i] = builder_column(b, COLUMN_OTHER, -1, INFINITY, day.rate);
            builder_name(b, &b->f->model.columns[paid[i]].name, "paid(%s,day%d)", type->id, i + 1);
            if (!type->hired)
                pay_for_peak(b, day, i + 1, paid[i], away);
        }
        if (type->hired)
            pay_for_hired(b, p->hire.series[s].place, paid);
    }
    FREE_ALL(away, paid);
}
