/* Datasets and plans written out in a test. Each function aborts, with the faults, if its text or plan is refused. */
#ifndef SUPPORT_LOGISTICS_H
#define SUPPORT_LOGISTICS_H

#include "logistics/problem/routing.h"

dataset *dataset_from_text(const char *network, const char *commodities);
/* The rows of the three files, without their headers. */
plan plan_from_text(const dataset *data, const char *trips, const char *loads, const char *deliveries);
/* What the judge's replay says that the routing costs. */
double replayed_cost(const problem *p, const routing *r);
/* The log as it would be printed. Leaves the log empty; the caller frees the text. */
char *faults_take_text(faults *log);

#endif
