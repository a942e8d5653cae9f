#include "flow/adversary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "solver/milp.h"

enum { MOST_ATTACKED = 100, CLIMBS = 12 };
static const double GAIN = 1e-9; /* of the amount: a smaller one is rounding */
static const double WORK_PER_ARC = 3e-9;

struct adversary {
    const flow_network *net;
    bool **sets;
    int count, room;
};

double capacity_left(const flow_network *net, int arc)
{
    return net->arcs[arc].capacity * (net->arcs[arc].is_safe ? 1 : 1 - net->loss);
}

double loss_at(const flow_network *net, const bool *near, const double *x, bool *hit)
{
    struct {
        double harm;
        int arc;
    } worst[MOST_ATTACKED + 1]; /* from the most harm down */
    int n = 0;
    double loss = net->amount;
    for (int a = 0; a < net->arc_count; a++) {
        if (x[a] <= 0 || !near[net->arcs[a].from] || near[net->arcs[a].to])
            continue;
        loss -= x[a];
        double harm = x[a] - capacity_left(net, a);
        if (harm <= 0)
            continue;
        int place = n;
        for (; place > 0 && worst[place - 1].harm < harm; place--)
            worst[place] = worst[place - 1];
        worst[place].harm = harm;
        worst[place].arc = a;
        n += n < net->attacked;
    }
    for (int k = 0; k < n; k++) {
        loss += worst[k].harm;
        if (hit)
            hit[worst[k].arc] = true;
    }
    return loss;
}

feature_id adversary_meet(adversary *foe, const bool *near)
{
    int n = foe->net->node_count;
    for (int i = 0; i < foe->count; i++)
        if (memcmp(foe->sets[i], near, (size_t)n * sizeof *near) == 0)
            return i;
    *APPEND(foe->sets, foe->count, foe->room) = COPY(near, n);
    return foe->count - 1;
}

adversary *adversary_create(const flow_network *net)
{
    adversary *foe = NEW(adversary, 1);
    foe->net = net;
    bool *near = NEW(bool, net->node_count);
    near[net->source] = true;
    adversary_meet(foe, near);
    for (int v = 0; v < net->node_count; v++)
        near[v] = v != net->sink;
    adversary_meet(foe, near);
    free(near);
    return foe;
}

void adversary_free(adversary *foe)
{
    if (!foe)
        return;
    for (int i = 0; i < foe->count; i++)
        free(foe->sets[i]);
    free(foe->sets);
    free(foe);
}

const bool *adversary_set(const adversary *foe, feature_id id)
{
    return foe->sets[id];
}

void adversary_expose(const adversary *foe, const double *x, features *at)
{
    for (int i = 0; i < foe->count; i++) {
        double loss = loss_at(foe->net, foe->sets[i], x, NULL);
        if (loss > GAIN * foe->net->amount)
            features_add(at, i, loss, 0);
    }
}

/* Moves single nodes across while that raises the loss. */
static feature_id climb(adversary *foe, feature_id from, const double *x, meter *limit)
{
    const flow_network *net = foe->net;
    bool *near = COPY(foe->sets[from], net->node_count);
    double loss = loss_at(net, near, x, NULL);
    for (int v = 0, unmoved = 0; unmoved++ < net->node_count && !meter_expired(limit); v = (v + 1) % net->node_count) {
        if (v == net->source || v == net->sink)
            continue;
        near[v] = !near[v];
        double moved = loss_at(net, near, x, NULL);
        meter_charge(limit, WORK_PER_ARC * net->arc_count);
        if (moved > loss + GAIN * net->amount) {
            loss = moved;
            unmoved = 0;
        } else {
            near[v] = !near[v];
        }
    }
    feature_id top = adversary_meet(foe, near);
    free(near);
    return top;
}

static feature_id worse_of(const adversary *foe, const double *x, feature_id a, feature_id b)
{
    return loss_at(foe->net, foe->sets[b], x, NULL) > loss_at(foe->net, foe->sets[a], x, NULL) ? b : a;
}

feature_id adversary_guess(adversary *foe, const double *x, meter *limit)
{
    features known = {0};
    adversary_expose(foe, x, &known);
    features_sort(&known);
    meter_charge(limit, WORK_PER_ARC * foe->net->arc_count * foe->count);
    feature_id worst = 0;
    for (int i = 0; i < CLIMBS && i < known.count; i++)
        worst = worse_of(foe, x, worst, climb(foe, known.items[i].id, x, limit));
    features_free(&known);
    return worst;
}

/* The least capacity of a cut after an attack, in percent of the amount. Column v is 1 if node v is near. An arc that
 * leaves the near side is either paid for in full, or hit. */
static sparse_model dual_mip(const flow_network *net, const double *x)
{
    sparse_model m = {0};
    for (int v = 0; v < net->node_count; v++)
        sparse_add_column(&m, v == net->source, v != net->sink, 0, true);
    int attack = sparse_add_row(&m, -INFINITY, net->attacked);
    for (int a = 0; a < net->arc_count; a++) {
        if (x[a] <= 0)
            continue;
        int row = sparse_add_row(&m, 0, INFINITY);
        sparse_add_entry(&m, row, net->arcs[a].from, -1);
        sparse_add_entry(&m, row, net->arcs[a].to, 1);
        sparse_add_entry(&m, row, sparse_add_column(&m, 0, 1, 100 * x[a] / net->amount, false), 1);
        if (x[a] > capacity_left(net, a)) {
            int hit = sparse_add_column(&m, 0, 1, 100 * capacity_left(net, a) / net->amount, true);
            sparse_add_entry(&m, row, hit, 1);
            sparse_add_entry(&m, attack, hit, 1);
        }
    }
    return m;
}

bool adversary_solve(adversary *foe, const double *x, feature_id *worst, meter *limit)
{
    /* The relaxation is nearly tight, and Cbc's cuts and heuristics would take most of the time. */
    static const char *const plain[] = {"cuts", "off", "heuristics", "off", "increment", "1e-8", NULL};
    const flow_network *net = foe->net;
    if (net->amount == 0)
        return true;
    sparse_model m = dual_mip(net, x);
    double known = fmax(0, loss_at(net, foe->sets[*worst], x, NULL)) / net->amount;
    milp_settings settings = {.has_cutoff = true, .cutoff = 100 * (1 - known - 10 * GAIN), .parameters = plain};
    milp_result result = milp_solve(&m, &settings, limit);
    if (result.values) {
        bool *near = NEW(bool, net->node_count);
        for (int v = 0; v < net->node_count; v++)
            near[v] = result.values[v] > 0.5;
        *worst = worse_of(foe, x, *worst, adversary_meet(foe, near));
        free(near);
    }
    free(result.values);
    sparse_free(&m);
    return result.status == MILP_OPTIMAL || result.status == MILP_CUT_OFF;
}
