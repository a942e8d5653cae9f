/* Accounts for every unit of weight that is short or late: by a certain cause if there is one. */
#include <math.h>
#include <stdlib.h>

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
    for (int i = 0; i < data->demand_count; i++) {
        q->open[true][i] += late[i];
        inquiry_add(q, (reason){i, true, late[i], CAUSE_HISTORY, true, NAN,
                                .text = text_format("The previous plan delivered it late, before %s.",
                                                    time_label(data, data->now).text)});
    }
    free(late);
}

static int by_demand(const void *left, const void *right)
{
    const reason *a = left, *b = right;
    return a->demand != b->demand ? a->demand - b->demand
           : a->late != b->late   ? a->late - b->late
                                  : (int)a->why - (int)b->why;
}

void inquire(const dataset *data, const plan *rows, bool priced, reasons *out)
{
    outlook view = outlook_open(data, (exposure){.window = 1}, rows);
    inquiry q = {
        &view, slack_measure(&view), {NEW(double, data->demand_count), NEW(double, data->demand_count)}, priced, out};
    int first = out->count;
    for (int i = 0; i < data->demand_count; i++) {
        q.open[false][i] = view.data->demands[i].weight - view.played->delivered[i];
        q.open[true][i] = view.played->delivered_late[i];
    }
    if (view.past)
        add_history(&q);
    for (int k = 0; k < data->commodity_count; k++) {
        inquire_certain(&q, k);
        inquire_binding(&q, k, false);
        inquire_binding(&q, k, true);
    }
    if (out->count > first)
        qsort(out->items + first, (size_t)(out->count - first), sizeof *out->items, by_demand);
    free(q.open[false]);
    free(q.open[true]);
    slack_free(&q.spare);
    outlook_close(&view);
}

void explain_plan(const dataset *data, const plan *rows, reasons *out)
{
    inquire(data, rows, true, out);
}

void reasons_free(reasons *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i].text);
    free(list->items);
    *list = (reasons){0};
}
