/* Dual ascent with entropic smoothing, on the strong relaxation of network design.
 *
 * If f is the share of a group's cargo on a departure and y are its trips, every plan has  f <= y  for each group, and
 * sum load × f / room <= y  in each dimension. Give each such row a share of the trip's cost, so that the shares sum
 * to that cost. Then no plan is cheaper than the sum of the groups' shortest paths, on which they pay those shares.
 * Fleets and limits are left out, which keeps the bound valid. Supplies count only once earlier demands use them up.
 *
 * To find good shares, the minimum over paths is softened at a temperature T. One pass forward and one backward then
 * give each row's left side as  pull = T log(side),  even where it is tiny. The shares are best when all rows that
 * have one pull alike. So each step adds the pulls to the shares, with Nesterov's momentum, and projects them back
 * onto their simplex, while T falls. */
#include "logistics/relax/sharing.h"

#include <math.h>

#include "base/memory.h"
#include "logistics/relax/flows.h"

#define FAR 1e30F
#define FIRST_HEAT 0.02 /* the temperature, in mean trip costs; the bound falls short in proportion to it */
#define LAST_HEAT 1e-4
#define STEP 0.35 /* all legs of a path move at once, so a full step would overshoot */
#define MOMENTUM 0.97F
#define HOPELESS 0.85     /* of a known bound: the rounds after the first look gain far less */
#define FLOAT_MARGIN 1e-6 /* relative: more than single precision can add to a price */
#define ARC_WORK 2e-8     /* the meter's charge for one arc or row in one round */
enum { ROUNDS = 400, ROUNDS_PER_LOOK = 20, MOST_ARCS = 2000000 };
enum { TABLE_STEPS = 128, TABLE_SIZE = 12 * TABLE_STEPS }; /* beyond 12 temperatures, a soft minimum is the minimum */

typedef struct {
    float share, last_share; /* money */
    float pull;
} share_row;

/* A departure that some flow may use. Its rows are one for each dimension, and then those of small flows. */
typedef struct {
    int first_row, row_count;
    float per_room[MOST_DIMENSIONS];
    float largest[MOST_DIMENSIONS]; /* load / room, among its flows */
} shared_trip;

struct sharing {
    const problem *p;
    flow_networks all;
    shared_trip *trips; /* per departure */
    share_row *rows;
    int *own_row; /* per arc; −1 where the flow fills a vehicle, or uses none */
    int row_count, round;
    double mean_cost, bound;
    float heat, momentum;
    float softening[TABLE_SIZE + 1], steps_per_money;
    float *forward, *backward, *price, *target; /* per vertex, arc and row of the flow or trip in hand */
    double *distance;
};

/* −T log(exp(−a / T) + exp(−b / T)) */
static inline float soft_min(const sharing *s, float a, float b)
{
    float apart = fabsf(a - b) * s->steps_per_money;
    return (a < b ? a : b) - s->softening[(int)(apart < TABLE_SIZE ? apart : TABLE_SIZE)];
}

static void set_heat(sharing *s)
{
    s->heat = (float)(s->mean_cost * FIRST_HEAT * pow(LAST_HEAT / FIRST_HEAT, (double)s->round / ROUNDS));
    s->steps_per_money = TABLE_STEPS / s->heat;
    for (int i = 0; i < TABLE_SIZE; i++)
        s->softening[i] = s->heat * log1pf(expf(-((float)i + 0.5F) / TABLE_STEPS));
}

/* Enters an arc's flow in its trip. Returns its place among the trip's rows, or −1. */
static int join_trip(sharing *s, const flow_network *flow, int departure)
{
    shared_trip *trip = &s->trips[departure];
    bool is_small = true;
    trip->row_count = trip->row_count ? trip->row_count : s->p->dimension_count;
    for (int j = 0; j < s->p->dimension_count; j++) {
        double room = departure_lane(s->p, departure)->room[j];
        trip->per_room[j] = room > 0 ? (float)(1 / room) : 0;
        trip->largest[j] = fmaxf(trip->largest[j], flow->load[j] * trip->per_room[j]);
        is_small &= flow->load[j] < room || flow->load[j] == 0;
    }
    return is_small ? trip->row_count++ : -1;
}

/* At first cargo pays by weight, as it does in the LP. */
static void lay_out_rows(sharing *s)
{
    const problem *p = s->p;
    s->trips = NEW(shared_trip, p->departure_count);
    s->own_row = NEW(int, s->all.arc_count);
    for (const flow_network *flow = s->all.flows; flow < s->all.flows + s->all.count; flow++)
        for (int i = flow->first; i < flow->first + flow->count; i++)
            s->own_row[i] = s->all.arcs[i].departure < 0 ? -1 : join_trip(s, flow, s->all.arcs[i].departure);
    for (int d = 0; d < p->departure_count; d++) {
        s->trips[d].first_row = s->row_count;
        s->row_count += s->trips[d].row_count;
    }
    for (int i = 0; i < s->all.arc_count; i++)
        s->own_row[i] += s->own_row[i] < 0 ? 0 : s->trips[s->all.arcs[i].departure].first_row;
    s->rows = NEW(share_row, s->row_count);
    for (int d = 0, used = 0; d < p->departure_count; d++) {
        if (s->trips[d].row_count == 0)
            continue;
        float cost = (float)departure_lane(p, d)->trip_cost;
        s->rows[s->trips[d].first_row] = (share_row){cost, cost, 0};
        for (int j = 0; j < p->dimension_count; j++)
            s->rows[s->trips[d].first_row + j].pull = -FAR;
        s->mean_cost += (cost - s->mean_cost) / ++used;
    }
}

sharing *sharing_create(const problem *p)
{
    sharing *s = NEW(sharing, 1);
    s->p = p;
    if (flows_build(&s->all, p, MOST_ARCS))
        lay_out_rows(s);
    s->round = s->mean_cost > 0 ? 0 : ROUNDS;
    int vertices = p->nodes * p->points + SINK + 1;
    s->forward = NEW(float, vertices);
    s->backward = NEW(float, vertices);
    s->distance = NEW(double, vertices);
    s->price = NEW(float, s->all.arc_count);
    s->target = NEW(float, s->all.count + MOST_DIMENSIONS);
    return s;
}

void sharing_free(sharing *s)
{
    if (!s)
        return;
    flows_free(&s->all);
    FREE_ALL(s->trips, s->rows, s->own_row, s->forward, s->backward, s->price, s->target, s->distance, s);
}

static inline float share_ahead(const sharing *s, const share_row *row)
{
    return row->share + s->momentum * (row->share - row->last_share);
}

static void price_arcs(sharing *s, const flow_network *flow)
{
    for (int i = 0; i < flow->count; i++) {
        const flow_arc *arc = &s->all.arcs[flow->first + i];
        int own = s->own_row[flow->first + i];
        s->price[i] = own < 0 ? arc->cost : arc->cost + share_ahead(s, &s->rows[own]);
        for (int j = 0; arc->departure >= 0 && j < s->p->dimension_count; j++) {
            const shared_trip *trip = &s->trips[arc->departure];
            s->price[i] += flow->load[j] * trip->per_room[j] * share_ahead(s, &s->rows[trip->first_row + j]);
        }
    }
}

static double prove(sharing *s)
{
    double total = 0;
    s->momentum = 0;
    for (const flow_network *flow = s->all.flows; flow < s->all.flows + s->all.count; flow++) {
        const flow_arc *arcs = s->all.arcs + flow->first;
        price_arcs(s, flow);
        for (int v = 0; v < flow->vertices; v++)
            s->distance[v] = v == SOURCE ? 0 : INFINITY;
        for (int i = 0; i < flow->count; i++)
            s->distance[arcs[i].head] = fmin(s->distance[arcs[i].head], s->distance[arcs[i].tail] + s->price[i]);
        total += fmin(s->distance[SINK], flow->forgone);
    }
    return total * (1 - FLOAT_MARGIN);
}

/* A dimension's pull is gathered as T log(load), and its room is taken off later. */
static void add_pulls(sharing *s, const flow_network *flow)
{
    const flow_arc *arcs = s->all.arcs + flow->first;
    int dimensions = s->p->dimension_count;
    float log_load[MOST_DIMENSIONS];
    for (int j = 0; j < dimensions; j++)
        log_load[j] = flow->load[j] > 0 ? s->heat * logf(flow->load[j]) : -FAR;
    for (int v = 0; v < flow->vertices; v++)
        s->forward[v] = s->backward[v] = FAR;
    s->forward[SOURCE] = s->backward[SINK] = 0;
    price_arcs(s, flow);
    for (int i = 0; i < flow->count; i++)
        s->forward[arcs[i].head] = soft_min(s, s->forward[arcs[i].head], s->forward[arcs[i].tail] + s->price[i]);
    float best = soft_min(s, s->forward[SINK], (float)fmin(flow->forgone, FAR));
    for (int i = flow->count - 1; i >= 0; i--) {
        float onward = s->price[i] + s->backward[arcs[i].head], pull = best - s->forward[arcs[i].tail] - onward;
        s->backward[arcs[i].tail] = soft_min(s, s->backward[arcs[i].tail], onward);
        if (s->own_row[flow->first + i] >= 0)
            s->rows[s->own_row[flow->first + i]].pull = pull;
        for (int j = 0; arcs[i].departure >= 0 && j < dimensions; j++) {
            share_row *row = &s->rows[s->trips[arcs[i].departure].first_row + j];
            row->pull = -soft_min(s, -row->pull, -pull - log_load[j]);
        }
    }
}

/* A flow pays only a part of a dimension's share, so that share may move faster. */
static inline float pace(const sharing *s, const shared_trip *trip, int row)
{
    return row < s->p->dimension_count && trip->largest[row] > 0 ? 1 / trip->largest[row] : 1;
}

/* The level at which  sum pace × max(0, target − level)  is `cost`, by Michelot's method. */
static float find_level(const sharing *s, const shared_trip *trip, float cost)
{
    float level = -FAR;
    for (int i = 0; i < trip->row_count; i++) {
        float alone = s->target[i] - cost / pace(s, trip, i);
        level = alone > level ? alone : level;
    }
    for (int before = trip->row_count + 1;;) {
        float sum = 0, slope = 0;
        int above = 0;
        for (int i = 0; i < trip->row_count; i++)
            if (s->target[i] > level) {
                sum += pace(s, trip, i) * (s->target[i] - level);
                slope += pace(s, trip, i);
                above++;
            }
        if (above == 0 || above >= before)
            return level;
        before = above;
        level += (sum - cost) / slope;
    }
}

static void share_out(sharing *s, const shared_trip *trip, double cost)
{
    share_row *rows = s->rows + trip->first_row;
    for (int j = 0; j < s->p->dimension_count; j++)
        rows[j].pull = trip->largest[j] > 0 ? rows[j].pull + s->heat * logf(trip->per_room[j]) : -FAR;
    for (int i = 0; i < trip->row_count; i++)
        s->target[i] = share_ahead(s, &rows[i]) / pace(s, trip, i) + (float)STEP * rows[i].pull;
    float level = find_level(s, trip, (float)cost);
    double sum = 0;
    for (int i = 0; i < trip->row_count; i++) {
        float share = s->target[i] > level ? pace(s, trip, i) * (s->target[i] - level) : 0;
        rows[i] = (share_row){.share = share, .last_share = rows[i].share, .pull = -FAR};
        sum += share;
    }
    for (int i = 0; sum > cost && i < trip->row_count; i++) /* by rounding alone */
        rows[i].share *= (float)(cost / sum);
}

static void step(sharing *s)
{
    set_heat(s);
    s->momentum = MOMENTUM;
    for (int i = 0; i < s->all.count; i++)
        add_pulls(s, &s->all.flows[i]);
    for (int d = 0; d < s->p->departure_count; d++)
        if (s->trips[d].row_count > 0)
            share_out(s, &s->trips[d], departure_lane(s->p, d)->trip_cost);
}

bool sharing_run(sharing *s, double known, meter *limit)
{
    while (s->round < ROUNDS && !meter_expired(limit)) {
        step(s);
        meter_charge(limit, ARC_WORK * (s->all.arc_count + s->row_count + TABLE_SIZE));
        bool is_look = ++s->round % ROUNDS_PER_LOOK == 0;
        if (is_look || meter_expired(limit))
            s->bound = fmax(s->bound, prove(s));
        s->round = is_look && s->bound < HOPELESS * known ? ROUNDS : s->round;
    }
    return s->round == ROUNDS;
}

double sharing_bound(const sharing *s)
{
    return s->bound;
}
