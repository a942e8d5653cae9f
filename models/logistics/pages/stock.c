/* The stock of the plan in use, by site, item and day. The shortest cover comes first. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/pages/pages.h"
#include "logistics/plan/stock.h"

enum { MOST_SHOWN = 5000 }; /* rows of a table: stock.csv has the rest */

/* The days of one item at one site. */
typedef struct {
    const stock_row *rows, *today, *weakest; /* the last two may be NULL */
    int count;
} shelf_life;

static int by_site_and_item(const void *a, const void *b)
{
    const stock_row *x = a, *y = b;
    if (x->node != y->node)
        return x->node - y->node;
    return x->commodity != y->commodity ? x->commodity - y->commodity : x->day - y->day;
}

static double days_left(const stock_row *row)
{
    return row && row->unmet != NO_DEMAND ? row->cover : INFINITY;
}

static int by_cover(const void *a, const void *b)
{
    const shelf_life *x = a, *y = b;
    if (days_left(x->today) != days_left(y->today))
        return days_left(x->today) < days_left(y->today) ? -1 : 1;
    if (!x->weakest != !y->weakest)
        return x->weakest ? -1 : 1;
    return by_site_and_item(x->rows, y->rows);
}

static shelf_life *list_shelves(const dataset *data, stock_rows *all, int today, int *count)
{
    shelf_life *shelves = NEW(shelf_life, all->count);
    while (all->count > 0 && all->items[all->count - 1].day >= count_days(data))
        all->count--;
    if (all->items)
        qsort(all->items, (size_t)all->count, sizeof *all->items, by_site_and_item);
    for (int i = 0; i < all->count; i++) {
        const stock_row *row = &all->items[i];
        if (i == 0 || row[-1].node != row->node || row[-1].commodity != row->commodity)
            shelves[(*count)++].rows = row;
        shelf_life *own = &shelves[*count - 1];
        own->count++;
        own->today = row->day == today ? row : own->today;
        if (row->day >= today && !isnan(row->cover) && (!own->weakest || days_left(row) < days_left(own->weakest)))
            own->weakest = row;
    }
    qsort(shelves, (size_t)*count, sizeof *shelves, by_cover);
    return shelves;
}

static const char *say_running_out(const writer *out, const stock_row *row)
{
    if (!row || isnan(row->cover))
        return "";
    if (row->unmet == NO_DEMAND)
        return "Lasts to the end";
    double deadline = fmin(out->data->demands[row->unmet].deadline, out->data->periods);
    return say_calendar_day(out->w, (int)fmax(row->day, day_at(out->data, deadline)));
}

static table *start_table(const writer *out, const char *id, const char *caption, bool has_days)
{
    table *t = document_table(out->doc, id, caption);
    table_columns(t, (table_heading[]){{"Site", COLUMN_TEXT}, {"Item", COLUMN_TEXT}, {0}});
    if (has_days)
        table_column(t, "Day", COLUMN_TEXT);
    table_columns(t, (table_heading[]){{titled(out->w, "Stock", out->data->weight_unit), COLUMN_NUMBER}, {0}});
    if (has_items(out->w))
        table_column(t, "Quantity", COLUMN_TEXT);
    table_columns(t, (table_heading[]){{"Cover (days)", COLUMN_NUMBER}, {"Runs out if cut off", COLUMN_TEXT}, {0}});
    return t;
}

static void add_names(const writer *out, table *t, const stock_row *row)
{
    table_choice(t, "Site", say_node(out->w, row->node));
    table_choice(t, "Item", say_item(out->w, row->commodity));
    table_text(t, "%s", say_node(out->w, row->node));
    table_text(t, "%s", say_item(out->w, row->commodity));
}

/* `row` is NULL where there is nothing. */
static void add_stock(const writer *out, table *t, int commodity_index, const stock_row *row)
{
    table_number(t, row ? row->weight : 0);
    if (has_items(out->w))
        table_text(t, "%s", say_count(out->w, commodity_index, row ? row->weight : 0));
    table_number(t, row ? row->cover : NAN);
    table_text(t, "%s", say_running_out(out, row));
}

static const char *say_first_shortfall(const writer *out, const shelf_life *shelf)
{
    const dataset *data = out->data;
    const commodity *goods = &data->commodities[shelf->rows->commodity];
    double first = INFINITY;
    for (int d = goods->first_demand; d < goods->first_demand + goods->demand_count; d++) {
        const demand *need = &data->demands[d];
        if (need->node == shelf->rows->node && need->latest >= data->frozen &&
            out->use->plan->replay->delivered[d] < need->weight - SAME_WEIGHT)
            first = fmin(first, fmin(need->deadline, data->periods));
    }
    return isinf(first) ? "" : say_calendar_day(out->w, day_at(data, first));
}

static void tabulate_today(const writer *out, const shelf_life *shelves, int count, int today)
{
    table *t = start_table(out, "stock", say(out->w, "Stock at the end of %s", say_calendar_day(out->w, today)), false);
    table_columns(t, (table_heading[]){
                         {"Least cover (days)", COLUMN_NUMBER}, {"On", COLUMN_TEXT}, {"Goes short", COLUMN_FLAG}, {0}});
    for (const shelf_life *one = shelves; one < shelves + count && one < shelves + MOST_SHOWN; one++) {
        bool can_run_out = isfinite(days_left(one->weakest));
        add_names(out, t, one->rows);
        add_stock(out, t, one->rows->commodity, one->today);
        table_number(t, can_run_out ? one->weakest->cover : NAN);
        table_text(t, "%s", can_run_out ? say_calendar_day(out->w, one->weakest->day) : "");
        table_text(t, "%s", say_first_shortfall(out, one));
    }
}

static void tabulate_days(const writer *out, const shelf_life *shelves, int count)
{
    table *t = start_table(out, "stock-by-day", "Stock at the end of each day", true);
    if (out->data->frozen > 0)
        table_column(t, "Status", COLUMN_TEXT);
    int shown = 0;
    for (const shelf_life *one = shelves; one < shelves + count && shown < MOST_SHOWN; one++)
        for (const stock_row *row = one->rows; row < one->rows + one->count; row++, shown++) {
            table_choice(t, "Day", say_calendar_day(out->w, row->day));
            add_names(out, t, row);
            table_text(t, "%s", say_calendar_day(out->w, row->day));
            add_stock(out, t, row->commodity, row);
            if (out->data->frozen > 0)
                table_text(t, "%s",
                           first_point_of(out->data, row->day + 1) <= out->data->frozen ? "History" : "Planned");
        }
    document_set_json(out->doc, "stock_is_cut", json_boolean(shown >= MOST_SHOWN));
}

void describe_stock(const writer *out)
{
    stock_rows all = stock_by_day(out->use->plan->replay, &out->use->plan->rows);
    int count = 0, today = (int)fmin(day_of(out->data, out->data->frozen), count_days(out->data) - 1);
    shelf_life *shelves = list_shelves(out->data, &all, today, &count);
    tabulate_today(out, shelves, count, today);
    tabulate_days(out, shelves, count);
    document_set(out->doc, "use_folder", "%s", out->use->folder);
    FREE_ALL(shelves, all.items);
}
