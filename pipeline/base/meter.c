#include "base/meter.h"

#include <math.h>
#include <time.h>

static atomic_bool stop_requested;

double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double reading(const meter *m)
{
    return m->counts_work ? m->work : wall_clock();
}

meter meter_for_seconds(double seconds)
{
    double now = wall_clock();
    return (meter){.start = now, .end = now + seconds};
}

meter meter_for_work(double work)
{
    return (meter){.counts_work = true, .end = work};
}

meter meter_slice(const meter *whole, double length)
{
    meter slice = *whole;
    slice.start = reading(whole);
    slice.end = fmin(whole->end, slice.start + length);
    return slice;
}

meter meter_with_overtime(const meter *m, double least)
{
    meter longer = meter_slice(m, INFINITY);
    longer.end = fmax(longer.end, longer.start + least);
    return longer;
}

void meter_join(meter *whole, const meter *slice)
{
    whole->work = fmax(whole->work, slice->work);
}

void meter_charge(meter *m, double work)
{
    m->work += work;
    if (m->shown && m->work > atomic_load_explicit(m->shown, memory_order_relaxed))
        atomic_store_explicit(m->shown, m->work, memory_order_release);
}

double meter_used(const meter *m)
{
    return reading(m) - m->start;
}

double meter_left(const meter *m)
{
    return meter_stop_requested() || (m->called_off && atomic_load(m->called_off)) ? 0 : fmax(0, m->end - reading(m));
}

bool meter_expired(const meter *m)
{
    return meter_left(m) <= 0;
}

void meter_request_stop(void)
{
    atomic_store(&stop_requested, true);
}

bool meter_stop_requested(void)
{
    return atomic_load(&stop_requested);
}
