/* Subcommands. A new one is a function and one row: in cli/commands.c, or in the table of its model. */
#ifndef COMMAND_H
#define COMMAND_H

#include <jansson.h>

#include "base/options.h"
#include "model.h"

/* A command line that has passed its checks. */
typedef struct invocation {
    const char *command;
    char *const *operands; /* as many as the command's row allows */
    int operand_count;
    options *options;
    const model_kind *model; /* for a command that solves: the model of the first operand, */
    const char *input;       /* its dataset folder or model file, */
    const char *name;        /* and what the user calls it */
    double start;            /* on the wall clock */
    faults *log;
    /* Runs the stages on the input, publishes to --out if that is given, and returns the summary; or NULL. */
    json_t *(*solve)(const struct invocation *call);
} invocation;

typedef struct command {
    const char *name, *operands, *summary; /* as --help shows them */
    int fewest, most;                      /* operands */
    bool (*run)(const invocation *call);   /* false leaves an error in the log, whose code is the exit code */
    const option *options;                 /* its own; may be NULL */
    bool solves;                           /* it also takes the general options and those of its input's model */
} command;

#endif
