#include "logistics/replay/strikes.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static const double TIE = 1e-6; /* relative: strikes that take the same cargo differ by the rounding of weights */

/* Strikes at the points first … last. */
typedef struct {
    int first, last;
} strikes;

static const strikes NO_STRIKES = {0, -1};

static strikes strikes_on_trip(const replay *r, const hazard *h, const replay_departure *d)
{
    if (!h->closes[d->on.link] || d->on.period < r->data->frozen)
        return NO_STRIKES;
    return (strikes){d->on.period - h->periods + 1, h->destroys ? d->arrival - 1 : d->on.period};
}

static strikes strikes_on_stock(const hazard *h, int node, int from, int until)
{
    return h->destroys && node == h->node ? (strikes){from, until - 1} : NO_STRIKES;
}

/* steps[t] is what a strike at t takes, less what one at t − 1 does. */
static void expose(const hazard *h, strikes when, double weight, double *steps)
{
    int first = when.first > h->first ? when.first : h->first, last = when.last < h->last ? when.last : h->last;
    if (first > last)
        return;
    steps[first] += weight;
    steps[last + 1] -= weight;
}

/* From the journey's end backwards, no stretch ends later than those before it, so each adds only earlier strikes. */
static void expose_journey(const replay *r, const journeys *list, const journey *j, const hazard *h, double weight,
                           double *steps)
{
    int counted_from = INT_MAX;
    for (int part = 2 * j->leg_count; part >= 0; part--) { /* waits and legs in turn */
        int i = part / 2;
        const replay_departure *in = i > 0 ? journey_leg(r, list, j, i - 1) : NULL;
        const replay_departure *out = i < j->leg_count ? journey_leg(r, list, j, i) : NULL;
        int until = out ? out->on.period : j->demand >= 0 ? j->end : 0; /* what is never used is no stock */
        strikes when = out && part % 2
                           ? strikes_on_trip(r, h, out)
                           : strikes_on_stock(h, in ? in->to : j->origin, in ? in->arrival : j->ready, until);
        when.last = when.last < counted_from ? when.last : counted_from - 1;
        if (when.first > when.last)
            continue;
        expose(h, when, weight, steps);
        counted_from = when.first;
    }
}

static void expose_sums(const replay *r, const hazard *h, weighting by, double part, double *steps)
{
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        expose(h, strikes_on_trip(r, h, d), part * departure_exposure(d, by), steps);
    for (int i = 0; i < r->stock_count; i++) {
        const replay_stock *s = &r->stocks[i];
        expose(h, strikes_on_stock(h, s->node, s->from, s->until),
               part * s->weight * weighting_factor(by, &r->data->commodities[s->commodity]), steps);
    }
}

static strike worst_of(const dataset *data, const hazard *h, const double *steps)
{
    strike worst = {0, -1};
    double exposed = 0;
    for (int t = h->first; t <= h->last; t++) {
        exposed += steps[t];
        if (t < data->frozen || t < data->now)
            continue;
        if (worst.point < 0 || exposed > worst.exposure + TIE * (1 + worst.exposure))
            worst.point = t;
        worst.exposure = fmax(worst.exposure, exposed);
    }
    return worst;
}

/* For that part of all cargo. Without a list of journeys, it adds up. */
static void expose_cargo(const replay *r, const journeys *list, const hazard *h, weighting by, double part,
                         double *steps)
{
    for (int i = 0; list && i < list->count; i++) {
        const journey *j = &list->items[i];
        expose_journey(r, list, j, h, part * j->amount * weighting_factor(by, &r->data->commodities[j->thing]), steps);
    }
    if (!list)
        expose_sums(r, h, by, part, steps);
}

static strike *find_strikes(const replay *r, const journeys *list, weighting by)
{
    const dataset *data = r->data;
    strike *worst = NEW(strike, data->hazard_count);
    double *steps = NEW(double, data->periods + 2);
    for (int k = 0; k < data->hazard_count; k++) {
        const hazard *h = &data->hazards[k];
        memset(steps, 0, (size_t)(data->periods + 2) * sizeof *steps);
        expose_cargo(r, list, h, by, h->share, steps);
        hazard blocking = *h; /* what it spares can still be stopped */
        blocking.destroys = false;
        if (h->share < 1)
            expose_cargo(r, list, &blocking, by, 1 - h->share, steps);
        worst[k] = worst_of(data, h, steps);
    }
    free(steps);
    return worst;
}

strike *worst_strikes(const replay *r, weighting by)
{
    journeys all = journeys_of_all_cargo(r);
    strike *worst = find_strikes(r, &all, by);
    journeys_free(&all);
    return worst;
}

strike *summed_strikes(const replay *r, weighting by)
{
    return find_strikes(r, NULL, by);
}
