/* Two plans side by side. */
#include <math.h>

#include "base/memory.h"
#include "logistics/assess/pages/pages.h"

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
        {"Risk", out->risk_unit, p->risk, true},
        {"Money", money, r->money, true},
        {"Late penalty", money, r->late_penalty, false},
        {"Shortfall penalty", money, r->shortfall_penalty, false},
        {"Cost with penalties", money, r->cost, false},
        {"Lateness", say(out->w, "%s-days", weight), p->lateness, false},
        {"On time", weight, r->on_time, false},
        {"Late", weight, r->late, false},
        {"Undelivered", weight, r->undelivered, false},
        {"Trips", "", (double)r->trips, false},
        {"Empty trips", "", (double)r->empty_trips, false},
        {"Fill of vehicles", "%", 100 * r->fill, false},
    };
    for (int i = 0; i < LINES; i++)
        lines[i] = all[i];
}

void tabulate_figures(const writer *out, const char *id, const priced_plan *const plans[2], const char *const names[2])
{
    line first[LINES], second[LINES];
    list_lines(out, plans[0], first);
    list_lines(out, plans[1], second);
    table *t = NULL;
    for (int i = 0; i < LINES; i++) {
        if (i == 0 || i == COST_LINES) {
            t = document_table(out->doc, say(out->w, "%s-%s", id, i == 0 ? "costs" : "deliveries"),
                               i == 0 ? "Risk, money and penalties" : "Deliveries and trips");
            table_columns(t, (table_heading[]){{"Figure", COLUMN_TEXT},
                                               {names[0], COLUMN_NUMBER},
                                               {names[1], COLUMN_NUMBER},
                                               {"Change", COLUMN_CHANGE},
                                               {0}});
        }
        if (first[i].stressed)
            table_stress(t);
        table_text(t, "%s", titled(out->w, first[i].name, first[i].unit));
        table_number(t, change_between(0, first[i].value));
        table_number(t, change_between(0, second[i].value));
        table_number(t, change_between(first[i].value, second[i].value));
    }
}

void describe_figures(const writer *out)
{
    tabulate_figures(out, "plans", out->a->pair, (const char *[]){SIDE[NOMINAL].name, SIDE[DERISKED].name});
}
