/* Relax and fix, on the paths and departures of a relaxation's point and those that connect with them.
 *
 * The trips are taken in windows: the dearest first, since the others must fit in with them, and then by time. Cbc
 * makes one window whole while later trips stay fractional, and that window is then fixed. Vehicles form a network
 * flow and cargo may go missing at a price, so whole trips in one window leave whole ones for the next. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"
#include "logistics/mip/part.h"
#include "solver/lp.h"

#define TIER_RATIO 5    /* between the costs of trips in one tier and the next */
#define WINDOW_TRIPS 40 /* fractional ones */
#define WINDOW_NODES 200
#define FRACTIONAL 1e-6
#define ROUND_UP_FROM 0.2
#define CBC_SHARE 0.3 /* of the meter: the most for Cbc. After that Clp rounds what is left. */
enum { MOST_TIERS = 3 };

typedef struct {
    int column, tier, period;
} trip_column;

typedef struct {
    formulation *f;
    lp *relaxed;
    trip_column *trips; /* in the order in which they are fixed */
    int count, fixed;
} fixer;

static int by_tier_and_time(const void *left, const void *right)
{
    const trip_column *a = left, *b = right;
    if (a->tier != b->tier)
        return a->tier - b->tier;
    return a->period != b->period ? a->period - b->period : a->column - b->column;
}

/* A vehicle type's tier follows from what its trips cost at the point, so that its whole fleet is fixed by time. */
static int *tiers_of_types(const problem *p, const routing *point)
{
    int types = p->data->vehicle_count, *tiers = NEW(int, types);
    double *cost = NEW(double, types), *trips = NEW(double, types), dearest = 0;
    for (const routed_trip *trip = point->trips; trip < point->trips + point->trip_count; trip++) {
        const lane *l = departure_lane(p, trip->departure);
        cost[l->vehicle] += trip->count * l->trip_cost;
        trips[l->vehicle] += trip->count;
    }
    for (int v = 0; v < types; v++)
        dearest = fmax(dearest, cost[v] = trips[v] > 0 ? cost[v] / trips[v] : 0);
    for (int v = 0; v < types; v++)
        while (tiers[v] + 1 < MOST_TIERS && cost[v] * pow(TIER_RATIO, tiers[v] + 1) < dearest)
            tiers[v]++;
    free(cost);
    free(trips);
    return tiers;
}

static void order_trips(fixer *w, const routing *point)
{
    const problem *p = w->f->within->p;
    int *tiers = tiers_of_types(p, point);
    w->trips = NEW(trip_column, w->f->model.column_count);
    for (int j = 0; j < w->f->model.column_count; j++) {
        const column_role *role = &w->f->roles[j];
        if (role->kind != COLUMN_TRIPS)
            continue;
        w->f->model.columns[j].integer = false;
        w->trips[w->count++] =
            (trip_column){j, tiers[departure_lane(p, role->index)->vehicle], departure_period(p, role->index)};
    }
    qsort(w->trips, (size_t)w->count, sizeof *w->trips, by_tier_and_time);
    free(tiers);
}

static bool is_fractional(double value)
{
    return fabs(value - round(value)) > FRACTIONAL;
}

/* Where the next window ends. */
static int end_of_window(const fixer *w, int fractional)
{
    int end = w->fixed;
    for (; end < w->count && fractional > 0 && w->trips[end].tier == w->trips[w->fixed].tier; end++)
        fractional -= is_fractional(lp_values(w->relaxed)[w->trips[end].column]);
    return end;
}

static void fix(fixer *w, int column, double count)
{
    w->f->model.columns[column].lower = w->f->model.columns[column].upper = count;
    lp_set_column_bounds(w->relaxed, column, count, count);
}

/* Returns whether Cbc found whole trips for the window. */
static bool fix_by_cbc(fixer *w, int end, meter *limit)
{
    sparse_model *m = &w->f->model;
    for (int i = w->fixed; i < end; i++)
        m->columns[w->trips[i].column].integer = true;
    milp_result result = milp_solve(m, &(milp_settings){.nodes = WINDOW_NODES, .gap = 1e-4, .plain = true}, limit);
    for (int i = w->fixed; i < end; i++) {
        m->columns[w->trips[i].column].integer = false;
        if (result.values)
            fix(w, w->trips[i].column, result.values[w->trips[i].column]);
    }
    w->fixed = result.values ? end : w->fixed;
    free(result.values);
    return w->fixed == end;
}

/* Rounds the window's trips one by one: up where the fleets and limits allow. */
static bool fix_by_rounding(fixer *w, int end, meter *limit)
{
    double *x = COPY(lp_values(w->relaxed), w->f->model.column_count);
    bool ok = true;
    for (; ok && w->fixed < end; w->fixed++) {
        int column = w->trips[w->fixed].column;
        double value = x[column], count = floor(value + 1 - ROUND_UP_FROM);
        fix(w, column, is_fractional(value) ? count : round(value));
        if (!is_fractional(value))
            continue;
        lp_status status = lp_solve(w->relaxed, LP_DUAL, limit);
        if (status == LP_INFEASIBLE) {
            fix(w, column, count > value ? count - 1 : count + 1);
            status = lp_solve(w->relaxed, LP_DUAL, limit);
        }
        ok = status == LP_OPTIMAL;
        free(x);
        x = ok ? COPY(lp_values(w->relaxed), w->f->model.column_count) : NULL;
    }
    free(x);
    return ok;
}

static int count_windows(const fixer *w)
{
    int fractional = 0;
    for (int i = w->fixed; i < w->count; i++)
        fractional += is_fractional(lp_values(w->relaxed)[w->trips[i].column]);
    return 1 + fractional / WINDOW_TRIPS;
}

/* Returns whether the LP ends with whole trips. */
static bool fix_windows(fixer *w, int *calls, meter *limit)
{
    bool ok = lp_solve(w->relaxed, LP_COLD, limit) == LP_OPTIMAL;
    double reserve = (1 - CBC_SHARE) * meter_left(limit);
    while (ok && w->fixed < w->count) {
        int end = end_of_window(w, WINDOW_TRIPS);
        /* Early windows decide most, so each may take more than its share. */
        meter slice = meter_slice(limit, (meter_left(limit) - reserve) * fmin(1, 2.0 / count_windows(w)));
        bool tries_cbc = !meter_expired(&slice), is_fixed = tries_cbc && fix_by_cbc(w, end, &slice);
        *calls += tries_cbc;
        meter_join(limit, &slice);
        ok = (is_fixed || fix_by_rounding(w, end, limit)) && lp_solve(w->relaxed, LP_DUAL, limit) == LP_OPTIMAL;
    }
    return ok;
}

/* If Cbc finds no whole items near the LP's, each parcel is rounded down. */
static void read_whole_items(const formulation *f, const double *x, meter *limit, routing *out)
{
    milp_result result = {MILP_STOPPED, .values = COPY(x, f->model.column_count)};
    meter slice = meter_slice(limit, CBC_SHARE * meter_left(limit));
    optimise_make_whole(f, &result, (milp_settings){0}, &slice);
    meter_join(limit, &slice);
    formulation_read(f, result.values ? result.values : x, out);
    free(result.values);
}

bool mip_relax_and_fix(const problem *p, const routing *point, mip_parts *parts, meter *limit, routing *out)
{
    part a = part_along(p, point, &parts->random);
    a.within.missing_rate = judge_missing_rate(p);
    mip_goal wanted = mip_least_cost();
    formulation f = formulate(&a.within, &wanted, FORMULATE_LENIENTLY);
    formulation_link_all(&f);
    fixer w = {&f, .relaxed = lp_create(&f.model)};
    order_trips(&w, point);
    bool is_whole = fix_windows(&w, &parts->calls, limit);
    if (is_whole)
        read_whole_items(&f, lp_values(w.relaxed), limit, out);
    free(w.trips);
    lp_free(w.relaxed);
    formulation_free(&f);
    part_free(&a);
    return is_whole;
}
