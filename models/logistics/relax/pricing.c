/* Column generation's subproblem: for each commodity, shortest paths through the time-expanded network at the rows'
 * prices. The same sweep gives the Lagrangian bound. */
#include "logistics/relax/pricing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/sweep.h"
#include "logistics/relax/day_rates.h"

#define HEADROOM 1.5     /* labels are followed up to this multiple of what a demand has paid */
#define STEP_WORK 1.5e-9 /* the meter's charge for one arc or one array element */

/* What the members of one row pay on a stretch of a channel. */
typedef struct {
    int first, last, next;
    double price;
} surcharge;

/* A group's place among the members of a priced row. */
typedef struct {
    int row, next;
} membership;

struct pricer {
    const problem *p;
    /* Prices per lane or stock channel × points + period. */
    double *prices[OF_TRIPS + 1], *own;
    double *trip, *weight; /* two of those */
    double cost_price;     /* what they count for one of money */
    int cells;
    int charged[OF_RISK], charged_count; /* what has prices besides weight and trips */
    surcharge *surcharges;
    membership *memberships;
    int *first_surcharge;  /* per row, a linked list */
    int *first_membership; /* per group, likewise */
    int surcharge_count, surcharge_room, membership_count, membership_room, row_room;
    int *served, served_count; /* the demands that one sweep is for */

    int commodity;     /* being priced */
    const double *use; /* of that commodity */
    sweep paths;
    double *worth;    /* per period: no dearer label can still become a column */
    double *delivery; /* per period */
    double steps;
};

pricer *pricer_create(const problem *p)
{
    pricer *s = NEW(pricer, 1);
    int cells = (p->lane_count + p->nodes) * p->points;
    *s = (pricer){.p = p,
                  .own = NEW(double, cells),
                  .cells = cells,
                  .first_membership = NEW(int, p->data->demand_count),
                  .served = NEW(int, p->data->demand_count),
                  .paths = sweep_create(p),
                  .worth = NEW(double, p->points),
                  .delivery = NEW(double, p->points)};
    for (int what = 0; what <= OF_TRIPS; what++)
        s->prices[what] = NEW(double, what < p->dimension_count || what >= OF_RISK ? cells : 0);
    s->trip = s->prices[OF_TRIPS];
    s->weight = s->prices[OF_WEIGHT];
    return s;
}

void pricer_free(pricer *s)
{
    sweep_free(&s->paths);
    FREE_ALL(s->own, s->surcharges, s->first_surcharge, s->worth, s->delivery, s->memberships, s->first_membership,
             s->served);
    for (int what = 0; what <= OF_TRIPS; what++)
        free(s->prices[what]);
    free(s);
}

double pricer_trip_price(const pricer *s, int departure)
{
    return s->cost_price > 0 ? s->trip[departure] / s->cost_price : INFINITY;
}

static void raise_prices(pricer *s, double *prices, int first, int last, double by)
{
    for (int i = first; i <= last; i++)
        prices[i] += by;
    s->steps += 0.3 * (last - first + 1);
}

static double dual_or_zero(const path_lp *m, int row)
{
    return row < 0 ? 0 : m->rows[row].trial;
}

static double *prices_of(pricer *s, int what)
{
    bool listed = what == OF_WEIGHT || what == OF_TRIPS;
    for (int i = 0; i < s->charged_count; i++)
        listed |= s->charged[i] == what;
    if (!listed)
        s->charged[s->charged_count++] = what;
    return s->prices[what];
}

static void charge_term(pricer *s, int base, const term *t, double price)
{
    if (t->what != OF_MEMBERS) {
        raise_prices(s, prices_of(s, t->what), base + t->from, base + t->to, price);
        return;
    }
    int *first = &s->first_surcharge[t->row];
    *APPEND(s->surcharges, s->surcharge_count, s->surcharge_room) =
        (surcharge){base + t->from, base + t->to, *first, price};
    *first = s->surcharge_count - 1;
}

static void list_memberships(pricer *s, const path_lp *m)
{
    s->surcharge_count = s->membership_count = 0;
    RESERVE(s->first_surcharge, s->row_room, m->row_count);
    for (int g = 0; g < m->grouped.count; g++)
        s->first_membership[g] = -1;
    for (int i = 0; i < m->row_count; i++) {
        s->first_surcharge[i] = -1;
        for (int j = 0; m->rows[i].trial > 0 && j < m->rows[i].member_count; j++) {
            int *first = &s->first_membership[m->rows[i].members[j]];
            *APPEND(s->memberships, s->membership_count, s->membership_room) = (membership){i, *first};
            *first = s->membership_count - 1;
        }
    }
}

static void charge_terms(pricer *s, const path_lp *m)
{
    const problem *p = s->p;
    size_t bytes = (size_t)s->cells * sizeof(double);
    memset(s->trip, 0, bytes);
    memset(s->weight, 0, bytes);
    while (s->charged_count)
        memset(s->prices[s->charged[--s->charged_count]], 0, bytes);
    list_memberships(s, m);
    for (int c = 0; c < p->lane_count + p->nodes; c++) {
        for (int i = 0; i < m->channels[c].count; i++) {
            const term *t = &m->channels[c].terms[i];
            if (m->rows[t->row].trial > 0)
                charge_term(s, c * p->points, t, m->rows[t->row].trial * t->coefficient);
        }
        s->steps += m->channels[c].count;
    }
}

/* Cargo pays its share of a trip's reduced cost. A trip that would gain is free to it, and priced on its own. */
static void set_prices(pricer *s, const path_lp *m, double cost_price)
{
    const problem *p = s->p;
    s->cost_price = cost_price;
    charge_terms(s, m);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        for (int t = 0, d = i * p->points; t < p->points; t++, d++) {
            if (!m->open[d]) {
                s->trip[d] = s->weight[d] = INFINITY;
                continue;
            }
            s->trip[d] += cost_price * l->trip_cost + dual_or_zero(m, fleet_row(m, l->vehicle, l->tail, t)) -
                          dual_or_zero(m, fleet_row(m, l->vehicle, l->head, t + l->periods));
            s->weight[d] += cost_price * l->weight_cost;
            if (s->trip[d] > 0 && m->by_risk[i])
                prices_of(s, OF_RISK)[d] += s->trip[d] / m->trip_risk;
            else if (s->trip[d] > 0)
                s->weight[d] += s->trip[d] / l->capacity;
        }
    }
    for (int n = 0; p->has_holding && n < p->nodes; n++) {
        int base = stock_channel(p, n) * p->points;
        raise_prices(s, s->weight, base, base + p->points - 1, cost_price * p->holding_rate[n]);
    }
    s->steps += 4.0 * s->cells;
}

/* Adds the best spare trip of each run of periods in which they pay: its neighbours are much alike. */
static int add_spare_trips(const pricer *s, path_lp *m)
{
    const problem *p = s->p;
    int added = 0;
    for (int i = 0; i < p->lane_count; i++) {
        for (int d = i * p->points, best = -1; d < (i + 1) * p->points; d++) {
            if (s->trip[d] < 0) {
                best = best < 0 || s->trip[d] < s->trip[best] ? d : best;
            } else if (best >= 0) { /* no trip leaves at the last point, so every run ends */
                added += path_lp_offer_spare(m, best);
                best = -1;
            }
        }
    }
    return added;
}

/* The most that one type's own vehicles could gain from trips of negative reduced cost, each on its best tour. */
static double fleet_gain(pricer *s, const path_lp *m, int vehicle)
{
    const problem *p = s->p;
    double *best = s->paths.label, gain = 0;
    for (int t = p->points - 1; t >= 0; t--)
        for (int n = 0; n < p->nodes; n++) {
            int row = fleet_row(m, vehicle, n, t);
            double here = 0;
            if (row >= 0 && t + 1 < p->points)
                here = fmax(0, best[(t + 1) * p->nodes + n] + dual_or_zero(m, fleet_row(m, vehicle, n, t + 1)) -
                                   m->rows[row].trial);
            for (int i = p->first_lane[n]; row >= 0 && i < p->first_lane[n + 1]; i++) {
                const lane *l = &p->lanes[i];
                if (l->vehicle == vehicle && m->open[i * p->points + t])
                    here =
                        fmax(here, best[(t + l->periods) * p->nodes + l->head] - fmin(0, s->trip[i * p->points + t]));
            }
            best[t * p->nodes + n] = here;
        }
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        gain += e->vehicle == vehicle && e->count > 0 ? e->count * best[e->period * p->nodes + e->node] : 0;
    }
    s->steps += p->departure_count;
    return gain;
}

/* The same for a hired lane: no plan needs more trips at once than would carry all cargo half full. */
static double hire_gain(const pricer *s, int lane_index, const cargo_use *all)
{
    const problem *p = s->p;
    const lane *l = &p->lanes[lane_index];
    double enough = 1, gain = 0;
    for (int j = 0; j < p->dimension_count; j++)
        enough += l->room[j] > 0 ? 2 * all->of[j] / l->room[j] : 0;
    for (int d = lane_index * p->points; d < (lane_index + 1) * p->points; d++)
        if (s->trip[d] < 0)
            gain -= s->trip[d] * fmin(p->most_trips[d], fmax(enough, p->least_trips[d]));
    return gain;
}

static double trip_gains(pricer *s, const path_lp *m)
{
    const problem *p = s->p;
    double gain = 0;
    cargo_use all = {0};
    for (int i = 0; i < p->data->demand_count; i++)
        for (int j = 0; j < p->dimension_count; j++)
            all.of[j] += p->needs[i].most * p->uses[p->data->demands[i].commodity].of[j];
    for (int v = 0; v < p->data->vehicle_count; v++)
        gain += p->data->vehicles[v].hired ? 0 : fleet_gain(s, m, v);
    for (int i = 0; i < p->lane_count; i++)
        gain += p->data->vehicles[p->lanes[i].vehicle].hired ? hire_gain(s, i, &all) : 0;
    return gain;
}

/* Fills s->delivery for one demand. */
static void price_deliveries(pricer *s, const path_lp *m, int index, double cost_price)
{
    const problem *p = s->p;
    const need *wanted = &p->needs[index];
    const channel *c = &m->channels[delivery_channel(p, index)];
    for (int t = 0; t < p->points; t++)
        s->delivery[t] = t < wanted->first || t > wanted->last ? INFINITY : cost_price * late_cost(p, index, t);
    for (int i = 0; i < c->count; i++)
        raise_prices(s, s->delivery, c->terms[i].from, c->terms[i].to,
                     m->rows[c->terms[i].row].trial * c->terms[i].coefficient);
    s->steps += p->points;
}

/* No path is worth more than it costs to go without. */
static double dearest(const path_lp *m, int index, double cost_price)
{
    const need *wanted = &m->p->needs[index];
    if (wanted->most <= 0)
        return 0;
    double without = wanted->least > 0 ? m->aim.relief_weight * m->relief_rate[index]
                                       : cost_price * shortfall_margin(wanted, wanted->most);
    return fmin(without, fmax(-m->rows[index].price, m->rows[index].centre) * HEADROOM);
}

static void find_worth(pricer *s, const path_lp *m, double cost_price)
{
    for (int t = 0; t < s->p->points; t++)
        s->worth[t] = -INFINITY;
    for (const int *i = s->served; i < s->served + s->served_count; i++) {
        price_deliveries(s, m, *i, cost_price);
        double best = -INFINITY, most = dearest(m, *i, cost_price);
        for (int t = s->p->points - 1; t >= 0; t--) {
            best = most - s->delivery[t] > best ? most - s->delivery[t] : best;
            s->worth[t] = best > s->worth[t] ? best : s->worth[t];
        }
    }
}

static int arrive_by(void *context, const lane *l)
{
    const pricer *s = context;
    const cargo_reach *reach = &s->p->reach[s->commodity];
    bool in_time =
        reach->first[l->tail] <= reach->last[l->tail] && reach->first[l->tail] + l->periods <= reach->last[l->head];
    return in_time && lane_takes(s->p, l, s->commodity) ? reach->last[l->head] : -1;
}

static inline double cell_price(void *context, int cell)
{
    const pricer *s = context;
    double price = s->weight[cell] + s->own[cell];
    for (int i = 0; i < s->charged_count; i++)
        price += s->use[s->charged[i]] * s->prices[s->charged[i]][cell];
    return price;
}

static inline double wait_price(void *context, int node, int period)
{
    pricer *s = context;
    s->steps += 1 + s->paths.first_lane[node + 1] - s->paths.first_lane[node];
    return cell_price(s, stock_channel(s->p, node) * s->p->points + period);
}

static inline bool can_pay(void *context, int node, int period, double label)
{
    const pricer *s = context;
    return label < s->worth[period] && period <= s->p->reach[s->commodity].last[node];
}

/* From all of the commodity's supplies. */
static void find_paths(pricer *s, const path_lp *m)
{
    const problem *p = s->p;
    const commodity *c = &p->data->commodities[s->commodity];
    interval points = {p->points, p->points - 1};
    sweep_clear(&s->paths, (interval){0, points.last});
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++) {
        int ready = p->data->supplies[i].ready > 0 ? p->data->supplies[i].ready : 0;
        if (ready >= p->points || p->stock[i] <= 0)
            continue;
        sweep_offer(&s->paths, p->data->supplies[i].node, ready, dual_or_zero(m, m->supply_row[i]), STARTED - i);
        points.first = ready < points.first ? ready : points.first;
    }
    while (points.last > points.first && s->worth[points.last - 1] <= 0)
        points.last--;
    sweep_run(s->paths, points, (sweep_rules){can_pay, wait_price, .leg_cost = cell_price}, s);
    s->steps += p->points * p->nodes;
}

static bool offer_path(pricer *s, path_lp *m, int demand_index, int delivered_at)
{
    sweep_path found = sweep_trace(&s->paths, s->p->data->demands[demand_index].node, delivered_at);
    parcel route = {found.start, demand_index, delivered_at, .leg_count = found.leg_count};
    return path_lp_offer_path(m, route, found.legs);
}

/* Books the cheapest way to meet or to miss one demand, and adds its best path if that pays. */
static void serve_demand(pricer *s, path_lp *m, int index, pricing_round *round)
{
    const problem *p = s->p;
    const need *wanted = &p->needs[index];
    double cheapest = dearest(m, index, round->cost_price);
    int best = -1, node = p->data->demands[index].node;
    price_deliveries(s, m, index, round->cost_price);
    for (int t = wanted->first; t <= wanted->last; t++)
        if (sweep_label(&s->paths, node, t) + s->delivery[t] < cheapest) {
            cheapest = sweep_label(&s->paths, node, t) + s->delivery[t];
            best = t;
        }
    round->value += wanted->least * cheapest;
    for (int k = 0; k < shortfall_steps(wanted); k++) {
        shortfall_step step = shortfall_step_at(wanted, k);
        round->value += step.weight * fmin(cheapest, round->cost_price * step.rate);
    }
    m->rows[index].trial = cheapest;
    round->columns += best >= 0 && offer_path(s, m, index, best);
}

static void list_demands(pricer *s, const path_lp *m, int group)
{
    const demand_group *g = &m->grouped.groups[group];
    memcpy(s->served + s->served_count, m->grouped.demands + g->first, (size_t)g->count * sizeof(int));
    s->served_count += g->count;
}

static void serve_listed(pricer *s, path_lp *m, pricing_round *round)
{
    if (s->served_count == 0)
        return;
    find_worth(s, m, round->cost_price);
    find_paths(s, m);
    for (int i = 0; i < s->served_count; i++)
        serve_demand(s, m, s->served[i], round);
    s->served_count = 0;
}

static void set_surcharges(pricer *s, int group, bool charged)
{
    for (int i = s->first_membership[group]; i >= 0; i = s->memberships[i].next)
        for (int j = s->first_surcharge[s->memberships[i].row]; j >= 0; j = s->surcharges[j].next) {
            const surcharge *extra = &s->surcharges[j];
            if (charged)
                raise_prices(s, s->own, extra->first, extra->last, extra->price);
            else
                memset(s->own + extra->first, 0, (size_t)(extra->last - extra->first + 1) * sizeof(double));
        }
}

/* Prices the commodity whose groups start at `first`, and returns where they end. Those that pay no surcharge share
 * one sweep. */
static int price_commodity(pricer *s, path_lp *m, int first, pricing_round *round)
{
    int k = m->grouped.groups[first].commodity, end = first;
    s->commodity = k;
    s->use = s->p->uses[k].of;
    sweep_choose_lanes(&s->paths, arrive_by, s);
    s->steps += 3 * s->p->lane_count;
    for (; end < m->grouped.count && m->grouped.groups[end].commodity == k; end++)
        if (s->first_membership[end] < 0)
            list_demands(s, m, end);
    serve_listed(s, m, round);
    for (int g = first; g < end; g++)
        if (s->first_membership[g] >= 0) {
            list_demands(s, m, g);
            set_surcharges(s, g, true);
            serve_listed(s, m, round);
            set_surcharges(s, g, false);
        }
    return end;
}

/* The Lagrangian of all rows but the demands'. */
pricing_round pricer_run(pricer *s, path_lp *m, meter *limit)
{
    const problem *p = s->p;
    pricing_round round = {.cost_price = m->aim.cost_weight + dual_or_zero(m, m->cap_row)};
    day_rates_limit_prices(m, round.cost_price);
    for (int i = p->data->demand_count; i < m->row_count; i++)
        if (m->rows[i].trial > 0 && i != m->cap_row) {
            round.value -= m->rows[i].trial * m->rows[i].bound;
            round.risk_price += m->rows[i].trial * m->rows[i].risk_share;
        }
    set_prices(s, m, round.cost_price);
    round.value -= trip_gains(s, m);
    round.columns = add_spare_trips(s, m);
    for (int g = 0; g < m->grouped.count;) {
        meter_charge(limit, STEP_WORK * s->steps);
        s->steps = 0;
        if (meter_expired(limit))
            return (pricing_round){.value = -INFINITY, .columns = round.columns};
        g = price_commodity(s, m, g, &round);
    }
    return round;
}
