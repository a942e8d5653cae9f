/* While the history is run, puts each count in the place of the stock that was worked out. */
#ifndef LOGISTICS_RECORD_STOCKTAKE
#define LOGISTICS_RECORD_STOCKTAKE

#include "logistics/record/holdings.h"
#include "logistics/record/logbook.h"

typedef struct {
    const logbook *book;
    holdings *stock;
    path_list *said;
    const stock_count **rows; /* by time */
    int next;
} stocktake;

/* The differences go into the record, and a sentence on each count into `said`. */
stocktake stocktake_open(const logbook *book, holdings *stock, path_list *said);
/* For each point in turn, before anything leaves or is handed over at it. */
void stocktake_at(stocktake *s, int point);
void stocktake_close(stocktake *s);

#endif
