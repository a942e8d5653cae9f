#include "logistics/replan/spill.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"

static bool is_found(const dataset *data, int first_counted, const ledger_entry *e)
{
    for (const supply *s = data->supplies + first_counted; s < data->supplies + data->supply_count; s++)
        if (s->node == e->node && s->commodity == e->thing && s->ready == e->period)
            return true;
    return false;
}

/* What the history has brought and not used, and what the plan takes away from then on. Each account may go down to 0.
 */
static ledger list_brought(const replay *past, int first_counted, const plan *history, const plan *ahead)
{
    const dataset *data = past->data;
    ledger unspent = ledger_of_cargo(past, history), book = {0};
    ledger_keep_unspent(&unspent);
    for (const ledger_entry *e = unspent.entries; e && e < unspent.entries + unspent.count; e++)
        if (e->trip || is_found(data, first_counted, e))
            ledger_add(&book, e->node, e->thing, e->period, e->change, NOWHERE, NULL);
    for (const plan_load *load = ahead->loads; load && load < ahead->loads + ahead->load_count; load++) {
        const connection *link = &data->links[load->on.link];
        ledger_add(&book, load->on.reverse ? link->to : link->from, load->commodity, load->on.period, -load->weight,
                   NOWHERE, NULL);
    }
    for (const plan_delivery *row = ahead->deliveries; row && row < ahead->deliveries + ahead->delivery_count; row++) {
        const demand *need = &data->demands[row->demand];
        ledger_add(&book, need->node, need->commodity, row->period, -row->weight, NOWHERE, NULL);
    }
    ledger_settle(&book);
    free(unspent.entries);
    return book;
}

static void add_stock(site *node, int periods, int from, int until, double weight)
{
    if (isinf(node->storage) || weight <= 0)
        return;
    node->spill = node->spill ? node->spill : NEW(double, periods + 1);
    for (int t = from; t < until && t < periods; t++)
        node->spill[t] += weight;
}

/* Turns the node's stock into what passes its storage. */
static void settle_node(const dataset *data, site *node, faults *log)
{
    int first = -1;
    double most = 0;
    for (int t = 0; node->spill && t < data->periods; t++) {
        node->spill[t] = exceeds(node->spill[t], node->storage) ? node->spill[t] - node->storage : 0;
        first = first < 0 && node->spill[t] > 0 ? t : first;
        most = fmax(most, node->spill[t]);
    }
    if (first >= 0)
        caution(log, node->at,
                "\"%s\" holds up to %.10g %s from %s; its storage is %.10g, but that cargo has come, and so stays",
                node->id, node->storage + most, data->weight_unit, time_mention(data, first).text, node->storage);
}

void spill_allow(dataset *data, int first_counted, const plan *previous, faults *log)
{
    faults ignored = {0};
    plan history = {0}, ahead = {0};
    plan_split(previous, data->frozen, &history, &ahead);
    replay *past = replay_history(data, &history, &ignored);
    ledger book = list_brought(past, first_counted, &history, &ahead);
    for (int i = 0; i < book.count; i++) {
        const ledger_entry *e = &book.entries[i];
        bool is_last = i + 1 == book.count || e[1].node != e->node || e[1].thing != e->thing;
        add_stock(&data->nodes[e->node], data->periods, e->period, is_last ? data->periods : e[1].period, e->balance);
    }
    for (const replay_stock *held = past->stocks; held && held < past->stocks + past->stock_count; held++)
        add_stock(&data->nodes[held->node], data->periods, held->from, held->until, held->weight);
    for (site *node = data->nodes; node < data->nodes + data->node_count; node++)
        settle_node(data, node, log);
    free(book.entries);
    replay_free(past);
    plan_free(&history);
    plan_free(&ahead);
    faults_free(&ignored);
}

void spill_free(dataset *data)
{
    for (int n = 0; n < data->node_count; n++)
        free(data->nodes[n].spill);
}
