#include "logistics/job/question.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/record/inherit.h"
#include "logistics/replay/replay.h"

static bool same_answer(double a, double b)
{
    return isnan(a) ? isnan(b) : fabs(a - b) <= 1e-6 * fmax(1, fabs(a));
}

/* Of the plan as it was published, and from the point at which that run began. */
static double risk_then(const job *j, const char *folder, const json_t *summary)
{
    dataset then = *j->whole;
    then.frozen = (int)fmax(0, fmin(json_figure_at(summary, "now", 0), then.periods));
    faults ignored = {0};
    plan rows = {0};
    plan_read(&then, folder, &rows, &ignored);
    plan_unpack(&rows);
    replay *played = replay_plan(&then, &rows, &ignored);
    double risk = (j->by_harm ? replay_summed_risk : replay_risk)(played, j->exposure, &j->asked.risk);
    replay_free(played);
    plan_free(&rows);
    faults_free(&ignored);
    return risk;
}

bool tells_of_harm(const json_t *summary)
{
    const char *kind = json_string_value(json_object_get(json_object_get(summary, "exposure"), "kind"));
    return kind && strcmp(kind, "harm") == 0;
}

/* Another measure, other hazards or an edited plan show in the risk; where that is harm, in the cargo that they meet.
 */
bool asks_as_before(const job *j)
{
    if (option_given(j->run->options, "margin"))
        return false;
    char *folder = plan_folder(option_text(j->run->options, "previous")), *side = path_name(folder);
    json_t *summary = previous_summary(folder);
    double risk = json_figure_at(figures_of(summary, side), j->by_harm ? "summed_risk" : "risk", NAN);
    bool same =
        j->by_harm == tells_of_harm(summary) &&
        same_answer(json_figure_at(summary, "budget", NAN), j->asked.kind == ASK_BUDGET ? j->asked.budget : NAN) &&
        (j->asked.kind != ASK_THETA || same_answer(json_figure_at(summary, "theta", NAN), j->asked.theta)) &&
        same_answer(risk, risk_then(j, folder, summary));
    json_decref(summary);
    free(side);
    free(folder);
    return same;
}

bool is_asked_again(const job *j)
{
    json_t *summary = previous_summary(option_text(j->run->options, "previous"));
    bool same_files = json_figure_at(summary, "dataset_crc32", -1) == j->whole->checksum;
    json_decref(summary);
    return same_files && !j->replan->past.told.is_amended && asks_as_before(j);
}

stance previous_stance(const job *j)
{
    stance asked = {.budget = j->asked.kind == ASK_BUDGET ? j->asked.budget : NAN};
    if (isnan(asked.budget) || !asks_as_before(j))
        return asked;
    char *folder = plan_folder(option_text(j->run->options, "previous")), *name = path_name(folder);
    json_t *summary = previous_summary(folder);
    const char *use = json_string_value(json_object_get(summary, "use"));
    const char *by = json_string_value(json_object_get(summary, "use_by"));
    stance found = {
        .budget = strcmp(name, "nominal") == 0 ? 0 : json_figure_at(figures_of(summary, name), "budget", asked.budget)};
    if (use && strchr(use, '/') && strcmp(strchr(use, '/') + 1, name) == 0)
        found = (stance){json_figure_at(summary, "use_budget", found.budget), by && strcmp(by, "planner") == 0};
    json_decref(summary);
    FREE_ALL(name, folder);
    return found;
}

static double spending_of(const json_t *figures)
{
    return json_figure_at(figures, "money", NAN) + json_figure_at(figures, "late_penalty", NAN);
}

double previous_premium(const job *j)
{
    char *folder = plan_folder(option_text(j->run->options, "previous")), *name = path_name(folder);
    json_t *summary = previous_summary(folder);
    double premium = fmax(0, spending_of(figures_of(summary, name)) - spending_of(figures_of(summary, "nominal")));
    json_decref(summary);
    FREE_ALL(name, folder);
    return premium;
}
