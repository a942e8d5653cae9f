#include "linear/input/lp_terms.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

static const char SEMI[] = "semi-continuous variables";

/* Of two headings with the same first word, the longer comes first. */
static const lp_heading headings[] = {
    {"minimize", NULL, LP_MINIMISE, NULL},
    {"minimise", NULL, LP_MINIMISE, NULL},
    {"minimum", NULL, LP_MINIMISE, NULL},
    {"min", NULL, LP_MINIMISE, NULL},
    {"maximize", NULL, LP_MAXIMISE, NULL},
    {"maximise", NULL, LP_MAXIMISE, NULL},
    {"maximum", NULL, LP_MAXIMISE, NULL},
    {"max", NULL, LP_MAXIMISE, NULL},
    {"subject", "to", LP_ROWS, NULL},
    {"such", "that", LP_ROWS, NULL},
    {"st", NULL, LP_ROWS, NULL},
    {"st.", NULL, LP_ROWS, NULL},
    {"s.t.", NULL, LP_ROWS, NULL},
    {"bounds", NULL, LP_BOUNDS, NULL},
    {"bound", NULL, LP_BOUNDS, NULL},
    {"general", "constraints", LP_REFUSED, "general constraints"},
    {"generals", NULL, LP_GENERALS, NULL},
    {"general", NULL, LP_GENERALS, NULL},
    {"gen", NULL, LP_GENERALS, NULL},
    {"integers", NULL, LP_GENERALS, NULL},
    {"integer", NULL, LP_GENERALS, NULL},
    {"binaries", NULL, LP_BINARIES, NULL},
    {"binary", NULL, LP_BINARIES, NULL},
    {"bin", NULL, LP_BINARIES, NULL},
    {"semis", NULL, LP_REFUSED, SEMI},
    {"semi", NULL, LP_REFUSED, SEMI},
    {"sos", NULL, LP_REFUSED, "special ordered sets"},
    {"lazy", "constraints", LP_REFUSED, "lazy constraints"},
    {"user", "cuts", LP_REFUSED, "user cuts"},
    {"pwlobj", NULL, LP_REFUSED, "piecewise linear objectives"},
    {"end", NULL, LP_END, NULL},
};

void lp_take(lp_reader *r)
{
    r->b.line = r->token.line;
    r->token = lp_next_token(r->token);
}

static bool take_if(lp_reader *r, const char *symbol)
{
    bool found = lp_token_is(r->token, symbol);
    if (found)
        lp_take(r);
    return found;
}

const char *lp_word(lp_reader *r)
{
    r->word.length = 0;
    text_add_bytes(&r->word, r->token.text, (size_t)r->token.length);
    return r->word.bytes;
}

bool lp_expected(lp_reader *r, const char *what)
{
    origin at = {r->b.p->path, r->token.line};
    if (r->token.kind == LP_END_OF_FILE)
        return reject(r->b.log, at, "expected %s, but the file ends; is it cut off?", what);
    if (r->token.kind == LP_IMPLIES)
        return reject(r->b.log, at, "indicator rows (->) are not supported; use a big-M row");
    bool typographic = r->token.kind == LP_SYMBOL && r->token.length > 1;
    return reject(r->b.log, at, "expected %s, found \"%.60s\"%s", what, lp_word(r),
                  typographic ? ", which is not the plain ASCII sign" : "");
}

bool lp_at_label(const lp_reader *r)
{
    return (r->token.kind == LP_NAME || r->token.kind == LP_NUMBER) && lp_token_is(lp_next_token(r->token), ":");
}

/* Rows and variables may be called "gen", "max" or "end": such a word is a name where it is used as one, or where
 * it is indented and a variable has it. */
static bool is_used_as_name(lp_reader *r, lp_token next)
{
    if (!next.starts_line && (lp_token_is(next, ":") || lp_token_compares(next) || lp_token_is(next, "free")))
        return true;
    return r->b.p->variable_count && r->token.text[-1] != '\n' && names_find(&r->b.p->variable_index, lp_word(r)) >= 0;
}

const lp_heading *lp_heading_here(lp_reader *r)
{
    if (r->token.kind != LP_NAME || !r->token.starts_line)
        return NULL;
    for (const lp_heading *h = headings; h < headings + LENGTH(headings); h++) {
        if (!lp_token_is(r->token, h->first))
            continue;
        lp_token next = lp_next_token(r->token);
        if (h->second ? lp_token_is(next, h->second) : !is_used_as_name(r, next))
            return h;
    }
    return NULL;
}

static double read_signs(lp_reader *r)
{
    double sign = 1;
    for (; r->token.kind == LP_SIGN; lp_take(r))
        sign *= *r->token.text == '-' ? -1 : 1;
    return sign;
}

static bool read_number(lp_reader *r, double *value)
{
    if (r->token.kind != LP_NUMBER)
        return lp_expected(r, "a number");
    if (!text_to_number(lp_word(r), value))
        return lp_expected(r, strchr(lp_word(r), ',') ? "a number with a decimal point and no comma" : "a number");
    lp_take(r);
    return true;
}

bool lp_read_limit(lp_reader *r, double *value)
{
    double sign = read_signs(r);
    *value = INFINITY;
    if (spells_infinity(lp_word(r)))
        lp_take(r);
    else if (!read_number(r, value))
        return false;
    *value = sign * *value + 0.0;
    return true;
}

/* In Gurobi's dialect only blanks end a name, so Lae-Wau is one. A plus is so rare in names that it raises the doubt
 * only if the next sign on the line stands apart. */
static bool may_join_names(lp_token name)
{
    const char *sign = name.text + name.length;
    if ((*sign != '-' && *sign != '+') || (unsigned char)sign[1] <= ' ')
        return false;
    const char *next = sign + 1 + strcspn(sign + 1, "+-<>=\n");
    return *sign == '-' || ((*next == '+' || *next == '-') && next[-1] == ' ');
}

static bool is_spelt_as(lp_token t, lp_token other)
{
    return t.length == other.length && memcmp(t.text, other.text, (size_t)t.length) == 0;
}

static bool touches(lp_token left, lp_token right)
{
    return left.text + left.length == right.text;
}

static bool joins(lp_token left, lp_token sign, lp_token right)
{
    return sign.kind == LP_SIGN && touches(left, sign) && touches(sign, right);
}

/* The file has the same joined pair again, neither half as a variable of its own, and blanks around other signs. */
static bool is_surely_one_name(const char *text, lp_token first)
{
    lp_token sign = lp_next_token(first), second = lp_next_token(sign);
    lp_token two_back = lp_first_token(text), back = two_back;
    int pairs = 0;
    bool has_spaced_sign = false;
    for (lp_token t = back; t.kind != LP_END_OF_FILE; two_back = back, back = t, t = lp_next_token(t)) {
        lp_token next = lp_next_token(t), after = lp_next_token(next);
        bool is_joined = joins(t, next, after), is_half = is_spelt_as(t, first) || is_spelt_as(t, second);
        if (is_half && t.kind == LP_NAME && !is_joined && !joins(two_back, back, t) && !lp_token_is(next, ":"))
            return false;
        pairs += is_joined && is_spelt_as(t, first) && is_spelt_as(next, sign) && is_spelt_as(after, second);
        has_spaced_sign |= next.kind == LP_SIGN && !touches(t, next) && !touches(next, after);
    }
    return pairs > 1 && has_spaced_sign;
}

static bool check_joined_name(lp_reader *r)
{
    r->told_of_joined_name = true;
    int length = (int)fmin((double)strcspn(r->token.text, " \t\n<>="), PROGRAM_LONGEST_NAME);
    if (is_surely_one_name(r->text, r->token))
        return reject(
            r->b.log, builder_at(&r->b),
            "\"%.*s\" looks like one name, but is a sum of terms in CPLEX's format; write _ for the sign in such "
            "names, or blanks around it in a sum",
            length, r->token.text);
    caution(r->b.log, builder_at(&r->b),
            "\"%.*s\" is read as a sum of terms, here and wherever a sign follows a name; if it is one name, write "
            "_ for the sign, or use MPS",
            length, r->token.text);
    return true;
}

bool lp_read_variable(lp_reader *r, int *variable)
{
    if (r->token.kind != LP_NAME || spells_infinity(lp_word(r)) || lp_token_is(r->token, "nan") || lp_at_label(r))
        return lp_expected(r, "a variable");
    r->b.line = r->token.line;
    if (!r->told_of_joined_name && may_join_names(r->token) && !check_joined_name(r))
        return false;
    *variable = builder_variable(&r->b, lp_word(r));
    lp_take(r);
    return *variable >= 0;
}

/* 3 x * y  or  3 x ^ 2 */
static bool read_product(lp_reader *r, double sign, polynomial *sum)
{
    monomial term = {.coefficient = 1};
    if ((r->token.kind == LP_NUMBER && !read_number(r, &term.coefficient)) || !lp_read_variable(r, &term.first))
        return false;
    term.coefficient *= sign;
    term.second = term.first;
    if (take_if(r, "^"))
        return (take_if(r, "2") || lp_expected(r, "the power 2")) && builder_term(&r->b, sum, term);
    return (take_if(r, "*") || lp_expected(r, "* or ^ 2, as only products may stand in [ ]")) &&
           lp_read_variable(r, &term.second) && builder_term(&r->b, sum, term);
}

/* What follows a "[". The format asks for "/ 2" after it in the objective. */
static bool read_products(lp_reader *r, double sign, bool is_objective, polynomial *sum)
{
    int first = sum->count;
    while (!take_if(r, "]")) {
        if (sum->count > first && r->token.kind != LP_SIGN)
            return lp_expected(r, "+, - or ]");
        if (!read_product(r, sign * read_signs(r), sum))
            return false;
    }
    if (!take_if(r, "/")) {
        if (is_objective)
            caution(r->b.log, builder_at(&r->b), "no / 2 follows the ], so the products count in full");
        return true;
    }
    for (int k = first; k < sum->count; k++)
        sum->terms[k].coefficient /= 2;
    return take_if(r, "2") || lp_expected(r, "2 after the /");
}

static bool read_term(lp_reader *r, bool is_objective, polynomial *sum, double *constant)
{
    monomial term = {.second = NO_VARIABLE, .coefficient = read_signs(r)};
    if (take_if(r, "["))
        return read_products(r, term.coefficient, is_objective, sum);
    if (r->token.kind == LP_NUMBER) {
        double number = 0;
        if (!read_number(r, &number))
            return false;
        term.coefficient *= number;
        if (!take_if(r, "*") && (r->token.kind != LP_NAME || lp_heading_here(r))) {
            *constant += term.coefficient;
            return builder_check_coefficient(&r->b, *constant);
        }
    }
    if (!lp_read_variable(r, &term.first))
        return false;
    if (lp_token_is(r->token, "*") || lp_token_is(r->token, "^"))
        return reject(r->b.log, builder_at(&r->b), "a product of variables must stand in [ ]");
    return builder_term(&r->b, sum, term);
}

bool lp_read_sum(lp_reader *r, bool is_objective, polynomial *sum, double *constant)
{
    if (lp_token_compares(r->token) || lp_heading_here(r))
        return true;
    do
        if (!read_term(r, is_objective, sum, constant))
            return false;
    while (r->token.kind == LP_SIGN);
    return true;
}
