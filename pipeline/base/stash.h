/* Files in which one stage leaves plain data for another. One function lists a type's fields, and serves to save and to
 * load. A file is private to one version of the program, and is refused if it is another's or damaged. */
#ifndef BASE_STASH_H
#define BASE_STASH_H

#include "base/fault.h"
#include "base/memory.h"

typedef struct stash stash;
typedef void stash_visitor(stash *s, void *thing);

bool stash_save(const char *path, stash_visitor *visit, const void *thing, faults *log);
/* A failure is an internal fault. The visitor's arrays and texts must start empty, and are the caller's to free. */
bool stash_load(const char *path, stash_visitor *visit, void *thing, faults *log);
bool stash_is_loading(const stash *s);

/* These return what they are given when saving, and what was saved when loading. */
double stash_number(stash *s, double value);
int stash_count(stash *s, int count);

void stash_text(stash *s, char **text); /* may be NULL */
void stash_chars(stash *s, char *text, size_t room);
void stash_numbers(stash *s, double **values, int count); /* may be NULL */

/* A number, a flag or an enum. */
#define STASH(s, field) ((field) = (__typeof__(field))stash_number(s, (double)(field)))
/* The length of a growing array, whose items the caller then visits. */
#define STASH_LENGTH(s, items, count, room) ((count) = stash_count(s, count), RESERVE(items, room, count))

#endif
