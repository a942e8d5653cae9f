/* A plan as a dispatcher holds it: each owned vehicle's tour, and cargo as stock that flows over the trips. It changes
 * by edits, which go into a journal, so that they can be undone, or repeated on another board. */
#ifndef LOGISTICS_TOURS_BOARD
#define LOGISTICS_TOURS_BOARD

#include <stdint.h>

#include "logistics/problem/days.h"
#include "logistics/problem/loads.h"
#include "logistics/search/precedent.h"
#include "logistics/tours/day_bill.h"
#include "logistics/tours/services.h"
#include "logistics/tours/tally.h"

/* Cargo is counted in items, or in tiny weights, so that it adds up exactly. */
typedef int64_t grains;
#define MOST_STRAIN 1e5
#define AMPLE (INT64_MAX / 4)

typedef struct {
    double use[OF_TRIPS + 1]; /* of one grain: its weight first */
    grains crumb;             /* less room than this is none, and a demand that lacks less is met */
} cargo_kind;

/* A departure that has trips. Or a stopgap, which has none: it takes any cargo at a price by weight, and so stands for
 * a trip that is still to be found. A board that has one is no plan. */
typedef struct run {
    struct run *next_in, *next_out; /* at its head and its tail */
    service *line;
    int lane, tail, head, leaves, arrives, trips;
    int place;        /* in its list */
    int kinds;        /* the commodities on it */
    double base_cost; /* of a stopgap: their share of full trips' cost */
    double left[MOST_DIMENSIONS];
    grains cargo[]; /* per commodity */
} run;

typedef struct {
    run **items; /* those past `count` are kept for use again */
    int count, made, room;
} run_list;

typedef struct handover {
    struct handover *next;
    int point;
    grains amount;
} handover;

/* A node at a point. */
typedef struct {
    run *in, *out;
    int events; /* stock changes only at points that have some */
    bool has_supply;
} moment;

typedef struct {
    int lane, leaves;
} leg;

typedef struct {
    fleet_unit unit;
    int home, until; /* where it must be by then; -1 if anywhere */
    leg *legs;
    int count, room;
} tour;

typedef struct {
    grains least, most, delivered, late;
    handover *handed;
} account;

typedef enum { EDIT_CARGO, EDIT_STOPGAP, EDIT_STOCK, EDIT_DRAW, EDIT_HANDOVER, EDIT_TRIPS, EDIT_LEG } edit_kind;

typedef struct {
    edit_kind kind;
    int of;          /* the commodity, supply, demand or tour */
    int at;          /* the lane, or the node of stock */
    int from, until; /* `until` is for stock */
    grains change;
} edit;

typedef struct {
    double money, lateness, shortfall; /* without day rates */
    double lack;                       /* what the search charges for stopgaps and missing cargo */
    double haul;                       /* weight × periods under way */
    double upheaval;
    int missing, unpinned; /* demands below their least; pinned trips that do not run */
} board_totals;

typedef struct {
    int edit_count;
    board_totals totals;
    double excess;
} board_mark;

typedef struct {
    const problem *p;
    int nodes, points, days, words; /* words of `busy` per node */
    cargo_kind *kinds;
    tour *tours;
    int tour_count;
    moment *moments; /* node × points + point */
    uint64_t *busy;  /* a bit for each moment that has events */
    run_list runs, stopgaps;
    services lines;
    double least_room[MOST_DIMENSIONS]; /* a run with less takes nothing more */
    handover *spare_handovers;
    grains **stock, *no_stock;    /* commodity × nodes + node: per point, what waits until the next */
    grains *undrawn, *undrawn_at; /* per supply; per commodity × nodes + node */
    grains *drawn;
    int *supplies, *first_supply; /* by commodity × nodes + node, in the order of time */
    int *demands, *first_demand;  /* likewise */
    account *accounts;            /* per demand */
    index_set unmet;              /* the demands that lack something or get it late */
    double *strain;               /* per way and day: a stopgap costs so many times its base cost */
    int strain_count;
    bool allows_stopgaps; /* else they last only within a move */
    double fixed_share;   /* of a round trip: what each stopgap adds to that, whatever it holds */
    double *round_trip;   /* per lane: about what one more trip costs, with the way back */
    double missing_rate;
    loads packing; /* kept only where there are items */
    tally limits, features;
    day_bill bill;
    precedent *old; /* NULL unless a re-plan is being calmed */
    board_totals totals;
    edit *journal;
    int edit_count, edit_room;
    long steps; /* a measure of work */
} board;

/* With no trips and no cargo. */
board *board_create(const problem *p, bool tracks_risk, precedent *old);
void board_free(board *b); /* NULL is fine */

void board_edit(board *b, edit e);
/* How large the edit's change may be, in its direction. Not for trips and legs. */
grains board_room(const board *b, edit e);
board_mark board_mark_now(const board *b);
void board_undo(board *b, const board_mark *to);
/* Keeps a moment among the busy ones, or lets it go. */
void board_count_event(board *b, int node, int point, int change);
/* Makes stopgaps dearer on that way and day. */
void board_strain(board *b, leg on, double factor);
/* Call it after a change of strain. */
void board_reprice(board *b);

/* What the search charges per weight that a demand lacks, were that `beyond` more. */
double board_lack_rate(const board *b, int demand_index, grains beyond);
/* What serving the demand in full and on time would save. */
double board_stake(const board *b, int demand_index);
/* As a budget counts it. */
double board_cost(board *b);
bool board_has_plan(const board *b);

static inline moment *moment_at(const board *b, int node, int point)
{
    return &b->moments[node * b->points + point];
}

static inline const grains *stock_at(const board *b, int commodity_index, int node)
{
    return b->stock[commodity_index * b->nodes + node];
}

static inline run *find_run(const board *b, leg on, bool is_stopgap)
{
    run *r = moment_at(b, b->p->lanes[on.lane].tail, on.leaves)->out;
    while (r && (r->lane != on.lane || (r->trips == 0) != is_stopgap))
        r = r->next_out;
    return r;
}

static inline run *run_at(const board *b, leg on)
{
    return find_run(b, on, false);
}

static inline edit edit_aboard(const run *r, int commodity_index, grains change)
{
    return (edit){r->trips ? EDIT_CARGO : EDIT_STOPGAP, commodity_index, r->lane, r->leaves, 0, change};
}

static inline int strain_index(const board *b, int lane_index, int point)
{
    return b->p->lanes[lane_index].way * b->days + b->p->calendar[point].day;
}

static inline double stopgap_charge(const board *b, const run *r)
{
    double base = r->kinds ? r->base_cost + b->fixed_share * b->round_trip[r->lane] : 0;
    return base * b->strain[strain_index(b, r->lane, r->leaves)];
}

/* The base cost of one grain. */
static inline double stopgap_rate(const board *b, int lane_index, int commodity_index)
{
    const double *use = b->kinds[commodity_index].use, *room = b->p->lanes[lane_index].room;
    double share = 0;
    for (int j = 0; j < b->p->dimension_count; j++)
        share = use[j] > share * room[j] ? use[j] / room[j] : share;
    return share * b->round_trip[lane_index];
}

static inline int leg_departure(const problem *p, leg on)
{
    return on.lane * p->points + on.leaves;
}

static inline int leg_arrives(const problem *p, leg on)
{
    return on.leaves + p->lanes[on.lane].periods;
}

static inline int supply_ready(const problem *p, int supply_index)
{
    return p->data->supplies[supply_index].ready > 0 ? p->data->supplies[supply_index].ready : 0;
}

static inline bool is_short(const board *b, int demand_index)
{
    const account *a = &b->accounts[demand_index];
    return a->most - a->delivered >= b->kinds[b->p->data->demands[demand_index].commodity].crumb;
}

/* The nearest busy point before or after this one; -1 if there is none. */
static inline int busy_before(const board *b, int node, int point)
{
    return bit_by(b->busy + (ptrdiff_t)node * b->words, point - 1);
}

static inline int busy_after(const board *b, int node, int point)
{
    return bit_after(b->busy + (ptrdiff_t)node * b->words, b->words, point);
}

/* The index of the tour's first leg that leaves at the point or later. */
static inline int tour_find(const tour *t, int point)
{
    int low = 0, high = t->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (t->legs[middle].leaves < point)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Where the vehicle waits before its i-th leg, from when, and until when. i may be the count. */
static inline int tour_node(const problem *p, const tour *t, int i)
{
    return i > 0 ? p->lanes[t->legs[i - 1].lane].head : t->unit.node;
}

static inline interval tour_rest(const problem *p, const tour *t, int i)
{
    return (interval){i > 0 ? leg_arrives(p, t->legs[i - 1]) : t->unit.period,
                      i < t->count ? t->legs[i].leaves : t->until};
}

#endif
