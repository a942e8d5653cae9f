/* Two plans side by side. */
#include <math.h>

#include "base/memory.h"
#include "logistics/pages/pages.h"

typedef struct {
    const char *name, *unit;
    double value;
    bool stressed;
} line;

enum { COST_LINES = 6, LINES = 12 };

static void list_lines(const writer *out, const priced_plan *p, line lines[LINES])
{
    const replay *r = p->replay;
    const char *money = out->data->currency, *weight = out->data->weight_unit;
    const line all[LINES] = {
        {"Risk", out->risk_unit, p->score.risk, true},
        {"Money", money, r->money, true},
        {"Late penalty", money, r->late_penalty, false},
        {"Shortfall penalty", money, r->shortfall_penalty, false},
        {"Cost with penalties", money, r->cost, false},
        {"Lateness", say(out->w, "%s-days", weight), lateness_of(p->replay), false},
        {"On time", weight, r->on_time, false},
        {"Late", weight, r->late, false},
        {"Undelivered", weight, r->undelivered, false},
        {"Trips", "", (double)r->trips, false},
        {"Empty trips", "", (double)r->empty_trips, false},
        {"Fill of vehicles", "%", round(1000 * r->fill) / 10, false},
    };
    for (int i = 0; i < LINES; i++)
        lines[i] = all[i];
}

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

void tabulate_figures(const writer *out, const comparison *c)
{
    line lines[LENGTH(c->sides)][LINES] = {0};
    for (int side = 0; side < c->count; side++)
        list_lines(out, c->sides[side].plan, lines[side]);
    table *t = NULL;
    for (int i = 0; i < LINES; i++) {
        if (i == 0 || i == COST_LINES)
            t = start_table(out, c, i == 0);
        if (lines[0][i].stressed)
            table_stress(t);
        table_text(t, "%s", titled(out->w, lines[0][i].name, lines[0][i].unit));
        for (int side = 0; side < c->count; side++)
            table_number(t, change_between(0, lines[side][i].value));
        table_number(t, change_between(lines[0][i].value, lines[c->count - 1][i].value));
    }
}

void describe_figures(const writer *out)
{
    comparison both = compare_pair(out, "plans");
    tabulate_figures(out, &both);
}
