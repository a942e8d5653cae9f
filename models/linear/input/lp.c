/* The LP format of CPLEX and Gurobi, section by section. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/slips.h"
#include "linear/input/lp_terms.h"

static void skip_label(lp_reader *r)
{
    if (lp_at_label(r)) {
        lp_take(r);
        lp_take(r);
    }
}

/* The limits around a sum or a variable; NAN where the file gives none. */
typedef struct {
    double lower, upper;
} lp_limits;

static bool has_limit(lp_limits limits)
{
    return !isnan(limits.lower) || !isnan(limits.upper);
}

/* Reads "value <=", if something of that form comes next. */
static bool read_left_limit(lp_reader *r, lp_limits *limits)
{
    *limits = (lp_limits){NAN, NAN};
    lp_token t = r->token;
    while (t.kind == LP_SIGN)
        t = lp_next_token(t);
    bool is_value = t.kind == LP_NUMBER || lp_token_is(t, "inf") || lp_token_is(t, "infinity");
    if (!is_value || !lp_token_compares(lp_next_token(t)))
        return true;
    double value;
    if (!lp_read_limit(r, &value))
        return false;
    *limits = (lp_limits){r->token.kind == LP_AT_LEAST ? NAN : value, r->token.kind == LP_AT_MOST ? NAN : value};
    lp_take(r);
    return true;
}

/* Reads "<= value". */
static bool read_right_limit(lp_reader *r, lp_limits *limits)
{
    if (!lp_token_compares(r->token))
        return lp_expected(r, "+, -, <=, >= or =");
    bool sets_lower = r->token.kind != LP_AT_MOST, sets_upper = r->token.kind != LP_AT_LEAST;
    if ((sets_lower && !isnan(limits->lower)) || (sets_upper && !isnan(limits->upper)))
        return lp_expected(r, "two <= or two >= where there are two limits");
    lp_take(r);
    double value;
    if (!lp_read_limit(r, &value))
        return false;
    *limits = (lp_limits){sets_lower ? value : limits->lower, sets_upper ? value : limits->upper};
    return true;
}

/* A row that has no name is called by its place; no name in a file can hold a blank. */
static int start_row(lp_reader *r)
{
    r->b.line = r->token.line;
    char *name = lp_at_label(r) ? text_copy(lp_word(r)) : text_format("row %d", r->b.p->row_count + 1);
    int i = builder_row(&r->b, name);
    free(name);
    skip_label(r);
    return i;
}

static bool read_row(lp_reader *r)
{
    int i = start_row(r);
    if (i < 0)
        return false;
    lp_limits limits;
    double constant = 0;
    polynomial *sum = &r->b.p->rows[i].sum;
    if (!read_left_limit(r, &limits) || !lp_read_sum(r, false, sum, &constant))
        return false;
    bool is_complete = has_limit(limits) && !sum->count && !lp_token_compares(r->token); /* as "0 >= -1" is */
    if (!is_complete && !read_right_limit(r, &limits))
        return false;
    /* Otherwise the "+ y" of "x >= 2 + y" would become the start of the next row. */
    if (!r->token.starts_line && !lp_at_label(r))
        return lp_expected(r, "the row to end after one number on its right");
    return builder_set_limits(&r->b, i, fmax(limits.lower, -INFINITY) - constant,
                              fmin(limits.upper, INFINITY) - constant);
}

/* Variables that no row or objective uses are legal, but more often a slip of the pen. */
static bool read_known_variable(lp_reader *r, int *j)
{
    int known = r->b.p->variable_count;
    if (!lp_read_variable(r, j))
        return false;
    if (*j == known && r->unused_count < LENGTH(r->unused))
        r->unused[r->unused_count++] = *j;
    return true;
}

static bool lacks_terms_of(const program_variable *v, const program_variable *other)
{
    return (other->lower_line && !v->lower_line) || (other->upper_line && !v->upper_line) ||
           (other->is_integer && !v->is_integer);
}

static bool check_unused(const lp_reader *r)
{
    const program *p = r->b.p;
    for (int k = 0; k < r->unused_count; k++) {
        const program_variable *unused = &p->variables[r->unused[k]];
        for (const program_variable *v = p->variables; v < p->variables + r->unused[0]; v++)
            if (lacks_terms_of(v, unused) && is_slip_for(unused->name, v->name))
                return reject(
                    r->b.log, (origin){p->path, unused->line},
                    "\"%s\" is in no row and not in the objective; write \"%s\" if that is meant, or remove it",
                    unused->name, v->name);
    }
    if (r->unused_count > 0)
        caution(r->b.log, (origin){p->path, p->variables[r->unused[0]].line},
                "\"%s\" is in no row and not in the objective; is it misspelt?", p->variables[r->unused[0]].name);
    return true;
}

static bool read_bound(lp_reader *r)
{
    lp_limits limits;
    int j;
    if (!read_left_limit(r, &limits) || !read_known_variable(r, &j))
        return false;
    if (!has_limit(limits) && lp_token_is(r->token, "free")) {
        lp_take(r);
        limits = (lp_limits){-INFINITY, INFINITY};
    } else if (lp_token_compares(r->token) && !read_right_limit(r, &limits)) {
        return false;
    }
    if (!has_limit(limits))
        return lp_expected(r, "<=, >=, = or free, as a bound is on one variable");
    return (isnan(limits.lower) || builder_set_lower(&r->b, j, limits.lower)) &&
           (isnan(limits.upper) || builder_set_upper(&r->b, j, limits.upper));
}

static bool read_integer(lp_reader *r, bool is_binary)
{
    int j;
    if (!read_known_variable(r, &j))
        return false;
    r->b.p->variables[j].is_integer = true;
    if (is_binary)
        *APPEND(r->binaries, r->binary_count, r->binary_room) = j;
    return true;
}

static bool read_entry(lp_reader *r, const lp_heading *heading)
{
    switch (heading->section) {
    case LP_ROWS:
        return read_row(r);
    case LP_BOUNDS:
        return read_bound(r);
    case LP_GENERALS:
    case LP_BINARIES:
        return read_integer(r, heading->section == LP_BINARIES);
    case LP_REFUSED: /* only here, because some programs write these headings with nothing under them */
        return reject(r->b.log, (origin){r->b.p->path, r->token.line}, "%s are not supported", heading->refusal);
    default:
        return lp_expected(r, "+, - or a heading such as Subject To");
    }
}

/* In a list of integers, a variable stands alone on its line just as a heading does. */
static bool may_be_listed_variable(lp_reader *r, const lp_heading *current, const lp_heading *next)
{
    return (current->section == LP_GENERALS || current->section == LP_BINARIES) && !next->second &&
           lp_next_token(r->token).kind != LP_END_OF_FILE && names_find(&r->b.p->variable_index, lp_word(r)) >= 0;
}

static void take_heading(lp_reader *r, const lp_heading *heading)
{
    lp_take(r);
    if (heading->second) {
        lp_take(r);
        if (lp_token_is(r->token, ":"))
            lp_take(r);
    } else if (lp_token_is(r->token, "-") && lp_token_is(lp_next_token(r->token), "continuous") && heading->refusal) {
        lp_take(r);
        lp_take(r);
    }
}

static bool read_sections(lp_reader *r)
{
    const lp_heading *heading = lp_heading_here(r);
    if (!heading || heading->section > LP_MAXIMISE)
        return lp_expected(r, "Minimize or Maximize, as in CPLEX's LP format");
    r->b.p->maximise = heading->section == LP_MAXIMISE;
    take_heading(r, heading);
    skip_label(r);
    if (!lp_read_sum(r, true, &r->b.p->objective, &r->b.p->constant))
        return false;
    while (heading->section != LP_END) {
        const lp_heading *next = lp_heading_here(r);
        if (r->token.kind == LP_END_OF_FILE)
            return lp_expected(r, "End");
        if (next && next->section <= LP_MAXIMISE)
            return lp_expected(r, "one objective only");
        if (next && may_be_listed_variable(r, heading, next))
            return reject(
                r->b.log, (origin){r->b.p->path, r->token.line},
                "\"%s\" is both a heading and a variable; indent the variable, or write the heading in other capitals",
                lp_word(r));
        if (next)
            take_heading(r, heading = next);
        else if (!read_entry(r, heading))
            return false;
    }
    return r->token.kind == LP_END_OF_FILE || lp_expected(r, "nothing after End");
}

program *lp_parse(const char *path, const char *text, faults *log)
{
    lp_reader r = {.b = builder_start(path, log), .text = text, .token = lp_first_token(text)};
    bool ok = read_sections(&r) && check_unused(&r);
    for (int k = 0; k < r.binary_count; k++) {
        program_variable *v = &r.b.p->variables[r.binaries[k]];
        v->lower = fmax(v->lower, 0);
        v->upper = fmin(v->upper, 1);
    }
    free(r.binaries);
    free(r.word.bytes);
    return builder_finish(&r.b, ok);
}
