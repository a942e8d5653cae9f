/* What a director reads first: which plan to use, against what, for how much, and what gets worse. No sentence names a
 * route or a time, since the one-page summary repeats them. */
#include <math.h>
#include <stdlib.h>

#include "logistics/pages/plain.h"

static const double MOST_OF_THE_FALL = 2.0 / 3, FAR_LESS = 0.5; /* shares of the de-risked plan's fall and price */
static const double TRIFLE = 1e-4;                              /* of all that is delivered: less is not worth a word */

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
        base->replay->money > 0 ? say(w, " (%s)", figure_percent(extra / base->replay->money).text) : "";
    return say(w, "%s more%s%s", say_money(w, extra), share,
               later                  ? " in money and penalties for lateness"
               : *out->data->currency ? ""
                                      : " in money");
}

static const char *say_fall(const writer *out, const evidence *e)
{
    words *w = out->w;
    plain_risk risk = plain_risk_of(out);
    const char *own = say(w, "the %s %s", risk.name, say_plain_change(w, risk.was, risk.is, risk.unit));
    if (clearly_above(e->risk.nominal, e->risk.derisked) || !clearly_above(e->tail.nominal, e->tail.derisked))
        return own;
    return say(w, "%s, but the sum of the ten largest %s", own,
               say_plain_change(w, e->tail.nominal, e->tail.derisked, plain_unit(out)));
}

static const char *say_decision(const writer *out, const evidence *e, ruling r)
{
    words *w = out->w;
    const char *fall = say_fall(out, e), *price = say_price(out, out->a->pair[DERISKED]);
    const char *within = e->risk_is_priced
                             ? "at the price put on risk"
                             : say(w, "within the budget of %s", figure_percent(out->a->judged->budget).text);
    switch (r.reason) {
    case BECAUSE_PREVIOUS_STANDS:
        return "Keep to the previous plan: no trip changes.";
    case BECAUSE_CALMER:
        return say(
            w, "Use the de-risked plan: for %s, it adds or cancels %s, against %s in the cheapest plan.", price,
            figure_count(trips_changed(out->a->judged->previous.replay, out->a->pair[DERISKED]->replay), "trip").text,
            figure(trips_changed(out->a->judged->previous.replay, out->a->pair[NOMINAL]->replay)).text);
    case BECAUSE_NO_RISK:
        return "Use the cheapest plan: it puts no cargo at risk.";
    case BECAUSE_RISK_FALLS:
    case BECAUSE_TAIL_FALLS:
        if (r.kind == VERDICT_RECOMMENDED)
            return say(w, "Use the de-risked plan: %s, for %s.", fall, price);
        return say(w, "Keep the cheapest plan: in the de-risked plan %s, which is too little for %s.", fall, price);
    case BECAUSE_NO_GAIN_UNDER_STRESS:
        return say(w,
                   "Keep the cheapest plan: the de-risked plan costs %s, and fares no better in the stress test of "
                   "this threat.",
                   price);
    case BECAUSE_PRICE_EXCEEDS_SAVING:
        return say(w, "Keep the cheapest plan: the de-risked plan costs %s, and saves only %s %s.", price,
                   say_money(w, e->stress.saving), e->stress.has_chances ? "on average" : "even if the worst happens");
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
    const char *lost = say(w, "leaves %s undelivered", say_weight(w, safe->undelivered));
    const char *cost = say(w, "suffers %s of damage", say_money(w, safe->extra_cost));
    if (fmax(plain->undelivered, safe->undelivered) <= TRIFLE * (planned->on_time + planned->late))
        return say(w, "%s, against %s", cost, say_money(w, plain->extra_cost));
    if (plain->extra_cost <= 0 && safe->extra_cost <= 0)
        return say(w, "%s, against %s", lost, say_weight(w, plain->undelivered));
    return say(w, "%s and %s, against %s and %s", lost, cost, say_weight(w, plain->undelivered),
               say_money(w, plain->extra_cost));
}

/* Of several hazards, the one in which de-risking gains most; without any gain, the one that harms most. */
static const stress_event *telling_hazard(const assessment *a, bool shows_gain)
{
    const stress_event *best = worst_event(&a->judged->stress, EXPOSURE_HAZARD, a->pair[NOMINAL]);
    damage most = {0};
    for (int i = 0; shows_gain && i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        const damage *plain = &event->to[a->pair[NOMINAL]->slot], *safe = &event->to[a->pair[DERISKED]->slot];
        damage gain = {.extra_cost = plain->extra_cost - safe->extra_cost,
                       .undelivered = plain->undelivered - safe->undelivered,
                       .unpriced = plain->unpriced - safe->unpriced};
        if (event->state == EVENT_TRIED && harms_more(&gain, &most)) {
            most = gain;
            best = event;
        }
    }
    return best;
}

static void add_odds(const writer *out, const stress_evidence *s, const damage *plain, const damage *safe)
{
    bool is_priced = plain->unpriced <= 0 && safe->unpriced <= 0;
    double saving = plain->extra_cost - safe->extra_cost;
    if (s->has_chances && s->saving > s->price)
        document_verdict_point(out->doc, "At the chances given, it saves %s more than it costs, on average.",
                               say_money(out->w, s->saving - s->price));
    else if (is_priced && s->price > 0 && saving > s->price)
        document_verdict_point(out->doc, "It pays if the chance of that is above %s.",
                               figure_percent(s->price / saving).text);
    else if (is_priced && saving < s->price && plain->unvalued > safe->unvalued)
        document_verdict_point(out->doc,
                               "That repays the price only with the value of the cargo, which the data lacks.");
}

static void add_stress(const writer *out, const stress_evidence *s)
{
    const assessment *a = out->a;
    if (!s->was_run) {
        document_verdict_point(out->doc, "The stress test has not confirmed this.");
        return;
    }
    bool is_hazard = a->judged->stress.judged_kind == EXPOSURE_HAZARD;
    const stress_event *event = is_hazard
                                    ? telling_hazard(a, s->shows_gain)
                                    : worst_event(&a->judged->stress, a->judged->stress.judged_kind, a->pair[NOMINAL]);
    damage plain = is_hazard ? event->to[a->pair[NOMINAL]->slot] : judged_damage(&a->judged->stress, a->pair[NOMINAL]);
    damage safe = is_hazard ? event->to[a->pair[DERISKED]->slot] : judged_damage(&a->judged->stress, a->pair[DERISKED]);
    document_verdict_point(out->doc, "If %s, the de-risked plan %s for the cheapest.", say_threat(out, event),
                           say_outcomes(out, &plain, &safe));
    if (s->shows_gain)
        add_odds(out, s, &plain, &safe);
}

static void add_bargain(const writer *out)
{
    const assessment *a = out->a;
    const priced_plan *base = a->pair[NOMINAL], *safe = a->pair[DERISKED];
    double fall = base->score.risk - safe->score.risk, price = change_between(base->score.spent, safe->score.spent);
    choice list[MOST_FRONTIER_BUDGETS + 1];
    const choice *best = NULL;
    for (int i = 0, count = list_choices(out, list); i < count && price > 0; i++) {
        const priced_plan *p = list[i].plan;
        bool is_bargain = !clearly_above(MOST_OF_THE_FALL * fall, base->score.risk - p->score.risk) &&
                          p->score.spent - base->score.spent <= FAR_LESS * price;
        if ((is_bargain || p == a->lineup->peak_only) && p != safe &&
            (!best || p->score.spent < best->plan->score.spent))
            best = &list[i];
    }
    if (!best)
        return;
    const char *extra = say_money(out->w, fmax(0, change_between(base->score.spent, best->plan->score.spent)));
    if (clearly_above(best->plan->score.risk, safe->score.risk))
        document_verdict_point(out->doc, "Most of the gain costs far less: the option “%s” gives %s of it for %s more.",
                               best->name, figure_percent((base->score.risk - best->plan->score.risk) / fall).text,
                               extra);
    else
        document_verdict_point(out->doc,
                               "The option “%s” gives that fall for %s more; the rest goes on the next largest.",
                               best->name, extra);
}

void describe_verdict(const writer *out)
{
    evidence e = evidence_of(out->a->judged);
    ruling r = out->a->judged->verdict;
    document_verdict(out->doc, r.kind, "%s", say_decision(out, &e, r));
    bool is_a_choice = r.reason == BECAUSE_RISK_FALLS || r.reason == BECAUSE_TAIL_FALLS ||
                       r.reason == BECAUSE_NO_GAIN_UNDER_STRESS || r.reason == BECAUSE_PRICE_EXCEEDS_SAVING;
    if (!is_a_choice)
        return;
    add_stress(out, &e.stress);
    if (e.risk.derisked <= (1 - NOTABLE_SHARE) * e.risk.nominal && r.reason != BECAUSE_NO_GAIN_UNDER_STRESS)
        add_bargain(out);
    if (r.kind == VERDICT_RECOMMENDED)
        document_verdict_point(out->doc, "%s", say_drawbacks(out));
}
