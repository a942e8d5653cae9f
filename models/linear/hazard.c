#include "linear/hazard.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "linear/constants.h"

static const double ROUNDING = 1e-11; /* of a row's terms: a smaller excess is an accident of arithmetic */

const option hazard_options[] = {
    {"variables", OPTION_LIST, "PATTERN", NULL, STAGE_CHECK,
     .help = "the variables at risk, such as 'ship_*'; with --uncertainty, those with uncertain coefficients"},
    {"rows", OPTION_LIST, "PATTERN", NULL, STAGE_CHECK, .help = "the rows with uncertain coefficients (default: all)"},
    {"coefficients", OPTION_CHOICE, "all|non-integer|non-unit", "all", STAGE_CHECK,
     .help = "which coefficients are uncertain; non-unit trusts only 1 and -1"},
    {"row-scale", OPTION_CHOICE, "limit|coefficient|none", "limit", STAGE_CHECK,
     .help = "divide a violation by the row's limit (at least 1), by its largest coefficient, or by nothing"},
    {0},
};

bool hazard_check_options(const options *set, const measure *risk, faults *log)
{
    static const char *const about_rows[] = {"rows", "coefficients", "row-scale"};
    if (risk->uncertainty == UNCERTAINTY_BUDGET)
        return reject(log, NOWHERE,
                      "--uncertainty budget:N would let a coefficient double; for a relative error R, write ball:R "
                      "(spread over a row) or l1:R (in one coefficient)");
    for (int k = 0; k < LENGTH(about_rows); k++)
        if (risk->uncertainty == UNCERTAINTY_NONE && option_given(set, about_rows[k]))
            return reject(log, NOWHERE, "--%s is about coefficient error: add --uncertainty, such as ball:0.01",
                          about_rows[k]);
    return true;
}

bool pattern_matches(const char *pattern, const char *name)
{
    text_buffer escaped = {0};
    for (const char *c = pattern; *c; c++) {
        text_add_bytes(&escaped, "\\", *c == '[' || *c == '\\');
        text_add_bytes(&escaped, c, 1);
    }
    bool matches = escaped.bytes && fnmatch(escaped.bytes, name, 0) == 0;
    free(escaped.bytes);
    return matches;
}

/* Marks the names that the option's patterns match, or all of them if it has none. */
static bool choose(const program *p, const options *set, const char *key, const char **names, int n, bool *chosen,
                   faults *log)
{
    for (int i = 0; i < n; i++)
        chosen[i] = !option_given(set, key);
    const char *pattern;
    for (int k = 0; (pattern = option_item(set, key, k)); k++) {
        bool is_used = false;
        for (int i = 0; i < n; i++)
            if (pattern_matches(pattern, names[i]))
                is_used = chosen[i] = true;
        if (!is_used)
            return reject(log, (origin){p->path, 0},
                          "--%s \"%s\" matches none of the model's %s, whose names start with \"%s\" (* stands for any "
                          "text, and case counts)%s",
                          key, excerpt_of(pattern).text, key, excerpt_of(n ? names[0] : "").text,
                          excerpt_suggestion(pattern, names, n, log).text);
    }
    return true;
}

static bool is_uncertain(const hazard *h, monomial term)
{
    double a = term.coefficient;
    if ((h->doubted == DOUBT_NON_INTEGER && a == floor(a)) || (h->doubted == DOUBT_NON_UNIT && fabs(a) == 1))
        return false;
    return h->chosen[term.first] || (term.second != NO_VARIABLE && h->chosen[term.second]);
}

/* Any error at all would break an equality, so those are taken to be definitions, and certain. */
static bool can_break(const hazard *h, const program_row *row)
{
    if (row->lower == row->upper || (isinf(row->lower) && isinf(row->upper)))
        return false;
    for (int k = 0; k < row->sum.count; k++)
        if (is_uncertain(h, row->sum.terms[k]))
            return true;
    return false;
}

/* Nothing can lower them, so as the peak they would hide all that can be lowered. */
static void leave_out_constants(hazard *h)
{
    double *constants = constants_find(h->p);
    for (int j = 0; j < h->p->variable_count; j++)
        h->chosen[j] = isnan(constants[j]);
    free(constants);
}

bool hazard_read(hazard *h, const program *p, const options *set, const measure *risk, faults *log)
{
    int most = p->variable_count > p->row_count ? p->variable_count : p->row_count;
    *h = (hazard){.p = p,
                  .error = risk->uncertainty,
                  .radius = risk->size,
                  .scale = (row_scale)option_choice(set, "row-scale"),
                  .doubted = (doubted_coefficients)option_choice(set, "coefficients"),
                  .chosen = NEW(bool, p->variable_count),
                  .ids = NEW(int, most)};
    const char **names = NEW(const char *, most);
    bool *rows = NEW(bool, p->row_count);
    for (int j = 0; j < p->variable_count; j++)
        names[j] = p->variables[j].name;
    bool ok = choose(p, set, "variables", names, p->variable_count, h->chosen, log);
    for (int i = 0; i < p->row_count; i++)
        names[i] = p->rows[i].name;
    ok = ok && choose(p, set, "rows", names, p->row_count, rows, log);

    if (!h->error && !option_given(set, "variables"))
        leave_out_constants(h);
    for (int id = 0; id < (h->error ? p->row_count : p->variable_count); id++)
        if (h->error ? rows[id] && can_break(h, &p->rows[id]) : h->chosen[id])
            h->ids[h->count++] = id;
    free(names);
    free(rows);
    return ok;
}

void hazard_free(hazard *h)
{
    free(h->chosen);
    free(h->ids);
    *h = (hazard){0};
}

/* The paper's max(b, 1) lacks the absolute value, which a row with a negative limit needs. */
static double scale_of(const hazard *h, const program_row *row, double limit)
{
    if (h->scale != SCALE_COEFFICIENT)
        return h->scale == SCALE_LIMIT ? fmax(1, fabs(limit)) : 1;
    double largest = 0;
    for (int k = 0; k < row->sum.count; k++)
        largest = fmax(largest, fabs(row->sum.terms[k].coefficient));
    return largest;
}

/* max over z of sum_k z_k v_k is R times the dual norm of v: the l2 norm for the l2 ball, and the largest term for
 * the l1 ball. The paper defines the first and computes with the second. */
row_standing hazard_standing(const hazard *h, int row, const double *x)
{
    const program_row *r = &h->p->rows[row];
    double activity = 0, size = 0, squares = 0, top = -1;
    int largest = 0;
    for (int k = 0; k < r->sum.count; k++) {
        double v = monomial_value(r->sum.terms[k], x);
        activity += v;
        size += fabs(v);
        if (!is_uncertain(h, r->sum.terms[k]))
            continue;
        squares += v * v;
        if (fabs(v) > top) {
            top = fabs(v);
            largest = k;
        }
    }
    row_standing worst = {.violation = -INFINITY};
    for (int sign = 1; sign >= -1; sign -= 2) {
        row_standing side = {.sign = sign, .limit = sign > 0 ? r->upper : r->lower, .largest = largest};
        if (isinf(side.limit))
            continue;
        side.slack = sign * (side.limit - activity);
        side.scale = scale_of(h, r, side.limit);
        side.reach = h->error == UNCERTAINTY_BALL ? sqrt(squares) : top;
        side.violation = (h->radius * side.reach - side.slack) / side.scale;
        if (side.violation > worst.violation)
            worst = side;
    }
    if (worst.violation * worst.scale <= ROUNDING * size)
        worst.violation = 0;
    return worst;
}

double hazard_value(const hazard *h, int id, const double *x)
{
    return h->error ? hazard_standing(h, id, x).violation : fabs(x[id]);
}

/* z_k over R, for a row with an upper limit. */
static double worst_direction(const hazard *h, const row_standing *at, monomial term, int k, const double *x)
{
    bool takes_part = h->error == UNCERTAINTY_BALL ? is_uncertain(h, term) : k == at->largest;
    return takes_part && at->reach > 0 ? monomial_value(term, x) / at->reach : 0;
}

double hazard_scenario(const hazard *h, int id, const double *x, polynomial *terms)
{
    terms->count = 0;
    if (!h->error) {
        *APPEND(terms->terms, terms->count, terms->room) = (monomial){id, NO_VARIABLE, x[id] < 0 ? -1 : 1};
        return 0;
    }
    row_standing at = hazard_standing(h, id, x);
    const polynomial *sum = &h->p->rows[id].sum;
    for (int k = 0; k < sum->count; k++) {
        monomial term = sum->terms[k];
        term.coefficient *= (at.sign + h->radius * worst_direction(h, &at, term, k, x)) / at.scale;
        *APPEND(terms->terms, terms->count, terms->room) = term;
    }
    return -at.sign * at.limit / at.scale;
}
