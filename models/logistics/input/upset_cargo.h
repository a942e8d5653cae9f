/* The supplies and demands of an upset. Private to upset.c. */
#ifndef LOGISTICS_UPSET_CARGO_H
#define LOGISTICS_UPSET_CARGO_H

#include "logistics/input/hazard_changes.h"
#include "logistics/input/upset.h"

typedef struct {
    const dataset *before;
    const hazard_changes *changes;
    int point;
    const plan *rows;
} upsetting;

/* Gives `u` commodities, supplies and demands of its own, with the scenario's edits to them. */
void upset_cargo(upset *u, const upsetting *s);

#endif
