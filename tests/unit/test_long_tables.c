/* A page that leaves out rows says so, and says where they are. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

#include "report/markup.h"
#include "report/stored.h"

/* Row i is named "n" and i modulo `names`. */
static document *charted_rows(int rows, int names, chart_kind kind)
{
    document *doc = document_create("");
    table *t = document_table(doc, "long", "Long");
    table_column(t, "Name", COLUMN_TEXT);
    table_column(t, "Value", COLUMN_NUMBER);
    for (int i = 0; i < rows; i++) {
        table_text(t, "n%d", i % names);
        table_number(t, i);
    }
    chart c = {.id = "long", .kind = kind, .table = t, .most_rows = 5, .series = {{.name = "Value", .column = 1}}};
    document_chart(doc, &c);
    return doc;
}

static void expect_chart(int rows, int names, chart_kind kind, const char *words)
{
    document *doc = charted_rows(rows, names, kind);
    text_buffer page = {0};
    markup_chart(&page, document_stored(doc), "long");
    assert_non_null(strstr(page.bytes, words));
    free(page.bytes);
    document_free(doc);
}

static void a_chart_counts_the_rows_that_only_its_table_has(void **state)
{
    (void)state;
    expect_chart(5, 5, CHART_BARS, "Show the table<");
    expect_chart(8, 8, CHART_BARS, "with 3 rows not in the picture");
    expect_chart(14, 7, CHART_HEAT, "with 4 rows not in the picture"); /* two lanes of two rows */
    expect_chart(14, 5, CHART_TIMELINE, "Show the table<");
}

static void a_shortened_table_leads_to_its_csv(void **state)
{
    (void)state;
    const char *const endings[] = {"of 2,001 rows. The full report has them all, in tables/long.csv",
                                   "of 2,001 rows. <a href=\"tables/long.csv\">"};
    document *doc = charted_rows(2001, 2001, CHART_BARS);
    for (int linked = 0; linked < 2; linked++) {
        text_buffer page = {0};
        markup_table(&page, document_stored(doc), "long", linked);
        assert_non_null(strstr(page.bytes, endings[linked]));
        free(page.bytes);
    }
    document_free(doc);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_chart_counts_the_rows_that_only_its_table_has),
                                       cmocka_unit_test(a_shortened_table_leads_to_its_csv)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
