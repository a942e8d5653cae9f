/* A page for each plan from outside the run: the base of a scenario, the previous plan, and the planner's own. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/pages/pages.h"

static const double SAME_POINT = 1e-4; /* of a period: a mean time of arrival moves so much by rounding alone */

static const struct {
    const char *id, *title, *column, *ours, *in_words;
} RIVALS[RIVAL_KINDS] = {
    [RIVAL_BASE] = {"scenario", "Against the base", "Base", "Scenario", "the base's plan in use"},
    [RIVAL_PREVIOUS] = {"replan", "Today's orders", "Previous", "New", "the previous plan"},
    [RIVAL_OWN] = {"own", "Your plan", "Yours", NULL, "your plan"},
};

static const char *name_of_ours(const writer *out, rival_kind kind)
{
    return RIVALS[kind].ours ? RIVALS[kind].ours : out->use->name;
}

static comparison compare_with(const writer *out, rival_kind kind)
{
    const assessment *a = out->a;
    comparison c = {
        RIVALS[kind].id, 1, {{&a->rivals[kind].plan, RIVALS[kind].column, INK_LIGHT, a->rivals[kind].figures}}};
    if (kind == RIVAL_OWN && a->in_use != NOMINAL)
        c.sides[c.count++] = (compared_plan){a->pair[NOMINAL], out->side[NOMINAL]->name, .ink = INK_NOMINAL};
    c.sides[c.count++] = (compared_plan){out->use->plan, name_of_ours(out, kind), .ink = out->use->ink};
    return c;
}

/* Items keep their indices under a scenario, but their demands do not. -1 if `data` lacks it. */
static int same_demand(const dataset *data, const demand *need, int likely)
{
    if (likely < data->demand_count && data->demands[likely].commodity == need->commodity &&
        strcmp(data->demands[likely].id, need->id) == 0)
        return likely;
    const commodity *item = &data->commodities[need->commodity];
    for (int d = item->first_demand; d < item->first_demand + item->demand_count; d++)
        if (strcmp(data->demands[d].id, need->id) == 0)
            return d;
    return -1;
}

typedef struct {
    double delivered, late, lateness;
    double arrived; /* the sum of weight × point */
    int last;       /* the point of the last delivery */
} service;

/* Per demand. The caller frees. */
static service *measure_service(const replay *r)
{
    service *all = NEW(service, r->data->demand_count);
    for (const plan_delivery *row = r->deliveries; row < r->deliveries + r->delivery_count; row++) {
        service *s = &all[row->demand];
        int late = row->period - r->data->demands[row->demand].due;
        s->delivered = r->delivered[row->demand];
        s->late = r->delivered_late[row->demand];
        s->lateness += row->weight * fmax(0, late) * r->data->period_hours / 24;
        s->arrived += row->weight * row->period;
        s->last = row->weight > 0 ? row->period : s->last;
    }
    return all;
}

static bool same_service(const service *a, const service *b)
{
    double mean_shift = a->delivered > 0 ? (b->arrived - a->arrived) / a->delivered : 0;
    return change_between(a->delivered, b->delivered) == 0 && change_between(a->late, b->late) == 0 &&
           fabs(mean_shift) < SAME_POINT && a->last == b->last;
}

/* Those that get more or less come first, then those that get it later or sooner. Ids are demands. */
static features rank_differences(const writer *out, const replay *before, const service *were, const service *are)
{
    features ranked = {0};
    for (int d = 0; d < out->data->demand_count; d++) {
        int old = same_demand(before->data, &out->data->demands[d], d);
        const service none = {0}, *was = old < 0 ? &none : &were[old];
        double weight = fabs(change_between(was->delivered, are[d].delivered));
        if (old < 0 || !same_service(was, &are[d]))
            features_add(&ranked, d, weight > 0 ? weight : fabs(are[d].lateness - was->lateness), weight <= 0);
    }
    features_sort(&ranked);
    return ranked;
}

static void tabulate_service(const writer *out, rival_kind kind)
{
    words *w = out->w;
    const replay *before = out->a->rivals[kind].plan.replay;
    service *were = measure_service(before), *are = measure_service(out->use->plan->replay);
    const char *unit = out->data->weight_unit, *names[] = {RIVALS[kind].column, name_of_ours(out, kind)};
    table *t = document_table(out->doc, say(w, "%s-demands", RIVALS[kind].id), "Demands that fare differently");
    table_columns(t, (table_heading[]){{"Demand", COLUMN_TEXT}, {titled(w, "Asked", unit), COLUMN_NUMBER}, {0}});
    for (int i = 0; i < 4; i++)
        table_column(t, titled(w, say(w, "%s: %s", names[i % 2], i < 2 ? "delivered" : "late"), unit), COLUMN_NUMBER);
    for (int i = 0; i < 2; i++)
        table_column(t, say(w, "%s: lateness (%s-days)", names[i], unit), COLUMN_NUMBER);
    for (int i = 0; i < 2; i++)
        table_column(t, say(w, "%s: last arrival", names[i]), COLUMN_TEXT);
    features ranked = rank_differences(out, before, were, are);
    for (int k = 0; k < ranked.count; k++) {
        int d = (int)ranked.items[k].id;
        int old = same_demand(before->data, &out->data->demands[d], d);
        const service none = {NAN, NAN, NAN, .last = 0}, *was = old < 0 ? &none : &were[old], *is = &are[d];
        table_text(t, "%s%s", say_demand(w, d), old < 0 ? " (new)" : "");
        const double cells[] = {out->data->demands[d].weight,
                                was->delivered,
                                is->delivered,
                                was->late,
                                is->late,
                                was->lateness,
                                is->lateness};
        for (int i = 0; i < LENGTH(cells); i++)
            table_number(t, cells[i]);
        table_text(t, "%s", was->delivered > 0 ? say_time(w, was->last) : "");
        table_text(t, "%s", is->delivered > 0 ? say_time(w, is->last) : "");
    }
    features_free(&ranked);
    FREE_ALL(were, are);
}

static void tabulate_breaches(const writer *out, rival_kind kind)
{
    const faults *found = &out->a->rivals[kind].breaches;
    if (found->errors == 0)
        return;
    table *t = document_table(
        out->doc, say(out->w, "%s-breaches", RIVALS[kind].id),
        say(out->w, "The rules that %s %s", RIVALS[kind].in_words, kind == RIVAL_OWN ? "breaks" : "would now break"));
    table_column(t, "Where and what", COLUMN_TEXT);
    for (int i = 0; i < found->count; i++)
        if (found->items[i].is_error) {
            char *text = fault_in_words(&found->items[i]);
            table_text(t, "%s", text);
            free(text);
        }
}

/* Why a previous plan that is still valid was kept or replaced. */
static const char *say_standing(const writer *out)
{
    previous_fate fate = out->a->judged->fate;
    if (departures_changed(out->a->rivals[RIVAL_PREVIOUS].plan.replay, out->a->judged->previous.replay) > 0)
        return "An earlier run of this day has replaced the previous plan.";
    if (fate == STANDS_UNCHANGED)
        return "The previous plan stands, since the data is as it was.";
    if (fate == REPLACED_UNSERVED)
        return "The previous plan is still valid, but leaves out cargo that the new one delivers.";
    if (fate == STANDS_UNBEATEN)
        return say(out->w, "The previous plan stands: the best new one, with %s, does not beat it by %s.",
                   say_best_new_plan(out), say_margin(out));
    return say(out->w, "The previous plan is still valid, but the best new one is %s by more than %s.",
               fate == REPLACED_DEARER ? "cheaper" : "safer", say_margin(out));
}

static const char *say_validity(const writer *out, rival_kind kind)
{
    int broken = out->a->rivals[kind].breaches.errors;
    const char *rules = say(out->w, "%s", figure_count(broken, "rule").text);
    if (kind == RIVAL_OWN)
        return broken ? say(out->w, "Your plan breaks %s, so its figures may flatter it.", rules)
                      : "Your plan keeps every rule.";
    if (kind == RIVAL_BASE)
        return broken ? say(out->w, "The base's plan would break %s under this scenario.", rules)
                      : "The base's plan could still run under this scenario.";
    return broken ? say(out->w, "The previous plan would now break %s.", rules) : say_standing(out);
}

static const char *say_difference(const writer *out, rival_kind kind, int differing)
{
    words *w = out->w;
    const json_t *was = out->a->rivals[kind].figures;
    const priced_plan *is = out->use->plan;
    double old_risk = json_figure_at(was, "risk", NAN);
    const char *weight = out->data->weight_unit;
    if (differing == 0 && kind != RIVAL_BASE && change_between(json_figure_at(was, "cost", 0), is->score.cost) == 0)
        return say(w, "The %s has the same departures and loads as %s.", out->use->in_words, RIVALS[kind].in_words);
    const char *risk = isnan(old_risk) ? ""
                                       : say(w, "the %s %s, ", out->risk_name,
                                             say_change(w, old_risk, is->score.risk, out->risk_unit));
    return say(
        w, "From %s to %s %s, %s %s: %smoney %s, what is late %s, and what is undelivered %s.%s", RIVALS[kind].in_words,
        kind == RIVAL_BASE ? "the scenario's" : "the", out->use->in_words,
        differing ? figure_count(differing, "departure").text : "no departure", differing > 1 ? "change" : "changes",
        risk, say_change(w, json_figure_at(was, "money", 0), is->replay->money, out->data->currency),
        say_change(w, json_figure_at(was, "late", 0), is->replay->late, weight),
        say_change(w, json_figure_at(was, "undelivered", 0), is->replay->undelivered, weight),
        out->a->rivals[kind].is_too_close ? " All in all it is too close to call: another run could turn it round."
                                          : "");
}

static void describe_rival(const writer *out, rival_kind kind)
{
    words *w = out->w;
    comparison c = compare_with(out, kind);
    tabulate_figures(out, &c);
    tabulate_service(out, kind);
    tabulate_breaches(out, kind);
    const char *finding =
        say(w, "%s %s", say_validity(out, kind), say_difference(out, kind, describe_differences(out, &c)));
    const char *file = say(w, "%s.html", c.id);
    document_set(out->doc, say(w, "%s_finding", c.id), "%s", finding);
    document_append_json(
        out->doc, "rivals",
        json_pack("{ss ss so}", "title", RIVALS[kind].title, "file", file, "finding", document_string(finding)));
    document_page(out->doc, file, say(w, "logistics/%s", file), RIVALS[kind].title, NULL);
}

void describe_rivals(const writer *out)
{
    const scenario *what_if = &out->a->job->what_if;
    if (what_if->note)
        document_set(out->doc, "scenario_note", "%s", what_if->note);
    for (int i = 0; i < what_if->changes.count; i++)
        document_append(out->doc, "scenario_changes", "%s", what_if->changes.items[i]);
    for (rival_kind kind = 0; kind < RIVAL_KINDS; kind++)
        if (out->a->rivals[kind].present)
            describe_rival(out, kind);
}
