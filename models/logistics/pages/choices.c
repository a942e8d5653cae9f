/* What the pages call each published plan, and a page that compares each priced option with the cheapest plan. */
#include <stdlib.h>
#include <string.h>

#include "logistics/pages/pages.h"

static choice name_choice(words *w, const listed_plan *listed, int index, int option_count)
{
    if (index == NOMINAL)
        return (choice){listed->folder, "Cheapest", "cheapest plan", "Cheapest plan", listed->plan, .ink = INK_NOMINAL};
    if (index == DERISKED)
        return (choice){listed->folder,   "De-risked",  "de-risked plan",
                        "De-risked plan", listed->plan, .ink = INK_DERISKED};
    const char *name = index - SIDES < option_count ? say(w, "Budget %s", figure_percent(listed->budget).text)
                       : strcmp(listed->folder, "peak-only") == 0 ? "The peak alone"
                                                                  : "Best value";
    return (choice){listed->folder,     name, say(w, "option “%s”", name), say(w, "Option “%s”", name), listed->plan,
                    .ink = INK_DERISKED};
}

static bool is_same_plan(const priced_plan *a, const priced_plan *b)
{
    return a == b ||
           (change_between(a->score.spent, b->score.spent) == 0 && departures_changed(a->replay, b->replay) == 0);
}

bool is_in_use(const decision *d, int index)
{
    return is_same_plan(d->listed[index].plan, d->listed[d->use].plan);
}

int shown_as(const decision *d, int index)
{
    int first = index < SIDES || index == d->use ? index : 0;
    while (!is_same_plan(d->listed[first].plan, d->listed[index].plan))
        first++;
    return first;
}

void list_choices(writer *out)
{
    const decision *d = out->a->judged;
    out->choice_count = d->listed_count;
    for (int i = 0; i < d->listed_count; i++) {
        choice *one = &out->choices[i];
        *one = name_choice(out->w, &d->listed[i], i, d->chosen.option_count);
        one->is_in_use = is_in_use(d, i);
        one->shown_as = &out->choices[shown_as(d, i)];
    }
    out->side[NOMINAL] = &out->choices[NOMINAL];
    out->side[SAFER] = &out->choices[d->weighed];
    out->use = &out->choices[d->use];
}

static void tabulate_exposures(const writer *out, const comparison *c)
{
    static const char *const kinds[ALL_EXPOSURE_KINDS] = {"Departure", "Corridor", "Mean site stock", "Hazard"};
    const assessment *a = out->a;
    table *t = document_table(out->doc, say(out->w, "%s-exposures", c->id),
                              titled(out->w, "The largest exposure of each kind", out->loss_unit));
    table_columns(t, (table_heading[]){{"Exposure", COLUMN_TEXT},
                                       {c->sides[0].name, COLUMN_NUMBER},
                                       {c->sides[1].name, COLUMN_NUMBER},
                                       {"Change", COLUMN_PERCENT_CHANGE},
                                       {0}});
    for (exposure_kind kind = 0; kind <= last_exposure_kind(out->data); kind++) {
        losses both[SIDES] = {a->worst[kind][NOMINAL],
                              losses_rank(c->sides[1].plan->replay, a->worst[kind][NOMINAL].of)};
        table_text(t, "%s", kinds[kind]);
        for (int side = 0; side < SIDES; side++)
            table_number(t, losses_top(&both[side], 1));
        table_number(t, share_changed(losses_top(&both[0], 1), losses_top(&both[1], 1)));
        if (kind == out->charted)
            tabulate_top_k(out, say(out->w, "%s-top-k", c->id), c, both);
        free(both[1].items);
    }
}

static void describe_choice(const writer *out, const choice *one)
{
    comparison c = compare_pair(out, one->folder);
    c.sides[1] = (compared_plan){one->plan, one->name, .ink = one->ink};
    tabulate_figures(out, &c);
    tabulate_exposures(out, &c);
    describe_differences(out, &c);
    document_subpage(out->doc, say(out->w, "%s.html", one->folder), "logistics/option.html", one->name,
                     json_pack("{ss sb}", "id", one->folder, "is_in_use", one->is_in_use));
}

void describe_choices(const writer *out)
{
    for (const choice *one = out->choices; one < out->choices + out->choice_count; one++) {
        if (one >= out->choices + SIDES && one->shown_as == one)
            describe_choice(out, one);
        document_append_json(out->doc, "plan_folders",
                             json_pack("{ss ss ss+ ss? sb}", "name", one->name, "folder", one->folder, "page_file",
                                       one->shown_as->folder, ".html", "same_as",
                                       one->shown_as != one ? one->shown_as->name : NULL, "is_chosen",
                                       one == out->use));
    }
}
