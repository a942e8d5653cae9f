/* What the day rates come to, as trips come and go. Only the days that they touch are priced again. */
#ifndef LOGISTICS_TOURS_DAY_BILL
#define LOGISTICS_TOURS_DAY_BILL

#include "base/index_set.h"
#include "logistics/problem/hire.h"

typedef struct {
    double cost;
    bool is_overworked; /* the hired vehicles that it pays for cannot keep their hours */
    routing trips;      /* of a hired type: those that overlap it */
} billed_day;

typedef struct {
    const problem *p;
    double *away;     /* by id of the problem's hire */
    int *span_at;     /* per period: the first day span that overlaps it */
    billed_day *days; /* per hire_day */
    index_set stale;
    double total;   /* read it with day_bill_total ... */
    int overworked; /* ... and this after that: days */
} day_bill;

day_bill day_bill_create(const problem *p);
void day_bill_free(day_bill *bill);
void day_bill_add(day_bill *bill, int departure, int change);
void day_bill_update(day_bill *bill);

static inline double day_bill_total(day_bill *bill)
{
    if (bill->stale.count)
        day_bill_update(bill);
    return bill->total;
}

#endif
