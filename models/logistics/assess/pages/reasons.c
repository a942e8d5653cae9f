/* Why cargo is short or late: item by item for the first page, and demand by demand in full. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/assess/pages/pages.h"

enum { CAUSES = CAUSE_NONE_BINDS + 1 };

static const char *const CAUSE_WORDS[CAUSES] = {
    [CAUSE_STOCK] = "Not enough stock",
    [CAUSE_NO_ROUTE] = "No route",
    [CAUSE_NO_VEHICLE] = "No vehicle that can carry it",
    [CAUSE_TOO_FAR] = "It cannot arrive in time",
    [CAUSE_WINDOW] = "Its window is empty",
    [CAUSE_WHOLE_ITEMS] = "It comes in whole items",
    [CAUSE_HISTORY] = "It has already happened",
    [CAUSE_FLEET] = "Too few vehicles",
    [CAUSE_TRIP_CAP] = "A cap on trips",
    [CAUSE_STORAGE] = "A limit on storage",
    [CAUSE_HANDLING] = "A limit on handling",
    [CAUSE_STOCK_ELSEWHERE] = "The stock goes to others",
    [CAUSE_COST] = "It would cost more than its penalty",
    [CAUSE_NONE_BINDS] = "No limit binds",
};

static void tabulate_shortfalls(const writer *out)
{
    const dataset *data = out->data;
    const reasons *list = &out->a->reasons[DERISKED];
    double *missing = NEW(double, data->commodity_count *CAUSES * 2); /* by item, cause and certainty */
    double *asked = NEW(double, data->commodity_count);
    for (int d = 0; d < data->demand_count; d++)
        asked[data->demands[d].commodity] += data->demands[d].weight;
    for (int i = 0; i < list->count; i++) {
        const reason *r = &list->items[i];
        missing[(data->demands[r->demand].commodity * CAUSES + (int)r->why) * 2 + r->certain] +=
            r->late ? 0 : r->weight;
    }
    features ranked = {0};
    for (int i = 0; i < data->commodity_count * CAUSES * 2; i++)
        if (missing[i] > 0)
            features_add(&ranked, i, missing[i], 0);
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
        int key = (int)ranked.items[i].id, item = key / 2 / CAUSES;
        table_text(t, "%s", say_item(out->w, item));
        table_text(t, "%s", CAUSE_WORDS[key / 2 % CAUSES]);
        table_text(t, "%s", key % 2 ? "No" : "Perhaps");
        table_number(t, missing[key]);
        table_number(t, missing[key] / asked[item]);
    }
    features_free(&ranked);
    free(missing);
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
    for (int side = DERISKED; side >= NOMINAL; side--)
        for (int i = 0; i < both[side].count; i++) {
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
