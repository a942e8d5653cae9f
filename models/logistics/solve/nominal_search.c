/* The turns that search for the cheapest plan. */
#include "logistics/hired/consolidate.h"
#include "logistics/solve/nominal_side.h"

#define TRUNK_SHARE 0.5    /* of a turn of the trunk search; making its outline a plan takes the rest */
#define JUDGING_SHARE 0.8  /* of it: the most, where the relaxation takes long to judge an outline */
#define DIVE_SHARE 0.7     /* of what is left; annealing takes the rest */
#define LP_SHARE 0.7       /* of a turn of the relaxation; likewise */
#define TRUNK_IN_LPS 2     /* with less time than so many solves of the relaxation, it only dives */
#define TRUNK_LAG 1.06     /* a trunk search that starts so near the best plan overtakes annealing in a longer turn */
#define PARCELS_SHARE 0.65 /* of a turn of annealing, where tours follow */
#define MOST_URGENCY 20
enum { TRUNK_ROUNDS = 3 }; /* in a turn: between them the workers share their best outline */

static const heat FROM_SCRATCH = {1, 0.03}, AFTER_A_DIVE = {0.3, 0.02}, CLOSE_BY = {0.15, 0.02};
static const heat TOURS = {0.5, 0.06}, TOURS_AGAIN = {0.25, 0.04};

bool copy_cheapest(worker *w, routing *out)
{
    const pooled *nominal = plans_nominal(&worker_lock(w)->pool);
    if (nominal)
        routing_copy(out, &nominal->route);
    worker_unlock(w);
    return nominal;
}

/* Goes on from where an earlier stage's was cut off. */
bool first_plan(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    routing found = {0};
    bool resumes = (s->resumes || s->mends) && copy_cheapest(w, &found);
    bool is_plan = isfinite(construct(worker_chain(w, false), resumes ? &found : NULL, limit, &found));
    worker_lock(w)->is_half_built = meter_expired(limit);
    routing_copy(&s->first, &found);
    s->is_built = true;
    worker_unlock(w);
    if (is_plan)
        worker_found(w, &found);
    routing_free(&found);
    return true;
}

/* Leaves `found` as it is unless there is a plan. */
static double anneal_and_offer(worker *w, bool on_tours, const routing *start, heat range, meter *limit, routing *found)
{
    chain *search = worker_chain(w, on_tours);
    double cost = anneal(search, start, range, limit, found);
    if (on_tours)
        tour_chain_leave(search);
    if (isfinite(cost))
        worker_found(w, found);
    return cost;
}

/* Parcels are the better at choosing trips, and flows at filling them, so tours follow where they suit. An LP then
 * moves the cargo, once the relaxation has shown how long that takes. Returns the cost before that. */
static double anneal_and_fill(worker *w, const routing *start, heat range, meter *limit)
{
    const nominal_side *s = w->context;
    routing found = {0};
    const solver_state *c = worker_lock(w);
    bool has_tours = tours_suit(c->p->data) && !job_leaves_out(&c->job, "tours");
    bool reflows = s->has_root && !(has_tours && c->lp_length > QUICK_LP);
    meter search = meter_slice(limit, reflows ? before_reflow(c->lp_length, limit) : INFINITY);
    worker_unlock(w);
    meter slice = meter_slice(&search, has_tours ? PARCELS_SHARE * meter_left(&search) : INFINITY);
    double cost = anneal_and_offer(w, false, start, range, &slice, &found);
    meter_join(&search, &slice);
    if (isfinite(cost) && has_tours)
        cost = fmin(cost, anneal_and_offer(w, true, &found, TOURS_AGAIN, &search, &found));
    meter_join(limit, &search);
    if (isfinite(cost) && reflows && scout_reflow(worker_scout(w), (goal){0, INFINITY}, &found, limit))
        worker_found(w, &found);
    routing_free(&found);
    return cost;
}

static void count_worker(worker *w, int *at_work, int change)
{
    worker_lock(w);
    *at_work += change;
    worker_unlock(w);
}

/* Parcels seldom beat a plan that tours have filled. So where those lead, it starts afresh, and its trips get a fair
 * trial. */
bool anneal_cheapest(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    const problem *p = worker_problem(w);
    routing best = {0};
    count_worker(w, &s->annealing, 1);
    bool is_fresh = tours_lead(p->data) && s->first.parcel_count;
    const routing *start = is_fresh ? &s->first : copy_cheapest(w, &best) ? &best : NULL;
    double spread = is_fresh ? trip_spread(p, start) : 1;
    anneal_and_fill(w, start, (heat){spread * FROM_SCRATCH.hot, spread * FROM_SCRATCH.cold}, limit);
    count_worker(w, &s->annealing, -1);
    routing_free(&best);
    return false;
}

bool refine_cheapest(worker *w, meter *limit)
{
    routing start = {0};
    copy_cheapest(w, &start);
    anneal_and_fill(w, &start, CLOSE_BY, limit);
    routing_free(&start);
    return false;
}

/* Where needs go unmet that might be met, whole tours must give way, at many times the price of a trip. */
static double urgency(const solver_state *c)
{
    routing_cost price = plans_nominal(&c->pool)->price;
    return fmin(MOST_URGENCY, 1 + fmin(price.shortfall_penalty, price.cost - c->cost_bound) / (1 + price.money));
}

/* A worker that comes during another's turn works on the same plan, until that turn ends. Only a turn that
 * is longer than all before it can hope to do better from a hot start. */
bool anneal_tours(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    routing r = {0};
    chain *own = worker_chain(w, true);
    const solver_state *c = worker_lock(w);
    const pooled *best = plans_nominal(&c->pool);
    routing_cost built = routing_price(c->p, &s->first);
    bool is_behind = !best || (built.missing == 0 && built.cost < best->price.cost && s->longest_tours == 0);
    routing_copy(&r, is_behind ? &s->first : &best->route);
    if (s->touring++ == 0 || !s->tourers || meter_expired(&s->tour_turn)) {
        s->tour_turn = *limit;
        s->tour_heat = meter_left(limit) > s->longest_tours ? TOURS : TOURS_AGAIN;
        s->tour_heat.hot *= s->mends ? urgency(c) : 1;
        s->longest_tours = fmax(s->longest_tours, meter_left(limit));
    }
    heat range = s->tour_heat;
    meter slice = s->tour_turn;
    own->lead = meter_used(&slice);
    worker_unlock(w);
    tour_chain_join(own, s->tourers);
    own->is_mending = s->mends;
    anneal_and_offer(w, true, &r, range, &slice, &r);
    own->is_mending = false;
    meter_join(limit, &slice);
    count_worker(w, &s->touring, -1);
    routing_free(&r);
    return false;
}

bool consolidate_cheapest(worker *w, meter *limit)
{
    routing r = {0};
    copy_cheapest(w, &r);
    if (consolidate(worker_problem(w), &r, rng_next(&w->random), limit))
        worker_found(w, &r);
    routing_free(&r);
    return !meter_expired(limit);
}

/* Even an unfinished relaxation knows where scarce vehicles are of most use, which annealing does not. */
bool relax_or_anneal(worker *w, meter *limit)
{
    const nominal_side *s = w->context;
    bool anneals = worker_lock(w)->job.use_heuristics;
    worker_unlock(w);
    meter slice = meter_slice(limit, LP_SHARE * meter_left(limit));
    bool is_done = solve_relaxation(w, &slice);
    meter_join(limit, &slice);
    if (!is_done && anneals) {
        routing start = {0};
        relaxation_point(s->root, &start);
        anneal_and_fill(w, &start, AFTER_A_DIVE, limit);
        routing_free(&start);
    }
    return is_done;
}

/* Leaves the better of the worker's outline and the shared one in both. Returns how long a solve takes. */
static double share_outline(worker *w, outline *own)
{
    nominal_side *s = w->context;
    double lp_length = worker_lock(w)->lp_length;
    bool is_better = own->at.cost < s->best.at.cost;
    outline *to = is_better ? &s->best : own, *from = is_better ? own : &s->best;
    routing_copy(&to->point, &from->point);
    to->at = from->at;
    worker_unlock(w);
    return lp_length;
}

/* Without a trunk the dive starts from the plain relaxation, and a second would give the same. */
bool search_trunk(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    outline shape = {.at.cost = INFINITY};
    routing start = {0};
    double lp_length = share_outline(w, &shape), length = TRUNK_SHARE * meter_left(limit);
    scout_warm_up(worker_scout(w), s->solved);
    bool has_time = meter_left(limit) > TRUNK_IN_LPS * lp_length;
    bool has_trunk = has_time && scout_survey(w->ahead, &s->point, s->prices, lp_length);
    meter slice = meter_slice(limit, JUDGING_SHARE * meter_left(limit));
    for (int left = (int)fmax(1, fmin(TRUNK_ROUNDS, length / (3 * lp_length))); has_trunk && left > 0; left--) {
        scout_cheaper(w->ahead, &shape, (length - meter_used(&slice)) / left, &slice);
        share_outline(w, &shape);
    }
    meter_join(limit, &slice);
    slice = meter_slice(limit, DIVE_SHARE * meter_left(limit));
    scout_complete(w->ahead, &shape, &slice, &start);
    meter_join(limit, &slice);
    double cost = anneal_and_fill(w, &start, AFTER_A_DIVE, limit);
    solver_state *c = worker_lock(w);
    const pooled *best = plans_nominal(&c->pool);
    c->trunk_pays |= has_trunk && needs_trunk(c, s) && best && cost <= TRUNK_LAG * best->price.cost;
    worker_unlock(w);
    routing_free(&shape.point);
    routing_free(&start);
    return has_time && !has_trunk;
}
