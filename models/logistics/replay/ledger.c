#include "logistics/replay/ledger.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/rules.h"

void ledger_add(ledger *book, int node, int thing, int period, double change, origin at, const replay_departure *trip)
{
    ledger_entry entry = {node, thing, period, change, at, trip, .serial = book->count};
    if (change != 0)
        *APPEND(book->entries, book->count, book->room) = entry;
}

static int by_account(const void *left, const void *right)
{
    const ledger_entry *a = left, *b = right;
    if (a->node != b->node)
        return a->node - b->node;
    if (a->thing != b->thing)
        return a->thing - b->thing;
    if (a->period != b->period)
        return a->period - b->period;
    return (a->change < 0) != (b->change < 0) ? (a->change < 0) - (b->change < 0) : a->serial - b->serial;
}

int ledger_account_end(const ledger *book, int first)
{
    const ledger_entry *e = book->entries;
    int end = first;
    while (end < book->count && e[end].node == e[first].node && e[end].thing == e[first].thing)
        end++;
    return end;
}

void ledger_settle(ledger *book)
{
    if (book->entries)
        qsort(book->entries, (size_t)book->count, sizeof *book->entries, by_account);
    for (int i = 0; i < book->count;) {
        double gained = 0, lost = 0;
        for (int end = ledger_account_end(book, i); i < end; i++) {
            ledger_entry *e = &book->entries[i];
            *(e->change > 0 ? &gained : &lost) += fabs(e->change);
            e->missing = exceeds(lost, gained) ? lost - gained : 0;
            gained += e->missing;
            e->balance = gained - lost;
        }
    }
}

void ledger_keep_unspent(ledger *book)
{
    int kept = 0;
    for (int first = 0, end; first < book->count; first = end) {
        end = ledger_account_end(book, first);
        double left = book->entries[end - 1].balance;
        for (int i = end - 1; i >= first; i--) {
            double older = i > first ? fmin(left, book->entries[i - 1].balance) : 0;
            book->entries[i].change = left - older;
            left = older;
        }
        for (int i = first; i < end; i++)
            if (book->entries[i].change > 0)
                book->entries[kept++] = book->entries[i];
    }
    book->count = kept;
}

ledger ledger_of_fleets(const replay *r)
{
    const dataset *data = r->data;
    ledger book = {0};
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        if (data->vehicles[d->on.vehicle].hired)
            continue;
        ledger_add(&book, d->from, d->on.vehicle, d->on.period, -d->count, d->at, d);
        ledger_add(&book, d->to, d->on.vehicle, d->arrival, d->count, d->at, d);
    }
    for (int v = 0; v < data->vehicle_count; v++)
        for (int i = 0; i < data->vehicles[v].available_count; i++) {
            const availability *a = &data->vehicles[v].available[i];
            if (!a->return_only)
                ledger_add(&book, a->node, v, a->from, a->count, a->at, NULL);
            if (a->until <= data->periods && (!r->history_only || fleet_row_is_over(data, a)))
                ledger_add(&book, a->node, v, a->until, -a->count, a->at, NULL);
        }
    ledger_settle(&book);
    return book;
}

ledger ledger_of_cargo(const replay *r, const plan *p)
{
    const dataset *data = r->data;
    ledger book = {0};
    for (int i = 0; i < data->supply_count; i++) {
        const supply *s = &data->supplies[i];
        double item = data->commodities[s->commodity].item_weight;
        double usable = item > 0 ? item * floor(s->weight / item + 1e-9) : s->weight;
        ledger_add(&book, s->node, s->commodity, s->ready, usable, s->at, NULL);
    }
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        for (const plan_load *load = &r->loads[d->first_load]; load < &r->loads[d->first_load + d->load_count];
             load++) {
            ledger_add(&book, d->from, load->commodity, d->on.period, -load->weight, load->at, d);
            ledger_add(&book, d->to, load->commodity, d->arrival, load->weight, load->at, d);
        }
    }
    for (int i = 0; i < p->delivery_count; i++) {
        const plan_delivery *row = &p->deliveries[i];
        const demand *need = &data->demands[row->demand];
        ledger_add(&book, need->node, need->commodity, row->period, -row->weight, row->at, NULL);
    }
    ledger_settle(&book);
    return book;
}
