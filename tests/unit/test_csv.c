#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/csv.h"
#include "base/memory.h"

static const csv_column COLUMNS[] = {
    {"id", CSV_TEXT, true}, {"max-load", CSV_NUMBER, false}, {"due", CSV_TIME, false}, {"hired", CSV_FLAG, false}};

/* The cells as "a|1|-|-/b|…", or else the first error; warnings follow after "!". */
static char *describe(const char *bytes, size_t size, csv_notation stated)
{
    faults log = {0};
    text_buffer out = {0};
    csv_table *t = csv_parse("t.csv", bytes, size, COLUMNS, LENGTH(COLUMNS), &log);
    csv_standardise(&t, 1, stated, &log);
    for (int row = 0; !log.errors && row < csv_row_count(t); row++)
        for (int c = 0; c < LENGTH(COLUMNS); c++)
            text_add(&out, "%s%s", c ? "|" : row ? "/" : "", csv_text(t, row, c) ? csv_text(t, row, c) : "-");
    for (int i = 0; i < log.count; i++)
        text_add(&out, "%s%s", log.items[i].is_error ? "error " : " ! ", log.items[i].text);
    csv_free(t);
    faults_free(&log);
    return text_take(&out);
}

/* An expectation that ends in … need only start the description. */
static void expect_stated(const char *file, csv_notation stated, const char *expected)
{
    char *found = describe(file, strlen(file), stated);
    const char *dots = strstr(expected, "…");
    if (dots ? strncmp(found, expected, (size_t)(dots - expected)) != 0 : strcmp(found, expected) != 0)
        fail_msg("%s\ngave %s\nnot  %s", file, found, expected);
    free(found);
}

static void expect(const char *file, const char *expected)
{
    expect_stated(file, (csv_notation){0}, expected);
}

static void layouts_agree(void **state)
{
    (void)state;
    const char *files[] = {
        "id,max-load\ncafé,12.5\n",
        "\uFEFFID ; Max Load\r\n\r\n café ; 12,5 \r\n;\r\n",
        "Fleet, by id\n\nMAX_LOAD\tid\t# remark\r\"12.5\"\t\"café\"\tspare",
        "sep=;\nid;max-load;\ncaf\xE9;12,5;\n",
    };
    for (int i = 0; i < LENGTH(files); i++)
        expect(files[i], "café|12.5|-|-");
    const char wide[] = "\xFF\xFEi\0d\0\n\0\xE9\0";
    char *found = describe(wide, sizeof wide - 1, (csv_notation){0});
    assert_string_equal(found, "é|-|-|-");
    free(found);
    expect("id,hired\n\"a \"\"b\"\",\nc\",VRAI\n", "a \"b\",\nc|-|-|true");
}

static void expect_values(const char *column, const char *const pairs[][2], int count, const char *form)
{
    for (int i = 0; i < count; i++) {
        char *file = text_format("id;%s\na;%s\n", column, pairs[i][0]);
        char *expected = pairs[i][1] ? text_format(form, pairs[i][1])
                                     : text_format("error row 2, column B (%s): \"%s\" is not…", column, pairs[i][0]);
        expect(file, expected);
        free(file);
        free(expected);
    }
}

static void numbers_get_one_spelling(void **state)
{
    (void)state;
    const char *const pairs[][2] = {{"1,234.5", "1234.5"},
                                    {"1.234,5", "1234.5"},
                                    {"1\u202F234,567", "1234.567"},
                                    {"1'234.5", "1234.5"},
                                    {"0,250", "0.250"},
                                    {"1,234,567", "1234567"},
                                    {"12,34,567", "1234567"},
                                    {"\u22123,25", "-3.25"},
                                    {"12.0", "12"},
                                    {"1,5E+03", "1500"},
                                    {"1,5E-03", "1.5E-03"},
                                    {"1234,567", "1234.567"},
                                    {"1,2,3", NULL},
                                    {"12 5", NULL},
                                    {"NaN", NULL},
                                    {"1e999", NULL},
                                    {"#DIV/0!", NULL},
                                    {"12 t", NULL},
                                    {"-", NULL},
                                    {"1.2.3", NULL}};
    expect_values("max-load", pairs, LENGTH(pairs), "a|%s|-|-");
}

static void dates_get_one_spelling(void **state)
{
    (void)state;
    const char *const pairs[][2] = {{"2026/9/3", "2026-09-03"},
                                    {"26/09/2026 06h30", "2026-09-26T06:30"},
                                    {"9/26/26 12:05 AM", "2026-09-26T00:05"},
                                    {"03.04.2026", "2026-04-03"},
                                    {"3 févr. 2026", "2026-02-03"},
                                    {"Sep 3, 2026 6 pm", "2026-09-03T18:00"},
                                    {"03-Sep-26", "2026-09-03"},
                                    {"2026-09-26 06:00:30", "2026-09-26T06:00:30"},
                                    {"04/04/2026", "2026-04-04"},
                                    {"7", "7"},
                                    {"29/02/2026", NULL},
                                    {"3 jui 2026", NULL},
                                    {"2026-09-26T06:00Z", NULL},
                                    {"26/09", NULL}};
    expect_values("due", pairs, LENGTH(pairs), "a|-|%s|-");
}

static void ambiguity_is_settled_or_said(void **state)
{
    (void)state;
    expect("id;max-load\na;1,250\n",
           "error row 2, column B (max-load): \"1,250\" is ambiguous: it may be 1250 or 1.250;…");
    expect("id;max-load\na;1.250\n", "error row 2, column B (max-load): \"1.250\" is ambiguous…");
    expect("id,max-load\na,1.250\n", "a|1.250|-|-");
    expect("id;max-load\na;1,250\nb;2,5\n", "a|1.250|-|-/b|2.5|-|-");
    expect("id;max-load\na;1,250\nb;2.5\n",
           "a|1250|-|-/b|2.5|-|- ! row 2, column B (max-load): \"1,250\" is ambiguous…");
    expect("id;max-load\na;1,250\nb;2.5\nc;2,5\n", "error row 2…");
    expect_stated("id;max-load\na;1,250\n", (csv_notation){.decimal = DECIMAL_POINT}, "a|1250|-|-");
    expect_stated("id,max-load\na,1.250\nb,2.5", (csv_notation){.decimal = DECIMAL_COMMA}, "a|1.250|-|-/b|2.5|-|-");
    expect("id,due\na,03/04/2026\n",
           "error row 2, column B (due): \"03/04/2026\" is ambiguous: it may be 2026-04-03 or 2026-03-04…");
    expect("id,due\na,03/04/2026\nb,03/25/2026", "a|-|2026-03-04|-/b|-|2026-03-25|-");
    expect_stated("id,due\na,03/04/2026\n", (csv_notation){.dates = DATES_DAY_FIRST}, "a|-|2026-04-03|-");
}

static void faults_name_row_and_column(void **state)
{
    (void)state;
    expect("", "error is empty…");
    expect("PK\3\4", "error is a workbook…");
    expect("title\n\nid,max-laod\n",
           "error row 3, column B: unknown heading \"max-laod\"; did you mean \"max-load\"?…");
    expect("id,due,Due\n", "error row 1: columns B and C are both \"due\"");
    expect("due\n3\n", "error row 1: the header lacks the column \"id\"");
    expect("due,id\n1,\"a\nb\"\n3,\n", "error row 3, column B (id): the cell is empty…");
    expect("id,max-load,due\na,1,250,\n", "error row 2: there are 4 cells under 3 headings…");
    expect("id,due\na,\"3\nb,4\n", "error row 2, column B: the quote that opens here is never closed");
    expect("id,colour\na,red\n", "a|-|-|- ! row 1, column B: \"colour\" is no column…");
    expect("due,id\n1,a\nTotal,\n", "a|-|1|- ! row 3 holds totals and is ignored");
}

/* Every text of up to five awkward characters. */
static void written_text_is_harmless_and_comes_back(void **state)
{
    (void)state;
    const char alphabet[] = "'= \",a";
    for (int code = 0; code < 7 * 7 * 7 * 7 * 7; code++) {
        char text[6] = "";
        for (int rest = code, n = 0; rest % 7; rest /= 7)
            text[n++] = alphabet[rest % 7 - 1];
        text_buffer file = {0};
        text_add(&file, "id\n");
        csv_add_text(&file, text);
        assert_null(strchr("= ", file.bytes[3 + (file.bytes[3] == '"')]));
        char *expected = text_format("%s|-|-|-", text);
        expect(file.bytes, expected);
        free(expected);
        free(file.bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layouts_agree),
        cmocka_unit_test(numbers_get_one_spelling),
        cmocka_unit_test(dates_get_one_spelling),
        cmocka_unit_test(ambiguity_is_settled_or_said),
        cmocka_unit_test(faults_name_row_and_column),
        cmocka_unit_test(written_text_is_harmless_and_comes_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
