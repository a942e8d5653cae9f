/* Column generation with lazy rows, and the lines that its rounds prove. */
#include <float.h>
#include <math.h>

#include "logistics/relax/day_rates.h"
#include "logistics/relax/fleets.h"
#include "logistics/relax/rows.h"
#include "logistics/relax/state.h"

#define EXACT_GAP 1e-9      /* of the objective: what rounding leaves */
#define RELIEF_EPSILON 1e-6 /* weight, trips or money: a row that is broken by less is kept */
#define RELIEF_GROWTH 10    /* of the penalties, whenever they prove too low */
#define MOST_RELIEF_WEIGHT 1e5
#define PRICE_EPSILON 1e-9 /* a line that values cost less than this says nothing reliable about it */
#define FIRST_SHARE 0.2    /* of the way from the centre to the duals */
#define SHARE_GROWTH 2.5
#define REFINING_GAP 0.01 /* of the objective: until then the point says little of where the fleets need finer rows */
enum { MOST_IDLE_ROUNDS = 20 };
enum { MANY_PIVOTS = 300 }; /* beside such a solve, more pricing costs little */

static void record_proof(relaxation *r, pricing_round round)
{
    if (r->dive.active || round.value <= 0 || round.cost_price < PRICE_EPSILON)
        return;
    risk_line line = {round.risk_price / round.cost_price, round.value / round.cost_price, r->risk_limit};
    if (line.theta == 0 && isinf(line.limit))
        r->bound = fmax(r->bound, line.value);
    risk_floor_add(&r->floor, line);
}

static int add_broken_rows(relaxation *r, generation how, meter *limit)
{
    path_lp *m = r->lp;
    m->coarse = how.coarse;
    int added = rows_of_limits(m, limit) + rows_of_day_rates(m);
    added += r->dive.active ? 0 : rows_of_vehicle_days(m, limit);
    if (r->risk && isfinite(r->risk_limit))
        added += rows_of_risk_limit(m, measure_feature_limit(r->risk, r->risk_limit), limit);
    /* Rows for single features are many, and an answer is often found without them. */
    bool can_wait = how.question > 0 && added > 0;
    return added + (how.with_measure && !can_wait ? rows_of_measure(m, r->risk, limit) : 0);
}

typedef struct {
    relax_status status;
    bool optimal;
    pricing_round last;
} outcome;

/* What a round proves of the LP's own objective. */
static double objective_floor(const path_lp *m, pricing_round round)
{
    double cap_price = round.cost_price - m->aim.cost_weight, phi_price = m->aim.risk_weight - round.risk_price;
    double phi = phi_price >= 0 || isinf(m->phi_upper) ? m->phi_lower : m->phi_upper;
    return round.value + phi_price * phi - (cap_price > 0 ? cap_price * m->rows[m->cap_row].bound : 0);
}

/* Prices at a share of the way from the centre to the duals, and moves the centre there if that proves more. */
static pricing_round try_prices(relaxation *r, double share, meter *limit)
{
    path_lp *m = r->lp;
    for (int i = m->p->data->demand_count; i < m->row_count; i++)
        m->rows[i].trial = share * m->rows[i].price + (1 - share) * m->rows[i].centre;
    pricing_round round = pricer_run(r->prices, m, limit);
    if (isinf(round.value))
        return round;
    record_proof(r, round);
    double floor = objective_floor(m, round);
    if (floor > m->centre_value || share == 0) {
        m->centre_value = floor;
        for (int i = 0; i < m->row_count; i++)
            m->rows[i].centre = m->rows[i].trial;
    }
    return round;
}

/* The duals of a restricted LP swing widely. Prices near the best so far find better columns and prove more. */
static pricing_round price_smoothly(relaxation *r, bool thorough, meter *limit)
{
    path_lp *m = r->lp;
    /* Rows have come and gone since the centre was priced. */
    int columns = isfinite(m->centre_value) ? try_prices(r, 0, limit).columns : 0;
    for (double share = isinf(m->centre_value) ? 1 : FIRST_SHARE;; share = fmin(1, share * SHARE_GROWTH)) {
        double before = m->centre_value;
        pricing_round round = try_prices(r, share, limit);
        round.columns = columns += round.columns;
        if (isinf(round.value) || share == 1 || (!thorough && columns > 0 && m->centre_value <= before))
            return round;
    }
}

static bool solve_restricted(relaxation *r, outcome *end, meter *limit)
{
    lp_status status = path_lp_solve(r->lp, limit);
    r->is_valid = false;
    r->stuck = status != LP_OPTIMAL && status != LP_STOPPED;
    r->has_point |= status == LP_OPTIMAL;
    end->status = status == LP_STOPPED ? RELAX_STOPPED : RELAX_DONE;
    return status == LP_OPTIMAL;
}

static bool is_near_enough(const path_lp *m, generation how)
{
    double gap = m->value - m->centre_value;
    return gap <= how.gap * fabs(m->value) || (m->value < how.question && gap < how.question - m->value);
}

/* New columns and new rows each get a solve of their own, primal and dual: together they take far more pivots. */
static outcome run_rounds(relaxation *r, generation how, meter *limit)
{
    path_lp *m = r->lp;
    outcome end = {0};
    long priced_at = lp_iterations(m->solver);
    for (int round = 1, rows = 1;; round++) {
        long began_at = lp_iterations(m->solver);
        if (rows > 0 && !solve_restricted(r, &end, limit))
            return end;
        path_lp_purge(m);
        end.last = price_smoothly(r, lp_iterations(m->solver) - priced_at > MANY_PIVOTS, limit);
        priced_at = lp_iterations(m->solver);
        if (isinf(end.last.value))
            return (outcome){.status = RELAX_STOPPED};
        if (how.question > 0 && m->centre_value > how.question * (1 + EXACT_GAP))
            return end;
        if (end.last.columns > 0 && !solve_restricted(r, &end, limit))
            return end;
        /* Without a pivot, what was added gains less than Clp's tolerance. */
        r->idle_rounds = lp_iterations(m->solver) == began_at ? r->idle_rounds + 1 : 0;
        double gap = m->value - m->centre_value;
        bool priced_out = end.last.columns == 0 || gap <= EXACT_GAP * fabs(m->value);
        bool may_end = priced_out || is_near_enough(m, how);
        bool is_stalled = r->idle_rounds > MOST_IDLE_ROUNDS;
        /* While the LP is dearer than the question, the rows that it has may be enough to prove that. */
        bool needs_rows = how.question == 0 || m->value <= how.question || priced_out;
        may_end &= needs_rows;
        rows = needs_rows ? add_broken_rows(r, how, limit) : 0;
        if (needs_rows && !how.coarse && (may_end || r->dive.active || gap <= REFINING_GAP * fabs(m->value)))
            rows += fleets_refine(m, limit);
        r->is_valid = needs_rows && (rows == 0 || is_stalled) && m->relief <= RELIEF_EPSILON;
        end.optimal = (priced_out && rows == 0) || is_stalled;
        if (end.optimal || (may_end && rows == 0) || round == how.rounds)
            return end;
    }
}

/* Minimises the reliefs alone. If they cannot vanish, the duals are a proof. */
static relax_status test_feasibility(relaxation *r, generation how, meter *limit)
{
    path_lp *m = r->lp;
    objective aim = m->aim;
    path_lp_aim(m, (objective){.relief_weight = 1});
    outcome end = run_rounds(r, (generation){.with_measure = how.with_measure}, limit);
    aim.relief_weight *= end.status == RELAX_DONE ? RELIEF_GROWTH : 1;
    path_lp_aim(m, aim);
    if (!end.optimal || m->relief <= RELIEF_EPSILON)
        return end.status;
    double allowed = end.last.cost_price > 0 ? end.last.cost_price * m->rows[m->cap_row].bound : 0;
    allowed += end.last.risk_price > 0 ? end.last.risk_price * r->risk_limit : 0;
    if (end.last.value - allowed <= m->value / 2)
        return RELAX_DONE;
    r->infeasible = end.last.cost_price == 0;
    if (r->infeasible && isfinite(r->risk_limit))
        risk_floor_add(&r->floor, (risk_line){0, DBL_MAX, r->risk_limit});
    return RELAX_INFEASIBLE;
}

relax_status relaxation_generate(relaxation *r, generation how, meter *limit)
{
    path_lp *m = r->lp;
    r->solved = r->is_optimal = r->is_valid = false;
    while (!r->infeasible) {
        outcome end = run_rounds(r, how, limit);
        bool lacking = m->relief > RELIEF_EPSILON;
        r->is_optimal = end.optimal && !lacking;
        r->solved = r->is_optimal && !how.coarse;
        r->stuck |= end.optimal && lacking && m->aim.relief_weight >= MOST_RELIEF_WEIGHT;
        if (!end.optimal || !lacking || r->dive.active || r->stuck)
            return end.status;
        relax_status status = test_feasibility(r, how, limit);
        if (status != RELAX_DONE)
            return status;
    }
    return RELAX_INFEASIBLE;
}
