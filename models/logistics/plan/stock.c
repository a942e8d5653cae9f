#include "logistics/plan/stock.h"

#include <stdlib.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/sorted.h"
#include "logistics/input/times.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"

static const double GRAIN = 1e6; /* steps to a unit of weight: finer ones are the rounding of a balance */

/* One commodity at one node. */
typedef struct {
    int node, commodity;
    const ledger_entry *next, *end;
    const demand **needs, **needs_end; /* by deadline; the first may still be open */
    double weight;
} account;

static int by_account_and_deadline(const void *a, const void *b)
{
    const demand *x = *(const demand *const *)a, *y = *(const demand *const *)b;
    if (x->node != y->node)
        return x->node - y->node;
    if (x->commodity != y->commodity)
        return x->commodity - y->commodity;
    return x->deadline != y->deadline ? (x->deadline > y->deadline) - (x->deadline < y->deadline) : (x > y) - (x < y);
}

static account *list_accounts(const dataset *data, const ledger *book, const demand **needs, int *count)
{
    account *all = NEW(account, book->count + data->demand_count);
    const demand **need = needs, **needs_end = needs + data->demand_count;
    for (int i = 0; i < book->count || need < needs_end;) {
        const ledger_entry *e = i < book->count ? &book->entries[i] : NULL;
        bool is_need = !e || (need < needs_end &&
                              ((*need)->node != e->node ? (*need)->node < e->node : (*need)->commodity < e->thing));
        account *a = &all[(*count)++];
        *a = is_need ? (account){(*need)->node, (*need)->commodity, .needs = need}
                     : (account){e->node, e->thing, e, &book->entries[ledger_account_end(book, i)], .needs = need};
        i += is_need ? 0 : (int)(a->end - e);
        while (need < needs_end && (*need)->node == a->node && (*need)->commodity == a->commodity)
            need++;
        a->needs_end = need;
    }
    return all;
}

static double end_of_day(const dataset *data, int day)
{
    return (time_of_day(data, 0).to_midnight + 24.0 * day) / data->period_hours;
}

int first_point_of(const dataset *data, int day)
{
    return day > 0 ? time_round_up(fmin(end_of_day(data, day - 1), FARTHEST_POINT)) : 0;
}

int count_days(const dataset *data)
{
    day_time last = time_of_day(data, data->periods);
    return last.day + (last.to_midnight < 24);
}

static void measure_cover(const dataset *data, account *a, const double *got, stock_row *row)
{
    int next_point = first_point_of(data, row->day + 1);
    double left = row->weight, lasts = data->periods;
    for (const demand **need = a->needs; need < a->needs_end && row->unmet == NO_DEMAND; need++) {
        double lacking = (*need)->latest < next_point ? 0 : (*need)->weight - got[*need - data->demands];
        if (!exceeds(lacking, 0)) {
            a->needs += need == a->needs;
            continue;
        }
        if (exceeds(lacking, left)) {
            row->unmet = (int)(*need - data->demands);
            lasts = fmin(lasts, (*need)->deadline);
        }
        left -= lacking;
        row->cover = floor(fmax(0, lasts - end_of_day(data, row->day)) * data->period_hours / 24 + 1e-9);
    }
}

static void close_day(const dataset *data, account *a, int day, const double *got, stock_rows *all)
{
    stock_row row = {day, a->node, a->commodity, a->weight, .cover = NAN, .unmet = NO_DEMAND};
    for (int next_point = first_point_of(data, day + 1); a->next < a->end && a->next->period < next_point; a->next++) {
        a->weight = fmax(0, round(a->next->balance * GRAIN) / GRAIN);
        row.opening = a->next->period <= 0 && a->next->change > 0 ? a->weight : row.opening;
    }
    row.weight = a->weight;
    measure_cover(data, a, got, &row);
    if (row.opening > 0 || row.weight > 0 || !isnan(row.cover))
        *APPEND(all->items, all->count, all->room) = row;
}

stock_rows stock_by_day(const replay *r, const plan *rows)
{
    const dataset *data = r->data;
    ledger book = ledger_of_cargo(r, rows);
    const demand **needs = NEW(const demand *, data->demand_count);
    for (int d = 0; d < data->demand_count; d++)
        needs[d] = &data->demands[d];
    qsort((void *)needs, (size_t)data->demand_count, sizeof(void *), by_account_and_deadline);
    int count = 0, days = time_of_day(data, data->periods).day + 1;
    account *accounts = list_accounts(data, &book, needs, &count);
    double *got = NEW(double, data->demand_count);
    stock_rows all = {0};
    for (int day = 0, i = 0; day < days && !all.is_cut; day++) {
        for (; i < r->delivery_count && r->deliveries[i].period < first_point_of(data, day + 1); i++)
            got[r->deliveries[i].demand] += r->deliveries[i].weight;
        for (account *a = accounts; a < accounts + count; a++)
            close_day(data, a, day, got, &all);
        all.is_cut = day + 1 < days && (day + 2.0) * count > MOST_STOCK_ROWS;
    }
    FREE_ALL(book.entries, (void *)needs, accounts, got);
    return all;
}

static int by_day_and_node(const void *left, const void *right)
{
    const stock_row *a = left, *b = right;
    return a->day != b->day ? a->day - b->day : a->node - b->node;
}

const stock_row *stock_rows_of(const stock_rows *all, int day, int node, int *count)
{
    stock_row key = {.day = day, .node = node};
    return sorted_range(&key, all->items, all->count, sizeof key, by_day_and_node, count);
}

bool stock_write(const replay *r, const plan *rows, const char *folder, faults *log)
{
    const dataset *data = r->data;
    stock_rows all = stock_by_day(r, rows);
    text_buffer text = {0};
    text_add(&text, "day,node,commodity,weight,cover\n");
    for (int i = 0, days = count_days(data); i < all.count && all.items[i].day < days; i++) {
        const stock_row *row = &all.items[i];
        text_add(&text, "%d,%s,%s,%.15g,", row->day + 1, data->nodes[row->node].id,
                 data->commodities[row->commodity].id, row->weight);
        if (!isnan(row->cover))
            text_add(&text, "%.0f", row->cover);
        text_add(&text, "\n");
    }
    if (all.is_cut)
        caution(log, NOWHERE, "stock.csv ends early, since its days times sites and commodities would pass %d",
                MOST_STOCK_ROWS);
    char *path = path_join(folder, "stock.csv");
    bool ok = file_write(path, text.bytes, (size_t)text.length, log);
    FREE_ALL(path, text.bytes, all.items);
    return ok;
}
