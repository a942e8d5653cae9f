/* Mixed-integer programs, solved by Cbc in a child process. Safe from several threads. */
#ifndef SOLVER_MILP_H
#define SOLVER_MILP_H

#include "base/meter.h"
#include "solver/sparse.h"

#define MILP_LARGEST_BIG_M 1e12 /* at 1e14 Cbc calls feasible models infeasible, whatever its tolerance */

/* {0} asks for a proven optimum. */
typedef struct {
    const double *start; /* a value for every column, or NULL; the answer is never worse than a feasible start */
    bool has_cutoff;     /* look only for objectives below `cutoff`; on a large model far quicker than a start */
    double cutoff;
    double gap; /* stop this close to the bound, as a fraction of the objective */
    int nodes;  /* most nodes; 0 leaves it to the meter */
    int seed;
    /* Only branches, on the dearest columns first: no cuts, heuristics or strong branching. That is several times
     * quicker on a small model with a tight relaxation. It gives up on an LP that stalls, so take no proof from it. */
    bool plain;
    const char *const *parameters; /* Cbc's own: name, value, name, value, ..., NULL; or NULL */
} milp_settings;

typedef enum {
    MILP_OPTIMAL,    /* within the gap */
    MILP_STOPPED,    /* there is a point, but a limit or a failure ended the search */
    MILP_NO_POINT,   /* a limit or a failure ended the search first */
    MILP_CUT_OFF,    /* proven: no point lies below the cutoff */
    MILP_INFEASIBLE, /* proven */
    MILP_UNBOUNDED   /* the relaxation is */
} milp_status;

typedef struct {
    milp_status status;
    double *values;   /* checked against the model, integers exact; NULL without a point. The caller frees. */
    double objective; /* with the constant; INFINITY without a point */
    double bound;     /* proven; -INFINITY if there is none */
    int nodes;
} milp_result;

/* Returns by the meter's end. One that counts work is kept only roughly, as it limits nodes, but then the result
 * repeats exactly. A model without integer columns goes to Clp. `settings` may be NULL.
 * A second try after Cbc has crashed gives at most a point, and no proof or bound. So does a model in which an integer
 * column has a coefficient above MILP_LARGEST_BIG_M. */
milp_result milp_solve(const sparse_model *m, const milp_settings *settings, meter *limit);

#endif
