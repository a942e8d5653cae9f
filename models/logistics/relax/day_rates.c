#include "logistics/relax/day_rates.h"

#include <math.h>
#include <stdlib.h>

#include "logistics/problem/usage.h"

#define BREACH 1e-4     /* of a vehicle */
enum { LAST_DAYS = 3 }; /* that are not folded: more prove little more, and slow Clp */

void day_rates_add_columns(path_lp *m)
{
    for (int i = 0; i < hire_day_count(m->p); i++)
        path_lp_add_column(m, (path_column){.kind = COLUMN_DAY, .at = i, .cost = hire_day_at(m->p, i).rate}, INFINITY);
}

int day_rates_fold_end(const problem *p, int vehicle)
{
    int last = p->data->day_span_count - 1 - LAST_DAYS;
    return p->data->vehicles[vehicle].hired || last < 0 ? p->data->periods : p->data->days[last].last + 1;
}

static bool is_folded(const problem *p, hire_day day, int vehicle)
{
    return day.vehicle == vehicle && day.ids.last % p->points < day_rates_fold_end(p, vehicle);
}

static double days_paid(const path_lp *m, int vehicle)
{
    double money = 0;
    for (const path_column *c = m->columns; c < m->columns + m->column_count; c++)
        money += c->kind == COLUMN_DAY && is_folded(m->p, hire_day_at(m->p, c->at), vehicle) ? c->cost * c->value : 0;
    return money / m->p->data->vehicles[vehicle].cost_per_day;
}

static void add_folded_row(path_lp *m, int vehicle, days_row days)
{
    const problem *p = m->p;
    int end = day_rates_fold_end(p, vehicle);
    path_lp_row(m, ROW_LAZY, -days.fixed, 0);
    for (int i = 0; i < p->lane_count; i++)
        for (int from = 0, to = (int)fmax(0, end - p->lanes[i].periods); to < end; from = ++to)
            path_lp_term(m, i, OF_TRIPS, from, to, folded_day_price(m->folded[vehicle], i, to));
    for (int i = 0; i < hire_day_count(p); i++)
        if (is_folded(p, hire_day_at(p, i), vehicle))
            path_lp_term(m, day_channel(p, i), OF_TRIPS, 0, 0,
                         -hire_day_at(p, i).rate / p->data->vehicles[vehicle].cost_per_day);
}

int rows_of_vehicle_days(path_lp *m, meter *limit)
{
    const problem *p = m->p;
    int added = 0;
    for (int s = 0; s < p->hire.series_count; s++) {
        int v = p->hire.series[s].place;
        m->folded[v] = m->folded[v] ? m->folded[v] : folded_day_create(p, v, day_rates_fold_end(p, v));
        days_row days;
        if (folded_day_solve(m->folded[v], &m->point, limit, &days) && days_row_exceeds(days, days_paid(m, v))) {
            add_folded_row(m, v, days);
            added++;
        }
    }
    return added;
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
        if (m->coarse && is_folded(p, day, day.vehicle))
            continue;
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
            total -= c->terms[j].coefficient * m->rows[c->terms[j].row].trial;
        for (int j = 0; total > most && j < c->count; j++)
            m->rows[c->terms[j].row].trial *= most / total;
    }
}
