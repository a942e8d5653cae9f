/* A linear program in Clp that keeps its basis while it changes. It always minimises.
 * One thread uses one lp at a time; different ones may be solved side by side. */
#ifndef SOLVER_LP_H
#define SOLVER_LP_H

#include "base/meter.h"
#include "solver/sparse.h"

typedef struct lp lp;

typedef enum {
    LP_DUAL,   /* from the last basis; best after new rows or bounds */
    LP_PRIMAL, /* from the last basis; best after new columns or costs */
    LP_COLD,   /* presolves first; best for a first solve */
    LP_BARRIER /* with crossover; its factorisations cannot be interrupted, so it can overrun the meter */
} lp_method;

/* Only LP_OPTIMAL gives a bound. After LP_STOPPED another solve carries on from there. */
typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED, LP_STOPPED, LP_FAILED } lp_status;

/* Copies `start`, which may be NULL, and ignores integrality. */
lp *lp_create(const sparse_model *start);
/* With its basis, but without the results of its last solve. */
lp *lp_copy(const lp *s);
void lp_free(lp *s); /* NULL is fine */

/* Additions are cheap: they reach Clp in one batch, at the next solve or deletion. Each returns the new index. */
int lp_add_column(lp *s, double lower, double upper, double cost);
int lp_add_row(lp *s, double lower, double upper);
/* The row or the column must have been added since the last solve or deletion. Repeats add up. */
void lp_add_entry(lp *s, int row, int column, double value);
/* Drops all entries, so that they can be added again with other values. The basis stays. */
void lp_clear_entries(lp *s);
/* Those that stay keep their order and close ranks. Deleting basic rows and nonbasic columns keeps the basis. */
void lp_delete_rows(lp *s, const int *rows, int count);
void lp_delete_columns(lp *s, const int *columns, int count);

void lp_set_column_bounds(lp *s, int column, double lower, double upper);
void lp_set_row_bounds(lp *s, int row, double lower, double upper);
void lp_set_cost(lp *s, int column, double cost);
/* Primal and dual feasibility; both start at 1e-7. */
void lp_set_tolerance(lp *s, double tolerance);
/* The basis as a byte for each column and then for each row; NULL if the LP has not been solved as it stands. */
const unsigned char *lp_basis(const lp *s);
/* Trades a row's slack in the basis for a column. */
void lp_swap_basic(lp *s, int row, int column);
void lp_set_basis(lp *s, const unsigned char *basis);

/* Stops with the meter, and charges it for size x iterations. */
lp_status lp_solve(lp *s, lp_method method, meter *limit);

/* Of the last solve. The arrays cover what that solve saw, and last until the next solve or deletion. */
double lp_objective(const lp *s); /* with the constant of `start` */
const double *lp_values(const lp *s);
/* d objective / d bound: >= 0 on a row at its lower bound, <= 0 at its upper. Reduced cost = cost - duals . column. */
const double *lp_duals(const lp *s);
const double *lp_reduced_costs(const lp *s);
bool lp_column_is_basic(const lp *s, int column);
bool lp_row_is_basic(const lp *s, int row); /* its slack is: the row need not bind */
long lp_iterations(const lp *s);            /* over all solves */

#endif
