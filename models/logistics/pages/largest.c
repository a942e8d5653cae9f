/* The paper's view of concentration: the largest losses by name, all of them sorted, and the sum of the top K. */
#include <math.h>

#include "logistics/pages/pages.h"

enum { NAMED = 10, MOST_RANKS = 100 };

static const exposure_words *called(const writer *out)
{
    return &EXPOSURE_WORDS[out->charted];
}

static void chart_named(const writer *out, const losses both[SIDES], int side)
{
    words *w = out->w;
    const losses *list = &both[side];
    if (list->count == 0)
        return;
    const char *id = say(w, "%s-largest", out->side[side]->folder),
               *value_title = titled(w, called(out)->title, out->loss_unit);
    const char *title = say(w, "%s: the largest %s", out->side[side]->title, called(out)->many);
    table *t = document_table(out->doc, id, title);
    table_columns(t, (table_heading[]){{"Where and when", COLUMN_TEXT}, {value_title, COLUMN_NUMBER}, {0}});
    for (int i = 0; i < NAMED && i < list->count; i++) {
        table_text(t, "%s · %s", say_place_of(w, list->of.kind, list->items[i].at),
                   say_time_of(w, list->of, list->items[i].at));
        table_number(t, list->items[i].value);
    }
    const char *finding =
        say(w, "The largest is %s: %s.", with_unit(w, figure(list->items->value).text, out->loss_unit),
            say_place_of(w, list->of.kind, list->items->at));
    document_chart(out->doc, &(chart){id, title, finding, CHART_BARS, t, .value_title = value_title,
                                      .value_reach = fmax(losses_top(&both[NOMINAL], 1), losses_top(&both[SAFER], 1)),
                                      .series = {{out->side[side]->name, 1, out->side[side]->ink, MARK_LINE}}});
}

static const char *say_ranks(const writer *out, bool summed)
{
    return say(out->w, summed ? "The K largest %s, added up" : "All %s, from the largest down", called(out)->many);
}

static table *tabulate_ranks(const writer *out, const losses both[SIDES], bool summed, int ranks)
{
    table *t = document_table(out->doc, summed ? "cumulative" : "sorted", say_ranks(out, summed));
    table_column(t, summed ? "K" : "Rank", COLUMN_NUMBER);
    add_both_columns(out, t, "", out->loss_unit);
    for (int k = 1; k <= ranks; k++) {
        table_number(t, k);
        for (const losses *list = both; list < both + SIDES; list++)
            table_number(t, summed ? losses_top(list, k) : k <= list->count ? list->items[k - 1].value : NAN);
    }
    return t;
}

static void chart_ranks(const writer *out, const losses both[SIDES])
{
    words *w = out->w;
    const char *thing = called(out)->place;
    int ranks = (int)fmax(both[NOMINAL].count, both[SAFER].count), top = ranks < NAMED ? ranks : NAMED;
    if (ranks == 0)
        return;
    chart sorted = {"sorted",
                    say_ranks(out, false),
                    say(w, "The cheapest plan spreads its exposure over %s and the %s over %s; the largest %s.",
                        figure_count(both[NOMINAL].count, thing).text, out->side[SAFER]->in_words,
                        figure(both[SAFER].count).text,
                        say_change(w, losses_top(&both[NOMINAL], 1), losses_top(&both[SAFER], 1), out->loss_unit)),
                    CHART_PLOT,
                    tabulate_ranks(out, both, false, ranks),
                    .x_title = say(w, "Rank of the %s", thing),
                    .value_title = titled(w, called(out)->title, out->loss_unit)};
    chart summed = {"cumulative",
                    say_ranks(out, true),
                    say(w, "From the cheapest to the %s, the sum of the top %d %s.", out->side[SAFER]->in_words, top,
                        say_change(w, losses_top(&both[NOMINAL], top), losses_top(&both[SAFER], top), out->loss_unit)),
                    CHART_PLOT,
                    tabulate_ranks(out, both, true, ranks < MOST_RANKS ? ranks : MOST_RANKS),
                    .x_title = say(w, "K, the number of %ss", thing),
                    .value_title = titled(w, "Sum of the K largest", out->loss_unit)};
    set_both_series(out, &sorted, 1, MARK_LINE_AND_POINTS);
    set_both_series(out, &summed, 1, MARK_LINE_AND_POINTS);
    document_chart(out->doc, &sorted);
    document_chart(out->doc, &summed);
}

void tabulate_top_k(const writer *out, const char *id, const comparison *c, const losses both[SIDES])
{
    table *t = document_table(
        out->doc, id, titled(out->w, say(out->w, "The sum of the K largest %s", called(out)->many), out->loss_unit));
    table_column(t, "Plan", COLUMN_TEXT);
    for (int i = 0; i < TOP_K_COUNT; i++)
        table_column(t, say(out->w, "K = %d", TOP_K[i]), COLUMN_NUMBER);
    for (int side = 0; side < SIDES; side++) {
        table_text(t, "%s", c->sides[side].name);
        for (int i = 0; i < TOP_K_COUNT; i++)
            table_number(t, losses_top(&both[side], TOP_K[i]));
    }
    table_stress(t);
    table_text(t, "Change (%%)");
    for (int i = 0; i < TOP_K_COUNT; i++) {
        double share = share_changed(losses_top(&both[NOMINAL], TOP_K[i]), losses_top(&both[SAFER], TOP_K[i]));
        table_number(t, round(1000 * share) / 10);
    }
}

void describe_largest_losses(const writer *out)
{
    const losses *both = out->a->worst[out->charted];
    chart_named(out, both, NOMINAL);
    chart_named(out, both, SAFER);
    chart_ranks(out, both);
    comparison pair = compare_pair(out, "plans");
    tabulate_top_k(out, "top-k", &pair, both);
}
