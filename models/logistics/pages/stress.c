/* The stress test: a short table for the first page, and every figure on a page of its own. */
#include <math.h>
#include <stdlib.h>

#include "logistics/pages/pages.h"

static const char *const WHY_UNTRIED[] = {[EVENT_NOT_REACHED] = "Not reached in the time",
                                          [EVENT_NOT_REPAIRED] = "No repair was found in the time",
                                          [EVENT_CANNOT_STRIKE] = "It cannot strike during the plan"};

static const char *say_mishap(const writer *out, const stress_event *event, const char *whose)
{
    const char *which = say(out->w, "%s%s", whose, event->index ? " second" : "");
    if (event->kind == EXPOSURE_DEPARTURE)
        return say(out->w, "%s largest shipment is lost", which);
    if (event->kind == EXPOSURE_CORRIDOR)
        return say(out->w, "%s busiest route closes for %s", which, say_hours(out->w, out->a->job->window));
    return say(out->w, "%s fullest site loses its stock", which);
}

const char *say_threat(const writer *out, const stress_event *event)
{
    if (event->kind == EXPOSURE_HAZARD)
        return say(out->w, "the hazard “%s” strikes", out->data->hazards[event->index].name);
    return say(out->w, "%s, as an attacker would choose", say_mishap(out, event, "each plan's own"));
}

static const char *name_event(const writer *out, const stress_event *event)
{
    return event->kind == EXPOSURE_HAZARD ? out->data->hazards[event->index].name : say_mishap(out, event, "The");
}

static const char *say_better(const writer *out, const stress_event *event)
{
    if (event->state != EVENT_TRIED)
        return WHY_UNTRIED[event->state];
    damage plain = telling_damage(event, out->side[NOMINAL]->plan),
           safe = telling_damage(event, out->side[SAFER]->plan);
    return harms_more(&plain, &safe)   ? out->side[SAFER]->name
           : harms_more(&safe, &plain) ? out->side[NOMINAL]->name
                                       : "Neither";
}

static void add_figure_columns(const writer *out, table *t, const char *what, const char *unit)
{
    for (int side = 0; side < SIDES; side++)
        table_column(t, titled(out->w, say(out->w, "%s: %s", out->side[side]->name, what), unit), COLUMN_NUMBER);
}

static void add_outcome(const writer *out, table *t, const stress_event *event)
{
    bool is_tried = event->state == EVENT_TRIED, of_hazard = event->kind == EXPOSURE_HAZARD;
    const priced_plan *plans[SIDES] = {out->side[NOMINAL]->plan, out->side[SAFER]->plan};
    table_text(t, "%s", name_event(out, event));
    if (has_chances(out->data))
        table_number(t, event->chance);
    table_text(t, "%s", say_better(out, event));
    for (int side = 0; of_hazard && side < SIDES; side++)
        table_number(t, is_tried ? mean_damage(event, plans[side]).extra_cost : NAN);
    for (int side = 0; side < SIDES; side++)
        table_number(t, is_tried ? worst_damage(event, plans[side])->extra_cost : NAN);
    for (int side = 0; side < SIDES; side++)
        table_number(t, is_tried ? worst_damage(event, plans[side])->undelivered : NAN);
    double chance = is_tried ? break_even(event, plans[NOMINAL], plans[SAFER]) : NAN;
    if (of_hazard && !has_chances(out->data))
        table_number(t, chance <= 1 ? chance : NAN);
}

static void tabulate_outcomes(const writer *out)
{
    const stress_test *test = &out->a->judged->stress;
    bool has_hazards = out->data->hazard_count > 0;
    table *t = document_table(out->doc, "stress", "What each event does, after the best repair that was found");
    table_column(t, "Event", COLUMN_TEXT);
    if (has_chances(out->data))
        table_column(t, "Chance", COLUMN_PERCENT);
    table_column(t, "Better plan", COLUMN_TEXT);
    if (has_hazards)
        add_figure_columns(out, t, "mean damage", out->data->currency);
    add_figure_columns(out, t, has_hazards ? "worst damage" : "damage", out->data->currency);
    add_figure_columns(out, t, has_hazards ? "never arrives then" : "never arrives", out->data->weight_unit);
    if (has_hazards && !has_chances(out->data))
        table_column(t, "Pays at a chance above", COLUMN_PERCENT);
    for (int i = 0; i < test->count; i++)
        add_outcome(out, t, &test->events[i]);
}

static void chart_harm(const writer *out)
{
    const stress_test *test = &out->a->judged->stress;
    const stress_event *worst = worst_event(test, EXPOSURE_HAZARD, out->side[NOMINAL]->plan);
    if (!worst)
        return;
    const char *kind = has_chances(out->data) ? "Mean" : "Worst", *title = say(out->w, "%s damage by hazard", kind);
    table *t = document_table(out->doc, "harm", title);
    table_column(t, "Hazard", COLUMN_TEXT);
    add_both_columns(out, t, "", out->data->currency);
    for (const stress_event *event = test->events; event < test->events + test->count; event++)
        for (int column = -1; event->state == EVENT_TRIED && column < SIDES; column++)
            if (column < 0)
                table_text(t, "%s", name_event(out, event));
            else
                table_number(t, telling_damage(event, out->side[column]->plan).extra_cost);
    const char *change = say_change(out->w, telling_damage(worst, out->side[NOMINAL]->plan).extra_cost,
                                    telling_damage(worst, out->side[SAFER]->plan).extra_cost, out->data->currency);
    chart bars = {"harm",
                  title,
                  say(out->w, "“%s” does the cheapest plan most damage. In the %s, that %s.", name_event(out, worst),
                      out->side[SAFER]->in_words, change),
                  CHART_BARS,
                  t,
                  .value_title = titled(out->w, say(out->w, "%s damage", kind), out->data->currency)};
    set_both_series(out, &bars, 1, MARK_LINE);
    document_chart(out->doc, &bars);
}

static const char *say_where(const writer *out, const stress_event *event, const damage *hit)
{
    if (event->kind == EXPOSURE_HAZARD)
        return hit->extra_cost + hit->undelivered > 0 ? say_time(out->w, hit->point) : "None does damage";
    if (!hit->has_place)
        return "The plan has none";
    return say(out->w, "%s, %s", say_place_of(out->w, event->kind, hit->at),
               say_time(out->w, event->kind == EXPOSURE_DEPARTURE ? hit->at.period : hit->point));
}

static void add_details(const writer *out, table *t, const stress_event *event, const char *name, const priced_plan *p)
{
    const damage *hit = worst_damage(event, p);
    table_text(t, "%s", name_event(out, event));
    table_text(t, "%s", name);
    if (event->kind == EXPOSURE_HAZARD) {
        table_number(t, mean_damage(event, p).extra_cost);
        table_number(t, mean_error(event, p, NULL));
    }
    table_text(t, "%s", say_where(out, event, hit));
    const double cells[] = {hit->extra_cost, hit->destroyed, hit->undelivered, hit->late};
    for (int k = 0; k < LENGTH(cells); k++)
        table_number(t, cells[k]);
    table_text(t, "%s", hit->undelivered > 0 ? say_who_misses(out, &hit->missed, out->data->node_count) : "Nobody");
}

static const char *say_strikes(const writer *out, const stress_event *event)
{
    if (event->kind != EXPOSURE_HAZARD)
        return "";
    int possible = event->last - event->first + 1;
    return say(out->w, " (%s%s of %s tried)",
               isnan(event->chance) ? "" : say(out->w, "chance %s; ", figure_percent(event->chance).text),
               figure(event->count).text, figure_count(possible, "strike").text);
}

static void link_repair(const writer *out, const stress_event *event, const choice *one)
{
    const char *folder = say(out->w, "stress/%s/%s", event->id, one->folder);
    if (is_folder(say(out->w, "%s/plans/%s", out->a->job->run->public_folder, folder)))
        document_append_json(out->doc, "repairs",
                             json_pack("{so ss}", "name",
                                       document_string(say(out->w, "%s, %s", name_event(out, event), one->in_words)),
                                       "folder", folder));
}

static void tabulate_details(const writer *out)
{
    const decision *d = out->a->judged;
    words *w = out->w;
    const char *weight = out->data->weight_unit, *money = out->data->currency;
    bool has_hazards = out->data->hazard_count > 0;
    table *t = document_table(out->doc, "stress-details", "Each plan after each event");
    table_columns(t, (table_heading[]){{"Event", COLUMN_GROUP}, {"Plan", COLUMN_TEXT}, {0}});
    if (has_hazards)
        table_columns(t, (table_heading[]){
                             {titled(w, "Mean damage", money), COLUMN_NUMBER}, {"Give or take", COLUMN_NUMBER}, {0}});
    table_columns(t, (table_heading[]){{has_hazards ? "Worst strike" : "Struck at", COLUMN_TEXT},
                                       {titled(w, "Damage", money), COLUMN_NUMBER},
                                       {titled(w, "Destroyed", weight), COLUMN_NUMBER},
                                       {titled(w, "Never arrives", weight), COLUMN_NUMBER},
                                       {titled(w, "Late", weight), COLUMN_NUMBER},
                                       {"Who goes without", COLUMN_LIST},
                                       {0}});
    for (const stress_event *event = d->stress.events; event < d->stress.events + d->stress.count; event++) {
        if (event->state != EVENT_TRIED)
            continue;
        table_group(t, "%s%s", name_event(out, event), say_strikes(out, event));
        for (const choice *one = out->choices; one < out->choices + out->choice_count; one++)
            if (one->shown_as == one && d->stress.is_struck[one->plan->slot]) {
                add_details(out, t, event, one->name, one->plan);
                link_repair(out, event, one);
            }
        if (d->own)
            add_details(out, t, event, "Yours", d->own);
    }
}

static void describe_expectation(const writer *out)
{
    const stress_test *test = &out->a->judged->stress;
    const priced_plan *nominal = out->side[NOMINAL]->plan, *safe = out->side[SAFER]->plan;
    double gain = expected_cost(test, nominal) - expected_cost(test, safe);
    if (isnan(gain) || nominal == safe)
        return;
    double error = expected_cost_error(test, nominal, safe);
    document_set(out->doc, "expected_gain",
                 "At the chances given, the expected cost is %s for the cheapest plan and %s for the %s: a %s of %s%s.",
                 say_money(out->w, expected_cost(test, nominal)), say_money(out->w, expected_cost(test, safe)),
                 out->side[SAFER]->in_words, gain >= 0 ? "gain" : "loss", say_money(out->w, fabs(gain)),
                 error > 0 ? say(out->w, ", give or take %s", figure(error).text) : "");
}

/* Without hazards, a plan that the planner has chosen may not have been struck. The de-risked plan then stands in. */
void describe_stress(const writer *whole)
{
    writer own = *whole, *out = &own;
    const stress_test *test = &out->a->judged->stress;
    if (!test->is_struck[out->side[SAFER]->plan->slot])
        out->side[SAFER] = &out->choices[DERISKED];
    document_set(out->doc, "struck", "%s", out->side[SAFER]->in_words);
    bool lacked_time = false, loses_unpriced = false;
    for (const stress_event *event = test->events; event < test->events + test->count; event++) {
        lacked_time |= event->state == EVENT_NOT_REACHED || event->state == EVENT_NOT_REPAIRED;
        for (int side = 0; event->state == EVENT_TRIED && side < SIDES; side++)
            loses_unpriced |= worst_damage(event, out->side[side]->plan)->unpriced > 0;
    }
    document_set_json(out->doc, "stress_lacked_time", json_boolean(lacked_time));
    document_set_json(out->doc, "stress_loses_unpriced", json_boolean(loses_unpriced));
    document_set_json(out->doc, "stress_is_sampled", json_boolean(!tried_every_strike(test)));
    document_set_json(out->doc, "has_hazards", json_boolean(out->data->hazard_count));
    describe_expectation(out);
    tabulate_outcomes(out);
    chart_harm(out);
    tabulate_details(whole);
}
