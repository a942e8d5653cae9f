/* The nominal side: Cbc on a small model; otherwise the relaxation, the trunk search and annealing. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/explain.h"
#include "logistics/mip/mip.h"
#include "logistics/search/anneal.h"
#include "logistics/solve/adopt.h"
#include "logistics/solve/crew.h"
#include "logistics/solve/stages.h"

#define PROVEN_GAP 1e-9 /* relative */
#define FIRST_EPOCH 25  /* on the meter, or in solves of the relaxation if that is longer */
#define EPOCH_IN_LPS 4  /* the least that an epoch needs */
#define FAR_OFF 0.3     /* a gap */
#define WIDE_GAP 0.08   /* with more, the bound gets a second shift */

typedef struct {
    campaign *c;
    crew *team;
    relaxation *root;
    routing point;     /* of the plain relaxation */
    outline *outlines; /* per worker */
    bool impossible;
    heat range;
} nominal_side;

static const routing *cheapest(const campaign *c)
{
    return c->pool.found.count ? &plans_nominal(&c->pool)->route : NULL;
}

static double least_cost(const campaign *c)
{
    return c->pool.found.count ? plans_nominal(&c->pool)->price.cost : INFINITY;
}

static bool is_over(nominal_side *s, const meter *limit)
{
    campaign *c = s->c;
    c->nominal_proven |=
        c->pool.found.count && least_cost(c) - c->cost_bound <= PROVEN_GAP * plans_nominal(&c->pool)->at.cost;
    return c->nominal_proven || s->impossible || meter_expired(limit);
}

static bool solve_whole(void *context, worker *w, meter *limit)
{
    nominal_side *s = context;
    campaign *c = s->c;
    mip_goal g = mip_least_cost();
    routing found = {0};
    master_point point = mip_solve(c->p, &g, &(mip_settings){.start = cheapest(c)}, limit, &found);
    c->done.cbc_calls++;
    s->impossible = point.status == MASTER_INFEASIBLE && !c->pool.found.count;
    c->cost_bound = isfinite(point.bound) ? fmax(c->cost_bound, point.bound) : c->cost_bound;
    if (point.is_plan) {
        double gain = c->pool.found.count ? plans_nominal(&c->pool)->price.cost - point.cost : 0;
        bool improved = gain > 1e-6 + 1e-12 * point.cost; /* by more than rounding */
        c->done.cbc_improvements += improved;
        c->done.cbc_gain += improved ? gain : 0;
        worker_found(w, &found);
    }
    routing_free(&found);
    return point.status == MASTER_SOLVED || s->impossible;
}

static void note_bound(nominal_side *s, relax_status status)
{
    s->c->cost_bound = fmax(s->c->cost_bound, relaxation_bound(s->root));
    s->impossible = status == RELAX_INFEASIBLE && !s->c->pool.found.count;
}

static bool solve_relaxation(void *context, worker *w, meter *limit)
{
    (void)w;
    nominal_side *s = context;
    relax_status status = relaxation_solve(s->root, limit);
    note_bound(s, status);
    relaxation_point(s->root, &s->point);
    s->c->lp_length = meter_used(limit);
    return status != RELAX_STOPPED;
}

static bool strengthen(void *context, worker *w, meter *limit)
{
    (void)w;
    nominal_side *s = context;
    note_bound(s, relaxation_strengthen(s->root, limit));
    return s->impossible;
}

static void improve(nominal_side *s, worker *w, const routing *start, meter *limit)
{
    routing found = {0};
    meter slice = meter_slice(limit, campaign_before_reflow(s->c, limit));
    bool is_plan = isfinite(anneal(w->search, start, s->range, &slice, &found));
    meter_join(limit, &slice);
    if (is_plan)
        worker_found(w, &found);
    if (is_plan && s->point.parcel_count && scout_reflow(w->ahead, (goal){0, INFINITY}, &found, limit))
        worker_found(w, &found);
    routing_free(&found);
}

static void search_plans(void *context, worker *w, meter *limit)
{
    nominal_side *s = context;
    improve(s, w, cheapest(s->c), limit);
}

static void first_plan(void *context, worker *w, meter *limit)
{
    (void)context;
    routing found = {0};
    if (isfinite(construct(w->search, limit, &found)))
        worker_found(w, &found);
    routing_free(&found);
}

static void survey(void *context, worker *w, meter *limit)
{
    (void)limit;
    nominal_side *s = context;
    scout_survey(w->ahead, &s->point, s->root, s->c->lp_length);
}

static void search_trunk(void *context, worker *w, meter *limit)
{
    nominal_side *s = context;
    if (scout_survey(w->ahead, &s->point, NULL, s->c->lp_length))
        scout_cheaper(w->ahead, &s->outlines[w->index], limit);
    else
        search_plans(s, w, limit);
}

/* Without a trunk the dive starts from the plain relaxation. For that, or for an outline that is dearer than a plan
 * in hand, one worker is enough. */
static void complete(void *context, worker *w, meter *limit)
{
    nominal_side *s = context;
    const outline *shape = &s->outlines[w->index];
    if (w->index > 0 && shape->at.cost >= least_cost(s->c)) {
        search_plans(s, w, limit);
        return;
    }
    routing start = {0};
    meter slice = meter_slice(limit, meter_left(limit) / 2);
    scout_complete(w->ahead, shape, &slice, &start);
    meter_join(limit, &slice);
    improve(s, w, &start, limit);
    routing_free(&start);
}

static void share_best_outline(nominal_side *s)
{
    const outline *best = s->outlines;
    for (const outline *o = s->outlines; o < s->outlines + s->team->count; o++)
        best = o->at.cost < best->at.cost ? o : best;
    for (outline *o = s->outlines; o < s->outlines + s->team->count; o++) {
        routing_copy(&o->point, isfinite(best->at.cost) ? &best->point : &s->point);
        o->at = best->at;
    }
}

/* One shift, for a share of the time that is left. */
static bool work(nominal_side *s, shift task, double share, meter *limit)
{
    task.context = s;
    return !is_over(s, limit) && crew_work(s->team, task, share * meter_left(limit), limit);
}

static bool gap_is_wide(const nominal_side *s)
{
    return s->c->cost_bound < (1 - WIDE_GAP) * fmin(s->outlines->at.cost, least_cost(s->c));
}

static void play_epoch(nominal_side *s, meter *limit)
{
    share_best_outline(s);
    work(s, (shift){.chore = strengthen, .search = search_trunk}, 0.38, limit);
    share_best_outline(s);
    work(s, (shift){.chore = gap_is_wide(s) ? strengthen : NULL, .search = search_trunk}, 0.36, limit);
    share_best_outline(s);
    work(s, (shift){.search = search_trunk}, 0.45, limit);
    s->range = (heat){0.3, 0.03};
    work(s, (shift){.search = complete}, 0.65, limit);
    s->range = (heat){0.15, 0.02};
    work(s, (shift){.search = search_plans}, 1, limit);
}

/* With so little time an outline is judged only roughly, which pays only where annealing is far off. */
static bool must_hurry(const nominal_side *s, const meter *limit)
{
    return meter_left(limit) < EPOCH_IN_LPS * s->c->lp_length && s->c->cost_bound > (1 - FAR_OFF) * least_cost(s->c);
}

/* A long run goes in epochs of growing length, so that it holds a good plan early. */
static void solve_large(nominal_side *s, meter *limit)
{
    s->root = relaxation_create(s->c->p);
    work(s, (shift){.chore = solve_relaxation, .search = search_plans}, 0.6, limit);
    for (int i = 0; i < s->team->count; i++)
        s->outlines[i].at.cost = INFINITY;
    if (must_hurry(s, limit)) {
        s->range = (heat){0.4, 0.03};
        work(s, (shift){.search = search_plans}, 1, limit);
        return;
    }
    work(s, (shift){.search = survey}, 0, limit);
    double length = fmax(FIRST_EPOCH, FIRST_EPOCH * s->c->lp_length);
    for (bool last = false; !last && !is_over(s, limit); length *= 3) {
        last = meter_left(limit) < 3 * length;
        meter slice = meter_slice(limit, last ? INFINITY : length);
        play_epoch(s, &slice);
        meter_join(limit, &slice);
    }
}

static void polish(campaign *c, meter *limit)
{
    routing r = {0};
    routing_copy(&r, cheapest(c));
    if (mip_polish(c->p, NULL, &r, limit))
        plans_restart(&c->pool, &r);
    routing_free(&r);
}

bool find_nominal(campaign *c, meter *limit)
{
    nominal_side s = {c, crew_create(c), .outlines = NEW(outline, c->job.run->jobs), .range = {1, 0.05}};
    meter slice = meter_slice(limit, 0.97 * meter_left(limit));
    if (c->job.start)
        adopt_plan(c, c->job.start, &slice);
    if (c->job.own.delivery_count && !c->job.replan)
        adopt_plan(c, &c->job.own, &slice);
    if (!c->pool.found.count) /* whatever happens next, there is then a plan */
        work(&s, (shift){.search = first_plan}, 0.2, &slice);
    if (!c->pool.found.count) /* where all is optional, doing nothing is one */
        adopt_plan(c, &(plan){0}, &slice);
    meter brief = meter_slice(&slice, 0.2 * meter_left(&slice));
    bool blamed = !c->pool.found.count && c->job.use_cbc && explain_duties(c->job.data, &brief, c->job.run->log);
    meter_join(&slice, &brief);
    if (!blamed && c->job.use_cbc && (campaign_is_small(c) || !c->job.use_heuristics) &&
        work(&s, (shift){.chore = solve_whole, .search = search_plans}, c->job.use_heuristics ? 0.5 : 0.8, &slice))
        c->nominal_proven = c->pool.found.count;
    if (!blamed && !is_over(&s, &slice))
        solve_large(&s, &slice);
    meter_join(limit, &slice);
    if (c->pool.found.count)
        polish(c, limit);
    is_over(&s, limit);
    for (int i = 0; i < s.team->count; i++)
        routing_free(&s.outlines[i].point);
    free(s.outlines);
    routing_free(&s.point);
    relaxation_free(s.root);
    crew_free(s.team);
    campaign_report(c);
    return !blamed &&
           (!s.impossible || !c->reduced->is_exact || explain_impossible(c->job.data, limit, c->job.run->log));
}
