/* Whether two names are surely meant as one. Stricter than text_nearest, which only suggests: this justifies an error.
 */
#ifndef BASE_SLIPS_H
#define BASE_SLIPS_H

#include <stdbool.h>

/* The name without case, blanks, hyphens and underscores, but 1-11 and 11-1 stay apart. The caller frees. */
char *spelling_key(const char *name);
/* Their keys are equal, or two neighbouring letters are swapped, or one is missing: "raod" or "Roads" for "road".
 * Another letter makes another word, as in "rail" and "sail", and so does another digit. */
bool is_slip_for(const char *a, const char *b);

#endif
