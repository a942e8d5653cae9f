/* An operating point as one vector, per unit and in radians. A DC point has the first three parts, an AC point all. */
#ifndef GRID_POINT_H
#define GRID_POINT_H

#include "derisk/measure.h"
#include "grid/grid.h"

/* Where each part starts. */
typedef struct {
    int power;    /* by generator */
    int flow;     /* by branch: the active power that enters at its from end */
    int angle;    /* by bus */
    int reactive; /* by generator; a DC point ends here */
    int voltage;  /* by bus: the magnitude */
    int size;
} point_layout;

point_layout point_layout_of(const grid *g);
double point_running_cost(const grid *g, const double *x); /* without the no-load costs */
double point_cost(const grid *g, const double *x);
/* Appends each branch's heat, with its index as the id. */
void point_expose(const grid *g, const double *x, features *at);
double point_risk(const grid *g, const double *x, const measure *risk);

#endif
