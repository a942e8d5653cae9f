/* Strings. Every char * returned here is the caller's to free. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

char *text_copy(const char *source); /* NULL gives NULL */
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *text_vformat(const char *format, va_list arguments) __attribute__((format(printf, 1, 0), returns_nonnull));

/* A string that grows. Starts as {0}; `bytes` ends in a NUL once anything has been added. */
typedef struct {
    char *bytes;
    int length, room;
} text_buffer;

void text_add(text_buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_add_bytes(text_buffer *buffer, const char *bytes, size_t n);
/* Hands over the string, never NULL, and leaves the buffer empty. */
char *text_take(text_buffer *buffer) __attribute__((returns_nonnull));

/* True if all of `source` is one finite decimal number, such as -1.5e3: no blanks, hex, "inf" or "nan". */
bool text_to_number(const char *source, double *value);
/* Edits that turn a into b, ignoring case; swapping two neighbours is one edit. */
int text_edit_distance(const char *a, const char *b);
/* The index of the candidate that `word` most likely misspells, or -1 if none is close. */
int text_nearest(const char *word, const char *const *candidates, int n);

#endif
