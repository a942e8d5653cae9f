/* The relaxation's pricing, rows and bounds on tiny random datasets, against enumeration and against Cbc. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/mip/mip.h"
#include "logistics/problem/cut_set.h"
#include "logistics/relax/risk_prover.h"
#include "logistics/relax/rows.h"
#include "logistics/relax/sharing.h"
#include "logistics/relax/state.h"
#include "logistics/relax/timeless.h"
#include "support/logistics.h"

enum { NODES = 3, DEMANDS = 3, MOST_LEGS = 8, MOST_DEPARTURES_DRAWN = 128 };

typedef struct {
    int periods;
    bool all_hired, with_limits;
} kind;

typedef struct {
    parcel item;
    int legs[MOST_LEGS];
    bool is_simple; /* it is at no node twice */
} path;

typedef struct {
    rng random;
    dataset *data;
    problem *p;
    measure risk;
    path *paths[DEMANDS];
    int count[DEMANDS], room[DEMANDS];
} sample;

static int between(rng *random, int least, int most)
{
    return least + rng_below(random, most - least + 1);
}

static char *draw_network(rng *random, kind how)
{
    text_buffer xml = {0};
    text_add(&xml, "<network period-hours='1' periods='%d'>", how.periods);
    for (int n = 0; n < NODES; n++) {
        text_add(&xml, "<node id='n%d'", n);
        if (how.with_limits && rng_chance(random, 0.3))
            text_add(&xml, " handling='%d' storage='%d' holding-cost='24'", between(random, 4, 9),
                     between(random, 12, 20));
        text_add(&xml, "/>");
    }
    const char *const allowed[] = {"van", "lorry", "van lorry"};
    for (int n = 0; n < NODES; n++) {
        text_add(&xml, "<link id='l%d' from='n%d' to='n%d' mode='road' both-ways='true'", n, n, (n + 1) % NODES);
        text_add(&xml, " hours='%d'", between(random, 1, 2));
        text_add(&xml, " cost-per-trip='%d'", between(random, 1, 30));
        text_add(&xml, " cost-per-weight='%d'", between(random, 0, 1));
        text_add(&xml, " vehicles='%s'/>", allowed[rng_below(random, LENGTH(allowed))]);
    }
    text_add(&xml, "<vehicle id='van' mode='road' capacity='%d' volume='6' hired='true'/>", between(random, 2, 4));
    text_add(&xml, "<vehicle id='lorry' mode='road' capacity='%d' volume='9'", between(random, 5, 8));
    if (how.all_hired)
        text_add(&xml, " hired='true'/>");
    else
        text_add(&xml, "><available node='n0' count='1' until='%d'/></vehicle>", how.periods + rng_below(random, 2));
    text_add(&xml, "</network>");
    return text_take(&xml);
}

/* The first commodity has two demands, and at times too little for them. */
static char *draw_cargo(rng *random, kind how)
{
    text_buffer xml = {0};
    text_add(&xml, "<commodities late-penalty='48' shortfall-penalty='90'>");
    for (int k = 0, d = 0; k < 2; k++) {
        int from = rng_below(random, 2);
        text_add(&xml, "<commodity id='k%d' priority='%d'", k, between(random, 1, 3));
        text_add(&xml, " volume-per-weight='%d'>", between(random, 1, 2));
        text_add(&xml, "<supply node='n%d' weight='%d'", from, rng_chance(random, 0.3) ? 3 : 10);
        text_add(&xml, " ready='%d'/>", rng_below(random, 2));
        for (; d < 2 + k; d++) {
            text_add(&xml, "<demand id='d%d' node='n%d'", d, (from + between(random, 1, 2)) % NODES);
            text_add(&xml, " weight='%d'", between(random, 1, 5));
            text_add(&xml, " not-before='%d'", rng_below(random, 3));
            text_add(&xml, " due='%d'/>", between(random, 2, how.periods));
        }
        text_add(&xml, "</commodity>");
    }
    text_add(&xml, "</commodities>");
    return text_take(&xml);
}

/* Every way on from `node` at point t. `seen` has a bit for each node passed. */
static void list_paths(sample *s, path so_far, int node, int t, int seen)
{
    const problem *p = s->p;
    int d = so_far.item.demand;
    for (; t < p->points; t++) {
        so_far.item.delivered_at = t;
        if (node == p->data->demands[d].node && t >= p->needs[d].first && t <= p->needs[d].last)
            *APPEND(s->paths[d], s->count[d], s->room[d]) = so_far;
        for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++) {
            const lane *l = &p->lanes[i];
            if (!p->most_trips[i * p->points + t])
                continue;
            path longer = so_far;
            longer.legs[longer.item.leg_count++] = i * p->points + t;
            longer.is_simple &= !(seen & 1 << l->head);
            list_paths(s, longer, l->head, t + l->periods, seen | 1 << l->head);
        }
    }
}

static void draw(sample *s, int seed, kind how)
{
    *s = (sample){.random = {(uint64_t)seed}};
    char *network = draw_network(&s->random, how), *cargo = draw_cargo(&s->random, how);
    s->data = dataset_from_text(network, cargo);
    s->p = problem_create(s->data, (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
    faults log = {0};
    assert_true(measure_parse("max", NULL, &s->risk, &log));
    assert_true(s->p->departure_count <= MOST_DEPARTURES_DRAWN);
    for (int d = 0; d < DEMANDS; d++) {
        int k = s->data->demands[d].commodity; /* also the index of its one supply */
        const supply *from = &s->data->supplies[k];
        path start = {.item = {.supply = k, .demand = d}, .is_simple = true};
        list_paths(s, start, from->node, from->ready, 1 << from->node);
    }
    free(network);
    free(cargo);
}

static void discard(sample *s)
{
    for (int d = 0; d < DEMANDS; d++)
        free(s->paths[d]);
    measure_free(&s->risk);
    problem_free(s->p);
    dataset_free(s->data);
}

/* What one trip (demand −1), or one unit of a demand's cargo, counts in a row at one point of a channel. */
static double counted(const path_lp *m, int row, int channel_index, int t, int demand_index)
{
    const channel *c = &m->channels[channel_index];
    double sum = 0;
    for (const term *e = c->terms; e < c->terms + c->count; e++) {
        if (e->row != row || t < e->from || t > e->to || (e->what == OF_TRIPS) != (demand_index < 0))
            continue;
        if (e->what == OF_TRIPS)
            sum += e->coefficient;
        else if (e->what != OF_MEMBERS)
            sum += e->coefficient * m->p->uses[m->p->data->demands[demand_index].commodity].of[e->what];
        for (int i = 0; e->what == OF_MEMBERS && i < m->rows[row].member_count; i++)
            sum += m->rows[row].members[i] == m->grouped.group_of[demand_index] ? e->coefficient : 0;
    }
    return sum;
}

static double trip_in_row(const path_lp *m, int row, int departure)
{
    return counted(m, row, departure / m->p->points, departure % m->p->points, -1);
}

static double cargo_in_row(const path_lp *m, int row, const path *way)
{
    const problem *p = m->p;
    double sum = 0;
    for (int i = 0; i <= way->item.leg_count; i++) {
        parcel_wait wait = parcel_wait_at(p, &way->item, way->legs, i);
        for (int t = wait.from; t < wait.until; t++)
            sum += counted(m, row, stock_channel(p, wait.node), t, way->item.demand);
        if (i < way->item.leg_count)
            sum += counted(m, row, way->legs[i] / p->points, way->legs[i] % p->points, way->item.demand);
    }
    return sum;
}

static double trip_price(const path_lp *m, int departure)
{
    const lane *l = departure_lane(m->p, departure);
    int t = departure_period(m->p, departure), leaves = fleet_row(m, l->vehicle, l->tail, t);
    int arrives = fleet_row(m, l->vehicle, l->head, t + l->periods);
    double price = l->trip_cost;
    for (int row = DEMANDS; row < m->row_count; row++)
        price += m->rows[row].trial * (trip_in_row(m, row, departure) + (row == leaves) - (row == arrives));
    return m->open[departure] ? price : INFINITY;
}

static double path_price(const path_lp *m, const path *way)
{
    double price = parcel_unit_cost(m->p, &way->item, way->legs);
    for (int row = DEMANDS; row < m->row_count; row++)
        price += m->rows[row].trial * (cargo_in_row(m, row, way) + (row == m->supply_row[way->item.supply]));
    for (int i = 0; i < way->item.leg_count; i++)
        price += fmax(0, trip_price(m, way->legs[i])) *
                 trip_share(m, way->legs[i] / m->p->points, parcel_commodity(m->p, &way->item));
    return price;
}

static void pricing_finds_the_cheapest_of_all_paths(void **state)
{
    (void)state;
    int served = 0, with_members = 0;
    for (int seed = 0; seed < 200; seed++) {
        sample s;
        draw(&s, seed, (kind){.periods = 5, .with_limits = seed % 2});
        relaxation *r = relaxation_create_within(s.p, &s.risk, seed % 3 ? INFINITY : 7);
        path_lp *m = r->lp;
        meter limit = meter_for_work(1);
        relaxation_strengthen(r, &limit);
        for (int row = 0; row < m->row_count; row++) {
            m->rows[row].trial = rng_chance(&s.random, 0.7) ? 4 * rng_unit(&s.random) : 0;
            m->rows[row].centre = INFINITY; /* so that no label is too dear to follow */
            with_members += m->rows[row].member_count > 0;
        }
        pricer_run(r->prices, m, &limit);
        for (int d = 0; d < DEMANDS; d++) {
            double cheapest = s.p->needs[d].shortfall_rate;
            for (int i = 0; i < s.count[d]; i++)
                cheapest = fmin(cheapest, path_price(m, &s.paths[d][i]));
            served += cheapest < s.p->needs[d].shortfall_rate;
            if (fabs(m->rows[d].trial - cheapest) > 1e-9 * (1 + cheapest))
                fail_msg("seed %d, demand %d: %.10g is not %.10g", seed, d, m->rows[d].trial, cheapest);
        }
        relaxation_free(r);
        discard(&s);
    }
    assert_true(served > 400 && with_members > 200);
}

/* A plan in the making, against one row. */
typedef struct {
    const sample *s;
    double *of_path[DEMANDS], of_trip[MOST_DEPARTURES_DRAWN];
    double left[2]; /* per supply */
    double load[MOST_DEPARTURES_DRAWN][2];
} enumeration;

/* Returns what that adds to the row, with the fewest whole trips. */
static double put_on_board(enumeration *e, const path *way, double weight)
{
    const problem *p = e->s->p;
    double change = 0;
    e->left[way->item.supply] -= weight;
    for (const int *d = way->legs; d < way->legs + way->item.leg_count; d++) {
        double before = 0, after = 0;
        for (int j = 0; j < 2; j++) {
            before = fmax(before, ceil(e->load[*d][j] / departure_lane(p, *d)->room[j]));
            e->load[*d][j] += weight * p->uses[parcel_commodity(p, &way->item)].of[j];
            after = fmax(after, ceil(e->load[*d][j] / departure_lane(p, *d)->room[j]));
        }
        change += (after - before) * e->of_trip[*d];
    }
    return change;
}

/* The most that the demands from d on can add to the row, each with any whole weight on any one simple path. */
static double largest_side(enumeration *e, int d)
{
    if (d == DEMANDS)
        return 0;
    double most = largest_side(e, d + 1);
    for (int i = 0; i < e->s->count[d]; i++) {
        const path *way = &e->s->paths[d][i];
        if (!way->is_simple || way->item.delivered_at < e->s->p->needs[d].last)
            continue;
        for (int weight = 1; weight <= fmin(e->s->p->needs[d].most, e->left[way->item.supply]); weight++) {
            double added = weight * e->of_path[d][i] + put_on_board(e, way, weight);
            most = fmax(most, added + largest_side(e, d + 1));
            put_on_board(e, way, -weight);
        }
    }
    return most;
}

static double least_slack(const sample *s, const path_lp *m, int row)
{
    enumeration e = {.s = s, .left = {s->p->stock[0], s->p->stock[1]}};
    for (int d = 0; d < s->p->departure_count; d++)
        e.of_trip[d] = trip_in_row(m, row, d);
    for (int d = 0; d < DEMANDS; d++) {
        e.of_path[d] = NEW(double, s->count[d]);
        for (int i = 0; i < s->count[d]; i++)
            e.of_path[d][i] = cargo_in_row(m, row, &s->paths[d][i]);
    }
    double slack = m->rows[row].bound - largest_side(&e, 0);
    for (int d = 0; d < DEMANDS; d++)
        free(e.of_path[d]);
    return slack;
}

static void no_row_for_whole_trips_cuts_off_a_plan(void **state)
{
    (void)state;
    int rounding = 0, linking = 0, touching = 0;
    for (int seed = 0; seed < 100; seed++) {
        sample s;
        draw(&s, seed, (kind){.periods = 3, .all_hired = true});
        relaxation *r = relaxation_create(s.p);
        meter limit = meter_for_work(1);
        for (int round = 0; round < 2; round++) {
            relaxation_generate(r, (generation){0}, &limit);
            int first = r->lp->row_count;
            rounding += rows_of_rounding(r->lp, 0, false, &limit);
            linking += rows_of_linking(r->lp, 0, &limit);
            for (int row = first; row < r->lp->row_count; row++) {
                double slack = least_slack(&s, r->lp, row);
                if (slack < -1e-9)
                    fail_msg("seed %d: a plan breaks row %d by %g", seed, row, -slack);
                touching += slack < 1e-9 && r->lp->rows[row].bound > 0;
            }
        }
        relaxation_free(r);
        discard(&s);
    }
    assert_true(rounding > 100 && linking > 100 && touching > 30);
}

static double fewest_standing(const problem *p, const routing *point)
{
    double fewest = 0;
    for (int node = 0; node < NODES; node++)
        for (int t = 0; t < p->points; t++) {
            double standing = 0;
            for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
                standing += e->node == node && e->period <= t ? e->count : 0;
            for (const routed_trip *trip = point->trips; trip < point->trips + point->trip_count; trip++) {
                const lane *l = departure_lane(p, trip->departure);
                int leaves = departure_period(p, trip->departure);
                int change = (l->head == node && leaves + l->periods <= t) - (l->tail == node && leaves <= t);
                standing += p->data->vehicles[l->vehicle].hired ? 0 : change * trip->count;
            }
            fewest = fmin(fewest, standing);
        }
    return fewest;
}

static void a_solved_point_uses_no_vehicle_before_it_has_come(void **state)
{
    (void)state;
    int refined = 0;
    for (int seed = 0; seed < 200; seed++) {
        sample s;
        draw(&s, seed, (kind){.periods = 6});
        relaxation *r = relaxation_create(s.p);
        meter limit = meter_for_work(1);
        relaxation_generate(r, (generation){.coarse = true}, &limit);
        refined += fewest_standing(s.p, &r->lp->point) < -1e-3;
        assert_int_equal(relaxation_solve(r, &limit), RELAX_DONE);
        assert_true(fewest_standing(s.p, &r->lp->point) > -1e-5);
        assert_true(fabs(relaxation_bound(r) - routing_price(s.p, &r->lp->point).cost) < 1e-5);
        relaxation_free(r);
        discard(&s);
    }
    assert_true(refined > 10);
}

static void a_copy_of_a_solved_relaxation_starts_warm_and_stands_alone(void **state)
{
    (void)state;
    for (int seed = 0; seed < 30; seed++) {
        sample s;
        draw(&s, seed, (kind){.periods = 6, .with_limits = seed % 2});
        relaxation *r = relaxation_create(s.p);
        meter limit = meter_for_work(1);
        assert_int_equal(relaxation_solve(r, &limit), RELAX_DONE);
        double value = r->lp->value;
        long pivots = lp_iterations(r->lp->solver);
        relaxation *first = relaxation_copy(r), *second = relaxation_copy(first);
        relaxation_free(r);
        relaxation_free(first);
        assert_int_equal(path_lp_solve(second->lp, &limit), LP_OPTIMAL);
        assert_true(fabs(second->lp->value - value) < 1e-5);
        assert_int_equal(lp_iterations(second->lp->solver), pivots);
        assert_int_equal(relaxation_strengthen(second, &limit), RELAX_DONE);
        relaxation_free(second);
        discard(&s);
    }
}

static master_point by_cbc(const problem *p, mip_goal g, routing *out)
{
    meter limit = meter_for_work(20);
    master_point point = mip_solve(p, &g, NULL, &limit, out);
    assert_int_equal(point.status, MASTER_SOLVED);
    return point;
}

static void no_bound_passes_the_optimum(void **state)
{
    (void)state;
    enum { SEEDS = 12 };
    double of_rows = 0, of_sharing = 0, of_risk = 0; /* mean shares of the optimum */
    for (int seed = 0; seed < SEEDS; seed++) {
        sample s;
        draw(&s, seed, (kind){.periods = 4, .all_hired = seed % 2, .with_limits = seed % 4 == 0});
        routing best = {0};
        double cost = by_cbc(s.p, mip_least_cost(), &best).cost, delivered[DEMANDS];
        meter limit = meter_for_work(10);
        relaxation *r = relaxation_create(s.p);
        sharing *shares = sharing_create(s.p);
        assert_int_equal(relaxation_strengthen(r, &limit), RELAX_DONE);
        assert_true(sharing_run(shares, 0, &limit));
        assert_true(relaxation_bound(r) <= cost + 1e-5 && sharing_bound(shares) <= cost);
        of_rows += relaxation_bound(r) / cost / SEEDS;
        of_sharing += sharing_bound(shares) / cost / SEEDS;

        routing_delivered(s.p, &best, delivered);
        problem *held = problem_holding(s.p, delivered);
        double cap = 1.3 * routing_price(held, &best).cost + 1e-6, nominal_risk = routing_risk(held, &best, &s.risk);
        double risk = by_cbc(held, mip_goal_of((goal){0, cap}, &s.risk, NULL), &best).phi_l;
        risk_prover *prover = risk_prover_create(held, &s.risk, &(risk_floor){0});
        assert_true(risk_prover_run(prover, 2 * nominal_risk, cap, &limit));
        double bound = risk_floor_at(risk_prover_floor(prover), cap);
        if (bound > risk + 1e-5)
            fail_msg("seed %d: a risk of %g is possible, below the bound of %g", seed, risk, bound);
        of_risk += (risk > 0 ? bound / risk : 1) / SEEDS;

        risk_prover_free(prover);
        problem_free(held);
        sharing_free(shares);
        relaxation_free(r);
        routing_free(&best);
        discard(&s);
    }
    assert_true(of_rows > 0.9 && of_sharing > 0.3 && of_risk > 0.6);
}

static double bound_without_time(const problem *p, double trip_risk)
{
    timeless *lp = timeless_create(p, trip_risk);
    meter limit = meter_for_work(10);
    assert_true(timeless_run(lp, 0, INFINITY, &limit));
    double bound = timeless_bound(lp);
    timeless_free(lp);
    return bound;
}

/* Every third seed also limits each trip to the best plan's risk, which that plan obeys. */
static void no_cut_set_passes_the_optimum(void **state)
{
    (void)state;
    enum { SEEDS = 60 };
    double share = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        sample s;
        draw(&s, seed, (kind){.periods = 6, .all_hired = seed % 2});
        routing best = {0};
        double cost = by_cbc(s.p, mip_least_cost(), &best).cost;
        double bound = bound_without_time(s.p, seed % 3 ? INFINITY : routing_risk(s.p, &best, &s.risk));
        if (bound > cost)
            fail_msg("seed %d: a plan costs %g, below the bound of %g", seed, cost, bound);
        share += bound / cost / SEEDS;
        routing_free(&best);
        discard(&s);
    }
    assert_true(share > 0.7);
}

/* Five days and a bit. The lorry and the van may have day rates, and the first commodity may need the van. */
static dataset *draw_days(rng *random)
{
    text_buffer xml = {0};
    text_add(&xml, "<network start='2027-05-03T%02d:00' period-hours='12' periods='10'>", 6 * rng_below(random, 3));
    text_add(&xml, "<node id='n0'/><node id='n1'/><node id='n2'/>");
    for (int n = 0; n < NODES; n++) {
        text_add(&xml, "<link id='l%d' from='n%d' to='n%d' mode='road' both-ways='true'", n, n, (n + 1) % NODES);
        text_add(&xml, " hours='%d'", 12 * between(random, 1, 3));
        text_add(&xml, " cost-per-trip='%d'/>", between(random, 1, 9));
    }
    text_add(&xml, "<vehicle id='van' mode='road' capacity='3' hired='true' max-at-once='2' cost-per-day='%d'/>",
             20 * between(random, 1, 3));
    text_add(&xml, "<vehicle id='lorry' mode='road' capacity='6' cost-per-day='%d'", 15 * rng_below(random, 4));
    text_add(&xml, " max-hours-per-day='%d'>", rng_chance(random, 0.3) ? 12 : 24);
    text_add(&xml, "<available node='n0' count='1' until='%d'/></vehicle></network>", between(random, 9, 12));
    char *network = text_take(&xml);
    text_add(&xml, "<commodities late-penalty='9' shortfall-penalty='90'>");
    for (int k = 0; k < 2; k++) {
        text_add(&xml, "<commodity id='k%d' %s>", k, k == 0 && rng_chance(random, 0.3) ? "vehicles='van'" : "");
        text_add(&xml, "<supply node='n0' weight='12' ready='%d'/>", rng_below(random, 4));
        text_add(&xml, "<demand id='d' node='n%d' weight='%d'", 1 + k, 3 * between(random, 1, 4));
        text_add(&xml, " due='%d'/></commodity>", between(random, 4, 10));
    }
    text_add(&xml, "</commodities>");
    char *cargo = text_take(&xml);
    dataset *data = dataset_from_text(network, cargo);
    FREE_ALL(network, cargo);
    return data;
}

static void bounds_see_day_rates_and_never_pass_the_optimum(void **state)
{
    (void)state;
    enum { SEEDS = 24 };
    double of_paths = 0, of_cut_sets = 0; /* mean shares of the optimum */
    for (int seed = 0; seed < SEEDS; seed++) {
        dataset *data = draw_days(&(rng){(uint64_t)seed});
        problem *p = problem_create(data, (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
        routing best = {0};
        double cost = by_cbc(p, mip_least_cost(), &best).cost, untimed = bound_without_time(p, INFINITY);
        relaxation *r = relaxation_create(p);
        meter limit = meter_for_work(10);
        assert_int_equal(relaxation_generate(r, (generation){.coarse = true}, &limit), RELAX_DONE);
        of_paths += relaxation_bound(r) / cost / SEEDS;
        of_cut_sets += untimed / cost / SEEDS;
        assert_int_equal(relaxation_strengthen(r, &limit), RELAX_DONE);
        if (fmax(untimed, relaxation_bound(r)) > cost + 1e-5)
            fail_msg("seed %d: a plan costs %g, below %g or %g", seed, cost, untimed, relaxation_bound(r));
        relaxation_free(r);
        routing_free(&best);
        problem_free(p);
        dataset_free(data);
    }
    if (of_paths < 0.55 || of_cut_sets < 0.55) /* blind to day rates, they prove a fifth */
        fail_msg("the bounds prove only %g and %g of the optimum", of_paths, of_cut_sets);
}

/* 12 t must cross a river, by either of two bridges, and the roads along the banks are free. That takes two lorries,
 * or three if none may carry more than 5 t. No single node shows it: each has one lorry's load. */
static void a_cut_set_spans_several_nodes(void **state)
{
    (void)state;
    dataset *data = dataset_from_text(
        "<network period-hours='1' periods='9'><node id='a'/><node id='b'/><node id='c'/><node id='d'/>"
        "<link id='ab' from='a' to='b' mode='road' hours='1' both-ways='true'/>"
        "<link id='cd' from='c' to='d' mode='road' hours='1' both-ways='true'/>"
        "<link id='ac' from='a' to='c' mode='road' hours='1' cost-per-trip='100'/>"
        "<link id='bd' from='b' to='d' mode='road' hours='1' cost-per-trip='100'/>"
        "<vehicle id='lorry' mode='road' capacity='10' hired='true'/></network>",
        "<commodities><commodity id='x'><supply node='a' weight='6'/><supply node='b' weight='6'/>"
        "<demand id='c' node='c' weight='6'/><demand id='d' node='d' weight='6'/></commodity></commodities>");
    problem *p = problem_create(data, (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
    assert_true(fabs(bound_without_time(p, INFINITY) - 200) < 0.01);
    assert_true(fabs(bound_without_time(p, 5) - 300) < 0.01);
    problem_free(p);
    dataset_free(data);
}

/* Two crates can share a lorry and the third needs its own. The plain LP pays for 3 tenths of one. */
static void sharing_charges_small_loads_for_whole_trips(void **state)
{
    (void)state;
    dataset *data = dataset_from_text(
        "<network period-hours='1' periods='9'><node id='a'/><node id='b'/>"
        "<link id='ab' from='a' to='b' mode='road' hours='1' cost-per-trip='100'/>"
        "<vehicle id='lorry' mode='road' capacity='10' hired='true'/></network>",
        "<commodities>"
        "<commodity id='x'><supply node='a' weight='1'/><demand id='d' node='b' weight='1' latest='4'/></commodity>"
        "<commodity id='y'><supply node='a' weight='1' ready='2'/><demand id='d' node='b' weight='1'/></commodity>"
        "<commodity id='z'><supply node='a' weight='1' ready='5'/><demand id='d' node='b' weight='1'/></commodity>"
        "</commodities>");
    problem *p = problem_create(data, (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
    sharing *shares = sharing_create(p);
    meter limit = meter_for_work(1);
    assert_true(sharing_run(shares, 30, &limit));
    assert_true(sharing_bound(shares) > 199.8 && sharing_bound(shares) <= 200);
    sharing_free(shares);
    problem_free(p);
    dataset_free(data);
}

/* The first crate must leave before the second supply is ready. The other can go with it only if there is a spare one.
 */
static void sharing_knows_which_supplies_are_used_up(void **state)
{
    (void)state;
    for (int crates = 1; crates <= 2; crates++) {
        text_buffer xml = {0};
        text_add(&xml, "<commodities><commodity id='x'><supply node='a' weight='%d'/>", crates);
        text_add(&xml, "<supply node='a' weight='1' ready='3'/><demand id='d' node='b' weight='1' latest='3'/>"
                       "<demand id='e' node='b' weight='1'/></commodity></commodities>");
        char *cargo = text_take(&xml);
        dataset *data = dataset_from_text("<network period-hours='1' periods='9'><node id='a'/><node id='b'/>"
                                          "<link id='ab' from='a' to='b' mode='road' hours='1' cost-per-trip='100'/>"
                                          "<vehicle id='lorry' mode='road' capacity='10' hired='true'/></network>",
                                          cargo);
        problem *p = problem_create(data, (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
        sharing *shares = sharing_create(p);
        meter limit = meter_for_work(1);
        assert_true(sharing_run(shares, 0, &limit));
        double optimum = crates == 1 ? 200 : 100;
        assert_true(sharing_bound(shares) > 0.99 * optimum && sharing_bound(shares) <= optimum);
        sharing_free(shares);
        problem_free(p);
        dataset_free(data);
        free(cargo);
    }
}

static void the_eased_cut_loop_converges_at_the_size_of_the_paper(void **state)
{
    (void)state;
    const double floor = 300, cap = 600000;
    faults log = {0};
    dataset *data = dataset_read("data/luzon-lumpy", &log);
    assert_non_null(data);
    problem *p = problem_create(data, (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
    measure risk;
    assert_true(measure_parse("max", NULL, &risk, &log));
    relaxation *r = relaxation_create_within(p, &risk, 1000);
    master model = relaxation_master(r, &risk);
    method how = method_default();
    how.relative_gap = 0.01;
    relaxation_ease(r, floor, how.relative_gap);
    cut_pool *cuts = cut_pool_create();
    meter limit = meter_for_work(2);
    loop_result end = loop_run(&model, &(loop_task){.risk = &risk, .how = &how, .aim = {0, cap}}, cuts, &limit);
    assert_int_equal(end.end, LOOP_CONVERGED);
    assert_true(end.cuts > 0 && end.best.risk < 1.02 * floor && end.best.cost <= cap);
    cut_pool_free(cuts);
    relaxation_free(r);
    measure_free(&risk);
    problem_free(p);
    dataset_free(data);
    faults_free(&log);
}

/* 60 t must leave at the points 0 … 5, which two windows of three periods cover, whichever type takes them. */
static void what_must_cross_is_spread_over_the_fewest_features(void **state)
{
    (void)state;
    dataset *data = dataset_from_text("<network period-hours='1' periods='6'><node id='a'/><node id='b'/>"
                                      "<link id='ab' from='a' to='b' mode='road' hours='1'/>"
                                      "<vehicle id='van' mode='road' capacity='2' hired='true'/>"
                                      "<vehicle id='lorry' mode='road' capacity='9' hired='true'/></network>",
                                      "<commodities><commodity id='rice'><supply node='a' weight='99'/>"
                                      "<demand id='town' node='b' weight='60' due='6'/></commodity></commodities>");
    problem *departures = problem_create(data, (exposure){EXPOSURE_DEPARTURE, .window = 1});
    problem *corridors = problem_create(data, (exposure){EXPOSURE_CORRIDOR, .window = 3});
    assert_true(fabs(least_peak(departures) - 10) < 1e-5);
    assert_true(fabs(least_peak(corridors) - 30) < 1e-5);
    problem_free(departures);
    problem_free(corridors);
    dataset_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pricing_finds_the_cheapest_of_all_paths),
        cmocka_unit_test(no_row_for_whole_trips_cuts_off_a_plan),
        cmocka_unit_test(a_solved_point_uses_no_vehicle_before_it_has_come),
        cmocka_unit_test(a_copy_of_a_solved_relaxation_starts_warm_and_stands_alone),
        cmocka_unit_test(no_bound_passes_the_optimum),
        cmocka_unit_test(no_cut_set_passes_the_optimum),
        cmocka_unit_test(bounds_see_day_rates_and_never_pass_the_optimum),
        cmocka_unit_test(a_cut_set_spans_several_nodes),
        cmocka_unit_test(what_must_cross_is_spread_over_the_fewest_features),
        cmocka_unit_test(sharing_charges_small_loads_for_whole_trips),
        cmocka_unit_test(sharing_knows_which_supplies_are_used_up),
        cmocka_unit_test(the_eased_cut_loop_converges_at_the_size_of_the_paper),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
