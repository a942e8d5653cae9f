/* Flow cut-set rows for the network without time (Atamtürk, "On capacitated network design cut-set polyhedra", 2002).
 *
 * A set of nodes lacks b of some commodities, in one load dimension, so  x in − x out + shortfall >= b.  For a divisor
 * c, with n = ceil(b / c), r = b − c (n − 1) and F as in rounding.c, whole trips obey
 *
 *     sum over arcs in  (x  or  sum F(room) y)  +  sum over arcs out  (0  or  sum (room + F(−room)) y − x)
 *         + shortfall >= r n,
 *
 * whichever term each arc takes. The smaller at the LP's point is best. In a one-way row all arcs out take 0, and no
 * room then counts for more than b. The nodes and commodities come from a local search, which flips one at a time. */
#include <math.h>

#include "base/memory.h"
#include "logistics/relax/rows.h"
#include "logistics/relax/timeless_lp.h"

#define LEAST_BREACH 0.003
#define ONE_WAY_CHANCE 0.4
#define GROWTH 3 /* the most tries to add a neighbour to the first node, per arc in use */
#define STEP_WORK 3e-9
enum { SEARCHES = 600, MOST_FLIPS = 12, MOST_ROWS = 60 };

/* An arc on which the point has trips. */
typedef struct {
    int arc, tail, head, first_lane, lane_count;
    double load; /* of the chosen commodities */
} used_arc;

typedef struct {
    const timeless_lp *m;
    const double *at; /* the point */
    used_arc *used;
    int used_count, *lanes, lane_count; /* those with trips, arc by arc */

    bool *chosen, *movable; /* per node, and then per commodity */
    const load_measure *what;
    double divisor;
    bool is_one_way;
    double *lacking, *short_by; /* per node: of the chosen commodities */
    double steps;
} cut_search;

/* b, r and r n. */
typedef struct {
    double lacking, remainder, needed;
} rounding;

static double use_of(const cut_search *s, int commodity_index)
{
    return s->chosen[s->m->p->nodes + commodity_index] * s->what->use[commodity_index];
}

static void list_used(cut_search *s)
{
    const timeless_lp *m = s->m;
    for (int a = 0; a < m->arc_count; a++) {
        used_arc next = {a, m->arcs[a].tail, m->arcs[a].head, .first_lane = s->lane_count};
        for (int i = m->p->first_lane[next.tail]; i < m->p->first_lane[next.tail + 1]; i++)
            if (m->arc_of[i] == a && s->at[i] > TRIP_EPSILON)
                s->lanes[s->lane_count++] = i;
        next.lane_count = s->lane_count - next.first_lane;
        if (next.lane_count > 0)
            s->used[s->used_count++] = next;
    }
}

static void flip(cut_search *s, int which)
{
    const timeless_lp *m = s->m;
    int nodes = m->p->nodes, k = which - nodes;
    s->chosen[which] ^= true;
    if (k < 0)
        return;
    double use = (s->chosen[which] ? 1 : -1) * s->what->use[k];
    for (int n = 0; n < nodes; n++) {
        s->lacking[n] += use * m->lacking[k * nodes + n];
        s->short_by[n] += use * s->at[shortfall_column(m, k, n)];
    }
    for (used_arc *a = s->used; a < s->used + s->used_count; a++)
        a->load += use * s->at[load_column(m, k, a->arc)];
    s->steps += nodes + s->used_count;
}

static rounding round_need(const cut_search *s)
{
    double lacking = 0;
    for (int n = 0; n < s->m->p->nodes; n++)
        lacking += s->chosen[n] * s->lacking[n];
    double trips = ceil(lacking / s->divisor), remainder = lacking - s->divisor * (trips - 1);
    return (rounding){lacking, remainder, remainder * trips};
}

static double trip_coefficient(const cut_search *s, int lane_index, bool inward, rounding by)
{
    double room = s->what->room[lane_index];
    if (!inward)
        return s->is_one_way ? INFINITY : room + rounded_room(-room, s->divisor, by.remainder);
    return rounded_room(s->is_one_way ? fmin(room, by.lacking) : room, s->divisor, by.remainder);
}

/* What the arc's trips come to, to set against its load. */
static double trips_term(const cut_search *s, const used_arc *a, rounding by)
{
    double sum = 0;
    for (const int *i = s->lanes + a->first_lane; i < s->lanes + a->first_lane + a->lane_count; i++)
        sum += trip_coefficient(s, *i, s->chosen[a->head], by) * s->at[*i];
    return sum;
}

/* Roughly the distance from the point to the row, in trips. It is negative for a row that holds, so that the search can
 * tell near misses. */
static double breach(cut_search *s)
{
    rounding by = round_need(s);
    s->steps += 2 * (s->m->p->nodes + s->used_count);
    if (!(by.remainder > LEAST_REMAINDER * s->divisor) || (s->is_one_way && by.lacking <= 0))
        return -INFINITY;
    double met = 0, crossing = 0;
    for (int n = 0; n < s->m->p->nodes; n++)
        met += s->chosen[n] * s->short_by[n];
    for (const used_arc *a = s->used; a < s->used + s->used_count; a++)
        if (s->chosen[a->head] != s->chosen[a->tail] && a->load > WEIGHT_EPSILON) {
            met += fmin(a->load, trips_term(s, a, by)) - s->chosen[a->tail] * a->load;
            crossing++;
        }
    return crossing > 0 ? (by.needed - met) / sqrt(by.remainder * s->divisor * crossing) : -INFINITY;
}

static void start_somewhere(cut_search *s, rng *random)
{
    const timeless_lp *m = s->m;
    int nodes = m->p->nodes, commodities = m->p->data->commodity_count;
    for (int i = 0; i < nodes + commodities; i++)
        s->chosen[i] = false;
    for (int n = 0; n < nodes; n++)
        s->lacking[n] = s->short_by[n] = 0;
    for (int a = 0; a < s->used_count; a++)
        s->used[a].load = 0;
    s->what = &m->measures[rng_below(random, m->measure_count)];
    s->divisor = s->what->room[s->lanes[rng_below(random, s->lane_count)]];
    s->is_one_way = rng_chance(random, ONE_WAY_CHANCE);
    double share = 2 * rng_unit(random); /* so half of the searches start with all commodities */
    for (int k = 0; k < commodities; k++)
        if (rng_chance(random, share))
            flip(s, nodes + k);
    flip(s, s->used[rng_below(random, s->used_count)].head);
    for (int tries = (int)(rng_unit(random) * rng_unit(random) * GROWTH * s->used_count); tries > 0; tries--) {
        const used_arc *a = &s->used[rng_below(random, s->used_count)];
        s->chosen[a->head] = s->chosen[a->tail] |= s->chosen[a->head];
    }
}

/* The set grows or shrinks only along arcs in use, which spares most of the flips. */
static void mark_movable(cut_search *s)
{
    int nodes = s->m->p->nodes;
    for (int i = 0; i < nodes + s->m->p->data->commodity_count; i++)
        s->movable[i] = i >= nodes && s->what->use[i - nodes] > 0;
    for (const used_arc *a = s->used; a < s->used + s->used_count; a++)
        if (s->chosen[a->head] != s->chosen[a->tail])
            s->movable[a->head] = s->movable[a->tail] = true;
}

static double climb(cut_search *s)
{
    double best = breach(s);
    for (int flips = 0; flips < MOST_FLIPS; flips++) {
        int best_flip = -1;
        mark_movable(s);
        for (int i = 0; i < s->m->p->nodes + s->m->p->data->commodity_count; i++) {
            if (!s->movable[i])
                continue;
            flip(s, i);
            double here = breach(s);
            flip(s, i);
            best_flip = here > best + TRIP_EPSILON ? i : best_flip;
            best = best_flip == i ? here : best;
        }
        if (best_flip < 0)
            break;
        flip(s, best_flip);
    }
    return best;
}

static void add_loads(const cut_search *s, int row, int arc_index, double factor)
{
    for (int k = 0; k < s->m->p->data->commodity_count; k++)
        if (use_of(s, k) > 0)
            lp_add_entry(s->m->solver, row, load_column(s->m, k, arc_index), factor * use_of(s, k));
}

/* The row is divided by c, which keeps the dimensions on one scale. */
static void add_row(const cut_search *s)
{
    const timeless_lp *m = s->m;
    const problem *p = m->p;
    rounding by = round_need(s);
    double scale = 1 / s->divisor;
    int row = lp_add_row(m->solver, scale * by.needed, INFINITY);
    for (int n = 0; n < p->nodes; n++)
        for (int k = 0; s->chosen[n] && k < p->data->commodity_count; k++)
            if (use_of(s, k) > 0)
                lp_add_entry(m->solver, row, shortfall_column(m, k, n), scale * use_of(s, k));
    const used_arc *next = s->used;
    for (int a = 0; a < m->arc_count; a++) {
        const used_arc *used = next < s->used + s->used_count && next->arc == a ? next++ : NULL;
        int tail = m->arcs[a].tail;
        bool inward = s->chosen[m->arcs[a].head];
        if (inward == s->chosen[tail])
            continue;
        bool by_trips = used && trips_term(s, used, by) < used->load;
        if (inward != by_trips)
            add_loads(s, row, a, inward ? scale : -scale);
        for (int i = p->first_lane[tail]; by_trips && i < p->first_lane[tail + 1]; i++)
            if (m->arc_of[i] == a)
                lp_add_entry(m->solver, row, i, scale * trip_coefficient(s, i, inward, by));
    }
}

int rows_of_cut_sets(timeless_lp *m, rng *random, meter *limit)
{
    const problem *p = m->p;
    cut_search s = {.m = m,
                    .at = lp_values(m->solver),
                    .used = NEW(used_arc, m->arc_count),
                    .lanes = NEW(int, p->lane_count),
                    .chosen = NEW(bool, p->nodes + p->data->commodity_count),
                    .movable = NEW(bool, p->nodes + p->data->commodity_count),
                    .lacking = NEW(double, p->nodes),
                    .short_by = NEW(double, p->nodes)};
    list_used(&s);
    double found[MOST_ROWS]; /* their breaches tell them apart */
    int added = 0;
    for (int tries = 0; s.used_count > 0 && tries < SEARCHES && added < MOST_ROWS && !meter_expired(limit); tries++) {
        start_somewhere(&s, random);
        double here = climb(&s);
        bool is_new = here > LEAST_BREACH;
        for (int i = 0; i < added; i++)
            is_new &= fabs(found[i] - here) > TRIP_EPSILON;
        if (is_new) {
            add_row(&s);
            found[added++] = here;
        }
        meter_charge(limit, STEP_WORK * s.steps);
        s.steps = 0;
    }
    FREE_ALL(s.used, s.lanes, s.chosen, s.movable, s.lacking, s.short_by);
    return added;
}
