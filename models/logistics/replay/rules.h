/* The parts of the replay. Each adds its figures to the result and logs the rules that are broken. */
#ifndef LOGISTICS_REPLAY_RULES_H
#define LOGISTICS_REPLAY_RULES_H

#include <math.h>

#include "logistics/replay/replay.h"

/* Files hold weights to 1e-6, and a sum may gather the rounding of a hundred rows. */
#define REPLAY_SLACK 1e-4

static inline bool exceeds(double amount, double limit)
{
    return amount > limit + REPLAY_SLACK + 1e-12 * fabs(limit);
}

/* The same for value, which is only as exact as the weight of the dearest cargo. */
static inline bool exceeds_value(const dataset *data, double value, double limit)
{
    return data->top_value > 0 && exceeds(value / data->top_value, limit / data->top_value);
}

static inline bool is_history(const dataset *data, int point)
{
    return point >= 0 && point < data->frozen;
}

/* A trip with an arrival of its own is a record of what happened, even in a plan that is replayed without its --now. */
static inline bool has_left(const dataset *data, plan_departure on)
{
    return is_history(data, on.period) || on.arrives;
}

void replay_departures(replay *r, const plan *p, faults *log);
void replay_deliveries(replay *r, const plan *p, faults *log);
/* These need the departures. */
void replay_contracts(replay *r, faults *log);
void replay_fleets(const replay *r, faults *log);
void replay_cargo(replay *r, const plan *p, faults *log);
void replay_handling(const replay *r, faults *log);

/* Per day span, the fewest vehicles of a hired type that can make the trips that overlap it: all, or only those that
 * have left. The caller frees. */
double *replay_fewest_hired(const replay *r, int vehicle, bool have_left);

/* Logs a broken rule: as an error, or as a warning if it has happened, since that is a fact. */
void replay_breach(bool has_happened, faults *log, origin at, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Rejects a row whose weight is negative, not finite, or not in whole items. */
void replay_check_weight(const dataset *data, origin at, int commodity_index, double weight, faults *log);
/* Fills by_point[0 … periods] with the stock of the node whose spans start at r->stocks[first], and returns the
 * index after them. The past carries no risk, and is left at 0. */
int replay_sum_stock(const replay *r, int first, weighting by, double *by_point);

#endif
