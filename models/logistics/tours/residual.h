/* Looks for cargo that could get to where it is lacking, by Dijkstra's method backwards over one commodity's residual
 * network. Of a lane's runs it looks only at the last that is in time, so its work grows neither with the horizon nor
 * with the number of runs. */
#ifndef LOGISTICS_TOURS_RESIDUAL
#define LOGISTICS_TOURS_RESIDUAL

#include "logistics/tours/labels.h"
#include "logistics/tours/stopgaps.h"

/* More of a commodity reaches a moment than leaves it, or less. Or, at the node DEMAND, the demand `point` wants more.
 */
typedef struct {
    int commodity, node, point;
    grains surplus;
} imbalance;

typedef struct {
    imbalance lack;
    const imbalance *imbalances; /* their surpluses are sources; they must stay where they are during the search */
    int imbalance_count;
    double most_cost; /* per weight */
    bool may_evict;   /* other cargo may be put off a full trip, or out of a full store */
} inquiry;

typedef struct {
    edit step; /* its change is only a sign */
    bool evicts;
} path_step;

/* From the source to the lack. */
typedef struct {
    path_step *steps;
    int count, room;
    int surplus, giver; /* the imbalance that it starts from, or the demand that goes without; else -1 */
    double cost;
} cargo_path;

typedef enum { STOCK_FREE, STOCK_LIMITED, STOCK_PRICED } stock_terms;

typedef struct {
    board *b;
    /* What the caller sets. */
    double excess_price;
    float nudge;        /* per weight: a cost too small to matter, which keeps the search nearby */
    bool is_thorough;   /* it looks much further */
    leg shunned;        /* takes no more cargo */
    int settles_for;    /* a demand that asks takes its cargo by this point, if that is later than it wants it */
    int shunned_way;    /* nor do its runs */
    double most_strain; /* that it sees: stopgaps that trips are about to replace cost less than they are charged */

    stopgap_lanes *stopgaps; /* per commodity, once they are asked for */
    stock_terms *stores;     /* per node */
    long *asked;             /* per demand: the last search that reached it */
    /* Of the search in hand. */
    inquiry ask;
    const cargo_kind *kind;
    double sliver; /* grains: less room is not worth a path */
    const imbalance *sources[32];
    int source_count, reach_left;
    float per_period, fixed_rate;
    bool can_forgo;
    labels known;
    cargo_path found;
} residual;

residual residual_create(board *b);
void residual_free(residual *s);

void residual_begin(residual *s, inquiry ask);
/* The path from the next cheapest source: a supply, a surplus, or a demand that goes without. NULL if none costs less.
 */
const cargo_path *residual_next(residual *s, double most_cost);

/* What the edit, of cargo or of stock, passes. */
static inline passage passage_of(const board *b, edit e)
{
    bool rides = e.kind != EDIT_STOCK;
    return (passage){b->kinds[e.of].use, rides ? e.at : stock_channel(b->p, e.at), e.from,
                     rides ? e.from + 1 : e.until};
}

/* Brings cargo from one point at a node to another: by more stock, or to an earlier one by less. */
static inline edit stock_between(int commodity_index, int node, int from, int to)
{
    return from <= to ? (edit){EDIT_STOCK, commodity_index, node, from, to, from < to}
                      : (edit){EDIT_STOCK, commodity_index, node, to, from, -1};
}

#endif
