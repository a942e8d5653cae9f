/* A report holds a copy of each scenario that it was made with, so that a re-plan from it goes on under them. */
#ifndef LOGISTICS_INHERIT_H
#define LOGISTICS_INHERIT_H

#include <jansson.h>

#include "logistics/input/scenario.h"

/* The report that `previous` is, or is a plan of. The caller frees. */
char *report_of(const char *previous);
/* A new reference to the summary of that report. NULL if there is none. */
json_t *previous_summary(const char *previous);
json_t *previous_json(const char *previous, const char *name); /* the same for another of its files */
/* The figures of the plan with that folder's name, or NULL. */
const json_t *figures_of(const json_t *summary, const char *name);
/* Adds that report's scenarios to `about`. */
void inherit_scenarios(const char *previous, scenario *about, faults *log);
/* Once all are read: warns if that report is too old to hold its scenario, and none of that name is given. */
void warn_of_lost_scenario(const char *previous, const scenario *about, faults *log);

/* The copies, and a new reference to their list for the summary. */
bool publish_scenarios(const scenario *about, const char *report, faults *log);
json_t *list_scenarios(const scenario *about);

#endif
