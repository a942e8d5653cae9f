#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/version.h"
#include "common/describe.h"
#include "derisk/verdict.h"

static const double LEAST_SHARE = 1e-6; /* a smaller price is clearer as an amount */

/* What the measure is in the model's words, such as "the largest queueing delay". The caller frees. */
static char *risk_in_words(const study *s)
{
    const measure *m = &s->asked.risk;
    const char *worst = m->uncertainty == UNCERTAINTY_NONE ? "" : "worst-case ";
    if (m->count == 1)
        return text_format("%s%s", s->about.peak_name, *worst ? " in the worst case" : "");
    return text_format("the %s%smean of the top %d in %s", worst,
                       m->weights[0] == m->weights[m->count - 1] ? "" : "weighted ", m->count, s->about.feature_name);
}

/* The caller frees. */
static char *price_in_words(const study *s)
{
    double rise = study_cost_rise(s, s->derisked.at), extra = s->derisked.at.cost - s->nominal.at.cost;
    if (rise == 0 || extra <= 0)
        return text_format("with the %s unchanged", s->about.cost_name);
    return text_format("while the %s %s by %s", s->about.cost_name, s->about.maximises ? "falls" : "rises",
                       (rise >= LEAST_SHARE ? figure_percent(rise) : figure(extra)).text);
}

static double tail_of(const study *s, const features *sorted)
{
    double sum = 0;
    for (int i = 0; !s->about.peak_only && i < sorted->count && i < VERDICT_TAIL; i++)
        sum += sorted->items[i].value;
    return sum;
}

/* "by 20%, from 5 to 4, while the cost rises by 1%". The caller frees. */
static char *fall_in_words(const study *s, figure_pair f)
{
    char *price = price_in_words(s);
    const char *unit = s->about.risk_unit ? s->about.risk_unit : "";
    char *words = text_format("by %s, from %s to %s%s%s, %s", figure_percent(1 - f.derisked / f.nominal).text,
                              figure_beside(f.nominal, f.derisked).text, figure_beside(f.derisked, f.nominal).text,
                              *unit ? " " : "", unit, price);
    free(price);
    return words;
}

static void state_verdict(const study *s, document *doc)
{
    evidence e = {.risk = {s->nominal.at.risk, s->derisked.at.risk},
                  .tail = {tail_of(s, &s->nominal_features), tail_of(s, &s->derisked_features)},
                  .cost_rise = fmax(0, study_cost_rise(s, s->derisked.at)),
                  .risk_is_priced = s->asked.kind != ASK_BUDGET,
                  .is_proven = study_is_proven(s, s->aim, s->derisked.at)};
    ruling r = verdict_of(&e);
    const char *terms = e.risk_is_priced ? "at a price that is worth paying" : "within the budget";
    const char *lead =
        r.kind == VERDICT_RECOMMENDED ? "The de-risked solution" : "Keep the nominal solution: the de-risked one";
    const char *only = r.kind == VERDICT_RECOMMENDED ? "" : "only ";
    char *risk = risk_in_words(s), *fall = fall_in_words(s, r.reason == BECAUSE_TAIL_FALLS ? e.tail : e.risk);
    figure_text now = figure(e.risk.nominal);
    if (r.reason == BECAUSE_NO_RISK)
        document_verdict(doc, r.kind, "Keep the nominal solution: %s is 0 already.", risk);
    else if (r.reason == BECAUSE_RISK_FALLS)
        document_verdict(doc, r.kind, "%s lowers %s %s%s.", lead, risk, only, fall);
    else if (r.reason == BECAUSE_TAIL_FALLS)
        document_verdict(doc, r.kind, "%s leaves %s at %s, and lowers the sum of the ten largest %s%s.", lead, risk,
                         now.text, only, fall);
    else if (r.reason == BECAUSE_NONE_EXISTS)
        document_verdict(doc, r.kind, "No solution lowers %s, which is %s, %s.", risk, now.text, terms);
    else
        document_verdict(doc, r.kind, "No solution was found that lowers %s, which is %s, %s; one may still exist.",
                         risk, now.text, terms);
    document_set(doc, "risk_words", "%s", risk);
    free(risk);
    free(fall);
}

static void add_warnings(const study *s, document *doc)
{
    if (s->about.is_local)
        document_warning(doc, "These are local solutions. Better ones may exist, and nothing here is proven.");
    else if (!study_nominal_is_proven(s))
        document_warning(doc, "The nominal solution is not proven to be the best, so de-risking may look cheaper "
                              "than it is.");
    target_run run = study_target(s);
    if (s->asked.kind == ASK_TARGET && target_judge(&run) != TARGET_ACHIEVED)
        document_warning(doc, "The target is %s.",
                         target_is_refuted(&run) ? "proven impossible" : "neither reached nor proven impossible");
    if (s->unsettled)
        document_warning(doc, "Time ran out before the nominal risk was settled: it may be higher than shown.");
    if (s->cut_short)
        document_warning(doc, "The search was cut short. More time may find safer solutions.");
    if (s->end == LOOP_EARLY_STOP || s->end == LOOP_ROUND_LIMIT)
        document_warning(doc, "The loop stopped %s, as it was asked to.",
                         s->end == LOOP_EARLY_STOP ? "early, at a share of the nominal risk" : "at its last round");
}

static figure_text share_or_dash(double share)
{
    return isnan(share) ? (figure_text){"–"} : figure_percent(share);
}

static void add_target_headline(const study *s, document *doc)
{
    static const char *const outcomes[] = {
        [TARGET_ACHIEVED] = "Achieved", [TARGET_IMPOSSIBLE] = "Impossible", [TARGET_UNDECIDED] = "Undecided"};
    target_run run = study_target(s);
    target_outcome outcome = target_judge(&run);
    bool is_refuted = outcome == TARGET_IMPOSSIBLE;
    document_headline(doc, "Target", outcomes[outcome], "%s of the risk for %s of the cost",
                      figure_percent(is_refuted ? run.wanted.lambda_lo : run.wanted.lambda_hi).text,
                      figure_percent(1 + (is_refuted ? run.wanted.xi : target_allowed_share(run.wanted))).text);
}

static void add_headlines(const study *s, document *doc)
{
    cost_risk before = s->nominal.at, after = s->derisked.at;
    double from = study_objective(s, before.cost), to = study_objective(s, after.cost);
    double floor = study_risk_floor(s, s->aim, after);
    document_headline(doc, "Risk removed", share_or_dash(study_risk_cut(s, after)).text, "from %s to %s %s",
                      figure_beside(before.risk, after.risk).text, figure_beside(after.risk, before.risk).text,
                      s->about.risk_unit ? s->about.risk_unit : "");
    document_headline(doc, s->about.maximises ? "Objective given up" : "Cost added",
                      share_or_dash(study_cost_rise(s, after)).text, "from %s to %s %s", figure_beside(from, to).text,
                      figure_beside(to, from).text, s->about.cost_unit ? s->about.cost_unit : "");
    if (!isnan(floor))
        document_headline(doc, "Least possible risk", figure_beside(floor, before.risk).text, "proven, %s",
                          s->asked.kind == ASK_BUDGET ? "within the budget" : "at this cost");
    if (s->asked.kind == ASK_TARGET)
        add_target_headline(s, doc);
}

static void ground_request(const study *s, document *doc)
{
    if (s->asked.kind == ASK_BUDGET)
        document_ground(doc, "Request", "The least risk (%s) within a budget of %s of the nominal %s.", s->measure_text,
                        figure_percent(s->asked.budget).text, s->about.cost_name);
    else
        document_ground(doc, "Request", "The least %scost + Θ × risk (%s), with Θ = %s. It is %s here.",
                        s->about.maximises ? "negated " : "", s->measure_text, figure_precise(s->aim.theta).text,
                        figure_precise(goal_value(s->aim, study_in_full(s, s->derisked.at))).text);
}

static void ground_proofs(const study *s, document *doc)
{
    if (study_nominal_is_proven(s))
        document_ground(doc, "Nominal solution", "Proven optimal.");
    else if (isfinite(s->floor.least_cost))
        document_ground(doc, "Nominal solution", "The best found. No solution is better than %s.",
                        figure_precise(study_objective(s, s->floor.least_cost)).text);
    else
        document_ground(doc, "Nominal solution", "The best found, with no bound.");
    double bound = isfinite(s->aim.cost_cap) ? study_risk_floor(s, s->aim, s->derisked.at) : study_target(s).bound;
    if (study_is_proven(s, s->aim, s->derisked.at))
        document_ground(doc, "De-risked solution", "Proven the best for the request, to a millionth.");
    else if (isfinite(bound))
        document_ground(doc, "De-risked solution", "The best found: it reaches %s, and no solution is below %s.",
                        figure_precise(isfinite(s->aim.cost_cap) ? s->derisked.at.risk
                                                                 : goal_value(s->aim, study_in_full(s, s->derisked.at)))
                            .text,
                        figure_precise(bound).text);
    else
        document_ground(doc, "De-risked solution", "The best found, with no bound.");
}

static void add_grounds(const study *s, document *doc)
{
    char *kernels = method_kernels_name(&s->asked.how), *given = options_describe(s->run->options);
    ground_request(s, doc);
    ground_proofs(s, doc);
    document_ground(doc, "Checks", "Every solution was checked against the input, and its figures worked out anew.");
    document_ground(doc, "Method", "Kernels %s. Rounds: %d; cuts: %d; uses of the greedy fallback: %d.", kernels,
                    s->history.count, s->history.cuts, s->history.greedy_fallbacks);
    document_ground(doc, "Input", "%s, checksum %s", s->run->name, s->run->checksum);
    document_ground(doc, "Program", "derisk " DERISK_VERSION " %s", *given ? given : "with its default options");
    free(kernels);
    free(given);
}

void describe_outcome(const study *s, document *doc)
{
    state_verdict(s, doc);
    add_warnings(s, doc);
    add_headlines(s, doc);
    add_grounds(s, doc);
}
