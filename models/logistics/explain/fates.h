/* What becomes of cargo. A plan does not say which supply serves which demand, so it is followed first in, first out.
 */
#ifndef LOGISTICS_EXPLAIN_FATES_H
#define LOGISTICS_EXPLAIN_FATES_H

#include "logistics/explain/outlook.h"

typedef struct {
    double *unused, *sent_late; /* per supply: what stays, and what ends in a late delivery */
    double *late_load;          /* per load of the replay: the part that does */
    replay_stock *late_stocks;  /* where such cargo waits */
    int late_stock_count, late_stock_room;
} fates;

fates fates_trace(const outlook *view);
void fates_free(fates *fate);

#endif
