/* Folders and what they hold. */
#ifndef BASE_TREE_H
#define BASE_TREE_H

#include <stdbool.h>

#include "base/fault.h"

/* Starts as {0}, and owns its strings. */
typedef struct {
    char **items;
    int count, room;
} path_list;

void path_list_take(path_list *list, char *path);
bool path_list_has(const path_list *list, const char *path);
void path_list_free(path_list *list); /* leaves it empty and usable */

/* These follow symbolic links. */
bool is_file(const char *path);
bool is_folder(const char *path);
/* The last part of a path, also of "data/tiny/" and ".". The caller frees. */
char *path_name(const char *path);
char *path_join(const char *folder, const char *name); /* the caller frees */

/* The names in a folder that do not start with a dot, sorted by bytes; none if it cannot be read. */
path_list folder_list(const char *folder);
/* The same for the plain files at any depth, relative to `folder`. Links to folders are not entered. */
path_list tree_list(const char *folder);
/* Copies what tree_list finds into `to`. */
bool tree_copy(const char *from, const char *to, faults *log);
/* Removes a file, or a folder and all in it, following no link. True if it is gone; else errno has the cause. */
bool tree_remove(const char *path);

#endif
