/* A power grid as read: only what is in service, with powers per unit and angles in radians. Plain data.
 * An absent limit is infinite. */
#ifndef GRID_GRID_H
#define GRID_GRID_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"

enum { GRID_MOST_BYTES = 64 << 20, GRID_MOST_ROWS = 500000, GRID_MOST_COLUMNS = 256 };

typedef struct {
    origin at;
    int id;
    int reference; /* the bus of its island whose angle is 0 */
    double pd, qd; /* load */
    double gs, bs; /* shunt, at a voltage of 1 */
    double v_min, v_max;
} grid_bus;

typedef struct {
    double slope, intercept;
} cost_line;

/* Reactive power as a function of active power. */
typedef struct {
    double slope, at_zero;
} q_line;

/* Its cost per hour is  no_load + quadratic p² + the highest of its lines at p. */
typedef struct {
    origin at;
    int number; /* its row in the file's table, from 1 */
    int bus;
    double p_min, p_max, q_min, q_max;
    bool has_curve; /* of PQ capability: q also lies between these two lines */
    q_line q_floor, q_ceiling;
    double no_load, quadratic;
    cost_line *lines; /* at least one */
    int line_count;
} grid_generator;

typedef struct {
    origin at;
    int number; /* likewise */
    int from, to;
    double r, x, charging, tap, shift;
    double dc_shift; /* the shift, or 0 where the DC model is to ignore it */
    double rating;
    double angle_min, angle_max; /* of from − to */
} grid_branch;

typedef struct {
    char *path;
    double base_mva;
    grid_bus *buses;
    grid_generator *generators;
    grid_branch *branches;
    int bus_count, generator_count, branch_count;
} grid;

/* A MATPOWER case of version 2. NULL if `log` gained an error. */
grid *grid_read(const char *path, faults *log);
grid *grid_parse(const char *path, const char *bytes, size_t size, faults *log);
void grid_free(grid *g); /* NULL is fine */

/* For each bus, one bus that stands for all that it is connected to, leaving out the branch `without` (or -1).
 * The caller frees. */
int *grid_islands(const grid *g, int without);
/* Replaces every branch's angle limits by ±degrees. */
void grid_limit_angles(grid *g, double degrees);
double generator_cost(const grid_generator *unit, double p); /* without no_load */
double grid_no_load_cost(const grid *g);
/* The paper's T = r P². A negative resistance, which models some transformers, counts as none. */
double branch_heat(const grid_branch *line, double p);

#endif
