/* Each change moves one consignment. They are tried all at once, and then by halves, as the replay judges only plans.
 */
#include "logistics/solve/untangle.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/consign.h"

enum {
    MOST_ROUNDS = 8,
    TRIAL_ROWS = 30000, /* that the replay is given for one kind of change, beyond a first trial */
    MOST_TRIALS = 100,
    MOST_JOINED_ROWS = 5000, /* a larger plan has small requests, and no time to spare */
    MOST_SIBLINGS = 8        /* pieces of a request among which one looks for company */
};

static const double UNMOVED = 1e-9; /* relative */
static const double ROOM_SLACK = 1e-7;

/* The consignment leaves its legs first … end - 1 and, unless `joins` is NULL, goes with that one instead. */
typedef struct {
    const journey *moves, *joins;
    int first, end;
} change;

typedef struct {
    const job *j;
    plan *rows;
    const score *kept;
    int trials_left;
    bool has_joined;
    /* Of one round: */
    replay *r; /* its departures also hold what the listed changes would add */
    journeys cargo;
    change *changes;
    int change_count, change_room;
} untangler;

static bool is_unmoved(double was, double is)
{
    return fabs(is - was) <= UNMOVED * fmax(1, was);
}

/* Even a lower figure would upset what the judge has settled between the plans. */
static bool is_as_good(const untangler *u, const plan *trial)
{
    faults ignored = {0};
    replay *r = judge_replay(u->j->whole, trial, &ignored);
    score found = score_of(r, u->j);
    bool good = !r->broken && is_unmoved(u->kept->cost, found.cost) &&
                (u->j->by_harm || is_unmoved(u->kept->risk, found.risk)) &&
                is_unmoved(u->kept->summed_risk, found.summed_risk);
    for (int i = 0; i < GUARD_KINDS; i++)
        good = good && is_unmoved(u->kept->guarded[i], found.guarded[i]);
    free(found.delivered);
    replay_free(r);
    faults_free(&ignored);
    return good;
}

static const replay_departure *leg_of(const untangler *u, const journey *j, int i)
{
    return journey_leg(u->r, &u->cargo, j, i);
}

static void add_loads(const untangler *u, plan *p, const journey *j, int first, int end, double weight)
{
    for (int i = first; i < end; i++)
        *APPEND(p->loads, p->load_count, p->load_room) = (plan_load){NOWHERE, leg_of(u, j, i)->on, j->thing, weight};
}

static void apply(const untangler *u, plan *p, change c)
{
    const journey *j = c.moves;
    add_loads(u, p, j, c.first, c.end, -j->amount);
    if (!c.joins)
        return;
    add_loads(u, p, c.joins, 0, c.joins->leg_count, j->amount);
    *APPEND(p->deliveries, p->delivery_count, p->delivery_room) =
        (plan_delivery){NOWHERE, j->end, j->demand, -j->amount};
    *APPEND(p->deliveries, p->delivery_count, p->delivery_room) =
        (plan_delivery){NOWHERE, c.joins->end, j->demand, j->amount};
}

/* Returns whether it kept any. */
static bool try_changes(untangler *u, int first, int end)
{
    if (first == end || u->trials_left-- <= 0)
        return false;
    plan trial = {0};
    plan_append(&trial, u->rows);
    for (int i = first; i < end; i++)
        apply(u, &trial, u->changes[i]);
    plan_tidy(&trial);
    if (is_as_good(u, &trial)) {
        plan_unpack(u->rows);
        u->rows->trip_count = u->rows->load_count = u->rows->delivery_count = 0;
        plan_append(u->rows, &trial);
        plan_free(&trial);
        return true;
    }
    plan_free(&trial);
    int middle = (first + end) / 2;
    bool kept = end - first > 1 && try_changes(u, first, middle);
    return (end - first > 1 && try_changes(u, middle, end)) || kept;
}

/* The first loop that is still ahead; or all that is ahead, for cargo that no request gets. */
static void list_loop(untangler *u, const journey *j)
{
    for (int first = 0; first < j->leg_count; first++) {
        const replay_departure *out = leg_of(u, j, first);
        int end = j->leg_count;
        while (j->demand != NO_DEMAND && end > first && leg_of(u, j, end - 1)->to != out->from)
            end--;
        if (end > first && out->on.period >= u->r->data->frozen) {
            *APPEND(u->changes, u->change_count, u->change_room) = (change){j, NULL, first, end};
            return;
        }
    }
}

static bool rides_on(const untangler *u, const journey *j, const replay_departure *d)
{
    bool found = false;
    for (int i = 0; i < j->leg_count; i++)
        found = found || leg_of(u, j, i) == d;
    return found;
}

static bool has_room(const untangler *u, const journey *j, const replay_departure *d, double peak)
{
    const commodity *goods = &u->r->data->commodities[j->thing];
    const vehicle_type *type = &u->r->data->vehicles[d->on.vehicle];
    return d->weight + j->amount <= d->capacity + ROOM_SLACK &&
           d->volume + j->amount * goods->volume_per_weight <= d->count * type->volume + ROOM_SLACK &&
           d->value + j->amount * goods->value_per_weight <= d->count * type->max_value + ROOM_SLACK &&
           d->risk_weight + j->amount * goods->priority <= peak + ROOM_SLACK;
}

/* A piece joins one that starts where it does, comes no later, and has room for it. */
static bool can_join(const untangler *u, const journey *j, const journey *other, double peak)
{
    const dataset *data = u->r->data;
    if (j->leg_count == 0 || other->leg_count == 0 || other->origin != j->origin || other->amount < j->amount)
        return false;
    int leaves = leg_of(u, other, 0)->on.period;
    bool on_time = j->end <= data->demands[j->demand].due && other->end <= j->end;
    bool can = (on_time || other->end == j->end) && leaves >= j->ready && leaves >= data->frozen &&
               leg_of(u, j, 0)->on.period >= data->frozen;
    bool differs = j->leg_count != other->leg_count;
    double dearer = 0;
    for (int i = 0; can && i < other->leg_count; i++) {
        const replay_departure *d = leg_of(u, other, i);
        can = rides_on(u, j, d) || has_room(u, j, d, peak);
        differs = differs || !rides_on(u, j, d);
        dearer += data->links[d->on.link].cost_per_weight;
    }
    for (int i = 0; can && i < j->leg_count; i++)
        dearer -= data->links[leg_of(u, j, i)->on.link].cost_per_weight;
    return can && differs && fabs(dearer) < UNMOVED;
}

static void book_room(untangler *u, const journey *j, const journey *other)
{
    const commodity *goods = &u->r->data->commodities[j->thing];
    for (int i = 0; i < other->leg_count; i++) {
        replay_departure *d = &u->r->departures[u->cargo.legs[other->first_leg + i]];
        double added = rides_on(u, j, d) ? 0 : j->amount;
        d->weight += added;
        d->volume += added * goods->volume_per_weight;
        d->value += added * goods->value_per_weight;
        d->risk_weight += added * goods->priority;
    }
}

static void list_joins(untangler *u)
{
    const journey *all = u->cargo.items;
    bool *moved = NEW(bool, u->cargo.count), *joined = NEW(bool, u->cargo.count);
    double peak = 0;
    for (int i = 0; i < u->r->departure_count; i++)
        peak = fmax(peak, u->r->departures[i].risk_weight);
    for (int i = 0; i < u->cargo.count; i++)
        for (int k = i > MOST_SIBLINGS ? i - MOST_SIBLINGS : 0; k < u->cargo.count && k <= i + MOST_SIBLINGS; k++) {
            bool are_free = k != i && !moved[i] && !joined[i] && !moved[k];
            if (!are_free || all[i].demand == NO_DEMAND || all[k].demand != all[i].demand ||
                !can_join(u, &all[i], &all[k], peak))
                continue;
            moved[i] = joined[k] = true;
            book_room(u, &all[i], &all[k]);
            *APPEND(u->changes, u->change_count, u->change_room) = (change){&all[i], &all[k], 0, all[i].leg_count};
        }
    free(moved);
    free(joined);
}

static bool untangle_once(untangler *u, bool joins)
{
    faults ignored = {0};
    u->r = replay_plan(u->j->whole, u->rows, &ignored);
    u->cargo = consignments_of(u->r, u->j->replan ? &u->j->replan->previous : &(plan){0});
    u->change_count = 0;
    if (joins)
        list_joins(u);
    for (int i = 0; !joins && i < u->cargo.count; i++)
        list_loop(u, &u->cargo.items[i]);

    bool changed = !u->r->broken && try_changes(u, 0, u->change_count);
    u->has_joined |= joins && changed;
    journeys_free(&u->cargo);
    replay_free(u->r);
    faults_free(&ignored);
    return changed;
}

static void untangle_all(untangler *u, bool joins)
{
    int size = 1 + u->rows->trip_count + u->rows->load_count + u->rows->delivery_count;
    if (joins && size > MOST_JOINED_ROWS)
        return;
    u->trials_left = 1 + (int)fmin(MOST_TRIALS, (double)TRIAL_ROWS / size);
    bool changed = true;
    for (int round = 0; changed && round < MOST_ROUNDS && u->trials_left > 0; round++)
        changed = untangle_once(u, joins);
}

/* Loops go first, to make room, and last, since any change can share the cargo out anew. */
void plan_untangle(priced_plan *p, const job *j)
{
    untangler u = {j, &p->rows, &p->score, .trials_left = 0};
    untangle_all(&u, false);
    untangle_all(&u, true);
    if (u.has_joined)
        untangle_all(&u, false);
    free(u.changes);
}
