/* Two plans side by side. */
#include <math.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/pages/pages.h"

typedef struct {
    const char *name, *unit, *key;
    bool stressed;
} line;

enum { COST_LINES = 6 };

static table *start_table(const writer *out, const comparison *c, bool of_costs)
{
    table *t = document_table(out->doc, say(out->w, "%s-%s", c->id, of_costs ? "costs" : "deliveries"),
                              of_costs ? "Risk, money and penalties" : "Deliveries and trips");
    table_column(t, "Figure", COLUMN_TEXT);
    for (int side = 0; side < c->count; side++)
        table_column(t, c->sides[side].name, COLUMN_NUMBER);
    table_column(t, c->count == 2 ? "Change" : say(out->w, "%s − %s", c->sides[c->count - 1].name, c->sides[0].name),
                 COLUMN_CHANGE);
    return t;
}

static double value_of(const json_t *figures, const char *key)
{
    double value = json_figure_at(figures, key, NAN);
    return strcmp(key, "fill") == 0 ? round(1000 * value) / 10 : value;
}

void tabulate_figures(const writer *out, const comparison *c)
{
    const char *money = out->data->currency, *weight = out->data->weight_unit;
    const line lines[] = {
        {"Risk", out->risk_unit, "risk", true},
        {"Money", money, "money", true},
        {"Late penalty", money, "late_penalty", false},
        {"Shortfall penalty", money, "shortfall_penalty", false},
        {"Cost with penalties", money, "cost", false},
        {"Lateness", say(out->w, "%s-days", weight), "lateness", false},
        {"On time", weight, "on_time", false},
        {"Late", weight, "late", false},
        {"Undelivered", weight, "undelivered", false},
        {"Trips", "", "trips", false},
        {"Empty trips", "", "empty_trips", false},
        {"Fill of vehicles", "%", "fill", false},
        {"Delivered so far; the rest is planned", weight, "delivered_so_far", false},
    };
    json_t *all[LENGTH(c->sides)] = {0};
    for (int side = 0; side < c->count; side++)
        all[side] = c->sides[side].figures ? json_incref(c->sides[side].figures) : plan_figures(c->sides[side].plan);
    table *t = NULL;
    for (const line *one = lines; one < lines + LENGTH(lines) - (out->data->frozen == 0); one++) {
        if (one == lines || one == lines + COST_LINES)
            t = start_table(out, c, one == lines);
        if (one->stressed)
            table_stress(t);
        table_text(t, "%s", titled(out->w, one->name, one->unit));
        for (int side = 0; side < c->count; side++)
            table_number(t, change_between(0, value_of(all[side], one->key)));
        table_number(t, change_between(value_of(all[0], one->key), value_of(all[c->count - 1], one->key)));
    }
    for (int side = 0; side < c->count; side++)
        json_decref(all[side]);
}

void describe_figures(const writer *out)
{
    comparison both = compare_pair(out, "plans");
    tabulate_figures(out, &both);
}
