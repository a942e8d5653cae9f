#include "logistics/record/stocktake.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/trips.h"
#include "logistics/record/moments.h"
#include "logistics/replay/rules.h"

/* Counts of one thing at one time come together, the last reported last. */
static int by_time(const void *a, const void *b)
{
    const stock_count *x = *(const stock_count *const *)a, *y = *(const stock_count *const *)b;
    if (fabs(x->time - y->time) >= SAME_MOMENT)
        return x->time < y->time ? -1 : 1;
    if (x->node != y->node)
        return x->node - y->node;
    return x->commodity != y->commodity ? x->commodity - y->commodity : (x > y) - (x < y);
}

stocktake stocktake_open(const logbook *book, holdings *stock, path_list *said)
{
    const counts *all = &book->rec->counted;
    stocktake s = {book, stock, said, .rows = NEW(const stock_count *, all->count)};
    for (int i = 0; i < all->count; i++)
        s.rows[i] = &all->rows[i];
    qsort((void *)s.rows, (size_t)all->count, sizeof(void *), by_time);
    json_array_clear(record_list(book->rec, "differences"));
    return s;
}

/* What the books have at `point`, and the shelves did not have at the time of the count. */
static double moved_since(const logbook *book, const stock_count *row, int point)
{
    const dataset *data = book->data;
    double weight = 0;
    for (const log_entry *leg = book->legs; leg < book->legs + book->count; leg++) {
        if (leg->outcome != LEG_RAN)
            continue;
        bool came = trip_head(data, leg->ran) == row->node && trip_arrival(data, leg->ran) <= point &&
                    leg->ended > row->time + SAME_MOMENT;
        bool went = trip_tail(data, leg->ran) == row->node && leg->began > row->time - SAME_MOMENT;
        for (int i = 0; came != went && i < leg->cargo_count; i++)
            weight += leg->cargo[i].commodity == row->commodity ? (came - went) * leg->cargo[i].wanted : 0;
    }
    const commodity *goods = &data->commodities[row->commodity];
    for (int i = goods->first_supply; point > row->time + SAME_MOMENT && i < goods->first_supply + goods->supply_count;
         i++)
        weight +=
            data->supplies[i].node == row->node && data->supplies[i].ready == point ? data->supplies[i].weight : 0;
    return weight;
}

static void tell(const stocktake *s, const stock_count *row, double difference)
{
    const dataset *data = s->book->data;
    char *cargo = cargo_in_words(data, row->commodity, row->weight);
    text_buffer text = {0};
    text_add(&text, "%s counted %s at %s", data->nodes[row->node].name, cargo, moment_in_words(data, row->time).text);
    if (difference == 0)
        text_add(&text, ", as expected");
    else
        text_add(&text, ", so %s is %s", exact_weight(data, fabs(difference)).text,
                 difference < 0 ? "written off" : "found");
    text_add(&text, row->note ? " (%s)." : ".", row->note);
    path_list_take(s->said, text_take(&text));
    free(cargo);
}

static void take_count(const stocktake *s, const stock_count *row, int point)
{
    const dataset *data = s->book->data;
    double item = data->commodities[row->commodity].item_weight;
    double computed = holdings_take(s->stock, row->node, row->commodity, point, INFINITY);
    double counted = fmax(0, row->weight + moved_since(s->book, row, point));
    if (item > 0) {
        computed = item * floor(computed / item + REPLAY_SLACK);
        counted = item * floor(counted / item + REPLAY_SLACK);
    }
    double difference = exceeds(fabs(counted - computed), 0) ? counted - computed : 0;
    holdings_give(s->stock, row->node, row->commodity, point, computed + difference);
    if (difference != 0)
        record_add_difference(s->book->rec, data, (supply){row->at, row->commodity, row->node, point, difference});
    tell(s, row, difference);
}

void stocktake_at(stocktake *s, int point)
{
    int count = s->book->rec->counted.count;
    for (; s->next < count && time_round_up(s->rows[s->next]->time) <= point; s->next++) {
        const stock_count *row = s->rows[s->next], *next = s->next + 1 < count ? s->rows[s->next + 1] : NULL;
        bool is_replaced = next && next->node == row->node && next->commodity == row->commodity &&
                           fabs(next->time - row->time) < SAME_MOMENT;
        if (!is_replaced && !isnan(row->weight))
            take_count(s, row, point);
    }
}

void stocktake_close(stocktake *s)
{
    free((void *)s->rows);
}
