/* The operation so far, by day: what was to be delivered and what was, the news, and each morning's figures. */
#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/pages/pages.h"
#include "logistics/plan/stock.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"

enum { MOST_DAYS = 2000 };

static double delivered_on(const dataset *data, const plan *rows, int day)
{
    return delivered_before(rows, (int)fmin(data->frozen, first_point_of(data, day + 1))) -
           delivered_before(rows, (int)fmin(data->frozen, first_point_of(data, day)));
}

/* The last earlier run of that day, or for day −1 the first plan; NULL if there was none. */
static const json_t *run_of(const writer *out, int day)
{
    const json_t *runs = record_list(&out->a->job->replan->past.rec, "runs"), *found = NULL;
    for (size_t i = 0; i < json_array_size(runs); i++) {
        double now = json_figure_at(json_array_get(runs, i), "now", -1);
        if ((now < 0 ? -1 : day_of(out->data, (int)fmin(now, out->data->periods))) == day)
            found = json_array_get(runs, i);
    }
    return found;
}

static json_t *this_run(const writer *out)
{
    const path_list *happened = &out->a->job->replan->past.told.happened;
    json_t *sentences = json_array();
    for (int i = 0; i < happened->count; i++)
        json_array_append_new(sentences, document_string(happened->items[i]));
    return json_pack("{so so}", "figures", plan_figures(out->use->plan), "happened", sentences);
}

static void add_run(table *t, const json_t *run, double *last_cost)
{
    const json_t *figures = json_object_get(run, "figures"), *happened = json_object_get(run, "happened");
    double cost = json_figure_at(figures, "cost", NAN);
    table_number(t, cost);
    table_number(t, isnan(cost + *last_cost) ? NAN : change_between(*last_cost, cost));
    table_number(t, json_figure_at(figures, "risk", NAN));
    table_number(t, json_figure_at(figures, "undelivered", NAN));
    text_buffer news = {0};
    for (size_t i = 0; i < json_array_size(happened); i++)
        text_add(&news, "%s%s", i ? " " : "",
                 json_is_string(json_array_get(happened, i)) ? json_string_value(json_array_get(happened, i)) : "");
    table_text(t, "%s", news.bytes ? news.bytes : "");
    free(news.bytes);
    *last_cost = isnan(cost) ? *last_cost : cost;
}

static double first_planned_on(const writer *out, int day)
{
    const json_t *first = json_object_get(out->a->job->replan->past.rec.book, "first_plan");
    return day >= 0 && first ? json_figure_at(first, say(out->w, "%d", day), 0) : NAN;
}

static void tabulate_days(const writer *out)
{
    words *w = out->w;
    const dataset *data = out->data;
    table *t = document_table(out->doc, "operation", "Day by day");
    table_columns(t, (table_heading[]){{"Day", COLUMN_TEXT},
                                       {titled(w, "First plan", data->weight_unit), COLUMN_NUMBER},
                                       {titled(w, "Planned", data->weight_unit), COLUMN_NUMBER},
                                       {titled(w, "Delivered", data->weight_unit), COLUMN_NUMBER},
                                       {titled(w, "Whole plan's cost", data->currency), COLUMN_NUMBER},
                                       {"Change", COLUMN_CHANGE},
                                       {titled(w, "Risk ahead", out->risk_unit), COLUMN_NUMBER},
                                       {titled(w, "Never delivered", data->weight_unit), COLUMN_NUMBER},
                                       {"News", COLUMN_TEXT},
                                       {0}});
    int today = day_of(data, data->frozen);
    double cost = NAN;
    const record *rec = &out->a->job->replan->past.rec;
    json_t *own = this_run(out);
    for (int day = (int)fmax(run_of(out, -1) ? -1 : 0, today - MOST_DAYS); day <= today; day++) {
        bool has_begun = day >= 0 && first_point_of(data, day) < data->frozen;
        table_text(t, "%s",
                   day < 0 ? "At the start"
                           : say(w, "%s%s", say_calendar_day(w, day), day == today && has_begun ? ", so far" : ""));
        table_number(t, first_planned_on(out, day));
        table_number(t, has_begun ? delivered_on(data, &rec->issued, day) : NAN);
        table_number(t, has_begun ? delivered_on(data, &out->use->plan->rows, day) : NAN);
        add_run(t, day == today ? own : run_of(out, day), &cost);
    }
    json_decref(own);
}

/* Today is not over, and would look like a slump. */
static void chart_days(const writer *out, const char *finding)
{
    const dataset *data = out->data;
    int today = day_of(data, data->frozen);
    table *t = document_table(out->doc, "operation-delivered", "Delivered on the days that are over");
    table_columns(t, (table_heading[]){{"Day", COLUMN_NUMBER},
                                       {titled(out->w, "First plan", data->weight_unit), COLUMN_NUMBER},
                                       {titled(out->w, "Delivered", data->weight_unit), COLUMN_NUMBER},
                                       {0}});
    for (int day = (int)fmax(0, today - MOST_DAYS); day < today; day++) {
        table_number(t, day + 1);
        table_number(t, first_planned_on(out, day));
        table_number(t, delivered_on(data, &out->use->plan->rows, day));
    }
    document_chart(out->doc,
                   &(chart){"operation", "Delivered each day, against the first plan", finding, CHART_PLOT, t, .x = 0,
                            .x_title = "Day", .value_title = titled(out->w, "Weight", data->weight_unit),
                            .series = {{"First plan", 1, INK_LIGHT, MARK_LINE_AND_POINTS},
                                       {"Delivered", 2, INK_DARK, MARK_LINE_AND_POINTS}}});
}

/* No plan brings cargo that it has no use for, so this is what the history has left over. */
static void name_leftovers(const writer *out)
{
    const dataset *data = out->data;
    ledger book = ledger_of_cargo(out->use->plan->replay, &out->use->plan->rows);
    ledger_keep_unspent(&book);
    for (const ledger_entry *e = book.entries; e && e < book.entries + book.count; e++)
        if (e->trip && e->trip->on.period < data->frozen && exceeds(e->change, 0))
            caution(out->a->job->run->log, NOWHERE, "%s of %s that left for %s at %s %s",
                    say_quantity(out->w, e->thing, e->change), say_item(out->w, e->thing), say_node(out->w, e->node),
                    say_time(out->w, e->trip->on.period),
                    e->period > data->periods ? "is still under way when the plan ends"
                                              : "stays there: the plan delivers it to nobody");
    free(book.entries);
}

void describe_operation(const writer *out)
{
    words *w = out->w;
    const replay *r = out->use->plan->replay;
    double done = delivered_before(&out->use->plan->rows, out->data->frozen);
    name_leftovers(out);
    const char *finding =
        say(w, "Before %s, %s was delivered. The plan is to deliver another %s.", say_time(w, out->data->frozen),
            say_weight(w, done), say_weight(w, fmax(0, change_between(done, r->on_time + r->late))));
    tabulate_days(out);
    if (day_of(out->data, out->data->frozen) > 0)
        chart_days(out, finding);
    document_page(out->doc, "operation.html", "logistics/operation.html", "So far", NULL);
}
