/* Why cargo is short or late: item by item for the first page, and demand by demand in full. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/assess/pages/pages.h"

/* Reasons of one item, cause and certainty are added up. */
static void tabulate_shortfalls(const writer *out)
{
    const dataset *data = out->data;
    const reasons *list = &out->a->reasons[DERISKED];
    double *asked = NEW(double, data->commodity_count);
    for (int d = 0; d < data->demand_count; d++)
        asked[data->demands[d].commodity] += data->demands[d].weight;
    name_index rows = {0};
    features ranked = {NEW(feature, list->count), .room = list->count}; /* an id is the first of its reasons */
    for (int i = 0; i < list->count; i++) {
        const reason *r = &list->items[i];
        if (r->late)
            continue;
        const char *key = say(out->w, "%d %s %d", data->demands[r->demand].commodity, reason_names(r).key, r->certain);
        if (names_add(&rows, key, ranked.count))
            ranked.items[ranked.count++].id = i;
        ranked.items[names_find(&rows, key)].value += r->weight;
    }
    features_sort(&ranked);
    table *t =
        ranked.count ? document_table(out->doc, "shortfalls", "What falls short in the de-risked plan, and why") : NULL;
    if (t)
        table_columns(t, (table_heading[]){{"Item", COLUMN_TEXT},
                                           {"Cause", COLUMN_TEXT},
                                           {"Could another plan avoid it?", COLUMN_TEXT},
                                           {titled(out->w, "Short", data->weight_unit), COLUMN_NUMBER},
                                           {"Of what is asked", COLUMN_PERCENT},
                                           {0}});
    for (int i = 0; i < ranked.count; i++) {
        const reason *r = &list->items[ranked.items[i].id];
        int item = data->demands[r->demand].commodity;
        table_text(t, "%s", say_item(out->w, item));
        table_text(t, "%s", reason_names(r).label);
        table_text(t, "%s", r->certain ? "No" : "Perhaps");
        table_number(t, ranked.items[i].value);
        table_number(t, ranked.items[i].value / asked[item]);
    }
    features_free(&ranked);
    names_free(&rows);
    free(asked);
}

static void tabulate_reasons(const writer *out)
{
    const reasons *both = out->a->reasons;
    if (both[NOMINAL].count + both[DERISKED].count == 0)
        return;
    document_set_json(out->doc, "has_reasons", json_true());
    table *t = document_table(out->doc, "reasons", "A reason for every shortfall and late delivery");
    table_columns(t, (table_heading[]){{"Plan", COLUMN_GROUP},
                                       {"Demand", COLUMN_TEXT},
                                       {"Fault", COLUMN_FLAG},
                                       {titled(out->w, "Weight", out->data->weight_unit), COLUMN_NUMBER},
                                       {"Certain", COLUMN_TEXT},
                                       {"Reason", COLUMN_TEXT},
                                       {0}});
    for (int side = DERISKED, rows = 0; side >= NOMINAL; side--)
        for (int i = 0; i < both[side].count && has_time_for_row(out, rows++); i++) {
            const reason *r = &both[side].items[i];
            if (i == 0)
                table_group(t, "%s plan: %s", SIDE[side].name, figure_count(both[side].count, "reason").text);
            table_text(t, "%s", SIDE[side].name);
            table_text(t, "%s", say_demand(out->w, r->demand));
            table_text(t, "%s", r->late ? "late" : "short");
            table_number(t, r->weight);
            table_text(t, "%s", r->certain ? "Yes" : "No");
            table_text(t, "%s", r->text);
        }
}

void describe_reasons(const writer *out)
{
    tabulate_shortfalls(out);
    tabulate_reasons(out);
}
