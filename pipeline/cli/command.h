/* Subcommands. A new one is a function and one row in commands.c. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "base/options.h"
#include "model.h"

/* A command line that has passed its checks. */
typedef struct {
    const char *command;
    char *const *operands; /* as many as the command's row allows */
    int operand_count;
    options *options;
    const model_kind *model; /* for a command that solves: the model of the first operand, */
    const char *input;       /* its dataset folder or model file, */
    const char *name;        /* and what the user calls it */
    double start;            /* on the wall clock */
    faults *log;
} invocation;

typedef struct {
    const char *name, *operands, *summary; /* as --help shows them */
    int fewest, most;                      /* operands */
    bool (*run)(const invocation *call);   /* false leaves an error in the log, whose code is the exit code */
    const option *options;                 /* its own; may be NULL */
    bool solves;                           /* it also takes the general options and those of its input's model */
} command;

extern const command commands[]; /* ends in {0} */
extern const option general_options[];

#endif
