/* The legs are the trips, and each name is one vehicle: it goes on from where it arrived, and is there to be had. */
#include "logistics/replay/vehicles.h"

#include <limits.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"

enum { BEFORE_ALL = -1, NEVER = INT_MAX };

/* A vehicle stands at a node from `since` until its leg `next` leaves. */
typedef struct {
    int vehicle, node, since, until;
    const plan_leg *next; /* or NULL */
    bool in_service;      /* not so before its first leg, or once it has been handed back */
} stay;

static void check_counts(const replay *r, const plan *p, faults *log)
{
    const dataset *data = r->data;
    bool *listed = NEW(bool, p->leg_count);
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++) {
        int named = 0;
        const plan_leg *legs = plan_legs_of(p, d->on, &named);
        for (int i = 0; i < named; i++)
            listed[legs - p->legs + i] = true;
        if (named != d->count)
            reject(log, named ? legs[named - 1].at : d->at, "%s has a count of %d in trips.csv, but %d in legs.csv",
                   trip_name(data, d->on).text, d->count, named);
    }
    for (int i = 0; i < p->leg_count; i++)
        if (!listed[i])
            reject(log, p->legs[i].at, "%s is not in trips.csv", trip_name(data, p->legs[i].on).text);
    free(listed);
}

static void check_sequel(const dataset *data, const stay *s, faults *log)
{
    const plan_leg *leg = s->next;
    int from = trip_tail(data, leg->on);
    if (leg->on.vehicle != s->vehicle)
        reject(log, leg->at, "\"%s\" is a \"%s\" here, but was a \"%s\" on its leg before",
               excerpt_of(leg->name.text).text, data->vehicles[leg->on.vehicle].id, data->vehicles[s->vehicle].id);
    else if (leg->on.period < s->since)
        reject(log, leg->at, "\"%s\" leaves at %s, but is under way until %s", excerpt_of(leg->name.text).text,
               time_mention(data, leg->on.period).text, time_mention(data, s->since).text);
    else if (from != s->node)
        reject(log, leg->at, "\"%s\" leaves from \"%s\" at %s, but its leg before ended at \"%s\"",
               excerpt_of(leg->name.text).text, data->nodes[from].id, time_mention(data, leg->on.period).text,
               data->nodes[s->node].id);
}

/* `legs` are by name, and `stays` has room for twice as many. Returns how many it gets. */
static int follow_names(const dataset *data, const plan_leg *legs, int leg_count, stay *stays, faults *log)
{
    int count = 0;
    for (const plan_leg *leg = legs; leg < legs + leg_count; leg++) {
        bool is_first = leg == legs || vehicle_name_compare(&leg[-1].name, &leg->name) != 0;
        if (is_first)
            stays[count++] = (stay){leg->on.vehicle, trip_tail(data, leg->on), .since = BEFORE_ALL};
        stays[count - 1].next = leg;
        stays[count - 1].until = leg->on.period;
        check_sequel(data, &stays[count - 1], log);
        stays[count++] =
            (stay){leg->on.vehicle, trip_head(data, leg->on), trip_arrival(data, leg->on), NEVER, .in_service = true};
    }
    return count;
}

static int by_place_and_need(const void *a, const void *b)
{
    const stay *x = a, *y = b;
    if (x->vehicle != y->vehicle)
        return x->vehicle - y->vehicle;
    if (x->node != y->node)
        return x->node - y->node;
    if (x->until != y->until)
        return x->until < y->until ? -1 : 1;
    return x->next && y->next ? vehicle_name_compare(&x->next->name, &y->next->name) : 0;
}

/* No name says which loan a vehicle is from. So whoever is needed first joins, and whoever is needed last is handed
 * back, as in Belady's rule for a cache: if that fails, so does every other choice. Returns the unnamed that remain. */
static int change_fleet(stay *stays, int count, int point, int joining, int leaving, int unnamed)
{
    for (stay *s = stays; joining > 0 && s < stays + count; s++)
        if (!s->in_service && s->until >= point) {
            s->in_service = true;
            joining--;
        }
    unnamed += joining - leaving;
    for (int i = count - 1; unnamed < 0 && i >= 0; i--)
        if (stays[i].in_service && stays[i].since <= point && stays[i].until >= point) {
            stays[i].in_service = false;
            unnamed++;
        }
    return unnamed > 0 ? unnamed : 0;
}

/* The stays of one type at one node, in the order in which they end. */
static void check_service(const dataset *data, stay *stays, int count, faults *log)
{
    const vehicle_type *type = &data->vehicles[stays->vehicle];
    int(*changes)[2] = NULL;
    for (int i = 0; i < type->available_count; i++) {
        const availability *a = &type->available[i];
        if (a->node != stays->node)
            continue;
        changes = changes ? changes : memory_new((size_t)data->periods + 1, sizeof *changes);
        changes[a->from][0] += a->return_only ? 0 : a->count;
        if (a->until <= data->periods)
            changes[a->until][1] += a->count;
    }
    for (int t = 0, unnamed = 0; changes && t <= data->periods; t++)
        if (changes[t][0] || changes[t][1])
            unnamed = change_fleet(stays, count, t, changes[t][0], changes[t][1], unnamed);
    free(changes);
    for (const stay *s = stays; s < stays + count; s++)
        if (s->next && !s->in_service)
            reject(log, s->next->at, "\"%s\" leaves from \"%s\" at %s, but %s", excerpt_of(s->next->name.text).text,
                   data->nodes[s->node].id, time_mention(data, s->until).text,
                   s->since == BEFORE_ALL ? "no further vehicle of its type has become available there"
                                          : "has been handed back by then");
}

static void check_names(const replay *r, const plan *p, faults *log)
{
    if (p->leg_count == 0)
        return;
    const dataset *data = r->data;
    int errors = log->errors;
    plan_leg *legs = plan_legs_by_name(p);
    stay *stays = NEW(stay, 2 * p->leg_count);
    int count = follow_names(data, legs, p->leg_count, stays, log);
    bool connected = log->errors == errors;
    qsort(stays, (size_t)count, sizeof *stays, by_place_and_need);
    for (int first = 0, end = 0; connected && first < count; first = end) {
        while (end < count && stays[end].vehicle == stays[first].vehicle && stays[end].node == stays[first].node)
            end++;
        if (!data->vehicles[stays[first].vehicle].hired)
            check_service(data, &stays[first], end - first, log);
    }
    if (connected)
        replay_hired_names(r, legs, p->leg_count, log);
    free(stays);
    free(legs);
}

static void check_all(const replay *r, const plan *p, faults *log)
{
    if (p->has_legs) {
        check_counts(r, p, log);
        check_names(r, p, log);
    }
    if (p->has_manifest)
        replay_manifest(r, p, log);
}

/* Returns whether they fit. */
static bool check_sealed(const replay *r, const plan *p, faults *log)
{
    faults found = {0};
    check_all(r, p, &found);
    const fault *f = found.items;
    while (found.errors > 0 && !f->is_error)
        f++;
    if (found.errors > 0)
        caution(log, (origin){f->file, f->line},
                "legs.csv and manifest.csv are as they were written, and do not fit this plan and dataset: %s",
                f->text);
    bool fit = found.errors == 0;
    faults_free(&found);
    return fit;
}

void replay_vehicles(const replay *r, const plan *p, faults *log)
{
    bool are_in_force = !p->sealed || check_sealed(r, p, log);
    if (!p->sealed)
        check_all(r, p, log);
    if (!are_in_force || !p->has_legs || !has_daily_limits(r->data))
        return;
    plan_leg *legs = plan_legs_by_name(p);
    replay_daily_hours(r->data, legs, p->leg_count, log);
    free(legs);
}
