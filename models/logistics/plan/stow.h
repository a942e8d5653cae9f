/* Vector bin packing: shares out one departure's cargo among its vehicles, which are all alike. */
#ifndef LOGISTICS_STOW_H
#define LOGISTICS_STOW_H

#include <stdbool.h>

enum { STOW_DIMENSIONS = 3 };

#define STOW_SLACK 1e-6  /* of weight: what the plan files cannot tell from none */
#define CRUMB_SHARE 0.05 /* of a request's load: a smaller piece is not worth a line on a sheet */

typedef struct {
    double weight;
    double piece;                /* the weight of one item; 0 if it can be divided */
    double use[STOW_DIMENSIONS]; /* the share of one vehicle that a unit of its weight takes */
} stow_kind;

/* The most of the kind, in whole items and up to `wanted`, that fits a vehicle of which the shares `used` are taken. */
double stow_room(const stow_kind *kind, const double used[STOW_DIMENSIONS], double wanted);

/* Whether a packing was found; equal input gives the same one. `shares` is NULL, or gets the weight of kind k on
 * vehicle v at [v * kind_count + k]. */
bool stow(const stow_kind *kinds, int kind_count, int vehicles, double *shares);
/* The first few tries of that. Most of its time goes on loads that cannot be packed, which a search meets often. */
bool stows_quickly(const stow_kind *kinds, int kind_count, int vehicles);

#endif
