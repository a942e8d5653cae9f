#include "logistics/job/question.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "logistics/replan/inherit.h"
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
    double risk = replay_risk(played, j->exposure, &j->asked.risk);
    replay_free(played);
    plan_free(&rows);
    faults_free(&ignored);
    return risk;
}

/* Another measure, other hazards or an edited plan show in the risk. */
bool asks_as_before(const job *j)
{
    if (option_given(j->run->options, "margin"))
        return false;
    char *folder = plan_folder(option_text(j->run->options, "previous")), *side = path_name(folder);
    json_t *summary = previous_summary(folder);
    double risk = json_figure_at(json_object_get(json_object_get(summary, "plans"), side), "risk", NAN);
    bool same =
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
    return same_files && !j->replan->told.is_amended && asks_as_before(j);
}
