/* One model held twice: as plain arrays for Cbc, and in Clp with its basis. It can be cut back to its lasting part. */
#ifndef COMMON_TWIN_H
#define COMMON_TWIN_H

#include "solver/lp.h"

typedef struct {
    sparse_model whole;
    lp *relaxed;
    bool *lasts; /* by row */
    int lasts_room;
} twin;

twin twin_create(const sparse_model *base); /* its rows last */
void twin_free(twin *t);

/* A column from 0 up, and a row of at least `lower`. Each returns the new index. */
int twin_add_column(twin *t);
int twin_add_row(twin *t, double lower, bool lasts);
void twin_add_entry(twin *t, int row, int column, double value);
/* Each says whether that changed anything. */
bool twin_set_cost(twin *t, int column, double cost);
bool twin_set_lower(twin *t, int row, double lower);
bool twin_set_upper(twin *t, int column, double upper);
/* Keeps the first `columns` columns and the rows that last, which must use no others. */
void twin_cut_back(twin *t, int columns);

#endif
