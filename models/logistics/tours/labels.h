/* The labels of one search backwards from a lack. Cargo can wait, so a label stands for a whole span of time at its
 * node, and a later one there makes earlier ones needless. */
#ifndef LOGISTICS_TOURS_LABELS
#define LOGISTICS_TOURS_LABELS

#include "base/heap.h"
#include "logistics/tours/board.h"

enum { DEMAND = -1, SOURCE = -2, BRIDGE = -3, ONWARD = -4 }; /* in place of a label's node */

/* A place from which cargo could get to the lack: by a step to the point `via` at its parent's node, and there by
 * more stock or less. */
typedef struct {
    int parent; /* -1 at the lack */
    int node;   /* BRIDGE and ONWARD only put off looking further from the parent */
    int point;  /* or the demand; at a source, the imbalance that it is, or -1 */
    int via;
    float cost; /* per weight */
    int at;     /* the step's lane, supply or demand */
    uint8_t kind;
    int8_t sign; /* 0 if there is no step */
    bool evicts; /* the step, or without one the stock, has room only if other cargo makes way */
} label;

typedef struct {
    interval points;
    int sibling; /* the label that had a span at the node before this one, or -1 */
} label_span;

typedef struct {
    long search;
    int spanned;          /* the last label that has a span here, or -1 */
    int latest;           /* of its labels: earlier ones are needless ... */
    float cost;           /* ... unless they cost less than this */
    int bridges, bridged; /* how often the search has gone on by stopgaps, and the latest point of those */
    bool has_surplus;
} node_labels;

typedef struct {
    label *items;
    label_span *spans; /* of the items that the search has gone on from */
    int count, room;
    heap open;
    node_labels *nodes;
    long search;
} labels;

static inline node_labels *labels_at(const labels *all, int node)
{
    node_labels *here = &all->nodes[node];
    if (here->search != all->search)
        *here = (node_labels){all->search, .spanned = -1, .latest = -1, .bridged = -1};
    return here;
}

static inline void labels_add(labels *all, float key, label l)
{
    if (all->count == all->room) {
        int room = all->room;
        RESERVE(all->spans, room, all->count + 1);
        RESERVE(all->items, all->room, all->count + 1);
    }
    all->items[all->count] = l;
    heap_push(&all->open, key, all->count++);
}

static inline void labels_span(labels *all, int index, interval points)
{
    node_labels *here = labels_at(all, all->items[index].node);
    all->spans[index] = (label_span){points, here->spanned};
    here->spanned = index;
}

/* The points around this one that no span holds. If one holds it, they are empty, and `last` is just before that. */
static inline interval labels_unseen(const labels *all, int node, int point)
{
    interval unseen = {0, NEVER};
    for (int i = labels_at(all, node)->spanned; i >= 0; i = all->spans[i].sibling) {
        interval span = all->spans[i].points;
        if (span.last < point)
            unseen.first = span.last >= unseen.first ? span.last + 1 : unseen.first;
        else if (span.first > point)
            unseen.last = span.first <= unseen.last ? span.first - 1 : unseen.last;
        else
            return (interval){NEVER, span.first - 1};
    }
    return unseen;
}

static inline bool labels_hold(const labels *all, int node, int point)
{
    return labels_unseen(all, node, point).first > point;
}

static inline bool labels_dominate(const labels *all, int node, int point, float cost)
{
    const node_labels *here = labels_at(all, node);
    return point <= here->latest && cost >= here->cost;
}

#endif
