#include "linear/matrix.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static bool is_linear(const polynomial *sum)
{
    for (int k = 0; k < sum->count; k++)
        if (sum->terms[k].second != NO_VARIABLE)
            return false;
    return true;
}

sparse_model matrix_of(const program *p)
{
    double sign = p->maximise ? -1 : 1;
    sparse_model m = {0};
    double *costs = NEW(double, p->variable_count);
    for (const monomial *t = p->objective.terms; t && t < p->objective.terms + p->objective.count; t++)
        if (t->second == NO_VARIABLE)
            costs[t->first] = sign * t->coefficient;
    for (int j = 0; j < p->variable_count; j++)
        sparse_add_column(&m, p->variables[j].lower, p->variables[j].upper, costs[j], p->variables[j].is_integer);
    free(costs);
    for (int i = 0; i < p->row_count; i++) {
        const program_row *r = &p->rows[i];
        bool is_kept = is_linear(&r->sum);
        sparse_add_row(&m, is_kept ? r->lower : -INFINITY, is_kept ? r->upper : INFINITY);
        for (int k = 0; is_kept && k < r->sum.count; k++)
            sparse_add_entry(&m, i, r->sum.terms[k].first, r->sum.terms[k].coefficient);
    }
    return m;
}
