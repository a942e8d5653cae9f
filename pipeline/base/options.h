/* Settings. Each component exports a table of its own; the tables feed the parser, the checks, --help and the
 * stamps that tell which stages are stale. Values are read by name:
 *
 *     const option loop_options[] = {
 *         {"budget", OPTION_SHARE, "P%", "5%", STAGE_CUTS, "what de-risking may add to the cost", .most = 100},
 *         {"method", OPTION_CHOICE, "best|paper", "best", STAGE_CUTS, .help = "which recipe to follow"},
 *         {0},
 *     };
 */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include <stdbool.h>

#include "base/fault.h"
#include "base/stage.h"

typedef enum {
    OPTION_FLAG,    /* takes no value */
    OPTION_INTEGER, /* in least … most */
    OPTION_NUMBER,  /* in least … most */
    OPTION_SHARE,   /* 5%, or 0.05; read as 0.05, in least … most */
    OPTION_CHOICE,  /* one of the words in `argument`, which has bars between them */
    OPTION_TEXT,    /* anything; its reader checks it */
    OPTION_LIST,    /* text that may be given more than once */
    OPTION_PATH,    /* a file or folder to read: it must exist, and stamps count its content */
    OPTION_PATHS    /* a list of those; any that are typed replace those of the options file */
} option_kind;

/* A table is an array of these that ends in {0}. */
typedef struct {
    const char *name; /* without the dashes */
    option_kind kind;
    const char *argument; /* as --help shows it */
    const char *preset;   /* the default as a user would type it, or NULL for none */
    stage affects;        /* the first stage whose output depends on it */
    const char *help;
    double least, most; /* most = 0 sets no upper limit */
} option;

static inline bool option_names_files(const option *row)
{
    return row->kind == OPTION_PATH || row->kind == OPTION_PATHS;
}

typedef struct options options;

/* No tables and no values yet. The caller releases it with options_free. */
options *options_create(void);
void options_free(options *set); /* NULL is fine */
/* Keeps the pointer. A name that is already known keeps its first row, so an earlier table can replace a preset. */
void options_add_table(options *set, const option *table);
/* The row for `name`, or NULL. */
const option *options_find(const options *set, const char *name);
/* Every row, in the order added. */
int options_count(const options *set);
const option *options_row(const options *set, int i);

/* The name in "--name" or "--name=value", which the caller frees. `value` becomes what follows the equals sign, else
 * `next`, the following word or NULL, if the option takes a value and that is no option itself; else NULL. */
char *options_split_word(const options *set, const char *word, const char *next, const char **value);
/* Checks and copies a value from the user (NULL for a flag). A later value replaces an earlier one, lists apart. */
bool options_set(options *set, const char *name, const char *value, faults *log);
/* Replaces the default by a copy of `value`. A stamp does not count the content of such a path, which may therefore be
 * the run's own last output. */
void options_preset(options *set, const char *name, const char *value);
void options_unset(options *set, const char *name); /* a name in no table is fine */

/* Whether the user gave it. False for a name in no table; the readers below assert that the name is known. */
bool option_given(const options *set, const char *name);
bool option_flag(const options *set, const char *name);
/* The value, else the preset, else NULL or NAN. Text lasts as long as the set. */
const char *option_text(const options *set, const char *name);
double option_number(const options *set, const char *name);
int option_integer(const options *set, const char *name); /* 0 if it has no value */
int option_choice(const options *set, const char *name);  /* the word's place in `argument`, or -1 */
/* The i-th value given for a list, or NULL past the last. */
const char *option_item(const options *set, const char *name, int i);

/* What the user gave that shapes a result, as "--name value …", for a report to quote. The caller frees. */
char *options_describe(const options *set);

#endif
