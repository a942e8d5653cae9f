/* The loop's work as a report shows it, in the part {{> rounds}}. */
#ifndef COMMON_ROUNDS_H
#define COMMON_ROUNDS_H

#include "derisk/loop.h"
#include "derisk/trace.h"
#include "report/document.h"

/* Adds the table "rounds", and charts of cost, risk, cuts and seconds. The titles name the axes, with their units.
 * Cost and risk end on those of the `published` solution, which need not be a round's. Adds nothing without rounds. */
void describe_rounds(document *doc, const trace *history, cost_risk published, const char *cost_title,
                     const char *risk_title);

#endif
