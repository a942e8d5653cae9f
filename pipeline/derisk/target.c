#include "derisk/target.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/text.h"

static const double ROUNDING = 1e-9;     /* relative slack for a plan that sits on a limit */
static const double PROOF_MARGIN = 1e-7; /* relative: a bound must clear the threshold by more than solver error */

double target_theta(target wanted, double scale, double nominal_risk)
{
    return nominal_risk > 0 ? wanted.xi * scale / ((wanted.lambda_hi - wanted.lambda_lo) * nominal_risk) : 0;
}

double target_allowed_share(target wanted)
{
    return wanted.xi * wanted.lambda_hi / (wanted.lambda_hi - wanted.lambda_lo);
}

/* The most that cost + theta risk can be for a plan that case (ii) rules out. With the paper's Theta this is its
 * c* + Theta lambda_hi Phi*; written so, it also holds if a cheaper nominal plan turned up after Theta was set. */
static double threshold(const target_run *run)
{
    return run->nominal.cost + run->wanted.xi * run->scale + run->theta * run->wanted.lambda_lo * run->nominal.risk;
}

bool target_is_met(const target_run *run)
{
    double most_cost = run->nominal.cost + target_allowed_share(run->wanted) * run->scale;
    return run->best.risk <= run->wanted.lambda_hi * run->nominal.risk * (1 + ROUNDING) &&
           run->best.cost <= most_cost + ROUNDING * fabs(most_cost);
}

bool target_is_refuted(const target_run *run)
{
    return run->bound > threshold(run) + PROOF_MARGIN * fmax(fabs(threshold(run)), run->scale);
}

target_outcome target_judge(const target_run *run)
{
    return target_is_refuted(run) ? TARGET_IMPOSSIBLE : target_is_met(run) ? TARGET_ACHIEVED : TARGET_UNDECIDED;
}

typedef struct {
    char text[128];
} cost_words;

static cost_words extra_cost(const char *base, double share)
{
    cost_words words;
    if (base)
        snprintf(words.text, sizeof words.text, "%.4g%% of %s in extra cost", 100 * share, base);
    else
        snprintf(words.text, sizeof words.text, "%.4g%% more cost", 100 * share);
    return words;
}

static void add_best_plan(text_buffer *words, const target_run *run, const char *base)
{
    double share = run->scale > 0 ? fmax(0, run->best.cost - run->nominal.cost) / run->scale : 0;
    text_add(words, "has %.4g%% of the original risk for %s",
             run->nominal.risk > 0 ? 100 * run->best.risk / run->nominal.risk : 0, extra_cost(base, share).text);
}

char *target_text(const target_run *run, const char *base)
{
    const target *t = &run->wanted;
    text_buffer words = {0};
    target_outcome outcome = target_judge(run);
    if (outcome == TARGET_IMPOSSIBLE)
        text_add(&words,
                 "Proven impossible: no plan brings risk down to %.4g%% of what it was for at most %s. "
                 "The best plan found ",
                 100 * t->lambda_lo, extra_cost(base, t->xi).text);
    else
        text_add(&words,
                 outcome == TARGET_ACHIEVED ? "Achieved: the de-risked plan " : "Undecided: the best plan found ");
    add_best_plan(&words, run, base);
    text_add(&words, ", which %s the target's looser limits of %.4g%% of the risk and %s.",
             !target_is_met(run)            ? "misses"
             : outcome == TARGET_IMPOSSIBLE ? "still meets"
                                            : "meets",
             100 * t->lambda_hi, extra_cost(base, target_allowed_share(*t)).text);
    if (outcome == TARGET_UNDECIDED)
        text_add(&words, " Nothing proves that %.4g%% of the risk for %s is out of reach.", 100 * t->lambda_lo,
                 extra_cost(base, t->xi).text);
    return text_take(&words);
}

json_t *target_to_json(const target_run *run)
{
    return target_to_json_with_base(run, NULL);
}

json_t *target_to_json_with_base(const target_run *run, const char *base)
{
    static const char *const outcomes[] = {"achieved", "impossible", "undecided"};
    char *words = target_text(run, base);
    json_t *result = json_pack(
        "{sf sf sf sf ss ss sb sb so so so}", "xi", run->wanted.xi, "lambda_lo", run->wanted.lambda_lo, "lambda_hi",
        run->wanted.lambda_hi, "theta", run->theta, "outcome", outcomes[target_judge(run)], "text", words, "met",
        target_is_met(run), "refuted", target_is_refuted(run), "threshold", json_figure(threshold(run)), "lower_bound",
        json_figure(run->bound), "value", json_figure(run->best.cost + run->theta * run->best.risk));
    free(words);
    return result;
}
