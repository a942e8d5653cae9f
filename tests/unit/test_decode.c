#include <iconv.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/decode.h"
#include "base/memory.h"
#include "base/text.h"

static void assert_reads_back(const char *text, const char *encoding)
{
    char saved[512], *in = (char *)text, *out = saved;
    size_t left = strlen(text), room = sizeof saved;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    faults log = {0};
    char *read = decode_text("table.csv", saved, (size_t)(out - saved), &log);
    assert_non_null(read);
    assert_string_equal(read, text);
    free(read);
}

/* Detectors that count letters take these for other code pages, and UTF-8 among English words for Latin-1. */
static void one_accent_survives_in_a_short_table(void **state)
{
    (void)state;
    static const char *const names[] = {"Depot", "Zürich", "Pequeña", "São Tomé", "Tromsø", "€100", "Maputo’s", "Bélé"};
    static const char *const heads[] = {"id\n", "note,name\nthe main store and the road to the town for the people,"};
    static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "UTF-16", "UTF-16LE", "UTF-16BE"};
    for (int n = 0; n < LENGTH(names); n++) {
        for (int h = 0; h < LENGTH(heads); h++) {
            char *table = text_format("%s%s", heads[h], names[n]);
            for (int e = 0; e < LENGTH(encodings); e++)
                assert_reads_back(table, encodings[e]);
            free(table);
        }
    }
}

static void a_nul_is_refused_at_its_line(void **state)
{
    (void)state;
    static const char bytes[] = "id,name\ndepot,Depot\nto\0wn,Town\n";
    faults log = {0};
    assert_null(decode_text("table.csv", bytes, sizeof bytes - 1, &log));
    assert_int_equal(log.items[0].line, 3);
    faults_free(&log);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_accent_survives_in_a_short_table),
        cmocka_unit_test(a_nul_is_refused_at_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
