#include "linear/input/builder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"

static const double INFINITE_FROM = 1e20;
static const double LARGEST_COEFFICIENT = 1e15; /* from here on Clp calls feasible models infeasible */

origin builder_at(const builder *b)
{
    return (origin){b->p->path, b->line};
}

builder builder_start(const char *path, faults *log)
{
    program *p = NEW(program, 1);
    p->path = text_copy(path);
    return (builder){p, log, 0};
}

bool spells_infinity(const char *word)
{
    return strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0;
}

static bool may_add(builder *b, const char *kind, int count, const char *name)
{
    if (count == PROGRAM_MOST_ITEMS)
        return reject(b->log, builder_at(b), "the limit is %d %ss", PROGRAM_MOST_ITEMS, kind);
    if (strlen(name) > PROGRAM_LONGEST_NAME)
        return reject(b->log, builder_at(b), "a %s's name has %zu bytes; the limit is %d", kind, strlen(name),
                      PROGRAM_LONGEST_NAME);
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c < ' ')
            return reject(b->log, builder_at(b), "a %s's name holds the control character 0x%02x", kind, *c);
    return true;
}

int builder_variable(builder *b, const char *name)
{
    program *p = b->p;
    int j = names_find(&p->variable_index, name);
    if (j >= 0 || !may_add(b, "variable", p->variable_count, name))
        return j;
    j = p->variable_count;
    *APPEND(p->variables, p->variable_count, p->variable_room) =
        (program_variable){.name = text_copy(name), .line = b->line, .upper = INFINITY};
    names_add(&p->variable_index, p->variables[j].name, j);
    return j;
}

int builder_row(builder *b, const char *name)
{
    program *p = b->p;
    int i = names_find(&p->row_index, name);
    if (i >= 0)
        reject(b->log, builder_at(b), "row \"%s\" is already declared on line %ld", name, p->rows[i].line);
    if (i >= 0 || !may_add(b, "row", p->row_count, name))
        return -1;
    i = p->row_count;
    *APPEND(p->rows, p->row_count, p->row_room) =
        (program_row){.name = text_copy(name), .line = b->line, .lower = -INFINITY, .upper = INFINITY};
    names_add(&p->row_index, p->rows[i].name, i);
    return i;
}

bool builder_check_coefficient(builder *b, double value)
{
    return fabs(value) < LARGEST_COEFFICIENT ||
           reject(b->log, builder_at(b), "the coefficient %g is too large to solve with; scale it below %g", value,
                  LARGEST_COEFFICIENT);
}

bool builder_term(builder *b, polynomial *sum, monomial term)
{
    if (term.second != NO_VARIABLE && !b->p->quadratic_line)
        b->p->quadratic_line = b->line;
    if (term.second > term.first)
        term = (monomial){term.second, term.first, term.coefficient};
    *APPEND(sum->terms, sum->count, sum->room) = term;
    return builder_check_coefficient(b, term.coefficient);
}

static double widened(double value)
{
    return fabs(value) >= INFINITE_FROM ? copysign(INFINITY, value) : value;
}

/* `outward` is the sign of a change that loosens the bound. */
static bool set_bound(builder *b, const char *name, double *bound, long *line, double value, int outward)
{
    if (*line && outward * value > outward * *bound)
        return reject(b->log, builder_at(b),
                      "the bound %g of \"%s\" would undo the %g on line %ld; remove one of the two", value, name,
                      *bound, *line);
    *bound = value;
    *line = b->line;
    return true;
}

bool builder_set_lower(builder *b, int variable, double value)
{
    program_variable *v = &b->p->variables[variable];
    if (widened(value) == INFINITY)
        return reject(b->log, builder_at(b), "the lower bound of \"%s\" is plus infinity", v->name);
    return set_bound(b, v->name, &v->lower, &v->lower_line, widened(value), -1);
}

bool builder_set_upper(builder *b, int variable, double value)
{
    program_variable *v = &b->p->variables[variable];
    if (widened(value) == -INFINITY)
        return reject(b->log, builder_at(b), "the upper bound of \"%s\" is minus infinity", v->name);
    return set_bound(b, v->name, &v->upper, &v->upper_line, widened(value), 1);
}

bool builder_set_limits(builder *b, int row, double lower, double upper)
{
    program_row *r = &b->p->rows[row];
    r->lower = widened(lower);
    r->upper = widened(upper);
    return (r->lower < INFINITY && r->upper > -INFINITY) ||
           reject(b->log, builder_at(b), "row \"%s\" would have to reach infinity", r->name);
}

static int by_variables(const void *left, const void *right)
{
    const monomial *a = left, *b = right;
    if (a->first != b->first)
        return a->first - b->first;
    if (a->second != b->second)
        return a->second - b->second;
    return (a->coefficient > b->coefficient) - (a->coefficient < b->coefficient);
}

static bool collect_like_terms(builder *b, polynomial *sum)
{
    if (sum->count > 1)
        qsort(sum->terms, (size_t)sum->count, sizeof *sum->terms, by_variables);
    int kept = 0;
    for (int k = 0; k < sum->count;) {
        monomial term = sum->terms[k++];
        for (; k < sum->count && sum->terms[k].first == term.first && sum->terms[k].second == term.second; k++)
            term.coefficient += sum->terms[k].coefficient;
        if (!builder_check_coefficient(b, term.coefficient))
            return false;
        if (term.coefficient != 0)
            sum->terms[kept++] = term;
    }
    sum->count = kept;
    return true;
}

/* Some solvers drop the lower bound of 0 here and others call the model infeasible, so the file must say. */
static bool check_negative_upper(builder *b, const program_variable *v)
{
    return v->upper >= 0 || v->lower_line ||
           reject(b->log, (origin){b->p->path, v->upper_line},
                  "\"%s\" has the upper bound %g but no lower bound, which solvers read in different ways; "
                  "give it a lower bound, such as minus infinity",
                  v->name, v->upper);
}

program *builder_finish(builder *b, bool ok)
{
    program *p = b->p;
    ok = ok && (p->variable_count || reject(b->log, builder_at(b), "the model has no variables"));
    ok = ok && collect_like_terms(b, &p->objective);
    for (int i = 0; ok && i < p->row_count; i++) {
        b->line = p->rows[i].line;
        ok = collect_like_terms(b, &p->rows[i].sum);
    }
    for (int j = 0; ok && j < p->variable_count; j++)
        ok = check_negative_upper(b, &p->variables[j]);
    if (ok)
        return p;
    program_free(p);
    return NULL;
}
