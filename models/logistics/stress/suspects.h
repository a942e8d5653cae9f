/* Where a hazard's worst strike is likely to be, as far as one can tell without a repair. */
#ifndef LOGISTICS_STRESS_SUSPECTS
#define LOGISTICS_STRESS_SUSPECTS

#include "logistics/judge/harm.h"
#include "logistics/replay/journeys.h"

typedef struct {
    int point;
    double harm; /* roughly */
} suspect;

/* The strike that looks worst for the plan. One of the event's blows will do, if it looks nearly as bad. */
suspect suspect_strike(const stress_event *event, const replay *r, const journeys *cargo);
/* The first leg of the journey that a strike at the point stops; NULL if there is none. */
const replay_departure *leg_stopped(const replay *r, const journeys *cargo, const journey *j, const hazard *h,
                                    int point);
/* What the hazards' repairs put on a unit of weight that had to arrive, so as to rank its loss above all else. */
double unpriced_rate(const replay *r);

#endif
