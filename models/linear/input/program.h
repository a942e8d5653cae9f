/* An optimisation model as its file states it: linear or quadratic, with or without integer variables. */
#ifndef LINEAR_INPUT_PROGRAM_H
#define LINEAR_INPUT_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"
#include "base/names.h"

enum {
    PROGRAM_MOST_BYTES = 256 << 20, /* of the file, and of its text once unpacked */
    PROGRAM_MOST_ITEMS = 5000000,   /* variables, and rows */
    PROGRAM_LONGEST_NAME = 1000,    /* bytes */
    NO_VARIABLE = -1
};

/* coefficient × x[first], and × x[second] too unless that is NO_VARIABLE. */
typedef struct {
    int first, second;
    double coefficient;
} monomial;

/* Sorted by variables, with no repeats and no zeros. */
typedef struct {
    monomial *terms;
    int count, room;
} polynomial;

typedef struct {
    char *name;
    long line;           /* where it first appears */
    double lower, upper; /* may be infinite */
    bool is_integer;
    long lower_line, upper_line; /* where the file sets the bound; 0 for the default */
} program_variable;

typedef struct {
    char *name;
    long line;
    double lower, upper; /* may be infinite */
    polynomial sum;
} program_row;

typedef struct {
    char *path;
    bool maximise;
    polynomial objective;
    double constant; /* of the objective */
    program_variable *variables;
    int variable_count, variable_room;
    program_row *rows;
    int row_count, row_room;
    name_index variable_index, row_index;
    long quadratic_line; /* of the first product of variables; 0 in a linear model */
} program;

typedef enum { FORMAT_UNKNOWN, FORMAT_MPS, FORMAT_LP } program_format;

/* From the ending: .mps or .lp, in any case, with or without .gz. */
program_format program_format_of(const char *path);
/* NULL, with the cause in `log`, unless the whole file is understood. The caller releases it with program_free. */
program *program_read(const char *path, faults *log);
/* The same for a file's bytes, gzipped or not. */
program *program_parse(const char *path, const char *bytes, size_t size, faults *log);
void program_free(program *p); /* NULL is fine */

int program_integer_count(const program *p);
double monomial_value(monomial term, const double *x);
double polynomial_value(const polynomial *sum, const double *x);

#endif
