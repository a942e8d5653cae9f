/* The loss drill: take away the cargo of one departure, corridor or site, and see whose it is. Who
 * goes without after a repair is for the stress test to say. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/pages/pages.h"

enum { SHOWN = 3 };

static const char *const KINDS[EXPOSURE_KINDS] = {"Departure", "Corridor", "Site"};

/* The caller frees the items. */
static misses lose(const writer *out, int side, exposure e, replay_spot at, double *lost)
{
    const journeys *all = &out->cargo[side];
    misses missed = {0};
    *lost = 0;
    for (int k = 0; k < all->count; k++)
        if (journey_is_lost(out->a->pair[side]->replay, all, &all->items[k], e, at)) {
            const demand *need = &out->data->demands[all->items[k].demand];
            *APPEND(missed.items, missed.count, missed.room) =
                (miss){need->node, need->commodity, .weight = all->items[k].amount};
            *lost += all->items[k].amount;
        }
    return missed;
}

static void add_loss(const writer *out, table *t, int side, exposure e, replay_spot at)
{
    const replay *r = out->a->pair[side]->replay;
    double lost;
    misses missed = lose(out, side, e, at, &lost);
    table_text(t, "%s", out->side[side]->name);
    table_text(t, "%s", KINDS[e.kind]);
    table_text(t, "%s", say_place_of(out->w, e.kind, at));
    table_text(t, "%s", say_time_of(out->w, e, at));
    table_number(t, lost);
    table_number(t, lost / (r->on_time + r->late));
    table_text(t, "%s", say_who_misses(out, &missed, out->data->node_count));
    free(missed.items);
}

/* Adds the worst outcomes of one kind of loss, over all places and windows, and returns the most that is lost.
 * The largest exposure by the run's own weighting is shown too, since the headline speaks of it. */
static double drill(const writer *out, table *t, exposure_kind kind, int side)
{
    const losses *own = &out->a->worst[kind][side];
    losses heavy = losses_drill(out->a->pair[side]->replay, &out->cargo[side],
                                (exposure){kind, own->of.window, .by = WEIGHTING_PLAIN});
    for (int i = 0; i < heavy.count; i++) {
        replay_spot at = heavy.items[i].at;
        bool is_own = own->count > 0 && at.place == own->items->at.place && at.reverse == own->items->at.reverse &&
                      (kind != EXPOSURE_DEPARTURE || at.period == own->items->at.period);
        if (i < SHOWN || is_own)
            add_loss(out, t, side, heavy.of, at);
    }
    double most = losses_top(&heavy, 1);
    free(heavy.items);
    return most;
}

void describe_drill(const writer *out)
{
    words *w = out->w;
    const char *never = titled(w, "Lost", out->data->weight_unit), *window = say_hours(w, out->a->job->window);
    const char *groups[EXPOSURE_KINDS] = {"Losing a departure", say(w, "Losing a corridor for %s", window),
                                          say(w, "Losing a site's stock for %s", window)};
    table *t = document_table(out->doc, "drill", "Whose cargo is lost");
    table_columns(t, (table_heading[]){{"Plan", COLUMN_TEXT},
                                       {"Loss", COLUMN_GROUP},
                                       {"Where", COLUMN_TEXT},
                                       {"When", COLUMN_TEXT},
                                       {never, COLUMN_NUMBER},
                                       {"Of all deliveries", COLUMN_PERCENT},
                                       {"Bound for", COLUMN_LIST},
                                       {0}});
    table *peaks = document_table(out->doc, "drill-worst", "The worst outcome of the loss drill");
    table_column(peaks, "Loss", COLUMN_TEXT);
    add_both_columns(out, peaks, "", out->data->weight_unit);
    double most[EXPOSURE_KINDS][SIDES];
    for (exposure_kind kind = 0; kind < (int)EXPOSURE_KINDS; kind++) {
        if (out->a->worst[kind][NOMINAL].count + out->a->worst[kind][SAFER].count > 0)
            table_group(t, "%s", groups[kind]);
        table_text(peaks, "%s", groups[kind]);
        for (int side = 0; side < SIDES; side++)
            table_number(peaks, most[kind][side] = drill(out, t, kind, side));
    }
    const char *changes[EXPOSURE_KINDS];
    for (int kind = 0; kind < EXPOSURE_KINDS; kind++)
        changes[kind] = say_change(w, most[kind][NOMINAL], most[kind][SAFER], out->data->weight_unit);
    chart bars = {"drill-worst",
                  "The loss drill",
                  say(w, "What is lost %s for a departure, %s for a corridor, and %s for a site.",
                      changes[EXPOSURE_DEPARTURE], changes[EXPOSURE_CORRIDOR], changes[EXPOSURE_SITE]),
                  CHART_BARS,
                  peaks,
                  .value_title = never};
    set_both_series(out, &bars, 1, MARK_LINE);
    document_chart(out->doc, &bars);
}
