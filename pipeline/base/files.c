#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

char *file_read(const char *path, size_t most_bytes, size_t *size, faults *log)
{
    origin at = {path, 0};
    struct stat status;
    FILE *in = NULL;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        reject(log, at, "is not a plain file");
    else if (!(in = fopen(path, "rbe")))
        reject(log, at, "cannot be read: %s", strerror(errno));
    if (!in)
        return NULL;
    size_t length = (size_t)status.st_size;
    char *bytes = length > most_bytes ? NULL : NEW(char, length + 1);
    if (!bytes) {
        reject(log, at, "has %zu bytes; the limit on file size is %zu", length, most_bytes);
    } else if (fread(bytes, 1, length, in) != length) {
        reject(log, at, "cannot be read to its end");
        free(bytes);
        bytes = NULL;
    }
    fclose(in);
    if (size)
        *size = length;
    return bytes;
}

bool file_create_parents(const char *path, faults *log)
{
    char *part = text_copy(path);
    bool ok = true;
    for (char *slash = strchr(part + (*part == '/'), '/'); ok && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(part, 0777) != 0 && errno != EEXIST)
            ok = fail_with(log, EXIT_INTERNAL, (origin){part, 0}, "cannot be created: %s", strerror(errno));
        *slash = '/';
    }
    free(part);
    return ok;
}

bool folder_create(const char *path, faults *log)
{
    char *inside = text_format("%s/", path);
    bool ok = file_create_parents(inside, log);
    free(inside);
    return ok;
}

bool file_write(const char *path, const void *bytes, size_t size, faults *log)
{
    if (!file_create_parents(path, log))
        return false;
    const char *slash = strrchr(path, '/');
    char *draft = text_format("%.*s.derisk-%ld.part", slash ? (int)(slash + 1 - path) : 0, path, (long)gettid());
    FILE *out = fopen(draft, "wbe");
    bool ok = out && (size == 0 || fwrite(bytes, 1, size, out) == size);
    ok = out && fclose(out) == 0 && ok && rename(draft, path) == 0;
    if (!ok) {
        fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "cannot be written: %s", strerror(errno));
        unlink(draft);
    }
    free(draft);
    return ok;
}

void folder_remove_drafts(const char *folder)
{
    DIR *stream = opendir(folder);
    if (!stream)
        return;
    for (const struct dirent *entry; (entry = readdir(stream));)
        if (fnmatch(".derisk-[0-9]*.part", entry->d_name, 0) == 0)
            unlinkat(dirfd(stream), entry->d_name, 0);
    closedir(stream);
}

bool file_copy(const char *from, const char *to, faults *log)
{
    size_t size = 0;
    char *bytes = file_read(from, SIZE_MAX, &size, log);
    bool ok = bytes && file_write(to, bytes, size, log);
    free(bytes);
    return ok;
}
