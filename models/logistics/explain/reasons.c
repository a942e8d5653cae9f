/* Accounts for every unit of weight that is short or late: by a certain cause if there is one. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/explain/causes.h"
#include "logistics/input/times.h"

cause_names reason_names(const reason *r)
{
    static const cause_names names[] = {
        [CAUSE_STOCK] = {"stock", "Not enough stock"},
        [CAUSE_NO_ROUTE] = {"no_route", "No route"},
        [CAUSE_NO_VEHICLE] = {"no_vehicle", "No vehicle that can carry it"},
        [CAUSE_TOO_FAR] = {"too_far", "It cannot arrive in time"},
        [CAUSE_WINDOW] = {"window", "Its window is empty"},
        [CAUSE_WHOLE_ITEMS] = {"whole_items", "It comes in whole items"},
        [CAUSE_HISTORY] = {"history", "It has already happened"},
        [CAUSE_FLEET] = {"fleet", "Too few vehicles"},
        [CAUSE_STOCK_ELSEWHERE] = {"stock_elsewhere", "The stock goes to others"},
        [CAUSE_COST] = {"cost", "It would cost more than its penalty"},
        [CAUSE_NONE_BINDS] = {"none_binds", "No limit binds"},
        [CAUSE_COMBINED] = {"combined", "Several limits together"},
        [CAUSE_NOT_REACHED] = {"not_reached", "No time to find the reason"},
    };
    return r->limit ? (cause_names){r->limit->key, r->limit->subject} : names[r->why];
}

void inquiry_add(inquiry *q, reason found)
{
    double *open = &q->open[found.late][found.demand];
    found.weight = fmin(found.weight, *open);
    if (found.weight <= TRIFLE) {
        free(found.text);
        return;
    }
    *open -= found.weight;
    found.weight = round(found.weight * 1e6) / 1e6; /* as the plan files hold it */
    *APPEND(q->out->items, q->out->count, q->out->room) = found;
}

static void add_history(inquiry *q)
{
    const dataset *data = q->view->data;
    const plan *history = &q->view->past->history;
    double *late = NEW(double, data->demand_count);
    for (int i = 0; i < history->delivery_count; i++) {
        const plan_delivery *row = &history->deliveries[i];
        late[row->demand] += row->period > data->demands[row->demand].due ? row->weight : 0;
    }
    for (int i = 0; i < data->demand_count; i++)
        inquiry_add(q, (reason){i, true, late[i], CAUSE_HISTORY, true, NAN,
                                .text = text_format("The previous plan delivered it late, before %s.",
                                                    inquiry_time(q, data->now).text)});
    free(late);
}

static int by_demand(const void *left, const void *right)
{
    const reason *a = left, *b = right;
    if (a->demand != b->demand)
        return a->demand - b->demand;
    if (a->late != b->late)
        return a->late - b->late;
    return a->why != b->why ? (int)a->why - (int)b->why : strcmp(a->text, b->text);
}

/* What the nominal plan brings on time needs no other cause. */
static void add_derisking(inquiry *q, const replay *played)
{
    const replay *nominal = q->terms.nominal;
    for (int i = 0; i < played->data->demand_count; i++) {
        double given_up =
            nominal->delivered[i] - nominal->delivered_late[i] - (played->delivered[i] - played->delivered_late[i]);
        if (given_up > TRIFLE)
            inquiry_add(
                q, (reason){i, true, given_up, CAUSE_NONE_BINDS, false, NAN,
                            .text = text_format("De-risking made it late: the cheapest plan brings %s more on time.",
                                                weight_words(played->data, given_up).text)});
    }
}

static bool has_open(const inquiry *q, int first, int count)
{
    for (int i = first; i < first + count; i++)
        if (q->open[false][i] > TRIFLE || q->open[true][i] > TRIFLE)
            return true;
    return false;
}

/* The certain causes come first, as they are quick and say most. */
static void inquire(inquiry *q, const dataset *data, const plan *rows)
{
    outlook view = outlook_open(data, (exposure){.window = 1}, rows);
    q->view = &view;
    q->spare = slack_measure(&view);
    q->late_penalty = NEW(double, data->demand_count);
    for (const plan_delivery *row = view.played->deliveries;
         row < view.played->deliveries + view.played->delivery_count; row++)
        q->late_penalty[row->demand] += row->weight * late_cost(view.p, row->demand, row->period);
    if (view.past)
        add_history(q);
    bool surveyed = true;
    for (int k = 0; surveyed && k < data->commodity_count; k++)
        if (has_open(q, data->commodities[k].first_demand, data->commodities[k].demand_count))
            surveyed = inquire_certain(q, k);
    for (int k = 0; surveyed && k < data->commodity_count; k++) {
        inquire_binding(q, k, false);
        inquire_binding(q, k, true);
    }
    free(q->late_penalty);
    slack_free(&q->spare);
    outlook_close(&view);
    q->view = NULL;
}

void explain_plan(const replay *played, const plan *rows, explain_terms terms, reasons *out)
{
    const dataset *data = played->data;
    inquiry q = {.open = {NEW(double, data->demand_count), COPY(played->delivered_late, data->demand_count)},
                 .terms = terms,
                 .clock = {.limit = terms.limit},
                 .out = out};
    int first = out->count;
    for (int i = 0; i < data->demand_count; i++)
        q.open[false][i] = data->demands[i].weight - played->delivered[i];
    if (terms.nominal)
        add_derisking(&q, played);
    if (has_open(&q, 0, data->demand_count) && pace_allows(&q.clock, outlook_steps(data)))
        inquire(&q, data, rows);
    for (int i = 0; i < 2 * data->demand_count; i++)
        inquiry_add(
            &q, (reason){i / 2, i % 2, INFINITY, CAUSE_NOT_REACHED, false, NAN,
                         .text = text_copy("The reason was not reached: the run had too little time to look for it.")});
    if (out->count > first)
        qsort(out->items + first, (size_t)(out->count - first), sizeof *out->items, by_demand);
    free(q.open[false]);
    free(q.open[true]);
}

void reasons_free(reasons *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i].text);
    free(list->items);
    *list = (reasons){0};
}
