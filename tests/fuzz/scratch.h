/* A folder for the targets whose readers take a path. It goes when the process ends. */
#ifndef FUZZ_SCRATCH_H
#define FUZZ_SCRATCH_H

#include <stdint.h>
#include <stdlib.h>

#include "base/files.h"
#include "base/tree.h"

static char scratch_folder[] = "/tmp/derisk-fuzz-XXXXXX";

static inline void scratch_remove(void)
{
    tree_remove(scratch_folder);
}

/* Writes a file there, and returns its path, which the caller frees. */
static inline char *scratch_file(const char *name, const void *bytes, size_t size)
{
    if (!is_folder(scratch_folder) && (!mkdtemp(scratch_folder) || atexit(scratch_remove) != 0))
        abort();
    faults log = {0};
    char *path = path_join(scratch_folder, name);
    tree_remove(path); /* replacing a file would make the file system wait for the disk */
    if (!file_write(path, bytes, size, &log))
        abort();
    return path;
}

#endif
