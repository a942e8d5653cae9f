/* What a director reads first: one sentence, the warnings and four figures. None names a route or a time, since the
 * one-page summary repeats them. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "derisk/verdict.h"
#include "logistics/assess/pages/pages.h"
#include "logistics/assess/pairing.h"
#include "logistics/input/twins.h"

static const double WIDE_GAP = 0.1; /* of the nominal cost */
enum { NAMED_TWINS = 2 };

static const char *lateness_unit(const writer *out)
{
    return say(out->w, "%s-days", out->data->weight_unit);
}

/* "for 40 USD more (4%), with deliveries unchanged and lateness up by 3 t-days" */
static const char *say_price(const writer *out, const priced_plan *safe)
{
    words *w = out->w;
    const priced_plan *base = out->a->pair[NOMINAL];
    double money = change_between(base->replay->money, safe->replay->money);
    double share = share_changed(base->replay->money, safe->replay->money);
    double extra = -change_between(base->replay->undelivered, safe->replay->undelivered);
    double later = change_between(base->lateness, safe->lateness);
    const char *price = "for no more money";
    if (money != 0)
        price = say(w, "for %s %s%s%s", say_money(w, fabs(money)), money > 0 ? "more" : "less",
                    *out->data->currency ? "" : " in money",
                    isnan(share) ? "" : say(w, " (%s)", figure_percent(fabs(share)).text));
    const char *deliveries = extra > 1e-3 ? say(w, "up by %s", say_weight(w, extra)) : "unchanged";
    if (later == 0)
        return say(w, "%s, with deliveries %s and %s", price, deliveries,
                   safe->lateness > 0 ? "lateness the same" : "nothing late");
    return say(w, "%s, with deliveries %s and lateness %s by %s", price, deliveries, later > 0 ? "up" : "down",
               with_unit(w, figure(fabs(later)).text, lateness_unit(out)));
}

/* The price of the fall in risk, apart from what went on the next peaks. */
static const char *say_price_of_fall(const writer *out)
{
    const assessment *a = out->a;
    if (!spends_beyond_peak(a))
        return say_price(out, a->pair[DERISKED]);
    const replay *alone = a->peak_only->replay, *whole = a->pair[DERISKED]->replay;
    return say(out->w, "%s. The de-risked plan spends a further %s%s on the next peaks", say_price(out, a->peak_only),
               say_money(out->w, a->pair[DERISKED]->spent - a->peak_only->spent),
               change_between(alone->late_penalty, whole->late_penalty) != 0 ? " in money and late penalty" : "");
}

static bool previous_plan_stands(const assessment *a)
{
    const rival *previous = &a->rivals[RIVAL_PREVIOUS];
    if (!previous->present)
        return false;
    changes differing = changes_between(previous->plan.replay, a->pair[DERISKED]->replay);
    free(differing.items);
    return differing.count == 0;
}

static evidence gather_evidence(const assessment *a)
{
    const priced_plan *base = a->pair[NOMINAL], *safe = a->pair[DERISKED];
    const priced_plan *priced = spends_beyond_peak(a) ? a->peak_only : safe;
    const losses *worst = a->worst[a->job.exposure.kind];
    return (evidence){.risk = {base->risk, safe->risk},
                      .tail = {losses_top(&worst[NOMINAL], VERDICT_TAIL), losses_top(&worst[DERISKED], VERDICT_TAIL)},
                      .cost_rise = (priced->spent - base->spent) / fmax(1e-9, base->replay->money),
                      .risk_is_priced = isnan(a->budget),
                      .is_proven = derisked_is_proven(a),
                      .previous_stands = previous_plan_stands(a)};
}

static const char *say_verdict(const writer *out, const evidence *e, ruling r)
{
    words *w = out->w;
    double was = e->risk.nominal, is = e->risk.derisked;
    const char *risk = say(w, "%s %s", out->risk_name, say_change(w, was, is, out->risk_unit));
    const char *within = e->risk_is_priced ? "at the price put on risk"
                                           : say(w, "within the budget of %s", figure_percent(out->a->budget).text);
    switch (r.reason) {
    case BECAUSE_PREVIOUS_STANDS:
        return say(w, "Keep to the previous plan: no trip changes, and the %s still to come is %s.", out->risk_name,
                   with_unit(w, figure(is).text, out->risk_unit));
    case BECAUSE_NO_RISK:
        return "The cheapest plan exposes no cargo, so it has no risk to lower.";
    case BECAUSE_RISK_FALLS:
        if (r.kind == VERDICT_RECOMMENDED)
            return say(w, "The %s %s.", risk, say_price_of_fall(out));
        return say(w, "Keep the cheapest plan: the %s, only %s, %s.", risk, figure_percent(1 - is / was).text,
                   say_price_of_fall(out));
    case BECAUSE_TAIL_FALLS:
        return say(w, "The %s, but the sum of the ten largest %s %s.", risk,
                   say_change(w, e->tail.nominal, e->tail.derisked, ""), say_price(out, out->a->pair[DERISKED]));
    case BECAUSE_NO_GAIN_UNDER_STRESS:
    case BECAUSE_PRICE_EXCEEDS_SAVING:
    case BECAUSE_NONE_EXISTS:
        return say(w, "Keep the cheapest plan: the %s, and it is proven that no safer plan exists %s.", risk, within);
    case BECAUSE_NONE_FOUND:
        break;
    }
    return say(w, "No safer plan was found %s, though one may exist: the %s.", within, risk);
}

static void give_verdict(const writer *out)
{
    evidence e = gather_evidence(out->a);
    ruling r = verdict_of(&e);
    document_verdict(out->doc, r.kind, "%s", say_verdict(out, &e, r));
}

static void warn_of_shortfall(const writer *out)
{
    const replay *r = out->a->pair[DERISKED]->replay;
    int short_demands = 0;
    for (int d = 0; d < out->data->demand_count; d++)
        short_demands += r->delivered[d] < out->data->demands[d].weight - 1e-3;
    if (short_demands == 0)
        return;
    double certain = 0;
    const reasons *why = &out->a->reasons[DERISKED];
    for (int i = 0; i < why->count; i++)
        certain += why->items[i].certain && !why->items[i].late ? why->items[i].weight : 0;
    const char *cause = certain <= 0 ? ""
                        : clearly_above(r->undelivered, certain)
                            ? say(out->w, " No plan can deliver %s of it.", say_weight(out->w, certain))
                            : " No plan can deliver it.";
    document_warning(out->doc, "%s is never delivered: %s of all that is asked for, at %d of %s.%s",
                     say_weight(out->w, r->undelivered),
                     figure_percent(r->undelivered / (r->undelivered + r->on_time + r->late)).text, short_demands,
                     figure_count(out->data->demand_count, "demand").text, cause);
}

/* Twins that the plan leaves unused hide nothing. */
static void warn_of_twins(const writer *out)
{
    const replay *r = out->a->pair[DERISKED]->replay;
    bool *loaded = NEW(bool, out->data->link_count);
    for (int i = 0; i < r->departure_count; i++)
        loaded[r->departures[i].on.link] |= r->departures[i].load_count > 0;
    int *twins = twin_links(out->data), count = 0;
    for (int l = 0; l < out->data->link_count; l++) {
        if (twins[l] < 0 || !(loaded[l] || loaded[twins[l]]) || count++ >= NAMED_TWINS)
            continue;
        char *sentence = twin_sentence(out->data, l, twins[l]);
        document_warning(out->doc, "The risk may be understated: %s.", sentence);
        free(sentence);
    }
    if (count > NAMED_TWINS)
        document_warning(out->doc, "The same goes for %s.", figure_count(count - NAMED_TWINS, "more link").text);
    free(twins);
    free(loaded);
}

static void give_warnings(const writer *out)
{
    const assessment *a = out->a;
    if (json_is_true(json_object_get(a->result, "cut_short")))
        document_warning(out->doc, "This run was cut short. Its plans are valid, but a full run may find better ones.");
    const char *outcome = json_string_value(json_object_get(json_object_get(a->result, "target"), "outcome"));
    if (outcome && strcmp(outcome, "achieved") != 0)
        document_warning(out->doc, "The target is %s.",
                         strcmp(outcome, "impossible") == 0 ? "proven impossible"
                                                            : "neither reached nor proven impossible");
    const rival *previous = &a->rivals[RIVAL_PREVIOUS];
    if (previous->present && clearly_above(a->pair[DERISKED]->risk, previous->plan.risk))
        document_warning(out->doc, "The new plan is riskier than the previous one: the %s %s.", out->risk_name,
                         say_change(out->w, previous->plan.risk, a->pair[DERISKED]->risk, out->risk_unit));
    warn_of_twins(out);
    warn_of_shortfall(out);
    double cost = a->pair[NOMINAL]->replay->cost;
    if (a->cost_bound <= 0 && !nominal_is_proven(a))
        document_warning(out->doc, "The run proved no bound on cost, so a much cheaper plan may exist.");
    else if (cost_gap(a) > WIDE_GAP && !nominal_is_proven(a))
        document_warning(out->doc, "The gap is wide: a plan up to %s cheaper than the cheapest found is not ruled out.",
                         say_money(out->w, cost - a->cost_bound));
}

static void give_headlines(const writer *out)
{
    words *w = out->w;
    const priced_plan *base = out->a->pair[NOMINAL], *safe = out->a->pair[DERISKED];
    const replay *r = safe->replay;
    double risk = share_changed(base->risk, safe->risk), money = change_between(base->replay->money, r->money);
    double asked = r->on_time + r->late + r->undelivered;
    document_headline(out->doc, say(w, "%c%s", toupper(*out->risk_name), out->risk_name + 1),
                      figure_signed(figure_percent(risk)).text, "%s",
                      say_change(w, base->risk, safe->risk, out->risk_unit));
    document_headline(out->doc, titled(w, "Extra money", out->data->currency), figure_signed(figure(money)).text, "%s",
                      say_change(w, base->replay->money, r->money, ""));
    if (asked <= 0)
        return;
    document_headline(out->doc, "Delivered", figure_percent(1 - r->undelivered / asked).text, "of the %s asked for",
                      say_weight(w, asked));
    figure_text was = figure_percent(base->replay->on_time / asked), is = figure_percent(r->on_time / asked);
    document_headline(out->doc, "On time", is.text, "%s in the cheapest plan",
                      strcmp(was.text, is.text) == 0 ? "as" : say(w, "against %s", was.text));
}

void describe_verdict(const writer *out)
{
    give_verdict(out);
    give_warnings(out);
    give_headlines(out);
    const faults *log = out->a->job.run->log;
    for (int i = 0; i < log->count; i++)
        document_append(out->doc, "cautions", "%s", say_fault(out->w, &log->items[i]));
    document_set(out->doc, "caution_count", "%s", figure_count(log->count, "warning").text);
    /* When re-planning, they name the trips that are under way on a road that has closed. */
    document_set_json(out->doc, "urgent_cautions", json_boolean(out->a->job.replan));
}
