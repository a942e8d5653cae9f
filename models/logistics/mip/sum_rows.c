/* The rows of the problem's limits and features. Each starts as  free cargo or trips <= bound - what is held. */
#include <math.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"
#include "logistics/problem/rules.h"
#include "logistics/problem/usage.h"

row_family rows_create(const builder *b, const sums *table)
{
    return (row_family){table, NEW(int, table->size), usage_of(b->p, table, &b->f->within->held)};
}

static void name_limit(const builder *b, char **name, int id)
{
    const dataset *data = b->p->data;
    const series *s = sum_series(&b->p->limits, id);
    int period = id % b->p->points;
    if (s->rule->place == AT_LANE)
        builder_name(b, name, "%s(%s,%s,%d)", s->rule->name, data->links[b->p->lanes[s->place].link].id,
                     data->nodes[b->p->lanes[s->place].tail].id, period);
    else
        builder_name(b, name, "%s(%s,%d)", s->rule->name,
                     s->rule->place == AT_NODE ? data->nodes[s->place].id : data->vehicles[s->place].id, period);
}

int rows_find(builder *b, row_family *rows, int id)
{
    sparse_model *m = &b->f->model;
    if (rows->row[id] == 0 && rows == &b->features) {
        rows->row[id] = 1 + sparse_add_row(m, -INFINITY, fmin(b->feature_limit, b->threshold) - rows->held[id]);
        if (b->excess) {
            b->excess[id] = builder_column(b, COLUMN_EXCESS, id, b->feature_limit - b->threshold, 0);
            sparse_add_entry(m, rows->row[id] - 1, b->excess[id], -1);
        }
    } else if (rows->row[id] == 0) {
        rows->row[id] = 1 + sparse_add_row(m, -INFINITY, fmax(0, sum_bound(rows->table, id) - rows->held[id]));
        name_limit(b, &m->rows[rows->row[id] - 1].name, id);
    }
    return rows->row[id] - 1;
}

void rows_allow_excess(builder *b, int row, int departure)
{
    const sums *table = &b->p->features;
    int channel = departure / b->p->points;
    for (const tap *t = taps_begin(table, channel); b->excess && t < taps_end(table, channel); t++) {
        interval ids = tap_feeds(table, t, departure_period(b->p, departure));
        for (int id = ids.first; id <= ids.last; id++) {
            rows_find(b, &b->features, id);
            sparse_add_entry(&b->f->model, row, b->excess[id], -1);
        }
    }
}

static void enter(builder *b, row_family *rows, int column, int commodity_index, int channel, int period)
{
    const sums *table = rows->table;
    if (!rows->held || (channel >= b->p->lane_count && period < table->stock_from))
        return;
    for (const tap *t = taps_begin(table, channel); t < taps_end(table, channel); t++) {
        int what = tap_counts(table, t);
        if ((what == OF_TRIPS) != (commodity_index < 0))
            continue;
        double amount = what == OF_TRIPS ? 1 : b->f->roles[column].unit * b->p->uses[commodity_index].of[what];
        interval ids = tap_feeds(table, t, period);
        for (int id = ids.first; amount != 0 && id <= ids.last; id++)
            sparse_add_entry(&b->f->model, rows_find(b, rows, id), column, t->coefficient * amount);
    }
}

void builder_pass(builder *b, int column, int commodity_index, int channel, int period)
{
    enter(b, &b->limits, column, commodity_index, channel, period);
    enter(b, &b->features, column, commodity_index, channel, period);
}
