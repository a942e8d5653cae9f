/* Whatever an earlier history holds, the next one is refused or is bounded, ends in this run, and can be charted. */
#include <assert.h>

#include "base/json.h"
#include "base/text.h"
#include "report/document.h"
#include "report/history.h"
#include "report/stored.h"
#include "run/history.h"
#include "scratch.h"

enum { MOST_RUNS = 3, NOW = 1790000000 };

static void check_history(const char *path)
{
    faults log = {0};
    json_t *history = json_restore(path, &log), *runs = json_object_get(history, "runs");
    size_t count = json_array_size(runs);
    assert(count >= 1 && count <= MOST_RUNS && json_figure_at(json_array_get(runs, count - 1), "time", 0) == NOW);
    document *empty = document_create("");
    char *stored = text_format("%s/" REPORT_DOCUMENT, scratch_folder);
    bool saved = tree_remove(stored) && json_save(document_stored(empty), stored, &log);
    json_t *charted = document_with_history(&(report_request){.work = scratch_folder, .history = path}, &log);
    assert(saved && charted && (json_object_size(json_object_get(charted, "charts")) > 0) == (count > 1));
    json_decref(charted);
    free(stored);
    document_free(empty);
    json_decref(history);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    faults log = {0};
    char *earlier = scratch_file("earlier.json", bytes, size), *path = path_join(scratch_folder, HISTORY_FILE);
    json_t *summary = json_pack("{ss s{ss si}}", "measure", "default", "run", "name", "relief", "time", NOW);
    bool extended = tree_remove(path) && history_extend(earlier, summary, MOST_RUNS, path, &log);
    assert(extended == (log.errors == 0));
    if (extended)
        check_history(path);
    json_decref(summary);
    free(path);
    free(earlier);
    faults_free(&log);
    return 0;
}
