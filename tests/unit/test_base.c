#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/meter.h"
#include "base/parallel.h"
#include "base/sorted.h"
#include "base/text.h"

static void numbers_are_read_strictly(void **state)
{
    (void)state;
    double value;
    assert_true(text_to_number("-1.5e3", &value) && value == -1500);
    const char *bad[] = {"", "1e", "1e999", "nan", "INF", "0x10", " 3", "1,5", "--1"};
    for (int i = 0; i < LENGTH(bad); i++)
        assert_false(text_to_number(bad[i], &value));
}

static void only_near_words_are_suggested(void **state)
{
    (void)state;
    const char *words[] = {"capacity", "weight", "mode"};
    assert_int_equal(text_nearest("wieght", words, LENGTH(words)), 1);
    assert_int_equal(text_nearest("CAPACITY", words, LENGTH(words)), 0);
    assert_int_equal(text_nearest("colour", words, LENGTH(words)), -1);
}

static void the_longest_of_parallel_slices_counts(void **state)
{
    (void)state;
    meter whole = meter_for_work(10), a = meter_slice(&whole, 4), b = meter_slice(&whole, 40);
    meter_charge(&a, 4);
    meter_charge(&b, 3);
    assert_true(meter_expired(&a) && meter_left(&b) == 7);
    meter_join(&whole, &a);
    meter_join(&whole, &b);
    assert_true(meter_left(&whole) == 6);
}

static void add_square(void *context, int i)
{
    ((int *)context)[i] += i * i;
}

static void each_task_runs_once(void **state)
{
    (void)state;
    int squares[50] = {0};
    parallel_for(LENGTH(squares), 3, add_square, squares);
    for (int i = 0; i < LENGTH(squares); i++)
        assert_int_equal(squares[i], i * i);
}

static int by_tens(const void *key, const void *item)
{
    return *(const int *)key - *(const int *)item / 10;
}

static void bisection_finds_all_equals_and_the_place_of_none(void **state)
{
    (void)state;
    const int items[] = {10, 11, 12, 30, 50, 51}, places[] = {0, 0, 3, 3, 4, 4, 6}, counts[] = {0, 3, 0, 1, 0, 2, 0};
    for (int key = 0, count = -1; key < LENGTH(places); key++) {
        assert_int_equal(sorted_place(&key, items, LENGTH(items), sizeof key, by_tens), places[key]);
        const int *first = sorted_range(&key, items, LENGTH(items), sizeof key, by_tens, &count);
        assert_int_equal(count, counts[key]);
        assert_ptr_equal(first, count ? &items[places[key]] : NULL);
        assert_null(sorted_range(&key, NULL, 0, sizeof key, by_tens, &count));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_strictly),
        cmocka_unit_test(only_near_words_are_suggested),
        cmocka_unit_test(the_longest_of_parallel_slices_counts),
        cmocka_unit_test(each_task_runs_once),
        cmocka_unit_test(bisection_finds_all_equals_and_the_place_of_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
