/* Errors and warnings that point at the user's file and line. Library code collects them; main prints them. */
#ifndef BASE_FAULT_H
#define BASE_FAULT_H

#include <stdbool.h>
#include <stdio.h>

typedef enum { EXIT_DONE, EXIT_INTERNAL, EXIT_BAD_INPUT, EXIT_IMPOSSIBLE, EXIT_NO_PLAN } exit_code;

typedef struct {
    const char *file; /* NULL where no file is at fault */
    long line;        /* 0 for the file as a whole */
} origin;

#define NOWHERE ((origin){NULL, 0})

typedef struct {
    char *file;
    long line;
    bool is_error;
    char *text;
} fault;

/* Starts as {0}. It copies all that it is given. */
typedef struct {
    fault *items;
    int count, room;
    int errors;
    exit_code code; /* of the first error */
} faults;

/* Each error call returns false, so that a check ends in one statement. `reject` is for bad input or usage. */
bool reject(faults *log, origin at, const char *format, ...) __attribute__((format(printf, 3, 4)));
bool fail_with(faults *log, exit_code code, origin at, const char *format, ...) __attribute__((format(printf, 4, 5)));
void caution(faults *log, origin at, const char *format, ...) __attribute__((format(printf, 3, 4)));
void faults_append(faults *log, const faults *more);

/* Errors first, and one line each, as compilers write them:  file:line: error: text */
void faults_print(const faults *log, FILE *out);
/* For a report, which names no folders:  file, line 3: text. The caller frees. */
char *fault_in_words(const fault *f);
void faults_free(faults *log); /* leaves it empty and usable */

#endif
