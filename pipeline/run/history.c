#include "run/history.h"

#include "base/json.h"
#include "base/memory.h"
#include "base/stage.h"
#include "base/text.h"
#include "base/tree.h"
#include "report/stages.h"
#include "report/stored.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT = 1 };

static json_t *figures_of(const json_t *summary, const char *plan)
{
    const json_t *figures = json_object_get(json_object_get(summary, "plans"), plan);
    return json_pack("{sO? sO?}", "cost", json_object_get(figures, "cost"), "risk", json_object_get(figures, "risk"));
}

static json_t *history_abstract(const json_t *summary)
{
    return json_pack("{sO? sO? s{so so}}", "run", json_object_get(summary, "run"), "measure",
                     json_object_get(summary, "measure"), "plans", "nominal", figures_of(summary, "nominal"),
                     "derisked", figures_of(summary, "derisked"));
}

bool summary_sign(json_t *summary, json_t *run, json_t *cautions, const char *public, const char *work, faults *log)
{
    char *path = path_join(public, "summary.json");
    char *abstract_path = text_format("%s/%s/" REPORT_ABSTRACT, work, stage_name(STAGE_ASSESS));
    json_object_set_new(run, "warnings", json_integer((json_int_t)json_array_size(cautions)));
    json_object_set_new(summary, "run", run);
    json_array_extend(json_object_get(summary, "warnings"), cautions);
    json_t *abstract = history_abstract(summary);
    json_object_set_new(abstract, "cautions", cautions);
    json_object_set(abstract, "target", json_object_get(summary, "target"));
    bool ok = json_save(summary, path, log) && json_save(abstract, abstract_path, log);
    json_decref(abstract);
    free(abstract_path);
    free(path);
    return ok;
}

static bool agree(const json_t *a, const json_t *b, const char *key)
{
    return json_equal(json_object_get(a, key), json_object_get(b, key));
}

/* A re-plan's measure ends in the point from which it counts, and spells out the default. */
static bool has_same_measure(const json_t *a, const json_t *b)
{
    char *names[2];
    for (int i = 0; i < 2; i++) {
        const char *name = stored_text(i ? a : b, "measure"), *end = strstr(name, ", from point");
        names[i] = text_format("%.*s", end ? (int)(end - name) : INT_MAX, strcmp(name, "default") == 0 ? "max" : name);
    }
    bool same = strcmp(names[0], names[1]) == 0;
    FREE_ALL(names[0], names[1]);
    return same;
}

static bool add_earlier(json_t *history, const char *path, const json_t *latest, faults *log)
{
    json_t *found = json_load_file(path, 0, NULL), *runs = json_object_get(found, "runs");
    bool ok = json_figure_at(found, "format", FORMAT) <= FORMAT ||
              reject(log, (origin){path, 0}, "was written by a newer derisk; upgrade, or move this file away");
    if (ok && !json_is_array(runs))
        caution(log, (origin){path, 0}, "is damaged, so the history starts again");
    for (size_t i = 0; agree(found, history, "name") && has_same_measure(found, history) && i < json_array_size(runs);
         i++)
        if (!agree(json_array_get(runs, i), latest, "time")) /* the same plans, drawn again */
            json_array_append(json_object_get(history, "runs"), json_array_get(runs, i));
    json_decref(found);
    return ok;
}

bool history_extend(const char *earlier, const json_t *summary, int most, const char *path, faults *log)
{
    const json_t *run = json_object_get(summary, "run");
    json_t *latest = json_pack("{sO? sO? sO? so so}", "time", json_object_get(run, "time"), "checksum",
                               json_object_get(run, "checksum"), "cut_short", json_object_get(run, "cut_short"),
                               "nominal", figures_of(summary, "nominal"), "derisked", figures_of(summary, "derisked"));
    json_t *history = json_pack("{si sO? sO? s[]}", "format", FORMAT, "name", json_object_get(run, "name"), "measure",
                                json_object_get(summary, "measure"), "runs");
    json_t *runs = json_object_get(history, "runs");
    bool ok = !earlier || !is_file(earlier) || add_earlier(history, earlier, latest, log);
    json_array_append_new(runs, latest);
    while (json_array_size(runs) > (size_t)most)
        json_array_remove(runs, 0);
    ok = ok && json_save(history, path, log);
    json_decref(history);
    return ok;
}
