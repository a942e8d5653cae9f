/* Sharing trips out within daily hours, against a search of all ways. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "logistics/input/times.h"
#include "logistics/problem/shifts.h"

enum { MOST_VEHICLES = 60, DAYS = 3 };

typedef struct {
    int node, since;
    double hours[DAYS];
} truck;

/* Periods are hours, from a midnight. */
static bool drive(truck *v, const shift_trip *t, double most)
{
    bool can = v->node == t->tail && v->since <= t->leaves;
    for (int hour = t->leaves; hour < t->leaves + (int)t->hours; hour++)
        can &= ++v->hours[hour / 24] <= most;
    v->node = t->head;
    v->since = t->arrives;
    return can;
}

static bool has_way(const shifts *s, truck *fleet, int trip)
{
    bool found = trip == s->trip_count;
    for (int v = 0; !found && v < s->start_count; v++) {
        truck before = fleet[v];
        found = drive(&fleet[v], &s->trips[trip], s->most_hours) && has_way(s, fleet, trip + 1);
        fleet[v] = before;
    }
    return found;
}

/* Each vehicle wanders until it has run `planned` hours on a day, and some are then handed back. */
static shifts wander(const dataset *data, rng *state, int vehicles, int planned, truck *fleet)
{
    shifts s = {data, .most_hours = 9};
    for (int v = 0; v < vehicles; v++) {
        truck now = fleet[v] = (truck){rng_below(state, data->node_count), .since = rng_below(state, 12)};
        shifts_add_start(&s, (shift_start){now.node, now.since, .count = 1});
        for (bool goes = true; goes && now.since < 30;) {
            int leaves = now.since + rng_below(state, 3), hours = 1 + rng_below(state, 4);
            int head = (now.node + 1 + rng_below(state, data->node_count - 1)) % data->node_count;
            shift_trip t = {now.node, head, leaves, leaves + hours, hours, .tag = s.trip_count};
            goes = drive(&now, &t, planned);
            if (!goes)
                t = (shift_trip){t.tail, HANDED_BACK, leaves, .tag = s.trip_count};
            shifts_add_trips(&s, t, goes || rng_below(state, 2));
        }
    }
    return s;
}

static void assert_keeps_hours(const shifts *s)
{
    truck *after = NEW(truck, s->trip_count);
    bool *goes_on = NEW(bool, s->trip_count);
    for (int i = 0; i < s->trip_count; i++) {
        const shift_trip *t = &s->trips[i];
        after[i] = t->after == NO_TRIP ? (truck){.node = t->tail} : after[t->after];
        assert_true(drive(&after[i], t, s->most_hours));
        if (t->after != NO_TRIP) {
            assert_false(goes_on[t->after]);
            goes_on[t->after] = true;
        }
    }
    FREE_ALL(after, goes_on);
}

static void small_days_miss_no_way(void **unused)
{
    (void)unused;
    dataset data = {.period_hours = 1, .periods = 24 * DAYS, .node_count = 2};
    int ways = 0, rounds = 2000;
    rng state = {1};
    for (int round = 0; round < rounds; round++) {
        truck fleet[MOST_VEHICLES];
        shifts s = wander(&data, &state, 3, 10, fleet);
        bool found = shifts_share(&s);
        assert_int_equal(found, has_way(&s, fleet, 0));
        if (found)
            assert_keeps_hours(&s);
        ways += found;
        shifts_free(&s);
    }
    assert_in_range(ways, rounds / 10, rounds - rounds / 10);
}

static void large_tight_days_are_shared_without_a_guess(void **unused)
{
    (void)unused;
    dataset data = {.period_hours = 1, .periods = 24 * DAYS, .node_count = 8};
    int ways = 0, rounds = 100;
    rng state = {1};
    for (int round = 0; round < rounds; round++) {
        truck fleet[MOST_VEHICLES];
        shifts s = wander(&data, &state, MOST_VEHICLES, 9, fleet);
        if (shifts_share(&s)) {
            assert_keeps_hours(&s);
            ways++;
        }
        shifts_free(&s);
    }
    assert_int_equal(ways, rounds);
}

static void hours_count_in_the_days_in_which_they_fall(void **unused)
{
    (void)unused;
    dataset data = {.dated = true, .start = 6 * 3600, .period_hours = 4};
    day_time leaves = time_of_day(&data, 10); /* 22:00 on the second day */
    const double expected[] = {0, 2, 24, 4, 0};
    for (int day = 0; day < LENGTH(expected); day++)
        assert_true(run_hours_on(leaves, 30, day) == expected[day]);
    assert_int_equal(run_last_day(leaves, 2), 1);
    assert_true(work_after((day_work){1, 5}, leaves, 2).hours == 7);
    assert_true(work_after((day_work){1, 5}, leaves, 3).hours == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(small_days_miss_no_way),
                                       cmocka_unit_test(large_tight_days_are_shared_without_a_guess),
                                       cmocka_unit_test(hours_count_in_the_days_in_which_they_fall)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
