/* What the plan in use does worse than the cheapest, for the verdict. */
#include "logistics/pages/plain.h"

static const double MUCH_WORSE = 0.05;

typedef struct {
    const writer *out;
    const char *text; /* clauses with "; " between them */
} clauses;

static void add_clause(clauses *list, const char *clause)
{
    list->text = *list->text ? say(list->out->w, "%s; %s", list->text, clause) : clause;
}

static bool is_much_worse(double was, double is)
{
    return clearly_above(is, was + MUCH_WORSE * fabs(was));
}

static void add_lateness(clauses *list)
{
    const writer *out = list->out;
    const priced_plan *base = out->a->pair[NOMINAL], *safe = out->a->pair[SAFER];
    if (is_much_worse(base->replay->late, safe->replay->late))
        add_clause(list,
                   say(out->w, "%s more arrives late", say_weight(out->w, safe->replay->late - base->replay->late)));
    else if (is_much_worse(lateness_of(base->replay), lateness_of(safe->replay)))
        add_clause(list, "late cargo arrives later still");
}

static void add_exposure(clauses *list, exposure_kind kind)
{
    static const char *const names[EXPOSURE_KINDS] = {"the largest shipment", "the cargo on the busiest route",
                                                      "the stock at the fullest site"};
    const writer *out = list->out;
    const double *plain = out->a->peaks[kind][WEIGHTING_PLAIN], *own = out->a->peaks[kind][out->a->job->exposure.by];
    const char *name = kind == EXPOSURE_DEPARTURE
                           ? names[kind]
                           : say(out->w, "%s over %s", names[kind], say_hours(out->w, out->a->job->window));
    if (is_much_worse(plain[NOMINAL], plain[SAFER]))
        add_clause(
            list, say(out->w, "%s %s", name, say_change(out->w, plain[NOMINAL], plain[SAFER], out->data->weight_unit)));
    else if (is_much_worse(own[NOMINAL], own[SAFER]))
        add_clause(
            list, say(out->w, "%s %s", name, say_plain_change(out->w, own[NOMINAL], own[SAFER], plain_loss_unit(out))));
}

static bool suffers_much_more(const damage *plain, const damage *safe)
{
    return harms_more(safe, plain) &&
           (is_much_worse(plain->extra_cost, safe->extra_cost) || is_much_worse(plain->unpriced, safe->unpriced));
}

static void add_hazards(clauses *list)
{
    const assessment *a = list->out->a;
    const stress_event *first = NULL;
    int count = 0;
    for (int i = 0; i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        if (event->state != EVENT_TRIED)
            continue;
        damage plain = telling_damage(event, a->pair[NOMINAL]), safe = telling_damage(event, a->pair[SAFER]);
        if (suffers_much_more(&plain, &safe) && count++ == 0)
            first = event;
    }
    if (first)
        add_clause(list, say(list->out->w, "%s more harm",
                             count == 1 ? say(list->out->w, "the hazard “%s” does", a->data->hazards[first->index].name)
                                        : say(list->out->w, "%d hazards of the stress test do", count)));
}

static void add_events(clauses *list, exposure_kind kind)
{
    static const char *const names[EXPOSURE_KINDS] = {"a lost shipment", "a closed route", "a lost site"};
    const assessment *a = list->out->a;
    const stress_event *plain = worst_event(&a->judged->stress, kind, a->pair[NOMINAL]),
                       *safe = worst_event(&a->judged->stress, kind, a->pair[SAFER]);
    if (plain && safe && suffers_much_more(worst_damage(plain, a->pair[NOMINAL]), worst_damage(safe, a->pair[SAFER])))
        add_clause(list, say(list->out->w, "%s does more harm", names[kind]));
}

static void add_obligations(clauses *list)
{
    double plain = hazards_damage(&list->out->a->judged->stress, list->out->a->pair[NOMINAL]).unpriced,
           safe = hazards_damage(&list->out->a->judged->stress, list->out->a->pair[SAFER]).unpriced;
    if (is_much_worse(plain, safe))
        add_clause(list, "more of the cargo that must arrive is lost in the stress test");
}

const char *say_drawbacks(const writer *out)
{
    clauses list = {out, ""};
    add_lateness(&list);
    for (exposure_kind kind = 0; kind < (int)EXPOSURE_KINDS; kind++) {
        add_exposure(&list, kind);
        add_events(&list, kind);
    }
    if (out->data->hazard_count)
        add_hazards(&list);
    add_obligations(&list);
    if (*list.text)
        return say(out->w, "What gets worse: %s.", list.text);
    return say(out->w, "Lateness and the other worst cases get no more than %s worse.",
               figure_percent(MUCH_WORSE).text);
}
