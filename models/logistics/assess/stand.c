#include "logistics/assess/stand.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "logistics/assess/changes.h"
#include "logistics/assess/pairing.h"
#include "logistics/replan/inherit.h"
#include "logistics/replay/rules.h"
#include "logistics/solve/question.h"
#include "report/document.h"

standing stand_against(prospect previous, prospect fresh, double most, double margin)
{
    double fair = clearly_above(fresh.risk, previous.risk) ? fmax(fresh.cost, most) : fresh.cost;
    if (clearly_above(previous.cost - margin * previous.money, fair))
        return REPLACED_DEARER;
    return clearly_above(previous.risk * (1 - margin), fresh.risk) ? REPLACED_RISKIER : STANDS_UNBEATEN;
}

static prospect prospect_of(const job *j, const priced_plan *p)
{
    return (prospect){p->replay->cost - j->sunk, p->replay->money - j->replan->sunk_money, p->risk};
}

/* Whether the previous plan is the answer that a run on these very files gave to this very question. */
static bool is_unchanged(const job *j)
{
    json_t *summary = previous_summary(option_text(j->run->options, "previous"));
    bool same_files = json_figure_at(summary, "dataset_crc32", -1) == j->whole->checksum;
    json_decref(summary);
    return same_files && !j->replan->told.is_amended && asks_as_before(j);
}

static bool put_previous(assessment *a, int side)
{
    priced_plan *p = &a->plans[side];
    priced_plan_free(p);
    p->found_by = "previous plan";
    plan_append(&p->rows, &a->job.replan->previous);
    return plan_admit(p, &a->job);
}

/* The new nominal plan stays beside it if the two make a valid pair. If not, all that was measured from it goes. */
static bool keep_previous(assessment *a, const priced_plan *previous)
{
    a->claims_proof[DERISKED] = false;
    if (!broken_pair_rule(&a->plans[NOMINAL], previous, a->budget))
        return put_previous(a, DERISKED);
    while (a->plan_count > SIDES)
        priced_plan_free(&a->plans[--a->plan_count]);
    a->claims_proof[NOMINAL] = false;
    a->option_count = 0;
    a->risk_bound = 0;
    a->risk_floor = NULL;
    a->target_bound = -INFINITY;
    return put_previous(a, NOMINAL) && put_previous(a, DERISKED);
}

/* However small it is beside the margin, a planner expects a new request to be served. */
static bool leaves_unserved(const job *j, const priced_plan *previous, const priced_plan *fresh)
{
    if (!clearly_above(previous->replay->shortfall_penalty, fresh->replay->shortfall_penalty))
        return false; /* it would only be at another request's expense */
    for (int d = 0; d < j->whole->demand_count; d++)
        if (j->replan->told.is_behind[d] && exceeds(fresh->replay->delivered[d], previous->replay->delivered[d]))
            return true;
    return false;
}

static bool changes_less(const priced_plan *previous, const priced_plan *calm, const priced_plan *fresh)
{
    trip_tally own = tally_trips(previous->replay, calm->replay), other = tally_trips(previous->replay, fresh->replay);
    double more = (own.added - own.kept) - (other.added - other.kept);
    changes its = changes_between(previous->replay, calm->replay),
            others = changes_between(previous->replay, fresh->replay);
    free(its.items);
    free(others.items);
    return more < 0 || (more == 0 && its.count < others.count);
}

/* The best plan stays among the others, as an option. */
static bool prefer_calm(assessment *a, double most, double margin)
{
    const job *j = &a->job;
    priced_plan *calm = a->calm, *fresh = &a->plans[DERISKED];
    if (!calm || broken_pair_rule(&a->plans[NOMINAL], calm, a->budget) ||
        stand_against(prospect_of(j, calm), prospect_of(j, fresh), most, margin) != STANDS_UNBEATEN ||
        !changes_less(&a->rivals[RIVAL_PREVIOUS].plan, calm, fresh))
        return false;
    a->claims_proof[DERISKED] &= !clearly_above(calm->risk, fresh->risk) && !clearly_above(calm->spent, fresh->spent);
    priced_plan best = *fresh;
    *fresh = *calm;
    *calm = best;
    return true;
}

static json_t *sentences_json(const path_list *sentences)
{
    json_t *list = json_array();
    for (int i = 0; i < sentences->count; i++)
        json_array_append_new(list, document_string(sentences->items[i]));
    return list;
}

json_t *replan_summary(const assessment *a)
{
    const replan *r = a->job.replan;
    if (!r)
        return json_null();
    trip_tally trips = tally_trips(a->rivals[RIVAL_PREVIOUS].plan.replay, a->pair[DERISKED]->replay);
    return json_pack("{so so si sI sI sI}", "happened", sentences_json(&r->told.happened), "assumed",
                     sentences_json(&r->told.assumed), "frozen_until", r->thaw, "remaining_trips",
                     (json_int_t)trips.planned, "standing_trips", (json_int_t)trips.kept, "new_trips",
                     (json_int_t)trips.added);
}

bool stand_or_replace(assessment *a)
{
    static const char *const words[] = {"unchanged", "unbeaten", "broken", "dearer", "riskier", "unserved"};
    const job *j = &a->job;
    if (!j->replan)
        return true;
    const priced_plan *previous = &a->rivals[RIVAL_PREVIOUS].plan, *fresh = &a->plans[DERISKED];
    const replay *nominal = a->plans[NOMINAL].replay;
    double margin = option_number(j->run->options, "margin");
    double most = nominal->cost - j->sunk + a->budget * nominal->money;
    standing why = stand_against(prospect_of(j, previous), prospect_of(j, fresh), most, margin);
    if (previous->replay->broken)
        why = REPLACED_BROKEN;
    else if (is_unchanged(j))
        why = STANDS_UNCHANGED;
    else if (leaves_unserved(j, previous, fresh))
        why = why == STANDS_UNBEATEN ? REPLACED_UNSERVED : why;
    bool stands = why == STANDS_UNCHANGED || why == STANDS_UNBEATEN;
    a->standing = json_pack("{sb ss sf sf sf}", "stands", stands, "why", words[why], "margin", margin, "cost",
                            fresh->replay->cost, "risk", fresh->risk);
    json_object_set_new(a->standing, "calmed", json_boolean(!stands && prefer_calm(a, most, margin)));
    /* The solvers do not see the risk of frozen trips. */
    a->claims_proof[DERISKED] &= j->replan->thaw == j->whole->frozen;
    return !stands || keep_previous(a, previous);
}
