#include "linear/constants.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

double *constants_find(const program *p)
{
    double *lower = NEW(double, p->variable_count), *upper = NEW(double, p->variable_count);
    for (int j = 0; j < p->variable_count; j++) {
        lower[j] = p->variables[j].lower;
        upper[j] = p->variables[j].upper;
    }
    for (const program_row *r = p->rows; r < p->rows + p->row_count; r++) {
        if (r->sum.count != 1 || r->sum.terms->second != NO_VARIABLE)
            continue;
        int j = r->sum.terms->first;
        double a = r->sum.terms->coefficient;
        lower[j] = fmax(lower[j], (a > 0 ? r->lower : r->upper) / a);
        upper[j] = fmin(upper[j], (a > 0 ? r->upper : r->lower) / a);
    }
    for (int j = 0; j < p->variable_count; j++)
        if (lower[j] != upper[j] || isinf(lower[j]))
            lower[j] = NAN;
    free(upper);
    return lower;
}

double constants_take_cost(program *p, const double *constants)
{
    double taken = p->constant;
    int kept = 0;
    for (int k = 0; k < p->objective.count; k++) {
        double value = monomial_value(p->objective.terms[k], constants);
        if (isnan(value))
            p->objective.terms[kept++] = p->objective.terms[k];
        else
            taken += value;
    }
    p->objective.count = kept;
    p->constant = 0;
    return taken;
}
