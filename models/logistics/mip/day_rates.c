/* A column for the vehicles of a type that are away in each period, and one for the most of each day, which is paid. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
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

void add_day_rates(builder *b)
{
    const problem *p = b->p;
    sparse_model *m = &b->f->model;
    int *away = NEW(int, p->hire.size);
    for (int s = 0; s < p->hire.series_count; s++)
        count_away(b, s, away);
    for (int i = 0; i < hire_day_count(p); i++) {
        hire_day day = hire_day_at(p, i);
        const char *type = p->data->vehicles[day.vehicle].id;
        int paid = builder_column(b, COLUMN_OTHER, -1, INFINITY, day.rate), number = i % p->data->day_span_count + 1;
        builder_name(b, &m->columns[paid].name, "paid(%s,day%d)", type, number);
        for (int id = day.ids.first; id <= day.ids.last; id++) {
            int row = sparse_add_row(m, -INFINITY, 0);
            builder_name(b, &m->rows[row].name, "day_rate(%s,day%d,%d)", type, number, id % p->points);
            sparse_add_entry(m, row, away[id], 1);
            sparse_add_entry(m, row, paid, -1);
        }
    }
    free(away);
}
