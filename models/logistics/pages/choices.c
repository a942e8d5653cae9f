/* A page for each priced option, with the comparison and the load plan that the de-risked plan gets. */
#include <stdlib.h>

#include "logistics/pages/pages.h"

int list_choices(const writer *out, choice list[MOST_FRONTIER_BUDGETS + 1])
{
    const assessment *a = out->a;
    int count = 0;
    for (const priced_option *o = a->lineup->options; o < a->lineup->options + a->lineup->option_count; o++, count++)
        list[count] = (choice){say(out->w, "Budget %s", figure_percent(o->budget).text),
                               say(out->w, "%s", option_folder(count).text), o->plan, o->risk_bound};
    if (spends_beyond_peak(a->lineup))
        list[count++] = (choice){"The peak alone", "peak-only", a->lineup->peak_only, 0};
    return count;
}

static void tabulate_exposures(const writer *out, const comparison *c)
{
    static const char *const kinds[ALL_EXPOSURE_KINDS] = {"Departure", "Corridor", "Mean site stock", "Hazard"};
    const assessment *a = out->a;
    table *t = document_table(out->doc, say(out->w, "%s-exposures", c->id),
                              titled(out->w, "The largest exposure of each kind", out->risk_unit));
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
        if (kind == a->job->exposure.kind)
            tabulate_top_k(out, say(out->w, "%s-top-k", c->id), c, both);
        free(both[1].items);
    }
}

static void describe_choice(const writer *out, const choice *one)
{
    comparison c = compare_pair(out, one->folder);
    c.sides[1] = (compared_plan){one->plan, one->name, INK_DERISKED};
    tabulate_figures(out, &c);
    tabulate_exposures(out, &c);
    describe_differences(out, &c);
    document_subpage(out->doc, say(out->w, "%s.html", one->folder), "logistics/option.html", one->name,
                     json_pack("{ss}", "id", one->folder));
}

static bool is_same_plan(const priced_plan *a, const priced_plan *b)
{
    return departures_changed(a->replay, b->replay) == 0 && change_between(a->score.spent, b->score.spent) == 0;
}

static choice choice_of_side(const writer *out, int side)
{
    return (choice){SIDE[side].name, SIDE[side].key, out->a->pair[side], 0};
}

choice first_alike(const writer *out, const choice *list, int index)
{
    for (int side = 0; side < SIDES; side++)
        if (is_same_plan(out->a->pair[side], list[index].plan))
            return choice_of_side(out, side);
    int first = 0;
    while (first < index && !is_same_plan(list[first].plan, list[index].plan))
        first++;
    return list[first];
}

static void list_folder(const writer *out, choice one, choice first)
{
    document_append_json(out->doc, "plan_folders",
                         json_pack("{ss ss ss+ ss?}", "name", one.name, "folder", one.folder, "page_file", first.folder,
                                   ".html", "same_as", first.folder != one.folder ? first.name : NULL));
}

void describe_choices(const writer *out)
{
    for (int side = 0; side < SIDES; side++)
        list_folder(out, choice_of_side(out, side), choice_of_side(out, side));
    choice list[MOST_FRONTIER_BUDGETS + 1];
    for (int i = 0, count = list_choices(out, list); i < count; i++) {
        choice first = first_alike(out, list, i);
        if (first.folder == list[i].folder)
            describe_choice(out, &list[i]);
        list_folder(out, list[i], first);
    }
}
