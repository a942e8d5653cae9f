/* Makes a seeded property test of a fuzz target, without libFuzzer: the program NAME gives the target each file in
 * tests/fuzz/seeds/NAME, then damaged copies of them. The input that fails is left beside it, in NAME.input.
 *
 * `make fuzz` leaves its failures in build/fuzz/, and  build/fuzz/tests/fuzz/fuzz_NAME FILE  repeats one. Once it is
 * mended, add the file to the seeds. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "base/tree.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

enum { MUTANTS = 1000, MOST_EDITS = 4, MOST_SEED_BYTES = 1 << 20 };

static const char *const AWKWARD[] = {"0", "-1", "1e308", "1e-320", "2147483648", "nan", "inf", "%", "\"", "'", ",",
                                      ";", ":",  "=",     " ",      "\n",         "\r",  "<",   "&", "{{", "é", "\xff"};

static void replace(text_buffer *text, int at, int removed, const char *bytes, int added)
{
    text_buffer edited = {0};
    text_add_bytes(&edited, text->bytes, (size_t)at);
    text_add_bytes(&edited, bytes, (size_t)added);
    text_add_bytes(&edited, text->bytes + at + removed, (size_t)(text->length - at - removed));
    free(text->bytes);
    *text = edited;
}

static int span_from(const text_buffer *text, int at, rng *random)
{
    int length = rng_below(random, 1 << rng_below(random, 8));
    return length < text->length - at ? length : text->length - at;
}

static void damage(text_buffer *text, rng *random)
{
    int at = rng_below(random, text->length + 1), from = rng_below(random, text->length + 1);
    const char *word = AWKWARD[rng_below(random, LENGTH(AWKWARD))], byte = (char)rng_below(random, 256);
    switch (rng_below(random, 5)) {
    case 0:
        replace(text, at, at < text->length, &byte, 1);
        break;
    case 1:
        replace(text, at, span_from(text, at, random), "", 0);
        break;
    case 2:
        replace(text, at, 0, text->bytes + from, span_from(text, from, random));
        break;
    case 3: /* a number changes and the syntax stays whole, so the checks behind the parser are reached */
        at += (int)strcspn(text->bytes + at, "0123456789");
        replace(text, at, (int)strspn(text->bytes + at, "0123456789."), word, (int)strlen(word));
        break;
    default:
        replace(text, at, 0, word, (int)strlen(word));
    }
}

static void try_input(const text_buffer *text, int record)
{
    size_t size = (size_t)text->length;
    assert_true(pwrite(record, text->bytes, size, 0) == text->length && ftruncate(record, text->length) == 0);
    uint8_t *exact = memory_copy(text->bytes, size, 1); /* so that the sanitizer sees a read past the end */
    assert_int_equal(LLVMFuzzerTestOneInput(exact, size), 0);
    free(exact);
}

static void damaged_seeds_keep_the_targets_promises(void **state)
{
    (void)state;
    char *folder = text_format("tests/fuzz/seeds/%s", program_invocation_short_name);
    char *kept = text_format("%s.input", program_invocation_name);
    path_list seeds = tree_list(folder);
    int record = open(kept, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    assert_true(seeds.count > 0 && record >= 0);
    rng random = {1};
    try_input(&(text_buffer){.bytes = (char[]){""}}, record); /* libFuzzer's first input too */
    for (int i = 0; seeds.count > 0 && i < seeds.count + MUTANTS; i++) {
        faults log = {0};
        size_t size = 0;
        char *path = path_join(folder, seeds.items[i % seeds.count]);
        char *bytes = file_read(path, MOST_SEED_BYTES, &size, &log);
        assert_non_null(bytes);
        text_buffer text = {0};
        text_add_bytes(&text, bytes, size);
        for (int edits = i < seeds.count ? 0 : 1 + rng_below(&random, MOST_EDITS); edits > 0; edits--)
            damage(&text, &random);
        try_input(&text, record);
        free(text.bytes);
        free(bytes);
        free(path);
    }
    close(record);
    unlink(kept);
    path_list_free(&seeds);
    free(kept);
    free(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(damaged_seeds_keep_the_targets_promises)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
