/* Shortest paths through the time-expanded network. Time orders it, so one sweep settles every label.
 * Choose the lanes, clear the labels, offer the starts, run, and trace a path back from its end. */
#ifndef LOGISTICS_SWEEP_H
#define LOGISTICS_SWEEP_H

#include <math.h>

#include "logistics/problem/problem.h"

enum { WAITED = -1, STARTED = -2 }; /* how a label was reached, if not by a departure; start i is STARTED − i */

typedef struct {
    int first_departure, head, periods, last_period;
} sweep_lane;

typedef struct {
    const problem *p;
    int nodes;
    sweep_lane *lanes; /* those chosen, by tail */
    int *first_lane;
    double *label; /* per point × nodes + node */
    int *via, *legs;
} sweep;

/* Each function gets the context of the run. INFINITY bars a wait or a leg. */
typedef struct {
    bool (*is_promising)(void *context, int node, int period, double label); /* NULL if every label is */
    double (*wait_cost)(void *context, int node, int period);                /* NULL if waiting is free */
    double (*leg_cost)(void *context, int departure);
    bool arrives_early; /* of two paths that cost the same; else late */
} sweep_rules;

typedef struct {
    int start, leg_count;
    const int *legs; /* good until the next trace */
} sweep_path;

sweep sweep_create(const problem *p);
void sweep_free(sweep *s);
void sweep_clear(sweep *s, interval points);
sweep_path sweep_trace(sweep *s, int node, int period);

/* `arrive_by` gives the last point at which a lane may arrive, or -1 to leave it out. */
static inline void sweep_choose_lanes(sweep *s, int (*arrive_by)(void *context, const lane *l), void *context)
{
    const problem *p = s->p;
    for (int n = 0, count = 0; n < p->nodes; n++) {
        for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++) {
            const lane *l = &p->lanes[i];
            int last_period = arrive_by(context, l) - l->periods;
            if (last_period >= 0)
                s->lanes[count++] = (sweep_lane){i * p->points, l->head, l->periods, last_period};
        }
        s->first_lane[n + 1] = count;
    }
}

static inline double sweep_label(const sweep *s, int node, int period)
{
    return s->label[period * s->nodes + node];
}

static inline void sweep_offer(sweep *s, int node, int period, double label, int via)
{
    int at = period * s->nodes + node;
    if (label < s->label[at]) {
        s->label[at] = label;
        s->via[at] = via;
    }
}

/* Inline, so that constant rules cost no calls: this is the innermost loop of column generation. */
__attribute__((always_inline)) static inline void sweep_run(sweep s, interval points, sweep_rules rules, void *context)
{
    for (int t = points.first; t < points.last; t++)
        for (int n = 0; n < s.nodes; n++) {
            double here = sweep_label(&s, n, t);
            if (here == INFINITY || (rules.is_promising && !rules.is_promising(context, n, t, here)))
                continue;
            double waited = here + (rules.wait_cost ? rules.wait_cost(context, n, t) : 0);
            if (rules.arrives_early && waited == sweep_label(&s, n, t + 1))
                s.via[(t + 1) * s.nodes + n] = WAITED;
            sweep_offer(&s, n, t + 1, waited, WAITED);
            const sweep_lane *end = s.lanes + s.first_lane[n + 1];
            for (const sweep_lane *l = s.lanes + s.first_lane[n]; l < end; l++) {
                int departure = l->first_departure + t;
                if (t <= l->last_period)
                    sweep_offer(&s, l->head, t + l->periods, here + rules.leg_cost(context, departure), departure);
            }
        }
}

#endif
