/* The scheduler, with methods that only spend work: a meter that counts work is a clock that the test moves. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#include "base/memory.h"
#include "logistics/solve/scheduler.h"
#include "support/logistics.h"

enum { GAINS, IDLES, ENDS, KINDS };

typedef struct {
    double spent[KINDS];
    int turns[KINDS];
} turn_record;

static bool spend(worker *w, meter *limit, int kind)
{
    turn_record *seen = w->context;
    double length = meter_left(limit);
    meter_charge(limit, length);
    worker_lock(w)->lp_length -= kind == GAINS ? 1 : 0; /* it stands in for the best plan's cost */
    seen->spent[kind] += length;
    seen->turns[kind]++;
    worker_unlock(w);
    return kind == ENDS;
}

static bool gain(worker *w, meter *limit)
{
    return spend(w, limit, GAINS);
}

static bool idle(worker *w, meter *limit)
{
    return spend(w, limit, IDLES);
}

static bool end(worker *w, meter *limit)
{
    return spend(w, limit, ENDS);
}

static standing stands(const solver_state *c)
{
    return (standing){c->lp_length, c->cost_bound, 0.5, 0};
}

static bool is_settled(const solver_state *c, const void *context)
{
    (void)context;
    return stands(c).value <= stands(c).bound;
}

static turn_record run_for(double work, int jobs, double bound, bool use_cbc)
{
    static const search_method methods[] = {{"idles", 0, NULL, idle, PACE_STEADY, 1, 0.005},
                                            {"gains", 0, NULL, gain, PACE_STEADY, 1, 0.005},
                                            {"gains too", 0, NULL, gain, PACE_STEADY, 1, 0.005},
                                            {"ends", USES_CBC, NULL, end, PACE_STEADY, 1, 0.005}};
    turn_record seen = {0};
    dataset data = {0};
    problem p = {.data = &data};
    stage_context run = {.jobs = jobs, .seed = 1};
    solver_state c = {.job = {.run = &run, .use_cbc = use_cbc}, .p = &p, .lp_length = 1000, .cost_bound = bound};
    meter limit = meter_for_work(work);
    schedule_run(&c, &(schedule){methods, LENGTH(methods), &seen, stands, is_settled, 1}, &limit);
    return seen;
}

static void time_goes_to_what_gains_and_every_method_gets_some(void **state)
{
    (void)state;
    for (int jobs = 1; jobs <= 2; jobs++) {
        turn_record seen = run_for(200, jobs, 0, true);
        double spent = seen.spent[GAINS] + seen.spent[IDLES] + seen.spent[ENDS];
        assert_true(0.97 * 200 * jobs < spent && spent <= 200 * jobs);
        assert_true(seen.spent[GAINS] > 10 * seen.spent[IDLES]);
        assert_true(seen.turns[IDLES] > 2);
        assert_int_equal(seen.turns[ENDS], 1);
        assert_int_equal(run_for(200, jobs, 0, true).turns[GAINS], seen.turns[GAINS]);
    }
}

static void it_stops_once_settled_and_leaves_out_what_is_turned_off(void **state)
{
    (void)state;
    turn_record seen = run_for(200, 1, 990, false);
    assert_int_equal(seen.turns[GAINS], 10);
    assert_int_equal(seen.turns[ENDS], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(time_goes_to_what_gains_and_every_method_gets_some),
        cmocka_unit_test(it_stops_once_settled_and_leaves_out_what_is_turned_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
