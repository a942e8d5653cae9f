/* What the methods of the nominal side share, under the lock unless only one method uses it. */
#ifndef LOGISTICS_NOMINAL_SIDE_H
#define LOGISTICS_NOMINAL_SIDE_H

#include "logistics/mip/mip.h"
#include "logistics/relax/sharing.h"
#include "logistics/relax/timeless.h"
#include "logistics/search/anneal.h"
#include "logistics/solve/workers.h"

#define QUICK_LP 0.5 /* on the meter: so short a relaxation is worth trying wherever it might help */

typedef struct {
    bool is_small, resumes, impossible;
    bool mends;    /* it starts from the repair of a plan that is being driven */
    routing first; /* the construction, which may break the daily hours. Set once, before `is_built`. */
    bool is_built;
    int touring, annealing; /* workers */
    crew *tourers;          /* NULL where work is counted, as a crew's moves depend on timing */
    meter tour_turn;
    heat tour_heat;
    double longest_tours;
    outline best;
    mip_parts parts;
    relaxation *root, *coarse; /* for its point; for rounding rows */
    double plain_bound;        /* what the root proved without those */
    sharing *shares;
    timeless *untimed;
    /* Set once, before `has_root`. */
    relaxation *solved; /* the plain relaxation */
    routing point;      /* of that */
    double *prices;     /* of its trips */
    bool has_root;
} nominal_side;

/* Whether the relaxation and the trunk search come first. */
bool needs_trunk(const solver_state *c, const void *context);
/* Leaves it empty if there is no plan yet. */
bool copy_cheapest(worker *w, routing *out);
void note_bound(worker *w, double bound, bool infeasible);

/* The turns of nominal_search.c. */
bool first_plan(worker *w, meter *limit);
bool anneal_cheapest(worker *w, meter *limit);
bool refine_cheapest(worker *w, meter *limit);
bool anneal_tours(worker *w, meter *limit);
bool consolidate_cheapest(worker *w, meter *limit);
bool relax_or_anneal(worker *w, meter *limit);
bool search_trunk(worker *w, meter *limit);

/* The turns of nominal_bounds.c. */
bool solve_relaxation(worker *w, meter *limit);
bool strengthen(worker *w, meter *limit);
bool share_costs(worker *w, meter *limit);
bool cut_timeless(worker *w, meter *limit);

#endif
