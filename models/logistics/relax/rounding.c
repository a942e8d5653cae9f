/* Mixed-integer rounding rows over a gate: some of the lanes out of one node, or into it, during a window of time.
 *
 * No cargo need pass a gate twice, unless waiting is limited, paid for or exposed. So if D is all that there is of some
 * groups, x is their load through the gate and y are its trips, then  x <= D  and  x <= sum capacity × y.  For a
 * divisor c, with n = ceil(D / c) and r = D − c (n − 1), whole trips obey
 *
 *     x <= D − r n + sum F(capacity) y,   where  F(a) = r floor(a / c) + min(r, a mod c). */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/relax/rows.h"

#define LEAST_BREACH 0.03 /* of a trip */
#define STEP_WORK 3e-9
enum { MOST_STEPS = 14, MOST_SIZES = 4 };

/* The trips of one capacity, or the load of one group, summed over the first so many steps of the gate. */
typedef struct {
    int group;
    double size; /* the capacity; all that there is of the group */
    double before[MOST_STEPS + 1];
} tally;

typedef struct {
    int group;
    double load, all;
} passing;

/* A row over the steps from … until − 1 and the first `members` groups, fullest first. */
typedef struct {
    int from, until, members;
    double divisor, all, breach; /* in trips */
} choice;

typedef struct {
    path_lp *m;
    const lane_load *loads;
    int *first_load; /* per lane */
    double least_gain, steps_taken;

    int node, *lanes, lane_count;
    bool inward;  /* then the gate's time is that of arrival */
    int *step_of; /* per point */
    int step_count, first_point[MOST_STEPS], last_point[MOST_STEPS];
    tally sizes[MOST_SIZES], *cargo;
    int size_count, cargo_count, *cargo_place;
    double trip_cost; /* the mean over its trips */
    passing *order;
} gate;

static int delay(const gate *g, int lane_index)
{
    return g->inward ? g->m->p->lanes[lane_index].periods : 0;
}

/* Splits time into a few steps with about equally many points in use. Returns the trips' cost. */
static double cut_steps(gate *g)
{
    const problem *p = g->m->p;
    double trips = 0, cost = 0;
    int used = 0;
    memset(g->step_of, 0, (size_t)p->points * sizeof(int));
    for (int i = 0; i < g->lane_count; i++)
        for (int t = 0, l = g->lanes[i]; g->first_load[l] < g->first_load[l + 1] && t < p->points; t++) {
            double here = g->m->trips[l * p->points + t];
            if (here <= 0)
                continue;
            used += g->step_of[t + delay(g, l)]++ == 0;
            trips += here;
            cost += here * p->lanes[l].trip_cost;
        }
    g->step_count = used < MOST_STEPS ? used : MOST_STEPS;
    for (int t = 0, seen = 0, step = -1; seen < used; t++) {
        if (g->step_of[t] == 0)
            continue;
        if (seen++ * g->step_count / used > step)
            g->first_point[++step] = t;
        g->last_point[step] = t;
        g->step_of[t] = step;
    }
    g->steps_taken += (2 + g->lane_count) * p->points;
    return trips > 0 ? cost / trips : 0;
}

static void add_from(tally *sums, int step, double amount)
{
    for (int i = step + 1; i <= MOST_STEPS; i++)
        sums->before[i] += amount;
}

/* Lanes beyond MOST_SIZES capacities are counted with the last, which only misjudges the breach. */
static void tally_lane(gate *g, int l)
{
    const problem *p = g->m->p;
    int size = 0;
    while (size < g->size_count && size < MOST_SIZES - 1 && g->sizes[size].size != p->lanes[l].capacity)
        size++;
    if (size == g->size_count)
        g->sizes[g->size_count++] = (tally){0};
    g->sizes[size].size = fmax(g->sizes[size].size, p->lanes[l].capacity);
    for (int t = 0; t < p->points; t++)
        if (g->m->trips[l * p->points + t] > 0)
            add_from(&g->sizes[size], g->step_of[t + delay(g, l)], g->m->trips[l * p->points + t]);
    for (int i = g->first_load[l]; i < g->first_load[l + 1]; i++) {
        int k = g->loads[i].group, *place = &g->cargo_place[k];
        if (*place >= g->cargo_count || g->cargo[*place].group != k) {
            *place = g->cargo_count++;
            g->cargo[*place] = (tally){k, group_most(p, &g->m->grouped.groups[k], g->node, g->node), {0}};
        }
        add_from(&g->cargo[*place], g->step_of[g->loads[i].period + delay(g, l)], g->loads[i].weight);
    }
}

/* Lists the groups that pass in a window, those of which the largest share passes first. */
static int order_cargo(gate *g, int from, int until)
{
    int count = 0;
    for (int i = 0; i < g->cargo_count; i++) {
        passing next = {g->cargo[i].group, g->cargo[i].before[until] - g->cargo[i].before[from], g->cargo[i].size};
        if (next.load <= WEIGHT_EPSILON)
            continue;
        int j = count++;
        for (; j > 0 && g->order[j - 1].load * next.all < next.load * g->order[j - 1].all; j--)
            g->order[j] = g->order[j - 1];
        g->order[j] = next;
    }
    g->steps_taken += g->cargo_count + count * (count / 4.0 + 3 * g->size_count * g->size_count);
    return count;
}

static choice best_in_window(gate *g, int from, int until)
{
    choice best = {0};
    int count = order_cargo(g, from, until);
    double load = 0, all = 0;
    for (int i = 0; i < count; i++) {
        load += g->order[i].load;
        all += g->order[i].all;
        for (int c = 0; c < g->size_count; c++) {
            double divisor = g->sizes[c].size, trips = ceil(all / divisor), remainder = all - divisor * (trips - 1);
            double excess = load - all + remainder * trips;
            for (int s = 0; s < g->size_count; s++)
                excess -= rounded_room(fmin(all, g->sizes[s].size), divisor, remainder) *
                          (g->sizes[s].before[until] - g->sizes[s].before[from]);
            double breach = excess / remainder;
            if (remainder > LEAST_REMAINDER * divisor && breach > best.breach)
                best = (choice){from, until, i + 1, divisor, all, breach};
        }
    }
    return best;
}

/* The window is widened up to the neighbouring steps, or the LP would only leave a period earlier or later. */
static void add_row(gate *g, choice c)
{
    path_lp *m = g->m;
    const problem *p = m->p;
    int from = c.from > 0 ? g->last_point[c.from - 1] + 1 : 0;
    int to = c.until < g->step_count ? g->first_point[c.until] - 1 : p->points - 1;
    double trips = ceil(c.all / c.divisor), remainder = c.all - c.divisor * (trips - 1);
    order_cargo(g, c.from, c.until);
    path_lp_row(m, ROW_LAZY, c.all - remainder * trips, 0);
    for (int j = 0; j < c.members; j++)
        path_lp_member(m, g->order[j].group);
    for (int i = 0; i < g->lane_count; i++) {
        int l = g->lanes[i], first = from - delay(g, l), last = to - delay(g, l);
        bool takes_any = false;
        for (int j = 0; j < c.members && !takes_any; j++)
            takes_any = lane_takes(p, &p->lanes[l], m->grouped.groups[g->order[j].group].commodity);
        if (!takes_any)
            continue;
        path_lp_term(m, l, OF_MEMBERS, first, last, 1);
        path_lp_term(m, l, OF_TRIPS, first, last,
                     -rounded_room(fmin(c.all, p->lanes[l].capacity), c.divisor, remainder));
        for (int t = first > 0 ? first : 0; t <= last; t++)
            if (m->trips[l * p->points + t] > 0)
                path_lp_add_spare(m, l * p->points + t);
    }
    path_lp_let_give(m, GIVE_IN_TRIPS * g->trip_cost / remainder);
}

/* Adds the most broken row within the steps from … until − 1, and then likewise to either side of it. */
static int add_best_rows(gate *g, const choice *table, int from, int until)
{
    choice best = {0};
    for (int a = from; a < until; a++)
        for (int b = until - 1; b >= a; b--)
            if (table[a * MOST_STEPS + b].breach > best.breach * (1 + TRIP_EPSILON))
                best = table[a * MOST_STEPS + b];
    if (best.breach < LEAST_BREACH || best.breach * g->trip_cost < g->least_gain)
        return 0;
    add_row(g, best);
    return 1 + add_best_rows(g, table, from, best.from) + add_best_rows(g, table, best.until, until);
}

static int search_gate(gate *g)
{
    g->trip_cost = cut_steps(g);
    if (g->step_count == 0 || g->trip_cost < g->least_gain)
        return 0;
    g->size_count = g->cargo_count = 0;
    for (int i = 0; i < g->lane_count; i++)
        if (g->first_load[g->lanes[i]] < g->first_load[g->lanes[i] + 1])
            tally_lane(g, g->lanes[i]);
    choice table[MOST_STEPS * MOST_STEPS] = {0};
    for (int a = 0; a < g->step_count; a++)
        for (int b = a; b < g->step_count; b++)
            table[a * MOST_STEPS + b] = best_in_window(g, a, b + 1);
    return add_best_rows(g, table, 0, g->step_count);
}

/* Takes the node's lanes of one vehicle type, or of all for −1. Returns how many of them carry cargo. */
static int choose_lanes(gate *g, int vehicle)
{
    const problem *p = g->m->p;
    int loaded = 0;
    g->lane_count = 0;
    for (int i = 0; i < node_degree(p, g->node, g->inward); i++) {
        int l = node_lane(p, g->node, g->inward, i);
        if (vehicle >= 0 && p->lanes[l].vehicle != vehicle)
            continue;
        g->lanes[g->lane_count++] = l;
        loaded += g->first_load[l] < g->first_load[l + 1];
    }
    return loaded;
}

static int search_node(gate *g)
{
    int added = 0, types = 0;
    for (int v = 0; v < g->m->p->data->vehicle_count; v++)
        if (choose_lanes(g, v) > 0) {
            types++;
            added += search_gate(g);
        }
    choose_lanes(g, -1);
    return added + (types > 1 ? search_gate(g) : 0);
}

int rows_of_rounding(path_lp *m, double least_gain, bool with_risk, meter *limit)
{
    const problem *p = m->p;
    if (p->limits.on_stock || p->has_holding || (with_risk && p->features.on_stock))
        return 0;
    int count, added = 0, groups = m->grouped.count;
    lane_load *loads = path_lp_loads(m, &count);
    gate g = {.m = m,
              .loads = loads,
              .first_load = NEW(int, p->lane_count + 1),
              .least_gain = least_gain,
              .lanes = NEW(int, p->lane_count),
              .step_of = NEW(int, p->points),
              .cargo = NEW(tally, groups),
              .cargo_place = NEW(int, groups),
              .order = NEW(passing, groups)};
    for (int i = 0; i < count; i++)
        g.first_load[loads[i].lane + 1]++;
    for (int l = 0; l < p->lane_count; l++)
        g.first_load[l + 1] += g.first_load[l];
    for (int side = 0; side < 2 * p->nodes && !meter_expired(limit); side++) {
        g.node = side / 2;
        g.inward = side % 2;
        added += search_node(&g);
        meter_charge(limit, STEP_WORK * g.steps_taken);
        g.steps_taken = 0;
    }
    FREE_ALL(loads, g.first_load, g.lanes, g.step_of, g.cargo, g.cargo_place, g.order);
    return added;
}
