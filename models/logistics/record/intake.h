/* Takes the rows of actuals and counts into a record. A table may hold the day's news or all of it. */
#ifndef LOGISTICS_RECORD_INTAKE
#define LOGISTICS_RECORD_INTAKE

#include "logistics/record/logbook.h"

/* Each returns how many of the rows are news, and logs an error for one that is wrong. The record's origins then point
 * at the table. */
int take_in_actuals(logbook *book, const actuals *table, faults *log);
int take_in_counts(record *rec, const dataset *data, const counts *table, faults *log);

#endif
