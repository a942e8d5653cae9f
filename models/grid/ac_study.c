#include "grid/ac_study.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "grid/ac.h"
#include "grid/check.h"
#include "grid/listing.h"
#include "grid/point.h"
#include "solver/nlp.h"

static const double SECONDS_PER_BUS = 0.004; /* the quickest that two solves were seen to take */

static const struct {
    const char *name, *note;
} outcomes[] = {
    [AC_DONE] = {"done", NULL},
    [AC_CUT_SHORT] = {"cut_short", "The AC loop stopped before it had converged, so a safer AC solution may be near. "
                                   "More --seconds may find it."},
    [AC_NO_TIME] = {"no_time", "There was no time to solve the AC model. Give --ac and more --seconds."},
    [AC_NO_POINT] = {"no_point", "Ipopt found no operating point that meets the AC model's limits. It searches only "
                                 "locally, so one may exist all the same."},
    [AC_NO_IPOPT] = {"no_ipopt", "AC power flow needs Ipopt. Install it (on Debian, coinor-libipopt-dev) and build "
                                 "derisk again."},
};

bool ac_fits(const grid *g, double seconds)
{
    return nlp_available() && seconds >= SECONDS_PER_BUS * g->bus_count;
}

json_t *ac_study_skip(void)
{
    return json_pack("{si}", "status", nlp_available() ? AC_NO_TIME : AC_NO_IPOPT);
}

json_t *ac_study_solve(const grid *g, study *s, meter *limit)
{
    bool has_budget = s->asked.kind == ASK_BUDGET;
    ac_task task = {&s->asked.risk, &s->asked.how, has_budget ? 0 : s->aim.theta, has_budget ? s->asked.budget : NAN};
    ac_result result = ac_derisk(g, &task, s->cuts, limit);
    json_t *stored = json_pack("{si si}", "status", (int)result.status, "rounds", result.rounds);
    if (result.nominal) {
        json_object_set_new(stored, "nominal", json_figures(result.nominal, point_layout_of(g).size));
        json_object_set_new(stored, "derisked", json_figures(result.derisked, point_layout_of(g).size));
    }
    free(result.nominal);
    free(result.derisked);
    return stored;
}

/* Leaves x for the caller to free, even if the point fails. */
static bool restore(const grid *g, const study *s, const json_t *stored, solution *to)
{
    to->x = json_to_figures(stored, point_layout_of(g).size);
    to->at = (cost_risk){point_cost(g, to->x), point_risk(g, to->x, &s->asked.risk)};
    char *wrong = check_point(g, to->x, true);
    bool ok = !wrong ||
              fail_with(s->run->log, EXIT_INTERNAL, (origin){g->path, 0}, "an AC solution fails its check: %s", wrong);
    free(wrong);
    return ok;
}

static void add_model_row(table *rows, const char *model, cost_risk before, cost_risk after)
{
    table_text(rows, "%s", model);
    table_number(rows, before.cost);
    table_number(rows, after.cost);
    table_number(rows, relative_change(before.cost, after.cost));
    table_number(rows, before.risk);
    table_number(rows, after.risk);
    table_number(rows, 0 - relative_change(before.risk, after.risk));
}

static void describe_pair(const grid *g, const study *s, const solution *nominal, const solution *derisked,
                          document *doc)
{
    cost_risk before = nominal->at, after = derisked->at;
    if (relative_change(before.risk, after.risk) < 0)
        document_set(doc, "ac_result", "In AC, risk falls by %s, from %s to %s, and cost rises by %s.",
                     figure_percent(1 - after.risk / before.risk).text, figure_beside(before.risk, after.risk).text,
                     figure_beside(after.risk, before.risk).text,
                     figure_percent(relative_change(before.cost, after.cost)).text);
    else
        document_set(doc, "ac_result", "In AC, nothing better than the nominal solution was found.");
    table *rows = document_table(doc, "ac", "DC and AC");
    table_column(rows, "Model", COLUMN_TEXT);
    table_column(rows, "Nominal cost", COLUMN_NUMBER);
    table_column(rows, "De-risked cost", COLUMN_NUMBER);
    table_column(rows, "Cost rises by", COLUMN_PERCENT);
    table_column(rows, "Nominal risk", COLUMN_NUMBER);
    table_column(rows, "De-risked risk", COLUMN_NUMBER);
    table_column(rows, "Risk falls by", COLUMN_PERCENT);
    add_model_row(rows, "DC", study_in_full(s, s->nominal.at), study_in_full(s, s->derisked.at));
    add_model_row(rows, "AC (local)", before, after);
    list_hottest(g, nominal->x, derisked->x, "ac", doc);
    list_point(g, nominal->x, true, document_table(doc, "ac-nominal", "The nominal AC solution"));
    list_point(g, derisked->x, true, document_table(doc, "ac-derisked", "The de-risked AC solution"));
}

bool ac_study_describe(const grid *g, const study *s, const json_t *stored, document *doc, json_t *summary)
{
    int status = (int)json_figure_at(stored, "status", -1);
    if (status < 0 || status >= LENGTH(outcomes))
        return true;
    json_t *ac = json_pack("{ss sb}", "status", outcomes[status].name, "local", true);
    json_object_set_new(summary, "ac", ac);
    document_set_json(doc, "has_ac", json_true());
    if (outcomes[status].note)
        document_set(doc, "ac_note", "%s", outcomes[status].note);
    if (outcomes[status].note && option_flag(s->run->options, "ac"))
        caution(s->run->log, (origin){g->path, 0}, "%s", outcomes[status].note);
    if (status != AC_DONE && status != AC_CUT_SHORT)
        return true;
    solution nominal = {0}, derisked = {0};
    bool ok = restore(g, s, json_object_get(stored, "nominal"), &nominal) &&
              restore(g, s, json_object_get(stored, "derisked"), &derisked);
    if (ok) {
        describe_pair(g, s, &nominal, &derisked, doc);
        json_object_set(ac, "rounds", json_object_get(stored, "rounds"));
        json_object_set_new(ac, "plans",
                            json_pack("{s{sf sf} s{sf sf}}", "nominal", "cost", nominal.at.cost, "risk",
                                      nominal.at.risk, "derisked", "cost", derisked.at.cost, "risk", derisked.at.risk));
    }
    free(nominal.x);
    free(derisked.x);
    return ok;
}
