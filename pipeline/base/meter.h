/* Time as the solvers see it. A meter reads either the wall clock or the work counted so far, so that one
 * schedule serves both a run with a deadline and a repeatable run. A thread works on its own copy. */
#ifndef BASE_METER_H
#define BASE_METER_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    bool counts_work; /* then nothing that shapes a result may read the wall clock */
    double work;      /* scaled so that one unit takes about a second of one core */
    double start, end;
    const atomic_bool *called_off; /* once true, the meter and its slices have expired; may be NULL */
    _Atomic double *shown;         /* other threads read here how far its work has got; may be NULL */
} meter;

/* Seconds on a monotonic clock. */
double wall_clock(void);

meter meter_for_seconds(double seconds);
meter meter_for_work(double work);
/* Starts now and ends after `length`, or with `whole` if that is sooner. */
meter meter_slice(const meter *whole, double length);
/* The rest of a meter, or `least` if that is more. */
meter meter_with_overtime(const meter *m, double least);
/* Books on `whole` what a slice used. Of slices that ran side by side, the longest counts. */
void meter_join(meter *whole, const meter *slice);
void meter_charge(meter *m, double work);

double meter_used(const meter *m);
double meter_left(const meter *m); /* 0 once it has run out or a stop was requested */
bool meter_expired(const meter *m);

/* Makes every meter expire. Safe in a signal handler. */
void meter_request_stop(void);
bool meter_stop_requested(void);

#endif
