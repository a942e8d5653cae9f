/* What the MPS and LP readers share: they add to a program through these calls, which keep its rules. */
#ifndef LINEAR_INPUT_BUILDER_H
#define LINEAR_INPUT_BUILDER_H

#include "linear/input/program.h"

typedef struct {
    program *p;
    faults *log;
    long line; /* being read */
} builder;

/* Each call that fails reports the current line, and returns false or -1. */
origin builder_at(const builder *b);
builder builder_start(const char *path, faults *log);
/* Creates the variable, with bounds 0 and infinity, unless it exists. */
int builder_variable(builder *b, const char *name);
/* A new row with no limits. */
int builder_row(builder *b, const char *name);
bool builder_term(builder *b, polynomial *sum, monomial term);
bool builder_check_coefficient(builder *b, double value);
/* These take 1e20 and beyond for infinite, as the solvers that write such files do. */
bool builder_set_lower(builder *b, int variable, double value);
bool builder_set_upper(builder *b, int variable, double value);
bool builder_set_limits(builder *b, int row, double lower, double upper);
/* Hands over the program if `ok` and the closing checks pass; otherwise frees it and returns NULL. */
program *builder_finish(builder *b, bool ok);

bool spells_infinity(const char *word); /* without a sign */

/* Both take decoded text. */
program *mps_parse(const char *path, const char *text, faults *log);
program *lp_parse(const char *path, const char *text, faults *log);

#endif
