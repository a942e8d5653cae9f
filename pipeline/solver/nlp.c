#include "solver/nlp.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

int nlp_add_column(nlp *model, double lower, double upper)
{
    *APPEND(model->columns, model->column_count, model->column_room) = (nlp_range){lower, upper};
    return model->column_count - 1;
}

int nlp_add_row(nlp *model, double lower, double upper)
{
    *APPEND(model->rows, model->row_count, model->row_room) = (nlp_range){lower, upper};
    return model->row_count - 1;
}

void nlp_add_product(nlp *model, int row, int first, int second, double value)
{
    if (value != 0)
        *APPEND(model->terms, model->term_count, model->term_room) = (nlp_term){row, first, second, value};
}

void nlp_add_linear(nlp *model, int row, int column, double value)
{
    nlp_add_product(model, row, column, NLP_LINEAR, value);
}

nlp nlp_copy(const nlp *model)
{
    return (nlp){.columns = COPY(model->columns, model->column_count),
                 .rows = COPY(model->rows, model->row_count),
                 .terms = COPY(model->terms, model->term_count),
                 .column_count = model->column_count,
                 .row_count = model->row_count,
                 .term_count = model->term_count,
                 .column_room = model->column_count,
                 .row_room = model->row_count,
                 .term_room = model->term_count};
}

void nlp_free(nlp *model)
{
    free(model->columns);
    free(model->rows);
    free(model->terms);
    *model = (nlp){0};
}

static double term_value(const nlp_term *t, const double *x)
{
    return t->value * x[t->first] * (t->second == NLP_LINEAR ? 1 : x[t->second]);
}

double nlp_objective(const nlp *model, const double *x)
{
    double sum = 0;
    for (int k = 0; k < model->term_count; k++)
        if (model->terms[k].row == NLP_OBJECTIVE)
            sum += term_value(&model->terms[k], x);
    return sum;
}

void nlp_activities(const nlp *model, const double *x, double *rows)
{
    for (int i = 0; i < model->row_count; i++)
        rows[i] = 0;
    for (int k = 0; k < model->term_count; k++)
        if (model->terms[k].row != NLP_OBJECTIVE)
            rows[model->terms[k].row] += term_value(&model->terms[k], x);
}

static double worst_excess(int n, const nlp_range *ranges, const double *values)
{
    double worst = 0;
    for (int i = 0; i < n; i++) {
        if (!isfinite(values[i]))
            return INFINITY;
        worst = fmax(worst, fmax(ranges[i].lower - values[i], values[i] - ranges[i].upper));
    }
    return worst;
}

double nlp_violation(const nlp *model, const double *x)
{
    double *rows = NEW(double, model->row_count);
    nlp_activities(model, x, rows);
    double worst = worst_excess(model->row_count, model->rows, rows);
    free(rows);
    return fmax(worst, worst_excess(model->column_count, model->columns, x));
}

bool nlp_available(void)
{
    return !nlp_why_unavailable();
}

bool nlp_require(const char *what, origin at, faults *log)
{
    return nlp_available() || reject(log, at, "%s needs Ipopt, and %s", what, nlp_why_unavailable());
}
