/* The region of cost and risk that is proven out of reach, as a set of lines. */
#ifndef LOGISTICS_RISK_FLOOR_H
#define LOGISTICS_RISK_FLOOR_H

/* Proven:  cost + theta × risk >= value  for every plan whose risk is below `limit`. */
typedef struct {
    double theta, value, limit;
} risk_line;

/* Starts as {0}. */
typedef struct {
    risk_line *lines;
    int count, room;
} risk_floor;

void risk_floor_add(risk_floor *floor, risk_line line);
void risk_floor_merge(risk_floor *floor, const risk_floor *more);
void risk_floor_free(risk_floor *floor); /* leaves it empty and usable */

/* No plan that costs at most `cost` has less risk. */
double risk_floor_at(const risk_floor *floor, double cost);
/* No plan has a smaller cost + theta × risk. */
double risk_floor_weighted(const risk_floor *floor, double theta);

#endif
