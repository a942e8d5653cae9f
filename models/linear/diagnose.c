#include "linear/diagnose.h"

#include <math.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/text.h"
#include "linear/matrix.h"
#include "solver/lp.h"

enum { NAMED_ROWS = 8 };
static const double NOTICEABLE = 1e-6; /* ten times Clp's tolerance */

static void name_conflict(const program *p, const double *duals, double shortfall, faults *log)
{
    text_buffer names = {0}, others = {0};
    int count = 0;
    long first_line = 0;
    for (int i = 0; i < p->row_count; i++) {
        if (fabs(duals[i]) < NOTICEABLE * NOTICEABLE)
            continue;
        text_buffer *list = count++ < NAMED_ROWS ? &names : &others;
        first_line = count == 1 ? p->rows[i].line : first_line;
        text_add(list, "%s\"%s\" (line %ld)", list->length ? ", " : "", excerpt_of(p->rows[i].name).text,
                 p->rows[i].line);
    }
    if (count > NAMED_ROWS)
        text_add(&names, " and the %d in the warning", count - NAMED_ROWS);
    char *list = text_take(&names);
    fail_with(log, EXIT_IMPOSSIBLE, (origin){p->path, first_line},
              "the model is infeasible: within the variables' bounds, %s by at least %.6g: %s",
              count == 1 ? "this row is broken" : "these rows together are broken", shortfall, list);
    if (count > NAMED_ROWS) /* apart, since a stale report quotes the error */
        caution(log, (origin){p->path, first_line}, "the other rows of that conflict: %s", others.bytes);
    free(others.bytes);
    free(list);
}

/* The rows with a dual in the elastic model add up to a contradiction. */
bool diagnose_conflict(const program *p, faults *log, meter *limit)
{
    sparse_model m = matrix_of(p), loose = sparse_elastic(&m, m.row_count);
    lp *elastic = lp_create(&loose);
    sparse_free(&loose);
    sparse_free(&m);
    bool found = lp_solve(elastic, LP_COLD, limit) == LP_OPTIMAL && lp_objective(elastic) > NOTICEABLE;
    if (found)
        name_conflict(p, lp_duals(elastic), lp_objective(elastic), log);
    lp_free(elastic);
    return found;
}

/* The directions in which one can go on for ever, cut off by a box. */
static lp *recession_model(const program *p)
{
    sparse_model m = matrix_of(p);
    for (int j = 0; j < m.column_count; j++) {
        m.columns[j].lower = isinf(m.columns[j].lower) ? -1 : 0;
        m.columns[j].upper = isinf(m.columns[j].upper) ? 1 : 0;
    }
    for (int i = 0; i < m.row_count; i++) {
        m.rows[i].lower = isinf(m.rows[i].lower) ? -INFINITY : 0;
        m.rows[i].upper = isinf(m.rows[i].upper) ? INFINITY : 0;
    }
    lp *cone = lp_create(&m);
    sparse_free(&m);
    return cone;
}

/* The variable that gains most along the ray, or -1 if none gains. */
static int chief_gainer(const program *p, const double *ray)
{
    int chief = -1;
    double most = 0;
    for (int k = 0; k < p->objective.count; k++) {
        double gain = (p->maximise ? 1 : -1) * monomial_value(p->objective.terms[k], ray);
        if (gain > most) {
            most = gain;
            chief = p->objective.terms[k].first;
        }
    }
    return chief;
}

bool diagnose_runaway(const program *p, faults *log, meter *limit)
{
    lp *cone = recession_model(p);
    bool improves = lp_solve(cone, LP_COLD, limit) == LP_OPTIMAL && lp_objective(cone) < 0;
    int j = improves ? chief_gainer(p, lp_values(cone)) : -1;
    if (j >= 0)
        reject(log, (origin){p->path, p->variables[j].line},
               "the model is unbounded: \"%s\" can %s without end, and the objective %s with it; is a bound or a row "
               "missing, or should it be --sense %s?",
               p->variables[j].name, lp_values(cone)[j] > 0 ? "grow" : "fall", p->maximise ? "rises" : "falls",
               p->maximise ? "min" : "max");
    lp_free(cone);
    return j >= 0;
}
