/* Whole files, read with a size limit and written so that a reader never sees half of one. */
#ifndef BASE_FILES_H
#define BASE_FILES_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"

/* The file's bytes with a NUL after them, or NULL with the cause in `log`. `size` may be NULL. The caller frees. */
char *file_read(const char *path, size_t most_bytes, size_t *size, faults *log);
/* Writes beside `path` and renames, creating missing folders. */
bool file_write(const char *path, const void *bytes, size_t size, faults *log);
bool file_copy(const char *from, const char *to, faults *log);
/* Removes what a killed file_write left. The caller holds the lock that all writers to the folder hold. */
void folder_remove_drafts(const char *folder);
bool file_create_parents(const char *path, faults *log); /* each folder that ends at a slash in `path` */
bool folder_create(const char *path, faults *log);       /* with its parents; fine if it exists */

#endif
