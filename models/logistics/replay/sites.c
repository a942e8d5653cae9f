/* The rules at nodes: nothing leaves that is not there, and storage and handling keep their limits. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"

static const double NO_STOCK = 1e-7; /* the rounding of a balance */

void replay_fleets(const replay *r, faults *log)
{
    const dataset *data = r->data;
    ledger book = ledger_of_fleets(r);
    for (int i = 0; i < book.count; i++) {
        const ledger_entry *e = &book.entries[i];
        if (e->missing > 0 && e->trip)
            reject(log, e->at, "%s lacks vehicles: it takes %.0f and finds %.0f there",
                   trip_name(data, e->trip->on).text, -e->change, -e->change - e->missing);
        else if (e->missing > 0)
            reject(log, e->at, "%.0f of \"%s\" must be back at \"%s\" by %s, but the plan has %.0f there", -e->change,
                   data->vehicles[e->thing].id, data->nodes[e->node].id, time_mention(data, e->period).text,
                   -e->change - e->missing);
    }
    free(book.entries);
}

static void report_missing_cargo(const dataset *data, const ledger_entry *e, faults *log)
{
    const char *goods = data->commodities[e->thing].id;
    double there = fmax(0, -e->change - e->missing);
    if (e->trip)
        reject(log, e->at, "%s lacks cargo: it loads %.10g %s of \"%s\" and finds %.10g there",
               trip_name(data, e->trip->on).text, -e->change, data->weight_unit, goods, there);
    else
        reject(
            log, e->at, "the delivery at \"%s\" at %s lacks cargo: it takes %.10g %s of \"%s\" and finds %.10g there",
            data->nodes[e->node].id, time_mention(data, e->period).text, -e->change, data->weight_unit, goods, there);
}

/* Stock is the balance less the least that it will ever be, as that much is never used. */
static void add_stocks(replay *r, const ledger_entry *account, int count, int *room)
{
    const dataset *data = r->data;
    int first = r->stock_count;
    double unused = account[count - 1].balance;
    for (int i = count - 2; i >= 0; i--) {
        const ledger_entry *e = &account[i];
        unused = fmin(unused, e->balance);
        replay_stock s = {e->node, e->thing, e->period > 0 ? e->period : 0,
                          e[1].period < data->periods ? e[1].period : data->periods, e->balance - unused};
        if (s.from >= s.until || s.weight <= NO_STOCK)
            continue;
        *APPEND(r->stocks, r->stock_count, *room) = s;
        r->holding += data->nodes[s.node].holding_cost * s.weight * (s.until - s.from) * data->period_hours / 24;
    }
    for (int last = r->stock_count - 1; first < last; first++, last--) {
        replay_stock swapped = r->stocks[first];
        r->stocks[first] = r->stocks[last];
        r->stocks[last] = swapped;
    }
}

static int sum_stock(const replay *r, int first, weighting by, double *by_point)
{
    memset(by_point, 0, (size_t)(r->data->periods + 1) * sizeof *by_point);
    int i = first;
    for (; i < r->stock_count && r->stocks[i].node == r->stocks[first].node; i++) {
        const replay_stock *s = &r->stocks[i];
        double weight = s->weight * weighting_factor(by, &r->data->commodities[s->commodity]);
        for (int t = s->from; t < s->until; t++)
            by_point[t] += weight;
    }
    return i;
}

int replay_sum_stock(const replay *r, int first, weighting by, double *by_point)
{
    int end = sum_stock(r, first, by, by_point);
    for (int t = 0; t < r->data->frozen || t < r->data->now; t++)
        by_point[t] = 0;
    return end;
}

/* One error for each stretch of time in which a site holds too much. */
static void check_storage(const replay *r, faults *log)
{
    const dataset *data = r->data;
    double *stock = NEW(double, data->periods + 1);
    for (int i = 0; i < r->stock_count;) {
        const site *node = &data->nodes[r->stocks[i].node];
        i = sum_stock(r, i, WEIGHTING_PLAIN, stock);
        for (int t = 0; t < data->periods; t++) {
            int from = t;
            double peak = 0;
            for (; exceeds(stock[t], site_storage(node, t)); t++)
                peak = fmax(peak, stock[t]);
            if (t > from)
                replay_breach(is_history(data, t - 1), log, node->at,
                              "\"%s\" holds up to %.10g %s from %s to %s; its storage is %.10g", node->id, peak,
                              data->weight_unit, time_mention(data, from).text, time_mention(data, t).text,
                              node->storage);
        }
    }
    free(stock);
}

static void check_stock_value(const replay *r, faults *log)
{
    const dataset *data = r->data;
    double *value = NEW(double, data->periods + 1);
    for (int i = 0; data->top_value > 0 && i < r->stock_count;) {
        const site *node = &data->nodes[r->stocks[i].node];
        i = sum_stock(r, i, WEIGHTING_VALUE, value);
        for (int t = 0; node->stocked_value && t < data->periods; t++)
            value[t] += node->stocked_value[t] * data->top_value;
        for (int t = 0; t < data->periods; t++) {
            int from = t;
            double peak = 0;
            for (; exceeds_value(data, value[t], node->max_value); t++)
                peak = fmax(peak, value[t]);
            if (t > from)
                replay_breach(is_history(data, t - 1), log, node->at,
                              "\"%s\" holds a value of up to %.10g from %s to %s; its max-value is %.10g", node->id,
                              peak, time_mention(data, from).text, time_mention(data, t).text, node->max_value);
        }
    }
    free(value);
}

void replay_cargo(replay *r, const plan *p, faults *log)
{
    ledger book = ledger_of_cargo(r, p);
    for (int i = 0; i < book.count; i++)
        if (book.entries[i].missing > 0)
            report_missing_cargo(r->data, &book.entries[i], log);
    for (int i = 0, end, room = 0; i < book.count; i = end) {
        end = ledger_account_end(&book, i);
        add_stocks(r, &book.entries[i], end - i, &room);
    }
    free(book.entries);
    check_storage(r, log);
    check_stock_value(r, log);
}

/* Here an account is a node at one point, and its balance is the weight handled so far. */
void replay_handling(const replay *r, faults *log)
{
    const dataset *data = r->data;
    ledger book = {0};
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        if (d->on.period < 0 || d->arrival > data->periods)
            continue;
        ledger_add(&book, d->from, d->on.period, 0, d->weight, d->at, d);
        ledger_add(&book, d->to, d->arrival, 0, d->weight, d->at, d);
    }
    ledger_settle(&book);
    for (int i = 0; i < book.count;) {
        i = ledger_account_end(&book, i);
        const ledger_entry *last = &book.entries[i - 1];
        const site *node = &data->nodes[last->node];
        if (exceeds(last->balance, site_handling(node, last->thing)))
            replay_breach(has_left(data, last->trip->on), log, last->at,
                          "with %s, \"%s\" handles %.10g %s at %s; its handling limit is %.10g",
                          trip_name(data, last->trip->on).text, node->id, last->balance, data->weight_unit,
                          time_mention(data, last->thing).text, site_handling(node, last->thing));
    }
    free(book.entries);
}
