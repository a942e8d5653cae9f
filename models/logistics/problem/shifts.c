/* Best fit by the guesses comes first. Its days give the next guesses, which mends many nodes at once on a large day.
 * If that ends with overtime, a depth-first search tries each different number of hours worked. */
#include "logistics/problem/shifts.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "logistics/input/times.h"

enum {
    NOBODY = -1,
    MOST_PASSES = 64,
    FEW_TRIPS = 16 /* a day of so many gets a pass for each; the search settles smaller ones sooner */,
    SHAKEN = 16 /* one trip in so many */,
    MOST_STEPS = 20000 /* back, on one day: about a millisecond */
};

/* Alike vehicles at a node. Group i is the one that makes trip i; those that start follow. */
typedef struct {
    int since, count;
    day_work worked;
    int next; /* at its node */
} group;

typedef struct {
    day_time leaves;
    double today;     /* its hours on that day */
    int taken;        /* the group that its vehicle is from */
    double favourite; /* in the search: the hours worked of the first group that it tried ... */
    double tried;     /* ... and the most among the others */
} choice;

typedef struct {
    shifts *s;
    group *groups;
    int group_count;
    int *first_at; /* per node */
    choice *choices;
    int first, end; /* the trips of the day in hand */
} sharing;

void shifts_add_start(shifts *s, shift_start start)
{
    *APPEND(s->starts, s->start_count, s->start_room) = start;
}

void shifts_add_trips(shifts *s, shift_trip trip, int count)
{
    for (int i = 0; i < count; i++)
        *APPEND(s->trips, s->trip_count, s->trip_room) = trip;
}

void shifts_free(shifts *s)
{
    FREE_ALL(s->starts, s->trips);
}

static void place(sharing *w, int index, int node, group added)
{
    added.next = w->first_at[node];
    w->groups[index] = added;
    w->first_at[node] = index;
}

/* One that has run for too long already may still be handed back. */
static double hours_worked(const sharing *w, int index, int trip)
{
    return fmin(w->s->most_hours, work_on(w->groups[index].worked, w->choices[trip].leaves.day));
}

/* Of the vehicles that are there for the trip and have worked more than `above`, the least tired. */
static int least_tired(const sharing *w, int trip, double above)
{
    const shift_trip *t = &w->s->trips[trip];
    int best = NOBODY;
    for (int i = w->first_at[t->tail]; i != NOBODY; i = w->groups[i].next)
        if (w->groups[i].count > 0 && w->groups[i].since <= t->leaves && hours_worked(w, i, trip) > above &&
            (best == NOBODY || hours_worked(w, i, trip) < hours_worked(w, best, trip)))
            best = i;
    return best;
}

/* The most tired that has the hours for what is ahead, else the least tired. */
static int best_fit(const sharing *w, int trip)
{
    const shift_trip *t = &w->s->trips[trip];
    int best = NOBODY;
    for (int i = w->first_at[t->tail]; i != NOBODY; i = w->groups[i].next)
        if (w->groups[i].count > 0 && w->groups[i].since <= t->leaves &&
            hours_fit(hours_worked(w, i, trip) + t->ahead, w->s->most_hours) &&
            (best == NOBODY || hours_worked(w, i, trip) > hours_worked(w, best, trip)))
            best = i;
    return best != NOBODY ? best : least_tired(w, trip, -1);
}

static bool can_make(const sharing *w, int index, int trip)
{
    return index != NOBODY && hours_fit(hours_worked(w, index, trip) + w->choices[trip].today, w->s->most_hours);
}

static void take(sharing *w, int index, int trip)
{
    const shift_trip *t = &w->s->trips[trip];
    w->choices[trip].taken = index;
    w->groups[index].count--;
    day_work worked = work_after(w->groups[index].worked, w->choices[trip].leaves, t->hours);
    if (t->head != HANDED_BACK)
        place(w, trip, t->head, (group){t->arrives, 1, .worked = worked});
}

/* Of the last trip that was taken. */
static void give_back(sharing *w, int trip)
{
    w->groups[w->choices[trip].taken].count++;
    if (w->s->trips[trip].head != HANDED_BACK)
        w->first_at[w->s->trips[trip].head] = w->groups[trip].next;
}

static void give_back_day(sharing *w)
{
    for (int trip = w->end - 1; trip >= w->first; trip--)
        give_back(w, trip);
}

/* Sets `ahead` and `after` from the day as it is taken. */
static void note_day(sharing *w)
{
    shift_trip *trips = w->s->trips;
    for (int trip = w->first; trip < w->end; trip++)
        trips[trip].ahead = w->choices[trip].today;
    for (int trip = w->end - 1; trip >= w->first; trip--) {
        int before = w->choices[trip].taken;
        trips[trip].after = before < w->s->trip_count ? before : NO_TRIP;
        if (before >= w->first && before < w->end)
            trips[before].ahead += trips[trip].ahead;
    }
}

typedef enum { KEEPS_HOURS, HAS_OVERTIME, LACKS_VEHICLES } outcome;

/* Passes can go round in a circle, so every other one gives a few other trips to the least tired. */
static outcome take_best_fits(sharing *w, int pass)
{
    outcome result = KEEPS_HOURS;
    rng dice = {(uint64_t)pass};
    for (int trip = w->first; trip < w->end; trip++) {
        bool is_shaken = pass % 2 == 1 && w->s->trips[trip].head != HANDED_BACK && rng_below(&dice, SHAKEN) == 0;
        int index = is_shaken ? least_tired(w, trip, -1) : best_fit(w, trip);
        if (index == NOBODY)
            return LACKS_VEHICLES;
        if (!can_make(w, index, trip))
            result = HAS_OVERTIME;
        take(w, index, trip);
    }
    return result;
}

/* It never pays to hand back another than the most tired. */
static int next_choice(sharing *w, int trip)
{
    choice *c = &w->choices[trip];
    int index = w->s->trips[trip].head == HANDED_BACK ? NOBODY : least_tired(w, trip, c->tried);
    if (index != NOBODY && hours_worked(w, index, trip) == c->favourite)
        index = least_tired(w, trip, c->favourite);
    if (index != NOBODY)
        c->tried = hours_worked(w, index, trip);
    return index;
}

static bool search_day(sharing *w)
{
    int trip = w->first;
    for (int steps = 0; trip < w->end; trip++) {
        int index = best_fit(w, trip);
        w->choices[trip].favourite = hours_worked(w, index, trip);
        w->choices[trip].tried = -1;
        while (!can_make(w, index, trip)) {
            if (trip == w->first || steps++ == MOST_STEPS)
                return false;
            give_back(w, --trip);
            index = next_choice(w, trip);
        }
        take(w, index, trip);
    }
    return true;
}

static bool share_day(sharing *w)
{
    for (int pass = 0; pass < MOST_PASSES && pass * FEW_TRIPS < (w->end - w->first) * (w->end - w->first); pass++) {
        outcome result = take_best_fits(w, pass);
        if (result == LACKS_VEHICLES)
            return false;
        note_day(w);
        if (result == KEEPS_HOURS)
            return true;
        give_back_day(w);
    }
    if (!search_day(w))
        return false;
    note_day(w);
    return true;
}

/* So that a node's list does not grow with the horizon. */
static void forget_gone(sharing *w)
{
    for (int trip = w->first; trip < w->end; trip++)
        for (int *link = &w->first_at[w->s->trips[trip].tail]; *link != NOBODY;)
            if (w->groups[*link].count == 0)
                *link = w->groups[*link].next;
            else
                link = &w->groups[*link].next;
}

static void hire_fewest(sharing *w)
{
    int *lacking = NEW(int, w->s->data->node_count);
    w->end = w->s->trip_count;
    for (int trip = 0; trip < w->end; trip++) {
        int index = least_tired(w, trip, -1);
        if (index == NOBODY) {
            index = w->group_count; /* a spare one, which is at no node */
            lacking[w->s->trips[trip].tail]++;
        }
        take(w, index, trip);
    }
    give_back_day(w);
    for (int node = 0; node < w->s->data->node_count; node++)
        if (lacking[node] > 0)
            place(w, w->group_count++, node, (group){.count = lacking[node]});
    free(lacking);
}

static int by_point(const void *a, const void *b)
{
    const shift_trip *x = a, *y = b;
    if (x->leaves != y->leaves)
        return x->leaves - y->leaves;
    if ((x->head == HANDED_BACK) != (y->head == HANDED_BACK))
        return x->head == HANDED_BACK ? -1 : 1;
    return x->tag != y->tag ? x->tag - y->tag : (x->ahead < y->ahead) - (x->ahead > y->ahead);
}

static sharing sharing_open(shifts *s)
{
    sharing w = {s, NEW(group, 2 * s->trip_count + s->start_count), s->trip_count,
                 memory_filled_ints(s->data->node_count, NOBODY), .choices = NEW(choice, s->trip_count)};
    for (int i = 0; i < s->trip_count; i++) {
        shift_trip *t = &s->trips[i];
        day_time leaves = time_of_day(s->data, t->leaves);
        w.choices[i] = (choice){leaves, .today = run_hours_on(leaves, t->hours, leaves.day)};
        if (t->ahead < w.choices[i].today)
            t->ahead = INFINITY; /* the least tired goes */
    }
    for (const shift_start *start = s->starts; start && start < s->starts + s->start_count; start++)
        place(&w, w.group_count++, start->node, (group){start->since, start->count, .worked = start->worked});
    return w;
}

bool shifts_share(shifts *s)
{
    if (s->trip_count == 0)
        return true;
    qsort(s->trips, (size_t)s->trip_count, sizeof *s->trips, by_point);
    sharing w = sharing_open(s);
    if (s->hires)
        hire_fewest(&w);
    bool is_shared = true;
    for (w.end = 0; is_shared && w.end < s->trip_count;) {
        w.first = w.end;
        while (w.end < s->trip_count && w.choices[w.end].leaves.day == w.choices[w.first].leaves.day)
            w.end++;
        is_shared = share_day(&w);
        forget_gone(&w);
    }
    FREE_ALL(w.groups, w.first_at, w.choices);
    return is_shared;
}
