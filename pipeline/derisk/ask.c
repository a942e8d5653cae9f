#include "derisk/ask.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "derisk/boost.h"

enum { LARGEST_BUDGET = 1000 };

const option ask_options[] = {
    {"budget", OPTION_SHARE, "P%", "5%", STAGE_CUTS, "what de-risking may add to the cost", .most = LARGEST_BUDGET},
    {"theta", OPTION_NUMBER, "X", NULL, STAGE_CUTS, "minimise cost + X times risk instead, with no cap", .most = 1e12},
    {"target", OPTION_TEXT, "XI,LO,HI", NULL, STAGE_CUTS,
     .help = "bring risk down to HI of nominal, or prove that LO costs over XI more (of money, in logistics); such as "
             "1%,50%,60%"},
    {"frontier", OPTION_TEXT, "P%,...|none", "1%,2%,5%,10%", STAGE_CUTS, .help = "the budgets of the priced options"},
    {"measure", OPTION_TEXT, "max|top:K|owa:W1,W2,...", "max", STAGE_CUTS,
     .help = "risk is the largest exposure, the mean of the K largest, or their weighted mean"},
    {"uncertainty", OPTION_TEXT, "ball:R|budget:N|l1:R", NULL, STAGE_CUTS,
     .help = "an adversary scales each exposure by 1 + z, with z in this set"},
    {"peak-only", OPTION_FLAG, NULL, NULL, STAGE_CUTS,
     .help = "stop once the risk can fall no further, without lowering the next exposures"},
    {"method", OPTION_CHOICE, "default|paper", "default", STAGE_CUTS,
     .help = "paper: its logistics recipe as printed, as a baseline"},
    {"kernel", OPTION_TEXT, "NAME,...", NULL, STAGE_CUTS,
     .help = "any of softmax, greedy[:N], flatten, clip[:K], synthetic[:budget|:ball] (default: greedy:30)"},
    {"alpha", OPTION_NUMBER, "X", NULL, STAGE_CUTS, "the softmax's sharpness (default: set each round from the gap)",
     1e-12, 1e12},
    {"starts", OPTION_INTEGER, "N", NULL, STAGE_CUTS, "starts of synthetic boosting, a cut each (default: 30)", 1,
     1000},
    {"boost-window", OPTION_INTEGER, "N", NULL, STAGE_CUTS, "features that each start sees (default: 10)", 1,
     LARGEST_WINDOW},
    {"absolute-gap", OPTION_NUMBER, "X", NULL, STAGE_CUTS,
     .help = "stop once the master underrates risk by at most X (default: 1e-9)"},
    {"relative-gap", OPTION_NUMBER, "X", NULL, STAGE_CUTS, "or by at most X times the risk (default: 1e-8)", .most = 1},
    {"stop-at", OPTION_SHARE, "P%", NULL, STAGE_CUTS, "stop early, at this share of the nominal risk", .most = 1},
    {"rounds", OPTION_INTEGER, "N", NULL, STAGE_CUTS, "the most rounds in one run of the loop (default: 10000)", 1,
     1e6},
    {0},
};

static const struct {
    const char *first, *second, *why;
} contradictions[] = {
    {"budget", "theta", "a budget caps the cost, while theta prices risk with no cap"},
    {"budget", "target", "a target brings its own share of cost"},
    {"theta", "target", "a target sets theta by the paper's formula"},
};

static bool check_ways_to_ask(const options *set, bool paper_method, faults *log)
{
    static const char *const fixed_by_paper[] = {"budget", "kernel", "alpha"};
    bool ok = true;
    for (int i = 0; i < LENGTH(contradictions); i++)
        if (option_given(set, contradictions[i].first) && option_given(set, contradictions[i].second))
            ok = reject(log, NOWHERE, "--%s contradicts --%s: %s; give one of them", contradictions[i].first,
                        contradictions[i].second, contradictions[i].why);
    for (int i = 0; paper_method && i < LENGTH(fixed_by_paper); i++)
        if (option_given(set, fixed_by_paper[i]))
            ok = reject(log, NOWHERE,
                        "--%s contradicts --method paper, which fixes its kernels and alpha and has no cap on cost",
                        fixed_by_paper[i]);
    return ok;
}

/* Reads a list such as "1%,0.5" and returns its length, or -1 if it is anything else or too long. */
static int read_shares(const char *list, int most, double *shares)
{
    char *copy = text_copy(list), *rest = copy;
    int n = 0;
    for (char *word; n >= 0 && (word = strsep(&rest, ","));) {
        size_t length = strlen(word);
        bool is_percent = length && word[length - 1] == '%';
        word[length - is_percent] = '\0';
        if (n < most && text_to_number(word, &shares[n]) && shares[n] >= 0 && shares[n] <= LARGEST_BUDGET)
            shares[n++] /= is_percent ? 100 : 1;
        else
            n = -1;
    }
    free(copy);
    return n;
}

static bool read_target(const char *source, target *wanted, faults *log)
{
    double parts[3];
    if (read_shares(source, LENGTH(parts), parts) != LENGTH(parts))
        return reject(log, NOWHERE, "--target %s: write three shares XI,LO,HI, such as 0.01,0.5,0.6 or 1%%,50%%,60%%",
                      source);
    *wanted = (target){parts[0], parts[1], parts[2]};
    if (wanted->xi <= 0)
        return reject(log, NOWHERE, "--target %s: XI, the share of extra cost, must be above 0", source);
    if (wanted->lambda_lo <= 0 || wanted->lambda_lo >= wanted->lambda_hi || wanted->lambda_hi > 1)
        return reject(log, NOWHERE, "--target %s: the shares of the nominal risk need 0 < LO < HI <= 1", source);
    return true;
}

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static bool read_frontier(const char *source, ask *a, faults *log)
{
    if (strcmp(source, "none") == 0)
        return true;
    int n = read_shares(source, MOST_FRONTIER_BUDGETS, a->frontier);
    if (n < 0)
        return reject(log, NOWHERE, "--frontier %s: write up to %d budgets, such as 1%%,2%%,5%%, or none", source,
                      MOST_FRONTIER_BUDGETS);
    qsort(a->frontier, (size_t)n, sizeof *a->frontier, ascending);
    for (int i = 0; i < n; i++)
        if (i == 0 || a->frontier[i] != a->frontier[a->frontier_count - 1])
            a->frontier[a->frontier_count++] = a->frontier[i];
    return true;
}

static double number_or(const options *set, const char *name, double otherwise)
{
    return option_given(set, name) ? option_number(set, name) : otherwise;
}

static bool read_method(const options *set, method *how, faults *log)
{
    if (option_given(set, "kernel") && !method_parse_kernels(option_text(set, "kernel"), how, log))
        return false;
    how->alpha = number_or(set, "alpha", how->alpha);
    how->starts = (int)number_or(set, "starts", how->starts);
    how->window = (int)number_or(set, "boost-window", how->window);
    how->absolute_gap = number_or(set, "absolute-gap", how->absolute_gap);
    how->relative_gap = number_or(set, "relative-gap", how->relative_gap);
    how->stop_at = number_or(set, "stop-at", how->stop_at);
    how->most_rounds = (int)number_or(set, "rounds", how->most_rounds);
    if (how->synthetic != SYNTHETIC_NONE)
        return true;
    if (option_given(set, "starts") || option_given(set, "boost-window"))
        return reject(log, NOWHERE, "--starts and --boost-window steer synthetic boosting: add synthetic to --kernel");
    if (option_given(set, "alpha") && !how->softmax)
        return reject(log, NOWHERE,
                      "--alpha contradicts the greedy kernel, which has no softmax: add softmax to --kernel");
    return true;
}

static ask_kind kind_asked(const options *set, bool paper_method)
{
    if (option_given(set, "target"))
        return ASK_TARGET;
    if (option_given(set, "theta"))
        return ASK_THETA;
    return paper_method ? ASK_PAPER_THETA : ASK_BUDGET;
}

bool ask_read(const options *set, ask *a, faults *log)
{
    bool paper_method = strcmp(option_text(set, "method"), "paper") == 0;
    *a = (ask){.kind = kind_asked(set, paper_method),
               .budget = option_number(set, "budget"),
               .theta = number_or(set, "theta", 0),
               .paper_method = paper_method,
               .beyond_peak = !paper_method && !option_flag(set, "peak-only") && !option_given(set, "stop-at"),
               .how = paper_method ? method_paper() : method_default()};
    int errors = log->errors;
    check_ways_to_ask(set, paper_method, log);
    if (a->kind == ASK_TARGET)
        read_target(option_text(set, "target"), &a->wanted, log);
    read_frontier(option_text(set, "frontier"), a, log);
    read_method(set, &a->how, log);
    measure_parse(option_text(set, "measure"), option_text(set, "uncertainty"), &a->risk, log);
    if (log->errors > errors)
        ask_free(a);
    return log->errors == errors;
}

void ask_free(ask *a)
{
    measure_free(&a->risk);
}

bool ask_check(const options *set, faults *log)
{
    ask a;
    bool ok = ask_read(set, &a, log);
    ask_free(&a);
    return ok;
}

static double ask_theta(const ask *a, double scale, double nominal_risk)
{
    switch (a->kind) {
    case ASK_THETA:
        return a->theta;
    case ASK_TARGET:
        return target_theta(a->wanted, scale, nominal_risk);
    case ASK_PAPER_THETA:
        return nominal_risk > 0 ? scale / nominal_risk : 0;
    default:
        return 0;
    }
}

goal ask_goal(const ask *a, cost_risk nominal, double scale)
{
    return (goal){ask_theta(a, scale, nominal.risk),
                  a->kind == ASK_BUDGET ? nominal.cost + a->budget * scale : INFINITY};
}
