/* The loss drill: take away the cargo of one departure, corridor or site, send nothing again, and see who goes
 * without. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/assess/pages/pages.h"

enum { TRIED = 3, NAMED_DEMANDS = 3 };

static const char *const KINDS[EXPOSURE_KINDS] = {"Departure", "Corridor", "Site"};

static bool leg_is_hit(const dataset *data, exposure e, replay_spot at, plan_departure on)
{
    if (on.period < data->frozen || on.period < at.period || on.period >= at.period + e.window)
        return false;
    if (e.kind == EXPOSURE_DEPARTURE)
        return on.link == at.place && on.reverse == at.reverse;
    const char *lost = data->links[at.place].corridor, *used = data->links[on.link].corridor;
    return on.link == at.place || (lost && used && strcmp(lost, used) == 0);
}

/* A site takes with it whatever waits there at any time in the window. */
static bool journey_is_hit(const replay *r, const journeys *all, const journey *j, exposure e, replay_spot at)
{
    int node = j->origin, since = j->ready;
    for (int i = 0; i <= j->leg_count; i++) {
        const replay_departure *leg = i < j->leg_count ? journey_leg(r, all, j, i) : NULL;
        double from = fmax(fmax(since, at.period), r->data->frozen);
        double until = fmin(leg ? leg->on.period : j->end, at.period + e.window);
        if (e.kind == EXPOSURE_SITE ? node == at.place && from < until : leg && leg_is_hit(r->data, e, at, leg->on))
            return true;
        if (leg) {
            node = leg->to;
            since = leg->arrival;
        }
    }
    return false;
}

/* Empties `missing`. */
static const char *say_who(const writer *out, double *missing)
{
    const char *list = "";
    int n = out->data->demand_count, others = 0;
    for (int named = 0; named < NAMED_DEMANDS; named++) {
        int most = 0;
        for (int d = 1; d < n; d++)
            most = missing[d] > missing[most] ? d : most;
        if (missing[most] <= 0)
            break;
        list = say(out->w, "%s%s%s, %s", list, named ? "; " : "", say_demand(out->w, most),
                   say_weight(out->w, missing[most]));
        missing[most] = 0;
    }
    for (int d = 0; d < n; d++) {
        others += missing[d] > 0;
        missing[d] = 0;
    }
    return others ? say(out->w, "%s; and %d more", list, others) : *list ? list : "Nobody";
}

/* Adds a row for each of the plan's worst losses of one kind, and returns the most that never arrives. */
static double drill(const writer *out, table *t, exposure_kind kind, int side)
{
    const losses *list = &out->a->worst[kind][side];
    const replay *r = out->a->pair[side]->replay;
    const journeys *all = &out->cargo[side];
    double *missing = NEW(double, out->data->demand_count), most = 0;
    for (int i = 0; i < TRIED && i < list->count; i++) {
        replay_spot at = list->items[i].at;
        double lost = 0;
        for (int k = 0; k < all->count; k++)
            if (journey_is_hit(r, all, &all->items[k], list->of, at)) {
                missing[all->items[k].demand] += all->items[k].amount;
                lost += all->items[k].amount;
            }
        table_text(t, "%s", SIDE[side].name);
        table_text(t, "%s", KINDS[kind]);
        table_text(t, "%s", say_place_of(out->w, kind, at));
        table_text(t, "%s", say_time_of(out->w, list->of, at));
        table_number(t, lost);
        table_number(t, lost / (r->on_time + r->late));
        table_text(t, "%s", say_who(out, missing));
        most = fmax(most, lost);
    }
    free(missing);
    return most;
}

void describe_drill(const writer *out)
{
    words *w = out->w;
    const char *never = titled(w, "Never arrives", out->data->weight_unit), *window = say_hours(w, out->a->job.window);
    const char *groups[EXPOSURE_KINDS] = {"Losing a departure", say(w, "Losing a corridor · for %s", window),
                                          say(w, "Losing a site's stock · over %s", window)};
    table *t = document_table(out->doc, "drill", "Who goes without");
    table_columns(t, (table_heading[]){{"Plan", COLUMN_TEXT},
                                       {"Loss", COLUMN_TEXT},
                                       {"Where", COLUMN_TEXT},
                                       {"When", COLUMN_TEXT},
                                       {never, COLUMN_NUMBER},
                                       {"Of all deliveries", COLUMN_PERCENT},
                                       {"Who goes without", COLUMN_TEXT},
                                       {0}});
    table *peaks = document_table(out->doc, "drill-worst", "The worst outcome of the loss drill");
    table_column(peaks, "Loss", COLUMN_TEXT);
    add_both_columns(w, peaks, "", out->data->weight_unit);
    double most[EXPOSURE_KINDS][SIDES];
    for (exposure_kind kind = 0; kind < (int)EXPOSURE_KINDS; kind++) {
        if (out->a->worst[kind][NOMINAL].count + out->a->worst[kind][DERISKED].count > 0)
            table_group(t, "%s", groups[kind]);
        table_text(peaks, "%s", groups[kind]);
        for (int side = 0; side < SIDES; side++)
            table_number(peaks, most[kind][side] = drill(out, t, kind, side));
    }
    const char *changes[EXPOSURE_KINDS];
    for (int kind = 0; kind < EXPOSURE_KINDS; kind++)
        changes[kind] = say_change(w, most[kind][NOMINAL], most[kind][DERISKED], out->data->weight_unit);
    chart bars = {"drill-worst",
                  "The loss drill",
                  say(w, "What never arrives %s for a departure, %s for a corridor, and %s for a site.",
                      changes[EXPOSURE_DEPARTURE], changes[EXPOSURE_CORRIDOR], changes[EXPOSURE_SITE]),
                  CHART_BARS,
                  peaks,
                  .value_title = never};
    set_both_series(&bars, 1, MARK_LINE);
    document_chart(out->doc, &bars);
}
