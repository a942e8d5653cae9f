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

static void price(const job *j, priced_plan *p)
{
    faults ignored = {0};
    plan_price(p, replay_plan(j->whole, &p->rows, &ignored), j);
    faults_free(&ignored);
}

static bool read_fresh(const job *j, const char *name, priced_plan *p)
{
    char *folder = job_path(j, STAGE_RESOLVE, name);
    bool ok = job_read_whole_plan(j, folder, &p->rows);
    free(folder);
    if (ok)
        price(j, p);
    return ok;
}

static bool put_previous(const job *j, const char *name)
{
    char *folder = job_path(j, STAGE_RESOLVE, name);
    bool ok = plan_write(j->data, &j->replan->ahead, folder, j->run->log);
    free(folder);
    return ok;
}

/* The new nominal plan stays beside it if the two make a valid pair. If not, all that was measured from it goes. */
static bool keep_previous(const job *j, const priced_plan *nominal, const priced_plan *previous, json_t *result)
{
    json_object_set_new(result, "derisked_proven", json_false());
    json_object_set_new(result, "target", json_null());
    if (!broken_pair_rule(nominal, previous, json_figure_at(result, "budget", NAN)) &&
        !clearly_above(json_figure_at(result, "risk_lower_bound", 0), previous->risk))
        return put_previous(j, "derisked");
    json_object_update_new(result, json_pack("{sb sf s[] s[]}", "nominal_proven", false, "risk_lower_bound", 0.0,
                                             "frontier", "risk_floor"));
    return put_previous(j, "nominal") && put_previous(j, "derisked");
}

static bool decide(const job *j, const priced_plan *fresh, const priced_plan *previous, json_t *result)
{
    static const char *const words[] = {"unchanged", "unbeaten", "broken", "dearer", "riskier"};
    double margin = option_number(j->run->options, "margin");
    const replay *nominal = fresh[NOMINAL].replay;
    double most = nominal->cost - j->sunk + json_figure_at(result, "budget", NAN) * nominal->money;
    standing why = stand_against(prospect_of(j, previous), prospect_of(j, &fresh[DERISKED]), most, margin);
    if (previous->replay->broken)
        why = REPLACED_BROKEN;
    else if (!option_given(j->run->options, "margin") && is_unchanged(j))
        why = STANDS_UNCHANGED;
    bool stands = why == STANDS_UNCHANGED || why == STANDS_UNBEATEN;
    json_object_set_new(result, "standing",
                        json_pack("{sb ss sf sf sf}", "stands", stands, "why", words[why], "margin", margin, "cost",
                                  fresh[DERISKED].replay->cost, "risk", fresh[DERISKED].risk));
    return !stands || keep_previous(j, &fresh[NOMINAL], previous, result);
}

bool stand_or_replace(const job *j)
{
    if (!j->replan)
        return true;
    priced_plan plans[SIDES + 1] = {0}, *previous = &plans[SIDES];
    plan_append(&previous->rows, &j->replan->previous);
    price(j, previous);
    char *path = job_path(j, STAGE_RESOLVE, "result.json");
    json_t *result = json_restore(path, j->run->log);
    bool ok = result && read_fresh(j, "nominal", &plans[NOMINAL]) && read_fresh(j, "derisked", &plans[DERISKED]) &&
              decide(j, plans, previous, result) && json_save(result, path, j->run->log);
    for (int i = 0; i <= SIDES; i++) {
        replay_free(plans[i].replay);
        plan_free(&plans[i].rows);
    }
    json_decref(result);
    free(path);
    return ok;
}
