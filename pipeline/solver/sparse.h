/* One plain model for every solver:  minimise constant + cost . x  with rows and columns between their bounds.
 * An absent bound is INFINITY or -INFINITY. To maximise, negate. */
#ifndef SOLVER_SPARSE_H
#define SOLVER_SPARSE_H

#include <stdbool.h>

typedef struct {
    double lower, upper, cost;
    bool integer;
    char *name; /* or NULL; the model owns it, and only files show it */
} sparse_column;

typedef struct {
    double lower, upper;
    char *name; /* likewise */
} sparse_row;

typedef struct {
    int row, column;
    double value;
} sparse_entry;

/* Starts as {0}. Its fields may be edited in place. */
typedef struct {
    sparse_column *columns;
    sparse_row *rows;
    sparse_entry *entries; /* in any order; repeats add up */
    int column_count, row_count, entry_count;
    int column_room, row_room, entry_room;
    double constant;
} sparse_model;

/* Each returns the new index. */
int sparse_add_column(sparse_model *m, double lower, double upper, double cost, bool integer);
int sparse_add_row(sparse_model *m, double lower, double upper);
void sparse_add_entry(sparse_model *m, int row, int column, double value);
/* Replaces `to`, which must be {0} or a model. */
void sparse_copy(sparse_model *to, const sparse_model *from);
/* A copy that minimises by how much the first `rows` rows are broken. Row i gains columns 2i and 2i + 1, after the
 * model's own: what it lacks, and what it has too much. With 0 rows it asks only for a feasible point. */
sparse_model sparse_elastic(const sparse_model *m, int rows);
void sparse_free(sparse_model *m); /* leaves it empty and usable */

double sparse_objective(const sparse_model *m, const double *x);
/* The worst breach of a bound, a row or integrality. That of a row is divided by its largest term, if above 1. */
double sparse_violation(const sparse_model *m, const double *x);
/* False if a number is NaN, or so large that Clp and Cbc would abort or misread it. */
bool sparse_is_sound(const sparse_model *m);

/* Entries gathered by row or by column, repeats merged: line i has index[k] and value[k] for start[i] <= k <
 * start[i + 1]. */
typedef struct {
    int *start, *index;
    double *value;
} sparse_lines;

sparse_lines sparse_by_column(const sparse_model *m);
sparse_lines sparse_by_row(const sparse_model *m);
void sparse_lines_free(sparse_lines *lines);

#endif
