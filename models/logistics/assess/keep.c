#include "logistics/assess/keep.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/files.h"
#include "base/text.h"
#include "logistics/input/hazard_changes.h"
#include "logistics/input/scenario_folder.h"
#include "logistics/record/inherit.h"

#define OPTIONS_FILE "options.bin"

/* The options that name a plan, which is kept under the option's name. */
static const char *const PLAN_OPTIONS[] = {"previous", "base", "own-plan"};

typedef struct {
    options *set;
    uint32_t checksum, kept_checksum; /* of the dataset as the user has it, and as it is kept */
} kept_options;

/* Those that name files are left out. */
static void stash_options(stash *s, void *thing)
{
    kept_options *k = thing;
    faults ignored = {0};
    for (const option *const *table = logistics_option_tables; *table; table++)
        for (const option *row = *table; row->name; row++) {
            bool is_given = stash_number(s, option_given(k->set, row->name) && !option_names_files(row)) != 0;
            char *value = is_given && !stash_is_loading(s) ? text_copy(option_text(k->set, row->name)) : NULL;
            stash_text(s, &value);
            if (is_given && stash_is_loading(s))
                options_set(k->set, row->name, row->kind == OPTION_FLAG ? NULL : value, &ignored);
            free(value);
        }
    STASH(s, k->checksum);
    STASH(s, k->kept_checksum);
    faults_free(&ignored);
}

static bool keep_scenario(const named_file *file, const char *folder, faults *log)
{
    char *path = scenario_path(folder, file->name);
    bool ok = file_write(path, file->bytes, file->size, log);
    free(path);
    return ok;
}

/* Only what was read: a workbook's other sheets and columns are none of the report's business. A dataset that has been
 * edited while the run went on is not kept. */
static bool keep_dataset(const job *j, const char *folder, uint32_t *checksum)
{
    faults unheard = {0};
    dataset_source source = source_read(j->run->input, &unheard);
    const xml_element *trees[] = {source.network, source.goods};
    bool ok = true, is_same = unheard.errors == 0 && source.checksum == j->what_if.base_checksum;
    for (int i = 0; ok && is_same && i < LENGTH(trees); i++) {
        char *text = xml_format(trees[i]), *path = path_join(folder, i ? "commodities.xml" : "network.xml");
        *checksum = (uint32_t)crc32_z(*checksum, (const Bytef *)text, strlen(text));
        ok = file_write(path, text, strlen(text), j->run->log);
        FREE_ALL(text, path);
    }
    for (int i = 0; ok && is_same && i < source.scenario_count; i++) {
        const named_file *file = &source.scenarios[i];
        *checksum = (uint32_t)crc32_z(*checksum, (const Bytef *)file->bytes, file->size);
        ok = keep_scenario(file, folder, j->run->log);
    }
    for (int i = source.scenario_count; ok && is_same && i < j->whole->scenario_count;
         i++) /* of the run's own hazards */
        ok = keep_scenario(&j->whole->scenarios[i]->file, folder, j->run->log);
    source_free(&source);
    faults_free(&unheard);
    return ok;
}

/* Byte for byte, so that its faults keep their lines. */
static bool copy_plan(const char *given, const char *to, faults *log)
{
    char *folder = plan_folder(given);
    bool ok = true;
    for (int i = 0; ok && i <= PLAN_FILES; i++) {
        const char *name = i < PLAN_FILES ? PLAN_FILE_NAMES[i] : PLAN_SEAL_FILE;
        char *source = path_join(folder, name), *target = path_join(to, name);
        ok = !is_file(source) || file_copy(source, target, log);
        FREE_ALL(source, target);
    }
    free(folder);
    return ok;
}

static bool keep_plan(const job *j, const char *name, const char *folder)
{
    const char *given = option_text(j->run->options, name);
    char *to = path_join(folder, name);
    bool ok = !given || (strcmp(name, "previous") == 0 ? plan_write(j->whole, &j->replan->previous, to, j->run->log)
                                                       : copy_plan(given, to, j->run->log));
    free(to);
    return ok;
}

bool keep_run(const decision *d)
{
    const job *j = d->job;
    const char *report = j->run->public_folder;
    faults *log = j->run->log;
    char *folder = path_join(report, KEPT_FOLDER);
    char *options_path = path_join(folder, OPTIONS_FILE);
    kept_options k = {(options *)j->run->options, .checksum = j->whole->checksum};
    bool ok = publish_scenarios(&j->what_if, report, log) &&
              history_publish(j->replan ? &j->replan->past : NULL, j->whole, &j->what_if, &d->listed[d->use].plan->rows,
                              report, log) &&
              keep_dataset(j, folder, &k.kept_checksum) && stash_save(options_path, stash_options, &k, log) &&
              decision_save(d, folder);
    for (int i = 0; ok && i < LENGTH(PLAN_OPTIONS); i++)
        ok = keep_plan(j, PLAN_OPTIONS[i], folder);
    free(options_path);
    free(folder);
    return ok;
}

/* The previous plan lies two folders below the report, whose scenarios and record it therefore gets. */
bool kept_job_open(kept_job *k, const stage_context *run)
{
    *k = (kept_job){.run = *run, .set = options_create(), .folder = path_join(run->input, KEPT_FOLDER)};
    k->run.input = k->folder;
    k->run.options = k->set;
    k->run.log = &k->unheard;
    for (const option *const *table = logistics_option_tables; *table; table++)
        options_add_table(k->set, *table);
    char *options_path = path_join(k->folder, OPTIONS_FILE);
    kept_options found = {.set = k->set};
    bool ok = stash_load(options_path, stash_options, &found, &k->unheard);
    for (int i = 0; i < LENGTH(PLAN_OPTIONS); i++) {
        char *path = path_join(k->folder, PLAN_OPTIONS[i]);
        ok = ok && (!is_folder(path) || options_set(k->set, PLAN_OPTIONS[i], path, &k->unheard));
        free(path);
    }
    k->checksum = found.checksum;
    ok = ok && job_open_heir(&k->job, &k->run, run->input) && k->job.what_if.base_checksum == found.kept_checksum;
    free(options_path);
    return ok;
}

void kept_job_close(kept_job *k)
{
    job_close(&k->job);
    options_free(k->set);
    faults_free(&k->unheard);
    free(k->folder);
}

bool kept_job_pass_on(const kept_job *k)
{
    char *report = path_join(k->folder, "..");
    path_list files = tree_list(report);
    bool ok = true;
    for (int i = 0; ok && i < files.count; i++) {
        const char *name = files.items[i];
        if (strncmp(name, KEPT_FOLDER, strlen(KEPT_FOLDER)) != 0 &&
            strncmp(name, RECORD_FOLDER "/", strlen(RECORD_FOLDER "/")) != 0 &&
            strncmp(name, "plans/stress/", strlen("plans/stress/")) != 0)
            continue;
        char *source = path_join(report, name), *target = path_join(k->run.public_folder, name);
        ok = file_copy(source, target, k->run.log);
        FREE_ALL(source, target);
    }
    path_list_free(&files);
    free(report);
    return ok;
}
