/* What more or less money would buy, and what no plan can reach. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "logistics/pages/pages.h"

enum { NAME, EXTRA, NOMINAL_RISK, CHOSEN_RISK, OPTION_RISK, FLOOR };
enum { MOST_NAMED = 3 }; /* places that go without */

/* Spending is shown as a share of the money that budgets are shares of, unless there is none. */
static double extra_spent(const assessment *a, double spent)
{
    return fmax(0, change_between(a->pair[NOMINAL]->score.spent, spent)) /
           (a->pair[NOMINAL]->score.money > 0 ? a->pair[NOMINAL]->score.money : 1);
}

static const char *say_worst_served(const writer *out, const priced_plan *p)
{
    const stress_test *test = &out->a->judged->stress;
    const stress_event *event = test->is_struck[p->slot] ? worst_event(test, test->judged_kind, p) : NULL;
    const damage *hit = event ? worst_damage(event, p) : NULL;
    return !hit ? "Not tested" : hit->undelivered > 0 ? say_who_misses(out, &hit->missed, MOST_NAMED) : "Nobody";
}

static void add_option_row(const writer *out, table *t, int index)
{
    const choice *one = &out->choices[index];
    const priced_plan *base = out->a->pair[NOMINAL], *p = one->plan;
    double bound = out->a->judged->listed[index].risk_bound;
    if (one == out->use)
        table_stress(t);
    table_text(t, "%s%s", one->name, one == out->use ? " (in use)" : "");
    table_number(t, p->score.risk);
    table_number(t, share_changed(base->score.risk, p->score.risk));
    table_number(t, change_between(base->replay->money, p->replay->money));
    table_number(t, change_between(base->replay->late_penalty, p->replay->late_penalty));
    if (!out->a->job->by_harm)
        table_number(t, bound > 0 ? bound : NAN);
    if (has_chances(out->data))
        table_number(t, expected_cost(&out->a->judged->stress, p));
    table_text(t, "%s", say_worst_served(out, p));
    table_text(t, "%s", p == base ? "" : list_drawbacks(out, p, false));
}

static void tabulate_options(const writer *out)
{
    words *w = out->w;
    table *t = document_table(out->doc, "options", "All plans side by side");
    table_columns(t, (table_heading[]){{"Plan", COLUMN_TEXT},
                                       {titled(w, "Risk", out->risk_unit), COLUMN_NUMBER},
                                       {"Change in risk", COLUMN_PERCENT_CHANGE},
                                       {titled(w, "Extra money", out->data->currency), COLUMN_NUMBER},
                                       {titled(w, "Extra late penalty", out->data->currency), COLUMN_NUMBER},
                                       {0}});
    if (!out->a->job->by_harm)
        table_column(t, "Proven floor on risk", COLUMN_NUMBER);
    if (has_chances(out->data))
        table_column(t, titled(w, "Expected cost", out->data->currency), COLUMN_NUMBER);
    table_column(t, "Who goes without in its worst event", COLUMN_LIST);
    table_column(t, "What gets worse", COLUMN_LIST);
    add_option_row(out, t, NOMINAL);
    for (int i = SIDES; i < out->choice_count; i++)
        add_option_row(out, t, i);
    add_option_row(out, t, DERISKED);
}

static void add_point(table *t, const char *name, double extra, int column, double risk)
{
    table_text(t, "%s", name);
    table_number(t, extra);
    for (int c = NOMINAL_RISK; c <= FLOOR; c++)
        table_number(t, c == column ? risk : NAN);
}

static int by_spending(const void *a, const void *b)
{
    double x = ((const floor_point *)a)->spent, y = ((const floor_point *)b)->spent;
    return (x > y) - (x < y);
}

/* Each bound holds for all smaller spending too, so the floor is a staircase that only falls. */
static bool add_floor(const assessment *a, table *t, double reach)
{
    int n = a->lineup->floor_count;
    floor_point points[FLOOR_POINTS + MOST_FRONTIER_BUDGETS + 1];
    memcpy(points, a->lineup->floor, sizeof a->lineup->floor);
    double base = a->pair[NOMINAL]->score.spent;
    for (int i = 0; i < a->lineup->option_count; i++)
        points[n++] = (floor_point){base + a->lineup->options[i].budget * a->pair[NOMINAL]->score.money,
                                    a->lineup->options[i].risk_bound};
    if (!isnan(a->judged->budget))
        points[n++] = (floor_point){base + a->judged->budget * a->pair[NOMINAL]->score.money, a->lineup->risk_bound};
    qsort(points, (size_t)n, sizeof *points, by_spending);
    for (int i = n - 2; i >= 0; i--)
        points[i].risk = fmax(points[i].risk, points[i + 1].risk);
    double from = 0;
    for (int i = 0; i < n && points[i].risk > 0; i++) {
        double to = fmin(reach, extra_spent(a, points[i].spent));
        if (to > from) {
            add_point(t, "Proven floor", from, FLOOR, points[i].risk);
            add_point(t, "Proven floor", to, FLOOR, points[i].risk);
            from = to;
        }
    }

    return from > 0;
}

/* Budgets that buy the same plan share one point, under the least of them. Returns the most that any may spend. */
static double add_plans(const writer *out, table *t, bool *has_others)
{
    const assessment *a = out->a;
    const priced_plan *safe = a->lineup->pair[DERISKED], *last = a->pair[NOMINAL];
    double chosen = extra_spent(a, safe->score.spent), reach = fmax(chosen, a->judged->budget);
    add_point(t, "Cheapest", 0, NOMINAL_RISK, last->score.risk);
    add_point(t, "De-risked", chosen, CHOSEN_RISK, safe->score.risk);
    for (const priced_option *o = a->lineup->options; o < a->lineup->options + a->lineup->option_count; o++) {
        double extra = extra_spent(a, o->plan->score.spent);
        bool is_chosen = change_between(o->plan->score.spent, safe->score.spent) == 0 &&
                         change_between(o->plan->score.risk, safe->score.risk) == 0;
        if (o->plan != last && !is_chosen) {
            add_point(t, say(out->w, "Budget %s", figure_percent(o->budget).text), extra, OPTION_RISK,
                      o->plan->score.risk);
            *has_others = true;
        }
        last = o->plan;
        reach = fmax(reach, fmax(extra, o->budget));
    }
    return reach;
}

static const char *options_finding(const writer *out)
{
    const assessment *a = out->a;
    const priced_plan *base = a->pair[NOMINAL], *safest = a->lineup->pair[DERISKED];
    for (int i = 0; i < a->lineup->option_count; i++)
        if (clearly_above(safest->score.risk, a->lineup->options[i].plan->score.risk))
            safest = a->lineup->options[i].plan;
    if (!clearly_above(base->score.risk, safest->score.risk))
        return "No option that was found has less risk than the cheapest plan.";
    bool later = change_between(base->replay->late_penalty, safest->replay->late_penalty) != 0;
    const char *price =
        say(out->w, "%s more%s", say_money(out->w, fmax(0, change_between(base->score.spent, safest->score.spent))),
            later ? " in money and late penalty" : "");
    if (safest == a->lineup->pair[DERISKED] && spends_beyond_peak(a->lineup))
        return say(out->w,
                   "The de-risked plan has %s less risk, and no option is safer. Of its %s, that fall takes %s.",
                   figure_percent(1 - safest->score.risk / base->score.risk).text, price,
                   say_money(out->w, change_between(base->score.spent, a->lineup->peak_only->score.spent)));
    if (safest == a->lineup->pair[DERISKED])
        return say(out->w, "The de-risked plan has %s less risk for %s, and no option is safer.",
                   figure_percent(1 - safest->score.risk / base->score.risk).text, price);
    return say(out->w,
               "The de-risked plan has %s less risk than the cheapest plan; the safest option has %s less, for %s.",
               figure_percent(fabs(share_changed(base->score.risk, a->lineup->pair[DERISKED]->score.risk))).text,
               figure_percent(1 - safest->score.risk / base->score.risk).text, price);
}

static void chart_options(const writer *out)
{
    const assessment *a = out->a;
    table *t = document_table(out->doc, "frontier", "Spending against risk");
    table_columns(
        t, (table_heading[]){{"Point", COLUMN_TEXT},
                             {"Extra spending", a->pair[NOMINAL]->score.money > 0 ? COLUMN_PERCENT : COLUMN_NUMBER},
                             {"Cheapest risk", COLUMN_NUMBER},
                             {"De-risked risk", COLUMN_NUMBER},
                             {"Option's risk", COLUMN_NUMBER},
                             {"Proven floor", COLUMN_NUMBER},
                             {0}});
    bool has_others = false, in_percent = a->pair[NOMINAL]->score.money > 0;
    double reach = add_plans(out, t, &has_others);
    chart plot = {"frontier",
                  "Spending against risk",
                  options_finding(out),
                  CHART_PLOT,
                  t,
                  NAME,
                  EXTRA,
                  .x_title = titled(out->w, "Extra money and late penalty",
                                    in_percent ? "% of cheapest plan's money" : out->data->currency),
                  .value_title = titled(out->w, "Risk", out->risk_unit),
                  .x_reach = in_percent ? 100 * reach : 0,
                  .label_points = true};
    for (int side = 0; side < SIDES; side++)
        plot.series[side] =
            (chart_series){out->choices[side].name, NOMINAL_RISK + side, out->choices[side].ink, MARK_POINTS};
    chart_series *next = plot.series + SIDES;
    if (has_others)
        *next++ = (chart_series){"Other options", OPTION_RISK, INK_DARK, MARK_POINTS};
    if (add_floor(a, t, reach))
        *next = (chart_series){"Proven out of reach", FLOOR, INK_LIGHT, MARK_AREA_BELOW};
    document_chart(out->doc, &plot);
}

void describe_options(const writer *out)
{
    const assessment *a = out->a;
    tabulate_options(out);
    chart_options(out);
    describe_choices(out);
    if (a->job->asked.kind == ASK_TARGET) {
        target_run run = target_of(a->judged);
        document_set_json(out->doc, "target", target_to_json_with_base(&run, "the cheapest plan's money"));
    }
    if (a->peak.name)
        document_set_json(out->doc, "peak",
                          json_pack("{so so so sb}", "name", document_string(a->peak.name), "cause",
                                    document_string(a->peak.cause), "value",
                                    document_string(with_unit(out->w, figure(a->peak.value).text, out->risk_unit)),
                                    "certain", a->peak.certain));
}
