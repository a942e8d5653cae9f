/* The rows of one table, by whatever people call them: an id, a name, or either in another case or without accents. */
#ifndef LOGISTICS_TABLES_REGISTER_H
#define LOGISTICS_TABLES_REGISTER_H

#include "base/names.h"
#include "base/tree.h"

enum { NO_ROW = -1, SEVERAL_ROWS = -2 };

typedef enum { BY_ID, BY_NAME, BY_LIKENESS } known_by; /* an earlier one beats a later one */

/* Starts as {0}. It copies what it is given. */
typedef struct {
    name_index index;
    path_list keys;
    int *values, room; /* by key */
} row_register;

/* A name is known by its likeness too. */
void register_id(row_register *r, const char *id, int row);
void register_name(row_register *r, const char *name, int row);
int register_find(const row_register *r, const char *text, known_by loosest);
void register_free(row_register *r);

bool is_valid_id(const char *text);
/* "Búzi Norte" gives Buzi_Norte. A name that would lose letters, or whose id another row has, gets its checksum added;
 * the same name gives the same id. The caller frees, as for the next. */
char *register_derive_id(const row_register *r, const char *name);
/* `stem`, or else stem-2, stem-3, … */
char *register_fresh_id(row_register *r, const char *stem);

#endif
