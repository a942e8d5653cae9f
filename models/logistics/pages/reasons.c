/* Why cargo is short or late: item by item for the first page, and demand by demand in full. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/pages/pages.h"

enum { NAMED_ITEMS = 3 };

/* The reasons, in the plan in use, of one item, cause and certainty. Items that share a name count as one. */
typedef struct {
    const reason *chief; /* the one that promises most, or else the heaviest */
    const char *item;
    double weight;
    int demands, delay; /* the second in periods, at worst */
} reason_group;

typedef struct {
    reason_group *items; /* the heaviest first; the caller frees them */
    int count;
} reason_groups;

static int by_weight(const void *left, const void *right)
{
    const reason_group *a = left, *b = right;
    return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight) : (int)(a->chief - b->chief);
}

static bool says_more(const reason *r, const reason *chief)
{
    return r->gain > 0 || chief->gain > 0 ? r->gain > fmax(0, chief->gain) : r->weight > chief->weight;
}

static reason_groups group_reasons(const writer *out, bool late)
{
    const dataset *data = out->data;
    const replay *played = out->a->pair[out->a->in_use]->replay;
    int *delays = NEW(int, data->demand_count);
    for (const plan_delivery *row = played->deliveries; row < played->deliveries + played->delivery_count; row++)
        delays[row->demand] = row->period - data->demands[row->demand].due; /* the last is the latest */
    const reasons *list = &out->a->reasons[out->a->in_use];
    reason_groups groups = {NEW(reason_group, list->count), 0};
    name_index keys = {0};
    for (int i = 0; i < list->count; i++) {
        const reason *r = &list->items[i];
        if (r->late != late)
            continue;
        const char *item = data->commodities[data->demands[r->demand].commodity].name;
        const char *key = say(out->w, "%s %d %s", reason_names(r).key, r->certain, item);
        if (names_add(&keys, key, groups.count))
            groups.items[groups.count++] = (reason_group){r, item, .weight = 0};
        reason_group *group = &groups.items[names_find(&keys, key)];
        group->chief = says_more(r, group->chief) ? r : group->chief;
        group->weight += r->weight;
        group->demands++;
        group->delay = (int)fmax(group->delay, delays[r->demand]);
    }
    qsort(groups.items, (size_t)groups.count, sizeof *groups.items, by_weight);
    names_free(&keys);
    free(delays);
    return groups;
}

const char *say_shortfalls(const writer *out)
{
    words *w = out->w;
    reason_groups groups = group_reasons(out, false);
    const char *list = "";
    int named = groups.count < NAMED_ITEMS ? groups.count : NAMED_ITEMS;
    for (int i = 0; i < named; i++) {
        const reason_group *group = &groups.items[i];
        const char *label = reason_names(group->chief).label;
        list = say(w, "%s%s of %s", list, say_weight(w, group->weight), group->item);
        if (i + 1 < named && label == reason_names(group[1].chief).label)
            list = say(w, "%s, ", list);
        else
            list = say(w, "%s (%c%s)%s", list, tolower(*label), label + 1, i + 1 < named ? "; " : "");
    }
    if (groups.count > NAMED_ITEMS)
        list = say(w, "%s; the table of shortfalls has the rest", list);
    free(groups.items);
    return list;
}

static void tabulate_groups(const writer *out, bool late)
{
    reason_groups groups = group_reasons(out, late);
    if (groups.count == 0) {
        free(groups.items);
        return;
    }
    table *t =
        document_table(out->doc, late ? "delays" : "shortfalls",
                       say(out->w, late ? "What is late in the %s, and why" : "The shortfalls of the %s, and why",
                           out->use->in_words));
    table_columns(t, (table_heading[]){{"Item", COLUMN_TEXT},
                                       {titled(out->w, late ? "Late" : "Short", out->data->weight_unit), COLUMN_NUMBER},
                                       {"Demands", COLUMN_NUMBER},
                                       {0}});
    if (late)
        table_column(t, "By up to", COLUMN_TEXT);
    table_columns(t, (table_heading[]){{"Cause", COLUMN_TEXT},
                                       {"Could another plan avoid it?", COLUMN_TEXT},
                                       {"The main case, and what would help", COLUMN_TEXT},
                                       {0}});
    for (const reason_group *group = groups.items; group < groups.items + groups.count; group++) {
        table_text(t, "%s", group->item);
        table_number(t, group->weight);
        table_number(t, group->demands);
        if (late)
            table_text(t, "%s", say_hours(out->w, group->delay));
        table_text(t, "%s", reason_names(group->chief).label);
        table_text(t, "%s", group->chief->certain ? "No" : "Perhaps");
        table_text(t, "For %s. %s", say_node(out->w, out->data->demands[group->chief->demand].node),
                   group->chief->text);
    }
    free(groups.items);
}

static void tabulate_reasons(const writer *out)
{
    const reasons *all = &out->a->reasons[out->a->in_use];
    if (all->count == 0)
        return;
    document_set_json(out->doc, "has_reasons", json_true());
    table *t = document_table(out->doc, "reasons", "A reason for every shortfall and late delivery");
    table_columns(t, (table_heading[]){{"Demand", COLUMN_TEXT},
                                       {"Fault", COLUMN_FLAG},
                                       {titled(out->w, "Weight", out->data->weight_unit), COLUMN_AMOUNT},
                                       {"Certain", COLUMN_TEXT},
                                       {"Reason", COLUMN_TEXT},
                                       {0}});
    for (int i = 0; i < all->count && has_time_for_row(out, i); i++) {
        const reason *r = &all->items[i];
        table_text(t, "%s", say_demand(out->w, r->demand));
        table_text(t, "%s", r->late ? "late" : "short");
        table_number(t, r->weight);
        table_text(t, "%s", r->certain ? "Yes" : "No");
        table_text(t, "%s", r->text);
    }
}

void describe_reasons(const writer *out)
{
    tabulate_groups(out, false);
    tabulate_groups(out, true);
    tabulate_reasons(out);
}
