/* Every kind of chart, drawn from awkward names and values: no label touches another, crosses the edge or is lost. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/draw/parts.h"
#include "report/draw/row_name.h"

static const char *const NAMES[] = {
    "A",
    "<script>alert(\"&lt;\")</script>",
    "Ẳmbàtõndrāzåkä → Ǻjgy · 2026-09-26 06:00",
    "東京 🚚 Αθήνα",
    "القاهرة → תל אביב",
    "tab\tand\nline",
    "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW",
    "=1+1 a long name with many words that has to be broken somewhere near its middle and shortened as well",
};

static document *awkward_chart(chart_kind kind, int rows, double size, bool located)
{
    document *doc = document_create("");
    table *t = document_table(doc, "t", "");
    chart_place places[LENGTH(NAMES)];
    for (int column = 0; column < 6; column++)
        table_column(t, "", column < 2 ? COLUMN_TEXT : COLUMN_NUMBER);
    for (int i = 0; i < LENGTH(NAMES); i++)
        places[i] = (chart_place){NAMES[i], located, -17 + 1e-3 * (i % 3), i % 2 ? 179.5 : -179.5};
    for (int row = 0; row < rows; row++) {
        table_text(t, "%s", NAMES[row % LENGTH(NAMES)]);
        table_text(t, "%s", NAMES[(3 * row + 1) % LENGTH(NAMES)]);
        const double values[] = {row, row + 1, size * (row + 1), row == 2 ? NAN : size * (row % 3 - 1)};
        for (int i = 0; i < LENGTH(values); i++)
            table_number(t, values[i]);
    }
    document_chart(doc, &(chart){.id = "c",
                                 .kind = kind,
                                 .table = t,
                                 .x = kind == CHART_MAP ? 0 : 2,
                                 .x_end = kind == CHART_MAP ? 1 : 3,
                                 .x_title = NAMES[7],
                                 .value_title = NAMES[6],
                                 .series = {{NAMES[6], 4, INK_NOMINAL, MARK_LINE_AND_POINTS},
                                            {NAMES[2], 5, INK_DERISKED, MARK_POINTS}},
                                 .label_points = true,
                                 .places = places,
                                 .place_count = LENGTH(places)});
    return doc;
}

static void assert_labels_are_clear(const fonts *set, const document *doc)
{
    const json_t *stored = document_stored(doc);
    picture p = picture_load(stored, json_object_get(json_object_get(stored, "charts"), "c"));
    canvas *c = picture_draw(&p, 0, set);
    int n;
    const box *labels = canvas_labels(c, &n);
    assert_int_equal(canvas_labels_lost(c), 0);
    assert_true(n >= 2);
    for (const box *a = labels; a < labels + n; a++) {
        assert_true(a->left >= 0 && a->top >= 0 && a->right <= p.width && a->bottom <= p.height);
        for (const box *b = labels; b < a; b++)
            assert_true(a->right <= b->left || b->right <= a->left || a->bottom <= b->top || b->bottom <= a->top);
    }
    canvas_free(c);
}

static void labels_are_whole_and_apart(void **state)
{
    const double sizes[] = {0, 1, 1.234567e-7, 9.87654321e13};
    const int rows[] = {1, 0, 9, 9};
    for (chart_kind kind = CHART_BARS; kind <= CHART_MAP; kind++)
        for (int i = 0; i < LENGTH(sizes); i++) {
            document *doc = awkward_chart(kind, rows[i], sizes[i], i % 2);
            assert_labels_are_clear(*state, doc);
            document_free(doc);
        }
}

static void a_label_without_room_is_counted(void **state)
{
    canvas *c = canvas_create(*state, 100, 40);
    assert_true(canvas_label(c, (spot){0, 10}, (lettering){0}, "first"));
    assert_false(canvas_label(c, (spot){10, 15}, (lettering){0}, "on top of it"));
    assert_false(canvas_label(c, (spot){90, 30}, (lettering){0}, "over the edge"));
    assert_int_equal(canvas_labels_lost(c), 2);
    canvas_free(c);
}

static void a_long_route_is_broken_and_not_cut(void **state)
{
    const char *name = "Ambatondrazaka depot → Fenoarivo Atsinanana · 2026-09-26 06:00";
    canvas *c = canvas_create(*state, 300, 80);
    assert_int_equal(row_name_lines("Depot → Town", WIDEST_NAME), 1);
    assert_int_equal(row_name_lines(name, WIDEST_NAME), 3);
    assert_true(row_name_width(c, name, WIDEST_NAME) < WIDEST_NAME);
    row_name_draw(c, (spot){290, 40}, name, WIDEST_NAME);
    int drawn;
    canvas_labels(c, &drawn);
    assert_int_equal(drawn, 3);
    canvas_free(c);
}

static void axes_reach_zero(void **state)
{
    (void)state;
    scale above = scale_spanning(950, 1010, 5, false), below = scale_spanning(-7, -3, 4, false);
    assert_true(above.low == 0 && above.high == 1250 && below.low == -8 && below.high == 0);
}

static double luminance(colour shade)
{
    const double weights[] = {0.0722, 0.7152, 0.2126};
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += weights[i] * pow(((shade >> 8 * i & 255) / 255.0 + 0.055) / 1.055, 2.4);
    return sum;
}

static void the_plans_differ_in_greyscale(void **state)
{
    (void)state;
    assert_true((luminance(ink_colour(INK_NOMINAL)) + 0.05) / (luminance(ink_colour(INK_DERISKED)) + 0.05) >= 3);
}

static int begin(void **state)
{
    faults log = {0};
    *state = canvas_begin(&log);
    faults_free(&log);
    return *state == NULL;
}

static int end(void **state)
{
    canvas_end(*state);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_are_whole_and_apart),         cmocka_unit_test(a_label_without_room_is_counted),
        cmocka_unit_test(a_long_route_is_broken_and_not_cut), cmocka_unit_test(axes_reach_zero),
        cmocka_unit_test(the_plans_differ_in_greyscale),
    };
    return cmocka_run_group_tests(tests, begin, end);
}
