/* Why the figures can be believed, and what it took to find them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/version.h"
#include "common/rounds.h"
#include "logistics/pages/pages.h"

static const char *say_cost_gap(const writer *out)
{
    const assessment *a = out->a;
    double cost = a->pair[NOMINAL]->replay->cost;
    if (a->lineup->is_proven[NOMINAL])
        return say(out->w, "It is proven that no plan costs less than the cheapest plan's %s, with penalties.",
                   say_money(out->w, cost));
    if (a->lineup->cost_bound <= 0)
        return "The run proved no bound on cost, so the cheapest plan is only the cheapest that was found.";
    return say(
        out->w,
        "No plan costs less than %s with penalties. So one could undercut the cheapest plan that was found by at most "
        "%s (%s%s); it may be that none does.",
        say_money(out->w, a->lineup->cost_bound), say_money(out->w, cost - a->lineup->cost_bound),
        figure_percent(cost_gap(a->lineup)).text,
        a->lineup->cost_bound > a->pair[NOMINAL]->score.spent ? " of the cost without the penalty that it cannot avoid"
                                                              : "");
}

static const char *say_risk_gap(const writer *out)
{
    const assessment *a = out->a;
    double risk = a->lineup->pair[DERISKED]->score.risk;
    const char *rules = isnan(a->judged->budget) ? "keeps these deliveries" : "keeps these deliveries and the budget";
    if (a->lineup->is_proven[DERISKED])
        return isnan(a->judged->budget)
                   ? "It is proven that no plan that keeps these deliveries strikes a better balance."
                   : say(out->w, "It is proven that no plan that %s has less risk.", rules);
    if (a->lineup->risk_bound <= 0)
        return say(out->w, "The de-risked plan is the best that was found. %s",
                   a->job->by_harm ? "Harm is measured by repairs, and has no proven bound."
                                   : "The run proved no bound on risk.");
    const char *weakened =
        a->judged->overcount == 1
            ? ""
            : say(out->w,
                  " That bound is weak: the solvers add up a corridor's loads, which may count cargo up to %d times.",
                  a->judged->overcount);
    return say(out->w, "No plan that %s has a risk below %s. The de-risked plan has %s.%s", rules,
               with_unit(out->w, figure_beside(a->lineup->risk_bound, risk).text, out->risk_unit),
               figure_beside(risk, a->lineup->risk_bound).text, weakened);
}

static const char *say_request(const writer *out)
{
    const assessment *a = out->a;
    words *w = out->w;
    if (isnan(a->judged->budget))
        return say(w, "The least cost plus %s times the %s, with no cap on spending.", figure(a->judged->theta).text,
                   out->risk_name);
    return say(w,
               "To lower the %s with a budget of %s: money may rise by %s, and so may money and late penalty together. "
               "In the de-risked plan they rise by %s.",
               out->risk_name, figure_percent(a->judged->budget).text,
               say_money(w, a->judged->budget * a->pair[NOMINAL]->score.money),
               say_money(w, change_between(a->pair[NOMINAL]->score.spent, a->lineup->pair[DERISKED]->score.spent)));
}

static void describe_guard(const writer *out)
{
    const bool *kinds = out->a->job->guard.kinds;
    if (!kinds[0] && !kinds[1])
        return;
    const char *text = say(out->w, "De-risking may not raise the largest %s%s%s over %s.",
                           kinds[0] ? "loss on one corridor" : "", kinds[0] && kinds[1] ? " or the largest " : "",
                           kinds[1] ? "mean stock at one site" : "", say_hours(out->w, out->a->job->window));
    document_set(out->doc, "guard", "%s", text);
    document_ground(out->doc, "Do no harm", "%s The bounds on risk ignore this rule.", text);
}

void describe_grounds(const writer *out)
{
    const dataset *data = out->data;
    const stage_context *run = out->a->job->run;
    document *doc = out->doc;
    document_set(doc, "cost_gap", "%s", say_cost_gap(out));
    document_set(doc, "risk_gap", "%s", say_risk_gap(out));
    document_ground(doc, "What was asked", "%s", say_request(out));
    describe_guard(out);
    document_ground(doc, "Could it be cheaper?", "%s", say_cost_gap(out));
    document_ground(doc, "Could it be safer?", "%s", say_risk_gap(out));
    document_ground(doc, "Checks passed",
                    "Every plan was replayed against the input by code that shares nothing with the solvers: vehicles, "
                    "capacities, closures, stock, time windows and limits. The de-risked plan gives every demand at "
                    "least as much%s, and is neither riskier nor cheaper. The plans' figures are the replay's.",
                    isnan(out->a->judged->budget) ? "" : ", keeps the budget");
    if (*data->note)
        document_ground(doc, "About the data", "%s", data->note);
    document_ground(doc, "Size", "%s, %s, %s of %s, %s, %s and %s.", figure_count(data->node_count, "place").text,
                    figure_count(data->link_count, "link").text, figure_count(data->periods, "period").text,
                    say_hours(out->w, 1), figure_count(data->vehicle_count, "vehicle type").text,
                    figure_count(data->commodity_count, "item").text, figure_count(data->demand_count, "demand").text);
    document_ground(doc, "Input", "%s, checksum %s", run->name, run->checksum);
    char *given = run->earlier_run ? text_copy(json_string_value(json_object_get(run->earlier_run, "options")))
                                   : options_describe(run->options);
    document_ground(doc, "Program", "derisk " DERISK_VERSION " %s",
                    given && *given ? given : "with its default options");
    free(given);
}

void describe_effort(const writer *out)
{
    document_set(out->doc, "found_by", "The cheapest plan was last improved by “%s”, and the de-risked plan by “%s”.",
                 out->a->pair[NOMINAL]->found_by, out->a->lineup->pair[DERISKED]->found_by);
    table *t = document_table(out->doc, "effort", "The solvers' work");
    table_columns(t, (table_heading[]){{"Work", COLUMN_TEXT}, {"Amount", COLUMN_NUMBER}, {0}});
    for (const effort_row *row = EFFORT_ROWS; row->key; row++) {
        table_text(t, "%s", row->label);
        table_number(t, *effort_at(&out->a->judged->done, row));
    }
    const priced_plan *published = out->a->lineup->pair[DERISKED];
    document_set_json(out->doc, "rounds_add_up", json_boolean(out->a->judged->overcount > 1));
    describe_rounds(out->doc, &out->a->judged->history, (cost_risk){published->replay->cost, published->score.risk},
                    titled(out->w, "Cost", out->data->currency), titled(out->w, "Risk", out->risk_unit));
}
