#include "logistics/assess/stand.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "logistics/assess/pairing.h"
#include "logistics/replan/inherit.h"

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

static bool same_figure(double a, double b)
{
    return isnan(a) ? isnan(b) : fabs(a - b) <= 1e-6 * fmax(1, fabs(a));
}

/* Whether the previous plan is the answer that a run on these very files gave to this very question. Its report says
 * so. Another measure or an edited plan shows in the risk. */
static bool is_unchanged(const job *j)
{
    char *folder = plan_folder(option_text(j->run->options, "previous")), *side = path_name(folder);
    json_t *summary = previous_summary(folder);
    dataset then = *j->whole;
    then.frozen = (int)fmax(0, fmin(json_figure_at(summary, "now", 0), then.periods));
    faults ignored = {0};
    replay *played = replay_plan(&then, &j->replan->previous, &ignored);
    double risk = json_figure_at(json_object_get(json_object_get(summary, "plans"), side), "risk", NAN);
    bool same =
        json_figure_at(summary, "dataset_crc32", -1) == j->whole->checksum &&
        same_figure(json_figure_at(summary, "budget", NAN), j->asked.kind == ASK_BUDGET ? j->asked.budget : NAN) &&
        (j->asked.kind != ASK_THETA || same_figure(json_figure_at(summary, "theta", NAN), j->asked.theta)) &&
        same_figure(risk, replay_risk(played, j->exposure, &j->asked.risk));
    replay_free(played);
    faults_free(&ignored);
    json_decref(summary);
    free(side);
    free(folder);
    return same;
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

bool stand_or_replace(assessment *a)
{
    static const char *const words[] = {"unchanged", "unbeaten", "broken", "dearer", "riskier"};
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
    else if (!option_given(j->run->options, "margin") && is_unchanged(j))
        why = STANDS_UNCHANGED;
    bool stands = why == STANDS_UNCHANGED || why == STANDS_UNBEATEN;
    a->standing = json_pack("{sb ss sf sf sf}", "stands", stands, "why", words[why], "margin", margin, "cost",
                            fresh->replay->cost, "risk", fresh->risk);
    return !stands || keep_previous(a, previous);
}
