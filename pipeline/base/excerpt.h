/* The user's words, made fit for a message of one line. Both return by value: use .text within the expression. */
#ifndef BASE_EXCERPT_H
#define BASE_EXCERPT_H

#include "base/fault.h"

typedef struct {
    char text[128];
} excerpt;

/* The start of `source`, cut at a whole character, with control characters as blanks. */
excerpt excerpt_of(const char *source);
/* `; did you mean "x"?` if a candidate is close to `word`, else "". Gives up once `log` is too long to be read. */
excerpt excerpt_suggestion(const char *word, const char *const *candidates, int n, const faults *log);

#endif
