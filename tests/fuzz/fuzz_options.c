/* Whatever the bytes, every model refuses an options file or finds each number in its range. This also reaches the
 * readers of the values that have a syntax of their own, such as --measure, --kernel and --target. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/decode.h"
#include "cli/options_file.h"
#include "cli/solve.h"

static void check_ranges(const options *set)
{
    for (int i = 0; i < options_count(set); i++) {
        const option *row = options_row(set, i);
        bool is_number = row->kind == OPTION_INTEGER || row->kind == OPTION_NUMBER || row->kind == OPTION_SHARE;
        if (is_number && option_given(set, row->name)) {
            double value = option_number(set, row->name);
            assert(isfinite(value) && value >= row->least && (row->most == 0 || value <= row->most));
        }
        assert(row->affects != STAGE_NONE || !option_given(set, row->name));
    }
}

static void read_for(const model_kind *model, const char *text)
{
    faults log = {0};
    options *set = options_create();
    for (const option *const *table = model->option_tables; table && *table; table++)
        options_add_table(set, *table);
    options_add_table(set, general_options);
    bool ok =
        options_file_parse(text, "dataset", set, &log) && (!model->check_options || model->check_options(set, &log));
    assert(ok == (log.errors == 0));
    check_ranges(set);
    options_free(set);
    faults_free(&log);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    faults log = {0};
    char *text = decode_text(OPTIONS_FILE, (const char *)bytes, size, &log);
    assert(!text == (log.errors > 0));
    for (const model_kind *const *kind = model_kinds; text && *kind; kind++)
        read_for(*kind, text);
    free(text);
    faults_free(&log);
    return 0;
}
