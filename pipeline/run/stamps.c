#include "run/stamps.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/json.h"
#include "base/text.h"
#include "base/version.h"

/* Readers refuse larger files, and should do so at once. */
static const off_t MOST_HASHED_BYTES = (off_t)1 << 28;

static void mix_text(uint64_t *hash, const char *text)
{
    digest_mix(hash, text, strlen(text) + 1);
}

static void mix_size_and_date(uint64_t *hash, const struct stat *status)
{
    const int64_t facts[] = {status->st_size, status->st_mtim.tv_sec, status->st_mtim.tv_nsec};
    digest_mix(hash, facts, sizeof facts);
}

/* Returns its size. */
static double mix_file(uint64_t *hash, const char *path)
{
    char *name = path_name(path), block[1 << 14];
    mix_text(hash, name);
    free(name);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    FILE *in = status.st_size <= MOST_HASHED_BYTES ? fopen(path, "rbe") : NULL;
    if (!in) {
        mix_size_and_date(hash, &status);
        return 0;
    }
    for (size_t n; (n = fread(block, 1, sizeof block, in)) > 0;)
        digest_mix(hash, block, n);
    fclose(in);
    return (double)status.st_size;
}

static void mix_file_or_folder(uint64_t *hash, const char *path)
{
    mix_file(hash, path);
    path_list files = tree_list(path);
    for (int i = 0; i < files.count; i++) {
        char *inside = text_format("%s/%s", path, files.items[i]);
        mix_file(hash, inside);
        free(inside);
    }
    path_list_free(&files);
}

/* The run's own last output changes unseen, so a stage that is redone must not build on stages that read the old one.
 */
static void mix_preset_path(uint64_t *hash, const options *set, const char *name)
{
    if (option_given(set, name) || !option_text(set, name))
        return;
    char *all = options_describe(set);
    mix_text(hash, all);
    free(all);
}

static void mix_options(uint64_t *hash, const options *set, stage which)
{
    for (int i = 0; i < options_count(set); i++) {
        const option *row = options_row(set, i);
        const char *value = NULL;
        if (row->affects == which && row->kind == OPTION_PATH)
            mix_preset_path(hash, set, row->name);
        for (int j = 0; row->affects == which && (value = option_item(set, row->name, j)); j++) {
            mix_text(hash, row->name);
            if (option_names_files(row))
                mix_file_or_folder(hash, value);
            else
                mix_text(hash, value);
        }
    }
}

stamps stamps_compute(const char *name, const path_list *sources, const options *set, const char *templates)
{
    stamps s = {0};
    uint64_t hash = DIGEST_START;
    for (int i = 0; i < sources->count; i++)
        s.input_bytes += mix_file(&hash, sources->items[i]);
    s.input = digest_of(hash);
    mix_text(&hash, name);
    mix_text(&hash, DERISK_VERSION);
    struct stat program;
    if (stat("/proc/self/exe", &program) == 0)
        mix_size_and_date(&hash, &program);
    for (stage which = STAGE_CHECK; which < STAGE_NONE; which++) {
        mix_options(&hash, set, which);
        if (which == STAGE_REPORT && templates)
            mix_file_or_folder(&hash, templates);
        s.stages[which] = digest_of(hash);
    }
    return s;
}

static char *record_path(const char *work, stage which)
{
    return text_format("%s/%s.done", work, stage_name(which));
}

bool record_save(const char *work, stage which, const stamps *wanted, const stage_record *record, json_t *warnings,
                 faults *log)
{
    json_t *saved =
        json_pack("{ss sf sf sf sb sb sO sf sf sf}", "stamp", wanted->stages[which].hex, "time", record->time,
                  "seconds", record->seconds, "work", record->work, "cut_short", record->cut_short, "interrupted",
                  record->interrupted, "warnings", warnings, "nominal_seconds", record->needs.nominal_seconds,
                  "report_seconds", record->needs.report_seconds, "stress_share", record->needs.stress_share);
    char *path = record_path(work, which);
    bool ok = json_save(saved, path, log);
    free(path);
    json_decref(saved);
    return ok;
}

static bool record_load(const char *work, stage which, const digest *wanted, stage_record *record, json_t *warnings)
{
    char *path = record_path(work, which), *folder = text_format("%s/%s", work, stage_name(which));
    json_t *saved = json_load_file(path, 0, NULL);
    const char *stamp = json_string_value(json_object_get(saved, "stamp"));
    bool current = stamp && strcmp(stamp, wanted->hex) == 0 && is_folder(folder) &&
                   json_is_false(json_object_get(saved, "interrupted"));
    if (current) {
        *record = (stage_record){.time = json_figure_at(saved, "time", 0),
                                 .seconds = json_figure_at(saved, "seconds", 0),
                                 .work = json_figure_at(saved, "work", 0),
                                 .cut_short = json_is_true(json_object_get(saved, "cut_short")),
                                 .needs = {json_figure_at(saved, "nominal_seconds", 0),
                                           json_figure_at(saved, "report_seconds", 0),
                                           json_figure_at(saved, "stress_share", 0)}};
        json_object_update(warnings, json_object_get(saved, "warnings"));
    }
    json_decref(saved);
    free(folder);
    free(path);
    return current;
}

stage records_load(const char *work, const stamps *wanted, stage_record records[STAGE_NONE], json_t *warnings)
{
    stage which = STAGE_CHECK;
    while (which < STAGE_NONE && record_load(work, which, &wanted->stages[which], &records[which], warnings))
        which++;
    return which;
}

bool records_discard(const char *work, stage first, faults *log)
{
    bool ok = true;
    /* Last stage first, so that a kill never leaves a result whose ground is gone. */
    for (int which = STAGE_REPORT; ok && which >= (int)first; which--) {
        char *path = record_path(work, (stage)which), *folder = text_format("%s/%s", work, stage_name((stage)which));
        ok = (tree_remove(path) && tree_remove(folder)) ||
             fail_with(log, EXIT_INTERNAL, (origin){folder, 0}, "cannot be removed: %s", strerror(errno));
        free(folder);
        free(path);
    }
    return ok;
}
