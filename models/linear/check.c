#include "linear/check.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

static const double TOLERANCE = 1e-6; /* of the largest term, if that is above 1; ten times the solvers' */

static char *check_range(const char *kind, const char *name, double value, double size, double lower, double upper)
{
    double room = TOLERANCE * fmax(1, size);
    if (isfinite(value) && value >= lower - room && value <= upper + room)
        return NULL;
    return text_format("%s \"%s\" is %.10g, outside its range from %.10g to %.10g", kind, name, value, lower, upper);
}

static char *check_variable(const program_variable *v, double value)
{
    if (v->is_integer && fabs(value - round(value)) > TOLERANCE)
        return text_format("variable \"%s\" is %.10g, which is not whole", v->name, value);
    return check_range("variable", v->name, value, fabs(value), v->lower, v->upper);
}

static char *check_row(const program_row *row, const double *x)
{
    double largest = 0;
    for (int k = 0; k < row->sum.count; k++)
        largest = fmax(largest, fabs(monomial_value(row->sum.terms[k], x)));
    return check_range("row", row->name, polynomial_value(&row->sum, x), largest, row->lower, row->upper);
}

/* Rows see the integers rounded: times a big M, a millionth of "open" would let a closed depot ship. */
char *program_check(const program *p, const double *x)
{
    char *breach = NULL;
    double *rounded = NEW(double, p->variable_count);
    for (int j = 0; !breach && j < p->variable_count; j++) {
        breach = check_variable(&p->variables[j], x[j]);
        rounded[j] = p->variables[j].is_integer ? round(x[j]) : x[j];
    }
    for (int i = 0; !breach && i < p->row_count; i++)
        breach = check_row(&p->rows[i], rounded);
    free(rounded);
    return breach;
}
