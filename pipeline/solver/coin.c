#include "solver/coin.h"

#include <stdlib.h>

#include "base/memory.h"

coin_vectors coin_vectors_of(const sparse_model *m)
{
    int n = m->column_count;
    coin_vectors v = {NEW(double, n), NEW(double, n), NEW(double, n), NEW(double, m->row_count),
                      NEW(double, m->row_count)};
    for (int j = 0; j < n; j++) {
        v.column_lower[j] = coin_bound(m->columns[j].lower);
        v.column_upper[j] = coin_bound(m->columns[j].upper);
        v.cost[j] = m->columns[j].cost;
    }
    for (int i = 0; i < m->row_count; i++) {
        v.row_lower[i] = coin_bound(m->rows[i].lower);
        v.row_upper[i] = coin_bound(m->rows[i].upper);
    }
    return v;
}

void coin_vectors_free(coin_vectors *v)
{
    free(v->column_lower);
    free(v->column_upper);
    free(v->cost);
    free(v->row_lower);
    free(v->row_upper);
}

bool coin_may_be_unbounded(const sparse_model *m)
{
    for (int j = 0; j < m->column_count; j++) {
        const sparse_column *c = &m->columns[j];
        if (c->cost != 0 && fabs(coin_bound(c->cost < 0 ? c->upper : c->lower)) == DBL_MAX)
            return true;
    }
    return false;
}
