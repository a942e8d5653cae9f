#include "logistics/relax/day_rates.h"

#include <math.h>
#include <stdlib.h>

#include "logistics/problem/usage.h"

#define BREACH 1e-4 /* of a vehicle */

void day_rates_add_columns(path_lp *m)
{
    for (int i = 0; i < hire_day_count(m->p); i++)
        path_lp_add_column(m, (path_column){.kind = COLUMN_DAY, .at = i, .cost = hire_day_at(m->p, i).rate}, INFINITY);
}

int rows_of_day_rates(path_lp *m)
{
    const problem *p = m->p;
    if (hire_day_count(p) == 0)
        return 0;
    double *away = usage_of(p, &p->hire, &m->point);
    int added = 0;
    for (int i = 0; i < m->column_count; i++) {
        if (m->columns[i].kind != COLUMN_DAY)
            continue;
        hire_day day = hire_day_at(p, m->columns[i].at);
        double peak = hire_peak(p, day, away);
        if (peak <= m->columns[i].value + BREACH)
            continue;
        int id = day.ids.first;
        while (id < day.ids.last && away[id] + hire_already(p, id) < peak)
            id++;
        path_lp_row(m, ROW_LAZY, -hire_already(p, id), 0);
        path_lp_sum(m, &p->hire, id, 1);
        path_lp_term(m, day_channel(p, m->columns[i].at), OF_TRIPS, 0, 0, -1);
        added++;
    }
    free(away);
    return added;
}

void day_rates_limit_prices(path_lp *m, double cost_price)
{
    for (int i = 0; i < hire_day_count(m->p); i++) {
        const channel *c = &m->channels[day_channel(m->p, i)];
        double total = 0, most = cost_price * hire_day_at(m->p, i).rate;
        for (int j = 0; j < c->count; j++)
            total += m->rows[c->terms[j].row].trial;
        for (int j = 0; total > most && j < c->count; j++)
            m->rows[c->terms[j].row].trial *= most / total;
    }
}
