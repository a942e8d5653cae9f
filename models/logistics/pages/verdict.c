/* What a director reads first: which plan to use, against what, for how much, and what gets worse. The first sentence
 * names no place, hazard or time, since the one-page summary repeats it. */
#include <math.h>
#include <stdlib.h>

#include "logistics/pages/plain.h"

static const double MOST_OF_THE_FALL = 2.0 / 3, FAR_LESS = 0.5; /* shares of the de-risked plan's fall and price */
static const double TRIFLE = 1e-4;                              /* of all that is delivered: less is not worth a word */
enum { MOST_CHANCES = 6 };

/* "40 USD more (4%)" */
static const char *say_price(const writer *out, const priced_plan *p)
{
    words *w = out->w;
    const priced_plan *base = out->a->pair[NOMINAL];
    double extra = change_between(base->score.spent, p->score.spent);
    if (extra <= 0)
        return "no more money";
    bool later = change_between(base->replay->late_penalty, p->replay->late_penalty) != 0;
    const char *share =
        base->replay->money > 0
            ? say(w, " (%s)", cite_share(out, "The price, of the cheapest plan's money", extra / base->replay->money))
            : "";
    return say(w, "%s more%s%s", cite_money(out, "The price, in money and late penalty", extra), share,
               later                  ? " in money and penalties for lateness"
               : *out->data->currency ? ""
                                      : " in money");
}

static const char *say_fall(const writer *out, const evidence *e)
{
    words *w = out->w;
    plain_risk risk = plain_risk_of(out);
    const char *own = say(w, "the %s %s", risk.name, cite_change(out, risk.name, risk.was, risk.is, risk.unit));
    if (clearly_above(e->risk.nominal, e->risk.derisked) || !clearly_above(e->tail.nominal, e->tail.derisked))
        return own;
    return say(w, "%s, but the sum of the ten largest %s", own,
               cite_change(out, "Sum of the ten largest", e->tail.nominal, e->tail.derisked, plain_unit(out)));
}

static const char *say_calm(const writer *out, const char *price)
{
    const replay *previous = out->a->judged->previous.replay;
    bool is_both = out->a->pair[NOMINAL] == out->a->pair[SAFER];
    const char *rival = is_both ? "best new plan" : "cheapest plan";
    double own = trips_changed(previous, out->a->pair[SAFER]->replay);
    double other = trips_changed(previous, (is_both ? out->a->judged->best_new : out->a->pair[NOMINAL])->replay);
    const char *changes = say(out->w, "it adds or cancels %s, against %s in the %s",
                              cite(out, "Added or cancelled, in the plan to use", own, "trips"),
                              cite(out, say(out->w, "Trips added or cancelled, in the %s", rival), other, ""), rival);
    return is_both ? say(out->w, "Use the mended plan: %s, and is about as good.", changes)
                   : say(out->w, "Use the de-risked plan: for %s, %s.", price, changes);
}

static const char *say_standing(const writer *out)
{
    int changed = departures_changed(out->a->rivals[RIVAL_PREVIOUS].plan.replay, out->use->plan->replay);
    if (changed == 0)
        return "Keep to the previous plan: no trip changes.";
    return say(out->w, "Keep to the plan of today's earlier run: its orders change %s.",
               cite(out, "Changed by the orders", changed, "departures"));
}

static const char *say_planners_choice(const writer *out)
{
    const choice *advised = &out->choices[out->a->judged->advised];
    return say(out->w, "Use the %s: the planner chose it%s.", out->use->in_words,
               advised->is_in_use ? "" : say(out->w, ", in place of the %s that derisk recommends", advised->in_words));
}

static const char *say_no_harm(const writer *out)
{
    const stress_test *test = &out->a->judged->stress;
    if (misses_a_hazard(test))
        return "Keep the cheapest plan: the run had no time to tell what harm the hazards do.";
    if (out->a->pair[NOMINAL]->score.harm.lost > SAME_WEIGHT)
        return "Keep the cheapest plan: no plan was found that loses less of the cargo that must arrive.";
    return say(out->w, "Use the cheapest plan: no strike%s does it harm.",
               tried_every_strike(test) ? "" : " that was tried");
}

static const char *say_decision(const writer *out, const evidence *e, ruling r)
{
    words *w = out->w;
    const char *safer = out->side[SAFER]->in_words;
    const char *fall = say_fall(out, e), *price = say_price(out, out->a->pair[SAFER]);
    const char *within = e->risk_is_priced
                             ? "at the price put on risk"
                             : say(w, "within the budget of %s", cite_share(out, "The budget", out->a->judged->budget));
    bool is_mended =
        r.reason == BECAUSE_NONE_FOUND && is_calmed(out->a->judged) && out->a->pair[NOMINAL] == out->a->pair[SAFER];
    switch (is_mended ? BECAUSE_CALMER : r.reason) {
    case BECAUSE_PLANNER_CHOSE:
        return say_planners_choice(out);
    case BECAUSE_PREVIOUS_STANDS:
        return say_standing(out);
    case BECAUSE_CALMER:
        return say_calm(out, price);
    case BECAUSE_NO_RISK:
        if (out->a->job->by_harm)
            return say_no_harm(out);
        return "Use the cheapest plan: it puts no cargo at risk.";
    case BECAUSE_IT_PAYS:
        return say(
            w,
            "Use the %s: for %s, it is the plan that can be expected to suffer least from the hazards, price included.",
            safer, price);
    case BECAUSE_RISK_FALLS:
    case BECAUSE_TAIL_FALLS:
        if (r.kind == VERDICT_RECOMMENDED)
            return say(w, "Use the %s: %s, for %s.", safer, fall, price);
        return say(w, "Keep the cheapest plan: in the %s %s, which is too little for %s.", safer, fall, price);
    case BECAUSE_NO_GAIN_UNDER_STRESS:
        return say(w, "Keep the cheapest plan: the %s costs %s, and fares no better in the stress test of this threat.",
                   safer, price);
    case BECAUSE_PRICE_EXCEEDS_SAVING:
        if (!e->stress.shows_gain)
            return say(w, "Keep the cheapest plan: the %s costs %s, and the hazards harm it no less.", safer, price);
        return say(w, "Keep the cheapest plan: the %s costs %s, and saves only %s %s.", safer, price,
                   cite_money(out, "Saved in the stress test", e->stress.saving),
                   e->stress.has_chances ? "on average" : "even if the worst happens");
    case BECAUSE_NONE_EXISTS:
        return say(w, "Keep the cheapest plan: %s, and it is proven that no safer plan exists %s.", fall, within);
    case BECAUSE_NONE_FOUND:
        break;
    }
    return say(w, "Keep the cheapest plan: no safer one was found %s, though one may exist.", within);
}

static const char *say_outcomes(const writer *out, const damage *plain, const damage *safe)
{
    words *w = out->w;
    const replay *planned = out->a->pair[NOMINAL]->replay;
    const char *lost[SIDES], *cost[SIDES];
    for (int side = 0; side < SIDES; side++) {
        const damage *hit = side == NOMINAL ? plain : safe;
        lost[side] =
            cite_of(out, side, "Undelivered after the verdict's event", hit->undelivered, out->data->weight_unit);
        cost[side] = cite_of(out, side, "Damage from the verdict's event", hit->extra_cost, out->data->currency);
    }
    if (fmax(plain->undelivered, safe->undelivered) <= TRIFLE * (planned->on_time + planned->late))
        return say(w, "suffers %s of damage, against %s", cost[SAFER], cost[NOMINAL]);
    if (plain->extra_cost <= 0 && safe->extra_cost <= 0)
        return say(w, "leaves %s undelivered, against %s", lost[SAFER], lost[NOMINAL]);
    return say(w, "leaves %s undelivered and suffers %s of damage, against %s and %s", lost[SAFER], cost[SAFER],
               lost[NOMINAL], cost[NOMINAL]);
}

/* Of several hazards, the one in which de-risking gains most; without any gain, the one that harms most. */
static const stress_event *telling_event(const assessment *a, bool shows_gain)
{
    const stress_test *test = &a->judged->stress;
    const stress_event *best =
        deciding_event(test, a->pair[shows_gain ? NOMINAL : SAFER], a->pair[shows_gain ? SAFER : NOMINAL]);
    damage most = {0};
    for (int i = 0; shows_gain && i < test->data->hazard_count; i++) {
        if (test->events[i].state != EVENT_TRIED)
            continue;
        damage plain = telling_damage(&test->events[i], a->pair[NOMINAL]),
               safe = telling_damage(&test->events[i], a->pair[SAFER]);
        damage gain = {.extra_cost = plain.extra_cost - safe.extra_cost, .unpriced = plain.unpriced - safe.unpriced};
        if (harms_more(&gain, &most)) {
            most = gain;
            best = &test->events[i];
        }
    }
    return best;
}

static void add_odds(const writer *out, const stress_evidence *s, const stress_event *event)
{
    const assessment *a = out->a;
    damage plain = mean_damage(event, a->pair[NOMINAL]), safe = mean_damage(event, a->pair[SAFER]);
    double chance = break_even(event, a->pair[NOMINAL], a->pair[SAFER]);
    if (s->has_chances && s->saving > s->price)
        document_verdict_point(out->doc, "At the chances given, it saves %s more than it costs, on average.",
                               cite_money(out, "Saved on average, less the price", s->saving - s->price));
    else if (chance > 0 && chance < 1)
        document_verdict_point(out->doc, "It pays if the chance of that is above %s.",
                               cite_share(out, "The chance above which it pays", chance));
    else if (plain.unpriced + safe.unpriced <= 0 && plain.extra_cost - safe.extra_cost < s->price &&
             plain.unvalued > safe.unvalued)
        document_verdict_point(out->doc,
                               "That repays the price only with the value of the cargo, which the data lacks.");
}

/* It can decide against the costs, which would then seem to say the opposite. */
static void add_obligations(const writer *out, const damage *plain, const damage *safe)
{
    const char *name = "Of that, what had to arrive", *unit = out->data->weight_unit;
    bool is_all = fmax(plain->undelivered - plain->unpriced, safe->undelivered - safe->unpriced) <= SAME_WEIGHT;
    if (is_all || fabs(plain->unpriced - safe->unpriced) <= SAME_WEIGHT)
        return;
    const char *was = cite_of(out, NOMINAL, name, plain->unpriced, unit);
    document_verdict_point(out->doc, "Of that, %s had to arrive, against %s. Such cargo counts before any cost.",
                           cite_of(out, SAFER, name, safe->unpriced, unit), was);
}

static void add_stress(const writer *out, const stress_evidence *s)
{
    const assessment *a = out->a;
    if (!s->was_run) {
        document_verdict_point(out->doc, "The stress test has not confirmed this.");
        return;
    }
    const stress_event *event = telling_event(a, s->shows_gain);
    damage plain = telling_damage(event, a->pair[NOMINAL]), safe = telling_damage(event, a->pair[SAFER]);
    const char *when = event->first == event->last ? "" : s->has_chances ? "on average " : "at worst ";
    document_verdict_point(out->doc, "If %s, %sthe %s %s for the cheapest.", say_threat(out, event), when,
                           out->side[SAFER]->in_words, say_outcomes(out, &plain, &safe));
    add_obligations(out, &plain, &safe);
    if (is_too_close(a->judged, a->pair[SAFER], a->pair[NOMINAL]))
        document_verdict_point(out->doc, "The difference between their expected costs is too small to tell.");
    else if (s->shows_gain)
        add_odds(out, s, event);
}

static void add_larger_budget(const writer *out)
{
    const decision *d = out->a->judged;
    int larger = larger_budget_that_pays(d);
    if (larger < 0)
        return;
    double saving =
        expected_cost(&d->stress, d->listed[d->advised].plan) - expected_cost(&d->stress, d->listed[larger].plan);
    document_verdict_point(out->doc, "A budget of %s would pay for itself: %s.",
                           cite_share(out, "The larger budget", d->listed[larger].budget),
                           saving > 0 ? say(out->w, "the expected cost of that option is %s less",
                                            cite_money(out, "What the larger budget would save", saving))
                                      : "that option loses less of the cargo that must arrive");
}

/* The verdict may speak of plain weight, where risk itself counts priorities. */
static const char *say_share_of_fall(const writer *out, const char *name, double share)
{
    return say(out->w, "%s%s", cite_share(out, name, share), plain_unit(out) ? "" : " (" BY_PRIORITY ")");
}

/* The cheapest option that gives most of the fall for far less. */
static void add_bargain(const writer *out)
{
    const score *base = &out->a->pair[NOMINAL]->score, *safe = &out->a->pair[SAFER]->score;
    double fall = base->risk - safe->risk, price = change_between(base->spent, safe->spent);
    const choice *best = NULL;
    for (const choice *one = out->choices + SIDES; one < out->choices + out->choice_count && price > 0; one++) {
        const score *s = &one->plan->score;
        bool is_bargain =
            !clearly_above(MOST_OF_THE_FALL * fall, base->risk - s->risk) && s->spent - base->spent <= FAR_LESS * price;
        if (is_bargain && (!best || s->spent < best->plan->score.spent))
            best = one;
    }
    if (best)
        document_verdict_point(out->doc, "Most of the fall in risk costs far less: the %s gives %s of it for %s more.",
                               best->in_words,
                               say_share_of_fall(out, "The cheaper option's share of the fall",
                                                 (base->risk - best->plan->score.risk) / fall),
                               cite_money(out, "The cheaper option's price",
                                          fmax(0, change_between(base->spent, best->plan->score.spent))));
}

/* Where an option is advised, why the de-risked plan is not. */
static void add_rest_of_budget(const writer *out)
{
    const decision *d = out->a->judged;
    const priced_plan *own = out->use->plan, *full = d->listed[DERISKED].plan;
    const char *extra = cite_money(out, "What the de-risked plan would cost on top",
                                   change_between(own->score.spent, full->score.spent));
    double left = own->score.risk - full->score.risk, fall = d->listed[NOMINAL].plan->score.risk - full->score.risk;
    if (!clearly_above(full->score.spent, own->score.spent))
        return;
    if (!isnan(expected_cost(&d->stress, own)))
        document_verdict_point(out->doc, "The de-risked plan would cost another %s, which does not pay on average.",
                               extra);
    else if (clearly_above(own->score.risk, full->score.risk))
        document_verdict_point(out->doc,
                               "The de-risked plan would cost another %s, for the last %s of its fall in risk.", extra,
                               say_share_of_fall(out, "The share of the fall that is forgone", left / fall));
    else
        document_verdict_point(out->doc, "The de-risked plan would cost another %s, to lower the next largest too.",
                               extra);
}

static bool has_weighed_a_plan(const writer *out, ruling r)
{
    if (r.kind == VERDICT_CHOSEN)
        return out->a->in_use == SAFER;
    return r.reason == BECAUSE_RISK_FALLS || r.reason == BECAUSE_TAIL_FALLS || r.reason == BECAUSE_IT_PAYS ||
           r.reason == BECAUSE_NO_GAIN_UNDER_STRESS || r.reason == BECAUSE_PRICE_EXCEEDS_SAVING;
}

static void state_chances(const writer *out)
{
    const dataset *data = out->data;
    const char *list = "";
    for (int h = 0; h < data->hazard_count && h < MOST_CHANCES; h++) {
        const char *name = say(out->w, "“%s”", data->hazards[h].name);
        list = say(out->w, "%s%s%s %s", list, h ? ", " : "", name,
                   cite_share(out, say(out->w, "The chance of %s", name), data->hazards[h].chance));
    }
    document_set(out->doc, "chances", "It rests on these chances: %s%s.", list,
                 data->hazard_count > MOST_CHANCES ? ", and the others of the stress test" : "");
}

void describe_verdict(const writer *out)
{
    if (has_chances(out->data))
        state_chances(out);
    const decision *d = out->a->judged;
    evidence e = evidence_of(d, out->a->pair[SAFER]);
    ruling r = d->verdict;
    document_verdict(out->doc, r.kind, "%s", say_decision(out, &e, r));
    if (!has_weighed_a_plan(out, r)) {
        add_larger_budget(out);
        return;
    }
    if (r.kind == VERDICT_CHOSEN)
        document_verdict_point(out->doc, "Against the cheapest plan, %s, for %s.", say_fall(out, &e),
                               say_price(out, out->use->plan));
    add_stress(out, &e.stress);
    add_larger_budget(out);
    if (r.kind == VERDICT_RECOMMENDED && d->use >= SIDES)
        add_rest_of_budget(out);
    else if (r.kind == VERDICT_RECOMMENDED && e.risk.derisked <= (1 - NOTABLE_SHARE) * e.risk.nominal &&
             isnan(expected_cost(&d->stress, out->use->plan)))
        add_bargain(out);
    if (out->a->in_use == SAFER)
        document_verdict_point(out->doc, "%s", say_drawbacks(out));
}
