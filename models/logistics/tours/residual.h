/* Looks for cargo that could get to where it is lacking, by Dijkstra's method backwards over one commodity's residual
 * network. It sees only the moments nearest to the lack, so its work does not grow with the horizon. */
#ifndef LOGISTICS_TOURS_RESIDUAL
#define LOGISTICS_TOURS_RESIDUAL

#include "base/heap.h"
#include "logistics/tours/board.h"

enum { DEMAND = -1, SOURCE = -2 }; /* in place of a label's node */

/* More of a commodity reaches a moment than leaves it, or less. Or, at the node DEMAND, the demand `point` wants more.
 */
typedef struct {
    int commodity, node, point;
    int evictions; /* so many have led to it */
    grains surplus;
} imbalance;

/* A place from which cargo could get to the lack. */
typedef struct {
    edit step;   /* takes it to the parent; its change is only a sign, and 0 for no step */
    int parent;  /* -1 at the lack */
    int node;    /* or DEMAND, or SOURCE */
    int point;   /* or the demand; at a source, the imbalance that it is, or -1 */
    float cost;  /* per weight */
    bool evicts; /* the step has room only if other cargo makes way */
} label;

typedef struct {
    unsigned search;
    float cost;
} sighting;

typedef struct {
    unsigned search;
    int count;            /* its moments that the search has gone on from */
    int bridges, bridged; /* how often by stopgaps too, and the latest point of those */
} node_visits;

/* For a commodity: on each way into each node, the lane that takes it most cheaply. */
typedef struct {
    int *first, *lanes; /* by head; NULL until they are asked for */
    float *rates;       /* per weight */
} stopgap_lanes;

typedef struct {
    board *b;
    double excess_price;
    double nudge;       /* per weight: a cost too small to matter, which keeps the search nearby */
    bool is_thorough;   /* it looks much further */
    leg shunned;        /* takes no more cargo */
    double most_strain; /* that it sees: stopgaps that trips are about to replace cost less than they are charged */
    stopgap_lanes *stopgaps; /* per commodity */
    imbalance lack;
    const cargo_kind *kind;
    const imbalance *sources[32];
    const imbalance *imbalances;
    int source_count, reach_left;
    node_visits *visits; /* per node */
    float most_cost, fixed_rate;
    bool may_evict, can_forgo;
    float per_period;
    label *labels;
    int label_count, label_room;
    heap open;
    sighting *seen; /* per moment, and then per demand */
    unsigned search;
} residual;

residual residual_create(board *b);
void residual_free(residual *s);

/* Surpluses among the imbalances are sources. They must stay where they are until the next search. */
void residual_begin(residual *s, imbalance lack, bool may_evict, const imbalance *imbalances, int count);
/* The label of the next cheapest source: a supply, a surplus, or a demand that goes without. -1 if none costs less. */
int residual_next(residual *s, double most_cost);

/* What the edit, of cargo or of stock, passes. */
static inline passage passage_of(const board *b, edit e)
{
    bool rides = e.kind != EDIT_STOCK;
    return (passage){b->kinds[e.of].use, rides ? e.at : stock_channel(b->p, e.at), e.from,
                     rides ? e.from + 1 : e.until};
}

#endif
