/* Storage and handling limits. */
#include <math.h>

#include "base/memory.h"
#include "logistics/mip/builder.h"
#include "logistics/mip/usage.h"

void sites_begin(builder *b)
{
    const problem *p = b->p;
    const routing *held = &b->f->within->held;
    if (p->has_storage)
        b->storage = (row_family){NEW(int, p->nodes * p->points), usage_of_storage(p, held)};
    if (p->has_handling)
        b->handling = (row_family){NEW(int, p->nodes * p->points), usage_of_handling(p, held)};
}

static void add_use(builder *b, row_family *rows, int column, int node, int period)
{
    const site *place = &b->p->data->nodes[node];
    bool stores = rows == &b->storage;
    double limit = stores ? place->storage : site_handling(place, period);
    if (!isfinite(limit))
        return;
    sparse_model *m = &b->f->model;
    int at = node * b->p->points + period;
    if (rows->row[at] == 0) {
        int row = sparse_add_row(m, -INFINITY, fmax(0, limit - rows->held[at]));
        builder_name(b, &m->rows[row].name, "%s(%s,%d)", stores ? "storage" : "handling", place->id, period);
        rows->row[at] = row + 1;
    }
    sparse_add_entry(m, rows->row[at] - 1, column, b->f->roles[column].unit);
}

void sites_add_load(builder *b, int column, int departure)
{
    const lane *l = departure_lane(b->p, departure);
    int period = departure_period(b->p, departure);
    add_use(b, &b->handling, column, l->tail, period);
    add_use(b, &b->handling, column, l->head, period + l->periods);
}

void sites_add_stock(builder *b, int column, parcel_wait wait)
{
    for (int t = wait.from; b->p->has_storage && t < wait.until; t++)
        add_use(b, &b->storage, column, wait.node, t);
}
