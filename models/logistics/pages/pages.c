#include "logistics/pages/pages.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

static const double ROWS_PER_SECOND = 8000; /* in each of three long tables, through to the finished page */
enum { LEAST_ROWS = 5000 };

const exposure_words EXPOSURE_WORDS[EXPOSURE_KINDS] = {{"departure", "loss", "losses", "Loss"},
                                                       {"corridor", "loss", "losses", "Loss"},
                                                       {"site", "mean stock", "mean stocks", "Mean stock"}};

const char *say_change(words *w, double from, double to, const char *unit)
{
    if (!clearly_above(from, to) && !clearly_above(to, from))
        return say(w, "stays at %s", with_unit(w, figure(to).text, unit));
    return say(w, "%s from %s to %s", to < from ? "falls" : "rises", figure_beside(from, to).text,
               with_unit(w, figure_beside(to, from).text, unit));
}

bool has_time_for_row(const writer *out, int rows)
{
    if (rows >= out->most_rows)
        document_set(out->doc, "rows_reached", "%s", figure(out->most_rows).text);
    return rows < out->most_rows;
}

comparison compare_pair(const writer *out, const char *id)
{
    comparison c = {id, .count = SIDES};
    for (int side = 0; side < SIDES; side++)
        c.sides[side] = (compared_plan){out->a->pair[side], out->side[side]->name, .ink = out->side[side]->ink};
    return c;
}

void set_both_series(const writer *out, chart *c, int first, chart_mark mark)
{
    for (int side = 0; side < SIDES; side++)
        c->series[side] = (chart_series){out->side[side]->name, first + side, out->side[side]->ink, mark};
}

void add_both_columns(const writer *out, table *t, const char *what, const char *unit)
{
    for (int side = 0; side < SIDES; side++)
        table_column(t, titled(out->w, with_unit(out->w, out->side[side]->name, what), unit), COLUMN_NUMBER);
}

static const char *name_risk(words *w, const job *j)
{
    const measure *m = &j->asked.risk;
    const char *of_hazard = !j->by_harm ? "amount at risk" : has_chances(j->data) ? "expected harm" : "harm";
    const char *one[] = {"single loss", "loss on one corridor", "mean stock at one site",
                         say(w, "%s from one hazard", of_hazard)};
    const char *many[] = {"losses", "corridor losses", "mean site stocks",
                          j->by_harm ? "harms from one hazard" : "amounts at risk from one hazard"};
    exposure_kind kind = j->exposure.kind;
    const char *name = m->count == 1
                           ? say(w, "largest %s", one[kind])
                           : say(w, "%smean of the %d largest %s",
                                 m->weights[0] > m->weights[m->count - 1] ? "weighted " : "", m->count, many[kind]);
    if (j->exposure.adds_up && j->by_harm)
        name = has_chances(j->data) ? "expected harm" : "harm at worst";
    else if (j->exposure.adds_up)
        name = isnan(j->data->hazards->chance) ? "cargo at risk from the hazards"
                                               : "expected cargo at risk from the hazards";
    if (kind == EXPOSURE_CORRIDOR || kind == EXPOSURE_SITE)
        name = say(w, "%s over %s", name, say_hours(w, j->window));
    if (m->uncertainty != UNCERTAINTY_NONE)
        name = say(w, "%s under uncertainty", name);
    return name;
}

static void list_ids(document *doc, const dataset *data)
{
    for (int i = 0; i < data->node_count; i++)
        document_name(doc, data->nodes[i].name, data->nodes[i].id);
    for (int i = 0; i < data->vehicle_count; i++)
        document_name(doc, data->vehicles[i].name, data->vehicles[i].id);
    for (int i = 0; i < data->commodity_count; i++)
        document_name(doc, data->commodities[i].name, data->commodities[i].id);
}

static void describe_terms(const writer *out)
{
    const job *j = out->a->job;
    const char *window = say_hours(out->w, j->window);
    const char *losses[] = {"all that leaves on one link, in one direction, at one time",
                            say(out->w, "all that leaves on one corridor, either way, within %s", window),
                            say(out->w, "the mean stock at one site over %s", window)};
    document_set(out->doc, "one_loss", "%s", losses[out->charted]);
    if (j->exposure.kind == EXPOSURE_HAZARD)
        document_set(out->doc, "one_hazard", "%s%s",
                     !j->by_harm            ? "the cargo that it would stop or destroy at its worst moment"
                     : has_chances(j->data) ? "the mean cost of its strikes after the best repair"
                                            : "the cost of its worst strike after the best repair",
                     has_chances(j->data) ? ", times its chance" : "");
    document_set(out->doc, "exposures_name", "%s", EXPOSURE_WORDS[out->charted].many);
    document_set(out->doc, "nominal_name", "%s", out->side[NOMINAL]->name);
    document_set(out->doc, "id", "%s", out->side[SAFER]->folder);
    document_set(out->doc, "safer", "%s", out->side[SAFER]->in_words);
    document_set(out->doc, "in_use", "%s", out->use->in_words);
    document_set(out->doc, "window", "%s", window);
    document_set(out->doc, "risk_name", "%s", out->risk_name);
    document_set(out->doc, "loss_unit", "%s", out->loss_unit);
    document_set(out->doc, "cost_unit", "%s", out->data->currency);
    document_set(out->doc, "weight_unit", "%s", out->data->weight_unit);
    bool by_value = j->exposure.by == WEIGHTING_VALUE;
    document_set_json(out->doc, "by_priority", json_boolean(!by_value && out->loss_unit != out->data->weight_unit));
    document_set_json(out->doc, "by_value", json_boolean(by_value));
    if (out->data->frozen > 0)
        document_set(out->doc, "counted_from", "%s", say_time(out->w, out->data->frozen));
}

/* A plan of the pair has its load plan in the menu, and so has the plan in use. */
static void list_plan_pages(const writer *out, json_t *values[MOST_LISTED_PLANS], int index)
{
    const choice *one = &out->choices[index];
    if (!values[index])
        return;
    const char *page = json_string_value(json_object_get(values[index], "plan_page"));
    const char *list = json_string_value(json_object_get(values[index], "list_page"));
    const char *title = one == out->use ? say(out->w, "%s (in use)", one->title) : one->title;
    document_subpage(out->doc, list, "logistics/sheets.html", "Sheets", json_incref(values[index]));
    if (index < SIDES || one == out->use)
        document_page(out->doc, page, "logistics/plan.html", title, values[index]);
    else
        document_subpage(out->doc, page, "logistics/plan.html", title, values[index]);
}

/* The first page, and those of the rival plans, come before these. */
static void list_further_pages(const writer *out, json_t *plans[MOST_LISTED_PLANS])
{
    document *doc = out->doc;
    int use = out->a->judged->use;
    document_page(doc, "stress.html", "logistics/stress.html", "Stress test", NULL);
    document_page(doc, "analysis.html", "logistics/analysis.html", "Analysis", NULL);
    list_plan_pages(out, plans, use);
    document_page(doc, "sheets.html", "logistics/sheets.html", "Sheets", json_incref(plans[use]));
    document_page(doc, "deliveries.html", "logistics/deliveries.html", "Deliveries", NULL);
    document_page(doc, "stock.html", "logistics/stock.html", "Stock", NULL);
    for (int i = 0; i < out->choice_count; i++)
        if (i != use)
            list_plan_pages(out, plans, i);
    document_page(doc, "moved.html", "logistics/moved.html", "What moved", NULL);
    document_page(doc, "method.html", "logistics/method.html", "Method", NULL);
    document_loose_page(doc, "brief.html", "logistics/brief.html", "One-page summary");
}

document *describe_run(const assessment *a, workbooks books)
{
    const dataset *data = a->data;
    writer out = {a, data, .w = words_create(data), .books = books};
    const char *name = *data->name ? data->name : a->job->run->name, *what_if = a->job->what_if.name;
    out.doc = document_create(what_if ? say(out.w, "%s: %s", name, what_if) : name);
    document_set(out.doc, "operation", "%s", name);
    out.most_rows = (int)fmin(INT_MAX, fmax(LEAST_ROWS, ROWS_PER_SECOND * meter_left(a->job->run->meter)));
    out.risk_name = name_risk(out.w, a->job);
    out.loss_unit = exposure_unit(out.w, a->job->exposure.by);
    out.risk_unit = a->job->by_harm ? data->currency : out.loss_unit;
    out.charted = a->job->exposure.kind == EXPOSURE_HAZARD ? EXPOSURE_DEPARTURE : a->job->exposure.kind;
    for (int side = 0; side < SIDES; side++)
        out.cargo[side] = journeys_of_cargo(a->pair[side]->replay);
    document_set_time(out.doc, (int64_t)a->job->run->time);
    list_choices(&out);
    list_ids(out.doc, data);
    describe_terms(&out);
    describe_verdict(&out);
    describe_warnings(&out);
    describe_stress(&out);
    describe_figures(&out);
    describe_reasons(&out);
    describe_options(&out);
    describe_largest_losses(&out);
    describe_geography(&out);
    describe_other_exposures(&out);
    describe_drill(&out);
    describe_grounds(&out);
    json_t *plans[MOST_LISTED_PLANS] = {0};
    describe_load_plans(&out, plans);
    describe_deliveries(&out);
    describe_stock(&out);
    describe_moves(&out);
    describe_effort(&out);
    document_page(out.doc, "index.html", "logistics/index.html", "Decision", NULL);
    if (a->job->replan)
        describe_replan(&out, plans[a->judged->use]);
    describe_rivals(&out);
    if (a->job->replan)
        describe_operation(&out);
    list_further_pages(&out, plans);
    for (int side = 0; side < SIDES; side++)
        journeys_free(&out.cargo[side]);
    words_free(out.w);
    return out.doc;
}
