/* The primal simplex method for lots that share a few capacity rows. Each lot has a key column outside the working
 * basis (Dantzig and Van Slyke's generalised upper bounding), so the inverse is only as large as the rows. A call of
 * Clp costs more than the few pivots that follow a change of one trip. */
#ifndef LOGISTICS_BASIS_H
#define LOGISTICS_BASIS_H

#include <stdbool.h>
#include <stdint.h>

enum { MOST_TRUNK_LEGS = 9, SLACK = -1 };

/* A way for a lot over some slots, or the slack of the row slots[0]. A slack that has a cost is an overload. */
typedef struct {
    double cost, value;
    int lot;
    int16_t leg_count, slots[MOST_TRUNK_LEGS];
} column;

/* Slot s has the row  s × depth  for weight and, if depth is 2, the next for weight × risk[lot]. */
typedef struct {
    int lot_count, depth, room, rows;
    const float *risk;
    column *keys;    /* per lot */
    column *basics;  /* per row */
    double *inverse; /* per row × room + position in `basics` */
    double *price;   /* per row; none is negative at an optimum */
    double *direction, *key_rate;
    int *moved, moved_count;
    long steps; /* a measure of work */
} basis;

/* With no rows. The caller fills the keys. */
basis basis_create(int lot_count, int most_slots, int depth, const float *risk);
void basis_free(basis *b);
void basis_copy(basis *to, const basis *from);
/* Adds the rows of one more slot, with no capacity. */
void basis_add_slot(basis *b);
/* The row's slack if it is basic, else NULL. Changing its value changes the row's capacity. */
column *basis_slack(basis *b, int row);

/* Works out the prices afresh, after the costs of basic columns have changed. */
void basis_reprice(basis *b);
double basis_reduced_cost(const basis *b, const column *c);
/* For a column of negative reduced cost. */
void basis_enter(basis *b, column c, double reduced_cost);
double basis_objective(const basis *b);

#endif
