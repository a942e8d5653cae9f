/* Summing a plan over time gives whole trips y for each lane, and loads x for each commodity and arc, with
 *
 *     x in − x out + shortfall >= demand − supply      each commodity and node
 *     sum use × x <= sum room × y                      each arc and load dimension
 *     y out − y in <= the vehicles gained there        each owned type and node
 *
 * Lateness, holding, day rates and limits are left out, which keeps the bound valid. */
#include "logistics/relax/timeless.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/relax/timeless_lp.h"

#define LP_MARGIN 1e-6  /* relative: more than Clp's tolerance can add */
#define LEAST_GAIN 2e-4 /* of the bound, between two looks */
#define HOPE 10         /* later looks gain less and less: together, no more than so many times this one */
enum { MOST_LOADS = 4000, ROUNDS_PER_LOOK = 5 };

struct timeless {
    timeless_lp model;
    rng random;
    int first_cut, row_count, round;
    double bound, last_look;
    bool is_done;
};

static int find_arcs(const problem *p, arc *arcs, int *arc_of)
{
    int count = 0, *to_head = NEW(int, p->nodes);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        int *known = &to_head[l->head];
        if (*known >= count || arcs[*known].tail != l->tail || arcs[*known].head != l->head)
            arcs[ *known = count++] = (arc){l->tail, l->head};
        arc_of[i] = *known;
    }
    free(to_head);
    return count;
}

bool timeless_fits(const problem *p)
{
    double pairs = fmin(fmin(p->lane_count, 2.0 * p->data->link_count), (double)p->nodes * p->nodes);
    return p->data->commodity_count * (pairs + p->nodes) <= MOST_LOADS;
}

/* Weight limits what a trip can hold of everything else, and the tighter room gives the stronger rows. */
static void measure_rooms(timeless_lp *m, double trip_risk)
{
    const problem *p = m->p;
    for (int j = 0; j <= OF_RISK; j++)
        if (j < p->dimension_count || (j == OF_RISK && isfinite(trip_risk)))
            m->measures[m->measure_count++] = j;
    for (int i = 0; i < p->lane_count; i++)
        for (const int *j = m->measures; j < m->measures + m->measure_count; j++) {
            const lane *l = &p->lanes[i];
            double densest = 0;
            for (int k = 0; k < p->data->commodity_count; k++)
                densest = lane_takes(p, l, k) ? fmax(densest, p->uses[k].of[*j]) : densest;
            m->room[i].of[*j] = fmin(*j == OF_RISK ? trip_risk : l->room[*j], densest * l->capacity);
        }
}

static void add_trips(timeless_lp *m)
{
    const problem *p = m->p;
    for (int i = 0; i < p->lane_count; i++) {
        double least = 0, most = 0;
        for (int d = i * p->points; d < (i + 1) * p->points; d++) {
            least += p->least_trips[d];
            most += p->most_trips[d];
        }
        lp_add_column(m->solver, least, most < MANY_TRIPS ? most : INFINITY, p->lanes[i].trip_cost);
    }
}

/* A load pays the least rate of the lanes that take it. */
static void add_loads(timeless_lp *m, int k)
{
    const problem *p = m->p;
    double *rate = memory_filled(m->arc_count, INFINITY);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        if (lane_takes(p, l, k) && p->reach[k].first[l->tail] + l->periods <= p->reach[k].last[l->head])
            rate[m->arc_of[i]] = fmin(rate[m->arc_of[i]], l->weight_cost);
    }
    for (int a = 0; a < m->arc_count; a++)
        lp_add_column(m->solver, 0, isinf(rate[a]) ? 0 : INFINITY, isinf(rate[a]) ? 0 : rate[a]);
    free(rate);
}

/* A node's shortfall pays the least rate of its demands. */
static void add_shortfalls(timeless_lp *m, int k)
{
    const problem *p = m->p;
    const commodity *c = &p->data->commodities[k];
    double *most = NEW(double, p->nodes), *rate = memory_filled(p->nodes, INFINITY);
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        m->lacking[k * p->nodes + p->data->supplies[i].node] -= p->stock[i];
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
        const need *wanted = &p->needs[i];
        int n = p->data->demands[i].node;
        m->lacking[k * p->nodes + n] += wanted->most;
        most[n] += wanted->most - wanted->least;
        rate[n] = wanted->least < wanted->most ? fmin(rate[n], wanted->shortfall_rate) : rate[n];
    }
    for (int n = 0; n < p->nodes; n++)
        lp_add_column(m->solver, 0, most[n], isinf(rate[n]) ? 0 : rate[n]);
    free(most);
    free(rate);
}

/* Each of the three returns its number of rows. */
static int add_balances(timeless_lp *m)
{
    int nodes = m->p->nodes, commodities = m->p->data->commodity_count;
    for (int k = 0; k < commodities; k++) {
        for (int n = 0; n < nodes; n++)
            lp_add_entry(m->solver, lp_add_row(m->solver, m->lacking[k * nodes + n], INFINITY),
                         shortfall_column(m, k, n), 1);
        for (int a = 0; a < m->arc_count; a++) {
            lp_add_entry(m->solver, k * nodes + m->arcs[a].head, load_column(m, k, a), 1);
            lp_add_entry(m->solver, k * nodes + m->arcs[a].tail, load_column(m, k, a), -1);
        }
    }
    return commodities * nodes;
}

static int add_rooms(timeless_lp *m, int first_row, int j)
{
    const problem *p = m->p;
    for (int a = 0; a < m->arc_count; a++)
        for (int k = 0, row = lp_add_row(m->solver, -INFINITY, 0); k < p->data->commodity_count; k++)
            lp_add_entry(m->solver, row, load_column(m, k, a), p->uses[k].of[j]);
    for (int i = 0; i < p->lane_count; i++)
        lp_add_entry(m->solver, first_row + m->arc_of[i], i, -m->room[i].of[j]);
    return m->arc_count;
}

static int add_fleet(timeless_lp *m, int first_row, int vehicle)
{
    const problem *p = m->p;
    for (int n = 0; n < p->nodes; n++) {
        double gained = 0;
        for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
            gained += e->vehicle == vehicle && e->node == n ? e->count : 0;
        lp_add_row(m->solver, -INFINITY, gained);
    }
    for (int i = 0; i < p->lane_count; i++)
        if (p->lanes[i].vehicle == vehicle) {
            lp_add_entry(m->solver, first_row + p->lanes[i].tail, i, 1);
            lp_add_entry(m->solver, first_row + p->lanes[i].head, i, -1);
        }
    return p->nodes;
}

timeless *timeless_create(const problem *p, double trip_risk)
{
    timeless *s = NEW(timeless, 1);
    timeless_lp *m = &s->model;
    int commodities = p->data->commodity_count;
    *m = (timeless_lp){.p = p,
                       .solver = lp_create(NULL),
                       .arcs = NEW(arc, p->lane_count),
                       .arc_of = NEW(int, p->lane_count),
                       .room = NEW(cargo_use, p->lane_count),
                       .lacking = NEW(double, commodities * p->nodes)};
    m->arc_count = find_arcs(p, m->arcs, m->arc_of);
    measure_rooms(m, trip_risk);
    add_trips(m);
    for (int k = 0; k < commodities; k++)
        add_loads(m, k);
    for (int k = 0; k < commodities; k++)
        add_shortfalls(m, k);
    s->row_count = add_balances(m);
    for (int j = 0; j < m->measure_count; j++)
        s->row_count += add_rooms(m, s->row_count, m->measures[j]);
    for (int v = 0; v < p->data->vehicle_count; v++)
        s->row_count += p->data->vehicles[v].hired ? 0 : add_fleet(m, s->row_count, v);
    s->first_cut = s->row_count;
    return s;
}

void timeless_free(timeless *s)
{
    if (!s)
        return;
    lp_free(s->model.solver);
    FREE_ALL(s->model.arcs, s->model.arc_of, s->model.room, s->model.lacking, s);
}

/* Trades the cuts that are slack for new ones. */
static void renew_cuts(timeless *s, meter *limit)
{
    int count = 0, *slack = NEW(int, s->row_count);
    for (int row = s->first_cut; row < s->row_count; row++)
        if (lp_row_is_basic(s->model.solver, row))
            slack[count++] = row;
    s->row_count += rows_of_cut_sets(&s->model, &s->random, limit) - count;
    lp_delete_rows(s->model.solver, slack, count);
    free(slack);
}

bool timeless_run(timeless *s, double wanted, double enough, meter *limit)
{
    while (!s->is_done && s->bound <= enough) {
        lp_status status = lp_solve(s->model.solver, LP_DUAL, limit);
        if (status != LP_OPTIMAL) /* the path LP says why nothing is feasible */
            return s->is_done = status != LP_STOPPED;
        s->bound = fmax(s->bound, (1 - LP_MARGIN) * lp_objective(s->model.solver));
        if (++s->round % ROUNDS_PER_LOOK == 0) {
            double gain = s->bound - s->last_look;
            s->is_done = gain <= LEAST_GAIN * s->bound || s->bound + HOPE * gain < wanted;
            s->last_look = s->bound;
        }
        renew_cuts(s, limit);
    }
    return s->is_done;
}

double timeless_bound(const timeless *s)
{
    return s->bound;
}
