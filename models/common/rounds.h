/* The loop's work as a report shows it, in the part {{> rounds}}. */
#ifndef COMMON_ROUNDS_H
#define COMMON_ROUNDS_H

#include "derisk/trace.h"
#include "report/document.h"

/* Adds the table "rounds", and charts of cost, risk, cuts and seconds. The titles name the axes, with their units.
 * Adds nothing if there were no rounds. */
void describe_rounds(document *doc, const trace *history, const char *cost_title, const char *risk_title);

#endif
