/* What stands beside the verdict: warnings and four figures. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/input/twins.h"
#include "logistics/pages/plain.h"

static const double WIDE_GAP = 0.1; /* of the nominal cost */
enum { NAMED_TWINS = 2 };

static void warn_of_shortfall(const writer *out)
{
    const replay *r = out->use->plan->replay;
    if (r->undelivered <= SAME_WEIGHT)
        return;
    double certain = 0;
    const reasons *why = &out->a->reasons[out->a->in_use];
    for (int i = 0; i < why->count; i++)
        certain += why->items[i].certain && !why->items[i].late ? why->items[i].weight : 0;
    const char *cause = certain <= 0 ? ""
                        : clearly_above(r->undelivered, certain)
                            ? say(out->w, " No plan can deliver %s of it.", say_weight(out->w, certain))
                            : " No plan can deliver it.";
    document_warning(out->doc, "%s (%s) is never delivered: %s.%s", say_weight(out->w, r->undelivered),
                     figure_percent(r->undelivered / (r->undelivered + r->on_time + r->late)).text, say_shortfalls(out),
                     cause);
}

/* Twins that the plan leaves unused hide nothing. */
static void warn_of_twins(const writer *out)
{
    const replay *r = out->use->plan->replay;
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
        document_warning(out->doc, "The same goes for %s, which the warnings about the input name.",
                         figure_count(count - NAMED_TWINS, "more link").text);
    free(twins);
    free(loaded);
}

static void give_warnings(const writer *out)
{
    const assessment *a = out->a;
    warn_of_shortfall(out);
    if (a->judged->cut_short)
        document_warning(out->doc, "This run was cut short. Its plans are valid, but a full run may find better ones.");
    else if (a->judged->still_improving)
        document_warning(out->doc, "The search was still improving at the end, so a longer run may find better plans.");
    if (a->job->by_harm && misses_a_hazard(&a->judged->stress))
        document_warning(out->doc,
                         "The stress test did not get through every hazard, so the figures of harm are rough.");
    target_run run = target_of(a->judged);
    if (a->job->asked.kind == ASK_TARGET && target_judge(&run) != TARGET_ACHIEVED)
        document_warning(out->doc, "The target is %s.",
                         target_judge(&run) == TARGET_IMPOSSIBLE ? "proven impossible"
                                                                 : "neither reached nor proven impossible");
    const rival *previous = &a->rivals[RIVAL_PREVIOUS];
    if (previous->present && clearly_above(out->use->plan->score.risk, previous->plan.score.risk))
        document_warning(out->doc, "The new plan is riskier than the previous one: the %s.",
                         say_risk_change(out, previous->plan.score.risk, out->use->plan->score.risk));
    warn_of_twins(out);
    double cost = a->pair[NOMINAL]->replay->cost;
    if (a->lineup->cost_bound <= 0 && !a->lineup->is_proven[NOMINAL])
        document_warning(out->doc, "A much cheaper plan may exist: this run could not rule one out.");
    else if (cost_gap(a->lineup) > WIDE_GAP && !a->lineup->is_proven[NOMINAL])
        document_warning(out->doc, "A plan that costs up to %s less than the cheapest found is not ruled out.",
                         say_money(out->w, cost - a->lineup->cost_bound));
}

/* Where the run weighs by priority, that figure follows the plain one. */
static void give_risk_headline(const writer *out)
{
    words *w = out->w;
    plain_risk risk = plain_risk_of(out);
    double share = share_changed(risk.was, risk.is);
    double own = share_changed(out->a->pair[NOMINAL]->score.risk, out->a->pair[SAFER]->score.risk);
    const char *note = cite_change(out, risk.name, risk.was, risk.is, risk.unit);
    note = risk.unit ? note : BY_PRIORITY;
    if (!plain_unit(out) && fabs(own - share) > NOTABLE_SHARE)
        note = say(w, "%s; by %s, " BY_PRIORITY, note, cite_share(out, "The change in risk, " BY_PRIORITY, fabs(own)));
    document_headline(out->doc, say(w, "%c%s", toupper(*risk.name), risk.name + 1),
                      figure_signed(figure_percent(share)).text, "%s", note);
}

static void give_price_headline(const writer *out)
{
    const priced_plan *base = out->a->pair[NOMINAL], *safe = out->use->plan;
    bool later = change_between(base->replay->late_penalty, safe->replay->late_penalty) != 0;
    cite_money(out, "The price, in money and late penalty", change_between(base->score.spent, safe->score.spent));
    cite_change(out, "Money", base->score.money, safe->score.money, out->data->currency);
    document_headline(out->doc, titled(out->w, "Extra cost", out->data->currency),
                      figure_signed(figure(change_between(base->score.spent, safe->score.spent))).text, "%s%s",
                      later ? "with penalties; the money spent " : "",
                      say_change(out->w, base->score.money, safe->score.money, ""));
}

/* The cheapest plan has no change to show, so these are its own figures. */
static void give_cheapest_headlines(const writer *out)
{
    words *w = out->w;
    plain_risk risk = plain_risk_of(out);
    const score *own = &out->use->plan->score;
    cite_of(out, NOMINAL, risk.name, risk.was, risk.unit ? risk.unit : out->risk_unit);
    cite_of(out, NOMINAL, "Money", own->money, out->data->currency);
    cite_of(out, NOMINAL, "Cost with penalties", own->cost, out->data->currency);
    document_headline(
        out->doc, titled(w, say(w, "%c%s", toupper(*risk.name), risk.name + 1), risk.unit ? risk.unit : out->risk_unit),
        figure(risk.was).text, "in the cheapest plan");
    document_headline(out->doc, titled(w, "Money", out->data->currency), figure(own->money).text, "%s",
                      clearly_above(own->cost, own->money) ? say(w, "%s with penalties", figure(own->cost).text)
                                                           : "with no penalties");
}

static void give_headlines(const writer *out)
{
    words *w = out->w;
    const priced_plan *base = out->a->pair[NOMINAL];
    const replay *r = out->use->plan->replay;
    double asked = r->on_time + r->late + r->undelivered;
    if (out->a->in_use == NOMINAL) {
        give_cheapest_headlines(out);
    } else {
        give_risk_headline(out);
        give_price_headline(out);
    }
    if (asked <= 0)
        return;
    double so_far = delivered_before(&out->use->plan->rows, out->data->frozen);
    document_headline(out->doc, out->data->frozen > 0 ? "Delivered or planned" : "Delivered",
                      cite_share(out, "Delivered in the end", 1 - r->undelivered / asked), "of the %s asked for%s",
                      cite(out, "Asked for", asked, out->data->weight_unit),
                      out->data->frozen > 0 ? say(w, "; %s so far", cite_share(out, "Delivered so far", so_far / asked))
                                            : "");
    const char *was = cite_share(out, "On time, in the cheapest plan", base->replay->on_time / asked);
    const char *is = cite_share(out, say(w, "On time, in the %s", out->use->in_words), r->on_time / asked);
    document_headline(out->doc, "On time", is, "%s in the cheapest plan",
                      out->a->in_use == NOMINAL ? "of all that is asked for,"
                      : strcmp(was, is) == 0    ? "as"
                                                : say(w, "against %s", was));
}

void describe_warnings(const writer *out)
{
    give_warnings(out);
    give_headlines(out);
    tabulate_cited(out);
}
