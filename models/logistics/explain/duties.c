/* Which pins and loans no vehicles can keep, cargo or not. A deletion filter (Chinneck) finds an irreducible set: it
 * drops duties, in ever smaller groups, for as long as the rest stay impossible. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/causes.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/mip/mip.h"

static const double GRACE = 1; /* for Cbc, where the proof of impossibility used up the meter */

/* A pin, or a loan's return. */
typedef struct {
    trip_rule *pin;
    availability *loan;
    int vehicle;
    int asked; /* the pin's count, or the loan's `until` */
    bool dropped;
} obligation;

typedef struct {
    dataset bare; /* without cargo, and with rules and fleets of its own */
    obligation *duties;
    int count, room;
} roster;

static roster roster_create(const dataset *data)
{
    roster r = {.bare = *data};
    dataset *bare = &r.bare;
    bare->commodity_count = bare->supply_count = bare->demand_count = 0;
    bare->rules = COPY(data->rules, data->rule_count);
    bare->vehicles = COPY(data->vehicles, data->vehicle_count);
    for (int v = 0; v < bare->vehicle_count; v++) {
        vehicle_type *type = &bare->vehicles[v];
        type->available = COPY(type->available, type->available_count);
        for (availability *loan = type->available; loan < type->available + type->available_count; loan++)
            if (loan->until <= data->periods)
                *APPEND(r.duties, r.count, r.room) = (obligation){NULL, loan, v, loan->until, false};
    }
    for (trip_rule *pin = bare->rules; pin < bare->rules + bare->rule_count; pin++)
        if (pin->least > 0 && pin->period >= data->now)
            *APPEND(r.duties, r.count, r.room) = (obligation){pin, NULL, pin->vehicle, pin->least, false};
    return r;
}

static void roster_free(roster *r)
{
    for (int v = 0; v < r->bare.vehicle_count; v++)
        free(r->bare.vehicles[v].available);
    free(r->bare.vehicles);
    free(r->bare.rules);
    free(r->duties);
}

/* Whether the duties that are not dropped, less those from … until − 1, are proven impossible. */
static bool impossible_without(roster *r, int from, int until, meter *limit)
{
    for (int i = 0; i < r->count; i++) {
        const obligation *d = &r->duties[i];
        bool holds = !d->dropped && (i < from || i >= until);
        if (d->pin)
            d->pin->least = holds ? d->asked : 0;
        else
            d->loan->until = holds ? d->asked : r->bare.periods + 1;
    }
    problem *p = problem_create(&r->bare, (exposure){.window = 1});
    mip_goal least = mip_least_cost();
    routing any = {0};
    bool impossible = mip_solve(p, &least, &(mip_settings){.gap = 1}, limit, &any).status == MASTER_INFEASIBLE;
    routing_free(&any);
    problem_free(p);
    return impossible;
}

static void reduce(roster *r, meter *limit)
{
    for (int size = r->count; size > 1;) {
        size = (size + 1) / 2;
        for (int from = 0; from < r->count && !meter_expired(limit); from += size) {
            int until = (int)fmin(from + size, r->count), held = 0;
            for (int i = from; i < until; i++)
                held += !r->duties[i].dropped;
            if (held > 0 && impossible_without(r, from, until, limit))
                for (int i = from; i < until; i++)
                    r->duties[i].dropped = true;
        }
    }
}

static void add_loan(const dataset *data, const obligation *d, text_buffer *text)
{
    text_add(text, "%d of \"%s\" must be back at \"%s\" by %s", d->loan->count, data->vehicles[d->vehicle].id,
             data->nodes[d->loan->node].id, time_mention(data, d->asked).text);
}

/* The errors stand at the pins. Loans are then only their circumstances. */
static void report(const roster *r, faults *log)
{
    int pins = 0, loans = 0, listed = 0;
    text_buffer given = {0};
    for (const obligation *d = r->duties; d < r->duties + r->count; d++) {
        pins += !d->dropped && d->pin;
        if (!d->dropped && d->loan && loans++ < MOST_LISTED) {
            text_add(&given, "%s", loans == 1 ? ", given that " : " and ");
            add_loan(&r->bare, d, &given);
        }
    }
    for (const obligation *d = r->duties; d < r->duties + r->count && listed < MOST_LISTED; d++) {
        if (d->dropped || (d->loan && pins > 0))
            continue;
        text_buffer text = {0};
        origin at = NOWHERE;
        if (d->pin) {
            text_add(&text, "%s is pinned with a count of %d", trip_name(&r->bare, trip_of_rule(d->pin)).text,
                     d->asked);
            at = d->pin->at;
        } else if (d->loan) {
            add_loan(&r->bare, d, &text);
            at = d->loan->at;
        }
        fail_with(log, EXIT_IMPOSSIBLE, at, "%s", text.bytes);
        free(text.bytes);
        listed++;
    }
    int count = pins ? pins : loans;
    fail_with(log, EXIT_IMPOSSIBLE, NOWHERE, "even without any cargo, the vehicles cannot keep %s%s%s%s; change %s",
              count == 1 ? "that " : "all of those ", pins ? "pin" : "loan", count == 1 ? "" : "s",
              pins && given.bytes ? given.bytes : "", count == 1 ? "it, or the fleet" : "one of them, or the fleet");
    free(given.bytes);
}

bool explain_duties(const dataset *data, meter *limit, faults *log)
{
    roster r = roster_create(data);
    meter grace = limit->counts_work ? meter_for_work(GRACE) : meter_for_seconds(GRACE);
    meter *own = meter_left(limit) > GRACE ? limit : &grace;
    bool must_move = false; /* else standing still keeps every duty */
    for (const obligation *d = r.duties; d && d < r.duties + r.count; d++)
        must_move |= d->pin || d->loan->return_only;
    bool to_blame = must_move && impossible_without(&r, 0, 0, own);
    if (to_blame) {
        reduce(&r, own);
        report(&r, log);
    }
    roster_free(&r);
    return to_blame;
}
