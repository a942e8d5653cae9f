/* The rules of the model, each written once for all solvers: as a load dimension, as limits or as features.
 *
 * The methods read only the problem's tables, so they need no edit for a rule that is
 *     a bound on a departure's trips                     open_departures in problem.c     closures, open, pins
 *     room per vehicle, and use per weight               dimensions, and MOST_DIMENSIONS  volume, max-value
 *     a bound on a sum of loads, trips or stock          limit_rules; see sums.h          handling, max-hours
 *     such a sum without a bound                         exposures                        corridors
 * A new kind of cost is not covered: day rates have a file in each of mip/, relax/, search/ and tours/.
 *
 * To add a rule:
 * 1. Add it to input/dataset.xsd, input/dataset.h and the reader. Tables, export and <set> follow from the schema. Give
 *    its column a note in input/tables/columns.c, and a value in tests/fixtures/every-column.
 * 2. Check it in replay/, with a message that names the place and the limit.
 * 3. Add its row in rules.c, with the words in which the report gives it as a reason.
 * 4. If trips that have left use some of it up, book that in replan/rest.c.
 * 5. Add it to explicit.py and to Draw in planning.py, in tests/e2e, with a case in which it binds; and to the manual.
 */
#ifndef LOGISTICS_RULES_H
#define LOGISTICS_RULES_H

#include "logistics/problem/problem.h"

typedef enum { AT_NODE, AT_LANE, AT_VEHICLE } place_kind;

struct limit_rule {
    const char *name; /* of its rows in a written model */
    place_kind place;
    void (*add)(problem *p, const limit_rule *rule);
    /* As a reason: its `cause` in summary.json, and "SUBJECT binds: PLACE can VERB BOUND SCOPE". */
    const char *key, *subject, *verb, *scope;
};

/* These need the lanes. The first gives them their room and the commodities their use of it. */
void rules_add_dimensions(problem *p);
void rules_add_limits(problem *p);
void rules_add_features(problem *p);
void rules_add_hire(problem *p);

#endif
