/* The rules of the model, each written once for all solvers: as a load dimension, as limits or as features. */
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
