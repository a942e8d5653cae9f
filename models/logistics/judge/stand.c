#include "logistics/judge/stand.h"

#include <stdlib.h>

#include "logistics/job/question.h"
#include "logistics/plan/changes.h"

previous_fate stand_against(prospect previous, prospect fresh, double most, double margin)
{
    double fair = clearly_above(fresh.risk, previous.risk) ? fmax(fresh.cost, most) : fresh.cost;
    if (clearly_above(previous.cost - margin * previous.money, fair))
        return REPLACED_DEARER;
    return clearly_above(previous.risk * (1 - margin), fresh.risk) ? REPLACED_RISKIER : STANDS_UNBEATEN;
}

static prospect prospect_of(const job *j, const priced_plan *p)
{
    return (prospect){p->score.cost - j->sunk, p->score.money - j->replan->sunk_money, p->score.risk};
}

/* With chances, risk has a price: the margin is on expected cost, and on the loss of cargo that has no penalty. */
static prospect expected_prospect(const decision *d, const priced_plan *p)
{
    prospect ahead = prospect_of(d->job, p);
    double lost = hazards_damage(&d->stress, p).unpriced;
    return (prospect){expected_cost(&d->stress, p) - d->job->sunk, ahead.money, lost > SAME_WEIGHT ? lost : 0};
}

static previous_fate fate_beside(const decision *d, const priced_plan *p, const priced_plan *fresh)
{
    const job *j = d->job;
    const score *nominal = &d->found.pair[NOMINAL]->score;
    double margin = option_number(j->run->options, "margin");
    if (!isnan(d->budget + expected_cost(&d->stress, p))) {
        prospect held = expected_prospect(d, p); /* nobody is given new orders for what may be chance */
        held.cost -= SURE_ERRORS * expected_cost_error(&d->stress, p, fresh);
        return stand_against(held, expected_prospect(d, fresh), NAN, margin);
    }
    return stand_against(prospect_of(j, p), prospect_of(j, fresh), nominal->cost - j->sunk + d->budget * nominal->money,
                         margin);
}

/* However small it is beside the margin, a planner expects a new request to be served. */
static bool leaves_unserved(const job *j, const score *previous, const score *fresh)
{
    if (!clearly_above(previous->shortfall_penalty, fresh->shortfall_penalty))
        return false; /* it would only be at another request's expense */
    for (int d = 0; d < fresh->demand_count; d++)
        if (j->replan->past.told.is_behind[d] && fresh->delivered[d] > previous->delivered[d] + SAME_WEIGHT)
            return true;
    return false;
}

static previous_fate fate_of_previous(const decision *d, const priced_plan *fresh)
{
    if (!d->kept)
        return REPLACED_BROKEN;
    if (is_asked_again(d->job))
        return STANDS_UNCHANGED;
    previous_fate fate = fate_beside(d, d->kept, fresh);
    return fate == STANDS_UNBEATEN && leaves_unserved(d->job, &d->kept->score, &fresh->score) ? REPLACED_UNSERVED
                                                                                              : fate;
}

static bool changes_less(const replay *previous, const replay *calm, const replay *fresh)
{
    double more = trips_changed(previous, calm) - trips_changed(previous, fresh);
    return more < 0 || (more == 0 && departures_changed(previous, calm) < departures_changed(previous, fresh));
}

const priced_plan *stand_or_replace(decision *d)
{
    const priced_plan *fresh = d->best_new;
    d->fate = fate_of_previous(d, fresh);
    if (previous_stands(d))
        return d->kept;
    bool prefers_calm = d->calm && fate_beside(d, d->calm, fresh) == STANDS_UNBEATEN &&
                        changes_less(d->previous.replay, d->calm->replay, fresh->replay);
    return prefers_calm ? d->calm : fresh;
}
