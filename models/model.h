/* What the pipeline needs of a kind of problem. A new model is one of these and one row in registry.c. */
#ifndef MODEL_H
#define MODEL_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"
#include "base/meter.h"
#include "base/options.h"
#include "base/progress.h"
#include "base/stage.h"
#include "base/tree.h"

/* What a stage has read of the input, for the later stages of the same process. Starts as {0}. */
typedef struct {
    void *value;
    void (*release)(void *value);
} input_cache;

/* All that a stage is given. Stages may run in different processes, so they share nothing but files. */
typedef struct {
    const char *input;    /* the dataset folder or the model file */
    const char *name;     /* what the user calls it: the folder's or the file's name */
    const char *checksum; /* of the input's content, in hexadecimal */
    /* A stage writes only under work/STAGE/, which is there and empty when it starts, and reads earlier ones. */
    const char *work;
    const char *public_folder; /* for assess: what it leaves here is published, at the same relative paths */
    const options *options;
    int jobs;
    uint64_t seed;
    double time;        /* at which the stage began, in seconds since 1970 */
    meter *meter;       /* this stage's share of the run; return before it expires, and sooner if the work is done */
    double overtime;    /* the least that it may take all the same, for what the run is worth nothing without */
    time_needs *needs;  /* for the stage to fill in */
    progress *progress; /* may be NULL, which its functions accept */
    faults *log;        /* a warning that several stages repeat is printed once */
    input_cache *cache; /* may be NULL */
    json_t **summary;   /* assess leaves a new reference here, which is signed and published as summary.json */
    const json_t *earlier_run; /* for `revise`: the "run" of the report's summary; else NULL */
} stage_context;

/* False, with an error in the log, ends the run with that error's exit code. After a stop is requested, every
 * meter has expired: the stages that remain still run, and pass on the best plans so far. */
typedef bool stage_function(const stage_context *run);

typedef struct {
    const char *name;    /* one word */
    const char *summary; /* for --help: what its input is */
    /* Whether this file or folder is meant for this model, valid or not. Quick. Where no model claims a folder, its
     * files are tried. */
    bool (*recognises)(const char *path);
    const option *const *option_tables; /* ends in NULL; the command adds the general options */
    /* Sets the options that follow from the others or from the input, which the user gave as `typed`. May be NULL. */
    void (*imply_options)(const char *typed, const char *input, options *set, faults *log);
    /* Refuses options that contradict each other. Called before any stage, even one run alone. May be NULL. */
    bool (*check_options)(const options *set, faults *log);
    stage_function *stages[STAGE_CHARTS]; /* NULL where there is nothing to do */
    /* Parts of the solving time or work, adding up to 1. Unused time passes on to later stages. A stage whose share
     * is 0 gets all that is left; stress and assess have reserves of their own. */
    double shares[STAGE_CHARTS];
    /* Writes the whole model to `path` as MPS with readable names; `work` is NULL. May be NULL. */
    bool (*write_mps)(const stage_context *run, const char *path);
    /* Does what assess does, for the report in `input` and with that plan of it in use. It solves nothing. False
     * without an error if the report does not keep what that takes. May be NULL. */
    bool (*revise)(const stage_context *run, const char *plan);
    /* For reports that hold what no run could make again: whether the one in `out` may be replaced by a run of any
     * model with these options. Asked before the run, and with its report in `fresh` while nobody else can publish. May
     * be NULL. */
    bool (*may_replace)(const options *set, const char *out, const char *fresh, faults *log);
    bool (*goes_on)(const options *set); /* from an earlier report, so that two such runs take turns; may be NULL */
    /* Adds the files that the input is read from, other than itself or those directly in its folder. May be NULL. */
    void (*list_sources)(const char *input, const options *set, path_list *files);
    const struct command *commands; /* its own, ending in {0}; may be NULL */
} model_kind;

extern const model_kind *const model_kinds[]; /* ends in NULL */

#endif
