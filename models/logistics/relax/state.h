/* What the parts of the relaxation share. Private to this folder. */
#ifndef LOGISTICS_RELAX_STATE_H
#define LOGISTICS_RELAX_STATE_H

#include "logistics/problem/usage.h"
#include "logistics/relax/pricing.h"
#include "logistics/relax/relaxation.h"

typedef struct {
    bool active;
    int period;        /* all trips that leave earlier are settled */
    const bool *fixed; /* per vehicle type, or NULL: all its trips are settled */
    trip_counts asked;
    bool *was_open; /* per departure */
} dive;

struct relaxation {
    const problem *p;
    path_lp *lp;
    pricer *prices;
    bool has_point;
    bool solved;       /* nothing has changed since the LP was solved */
    bool is_valid;     /* the last point broke no row that was looked for, and needed no relief */
    bool is_optimal;   /* for the fleets' rows as they are */
    bool stuck;        /* Clp failed on it, or no penalty removes its reliefs */
    bool infeasible;   /* within the limit on risk */
    int idle_rounds;   /* in a row, without a pivot */
    double least_gain; /* of the objective: rows that promise less wait for later */
    double bound;

    const measure *risk; /* NULL until there is a master */
    double risk_limit;
    goal aim;
    int cuts_loaded;
    double master_gap; /* 0 unless it has been eased */
    risk_floor floor;

    dive dive;
};

/* How far one run of column generation goes. {0} solves the LP. */
typedef struct {
    double gap;        /* a share of the objective that may be left to gain */
    double question;   /* if not 0, it is enough to know on which side of this the optimum lies */
    int rounds;        /* the most rounds of pricing; 0 for any number */
    bool with_measure; /* adds rows until Phi_L is the point's risk */
    bool coarse;       /* leaves the fleets' rows as they are, which is enough for a bound */
} generation;

/* RELAX_INFEASIBLE: no point obeys the rows, which may include a cap on cost. Unless r->solved, RELAX_DONE means only
 * that the run has gone as far as it was asked to, or is stuck. */
relax_status relaxation_generate(relaxation *r, generation how, meter *limit);
/* The same, and adds rows that whole vehicles obey, until the question is answered or that stops paying. */
relax_status relaxation_tighten(relaxation *r, generation how, meter *limit);
/* Tries to prove that every plan whose risk is below `risk` costs more than `cost`. The floor has the answer.
 * For a relaxation from relaxation_create_within that serves nothing else. Its limit may rise as well as fall. */
relax_status relaxation_test_claim(relaxation *r, double risk, double cost, bool with_rounding, meter *limit);
/* Takes back whatever a dive has fixed. */
void relaxation_end_dive(relaxation *r);

#endif
