/* What a plan does worse than the cheapest, and by how much. */
#include <stdlib.h>

#include "logistics/pages/plain.h"

static const double MUCH_WORSE = 0.05;
enum { HOURS_PER_DAY = 24 };
enum { MOST_NAMED = 2 }; /* hazards; the stress test has the rest */

typedef struct {
    const writer *out;
    const priced_plan *base, *other;
    bool is_verdict;
    const char *text; /* clauses with "; " between them */
} clauses;

static void add_clause(clauses *list, const char *clause)
{
    list->text = *list->text ? say(list->out->w, "%s; %s", list->text, clause) : clause;
}

/* Returns whether it is much worse. The unit is that of say_plain_change. */
static bool add_if_worse(clauses *list, const char *name, double was, double is, const char *unit)
{
    const writer *out = list->out;
    if (!clearly_above(is, was + MUCH_WORSE * fabs(was)))
        return false;
    add_clause(list,
               say(out->w, "%s %s", name,
                   list->is_verdict ? cite_change(out, name, was, is, unit) : say_plain_change(out->w, was, is, unit)));
    return true;
}

static void add_lateness(clauses *list)
{
    const replay *base = list->base->replay, *other = list->other->replay;
    if (!add_if_worse(list, "what arrives late", base->late, other->late, list->out->data->weight_unit) &&
        base->late > 0 && lateness_of(other) > lateness_of(base))
        add_if_worse(list, "the average delay of what is late", HOURS_PER_DAY * lateness_of(base) / base->late,
                     HOURS_PER_DAY * lateness_of(other) / other->late, "hours");
}

static double peak_of(const clauses *list, exposure_kind kind, weighting by)
{
    const assessment *a = list->out->a;
    if (list->other == a->pair[SAFER])
        return a->peaks[kind][by][SAFER];
    losses found = losses_rank(list->other->replay, (exposure){kind, a->worst[kind][NOMINAL].of.window, .by = by});
    double top = losses_top(&found, 1);
    free(found.items);
    return top;
}

static void add_exposure(clauses *list, exposure_kind kind)
{
    static const char *const names[EXPOSURE_KINDS] = {"the largest shipment", "the cargo on the busiest route",
                                                      "the stock at the fullest site"};
    const writer *out = list->out;
    const double(*peaks)[MOST_EXAMINED] = out->a->peaks[kind];
    weighting own = out->a->job->exposure.by;
    const char *name = kind == EXPOSURE_DEPARTURE
                           ? names[kind]
                           : say(out->w, "%s over %s", names[kind], say_hours(out->w, out->a->job->window));
    if (!add_if_worse(list, name, peaks[WEIGHTING_PLAIN][NOMINAL], peak_of(list, kind, WEIGHTING_PLAIN),
                      out->data->weight_unit) &&
        out->loss_unit != out->data->weight_unit)
        add_if_worse(list, name, peaks[own][NOMINAL], peak_of(list, kind, own), plain_loss_unit(out));
}

static bool add_harm(clauses *list, const char *event, const damage *was, const damage *is)
{
    const writer *out = list->out;
    return harms_more(is, was) &&
           (add_if_worse(list, say(out->w, "the cargo that must arrive and is lost to %s", event), was->unpriced,
                         is->unpriced, out->data->weight_unit) ||
            add_if_worse(list, say(out->w, "the damage from %s", event), was->extra_cost, is->extra_cost,
                         out->data->currency));
}

static void add_hazards(clauses *list)
{
    const stress_test *test = &list->out->a->judged->stress;
    clauses unnamed = {list->out, list->base, list->other, .text = ""};
    int count = 0;
    for (const stress_event *event = test->events; event < test->events + test->count; event++) {
        if (event->state != EVENT_TRIED || event->kind != EXPOSURE_HAZARD)
            continue;
        damage was = telling_damage(event, list->base), is = telling_damage(event, list->other);
        count += add_harm(count < MOST_NAMED ? list : &unnamed,
                          say(list->out->w, "“%s”", test->data->hazards[event->index].name), &was, &is);
    }
    if (count > MOST_NAMED)
        add_clause(list, "other hazards of the stress test do more harm too");
}

static void add_events(clauses *list, exposure_kind kind)
{
    static const char *const names[EXPOSURE_KINDS] = {"a lost shipment", "a closed route", "a lost site"};
    const stress_test *test = &list->out->a->judged->stress;
    const stress_event *was = worst_event(test, kind, list->base), *is = worst_event(test, kind, list->other);
    if (was && is)
        add_harm(list, names[kind], worst_damage(was, list->base), worst_damage(is, list->other));
}

const char *list_drawbacks(const writer *out, const priced_plan *p, bool is_verdict)
{
    clauses list = {out, out->a->pair[NOMINAL], p, is_verdict, ""};
    bool is_struck = out->a->judged->stress.is_struck[p->slot];
    add_lateness(&list);
    for (exposure_kind kind = 0; kind < (int)EXPOSURE_KINDS; kind++) {
        add_exposure(&list, kind);
        if (is_struck)
            add_events(&list, kind);
    }
    if (is_struck)
        add_hazards(&list);
    return list.text;
}

const char *say_drawbacks(const writer *out)
{
    const char *list = list_drawbacks(out, out->a->pair[SAFER], true);
    if (*list)
        return say(out->w, "What gets worse: %s.", list);
    return say(out->w, "Lateness and the other worst cases get no more than %s worse.",
               cite_share(out, "A rise that is worth naming", MUCH_WORSE));
}
