#include "run/edits.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/text.h"
#include "report/pages.h"
#include "run/digest.h"

/* A page's stale banner is left out, for that edit is ours. */
static digest digest_of_content(const char *bytes, size_t size)
{
    const char *start = strstr(bytes, NOTICE_START), *end = start ? strstr(start, NOTICE_END) : NULL;
    uint64_t hash = DIGEST_START;
    digest_mix(&hash, bytes, end ? (size_t)(start - bytes) : size);
    if (end)
        digest_mix(&hash, end, size - (size_t)(end - bytes));
    return digest_of(hash);
}

void edits_note_originals(const char *folder, const path_list *files, json_t *digests)
{
    faults ignored = {0}; /* whoever copies the file reports that it cannot be read */
    for (int i = 0; i < files->count; i++) {
        size_t size = 0;
        char *path = path_join(folder, files->items[i]), *bytes = file_read(path, SIZE_MAX, &size, &ignored);
        if (bytes)
            json_object_set_new(digests, digest_of_content(bytes, size).hex, json_true());
        free(bytes);
        free(path);
    }
    faults_free(&ignored);
}

static char *vacant_path_beside(const char *path)
{
    const char *name = strrchr(path, '/'), *ending = strchr(name, '.') ? strrchr(name, '.') : strchr(name, '\0');
    struct stat status;
    for (int n = 1;; n++) {
        char *beside = text_format("%.*s.edited-%d%s", (int)(ending - path), path, n, ending);
        if (lstat(beside, &status) != 0)
            return beside;
        free(beside);
    }
}

bool edits_rescue(const char *folder, const path_list *files, const json_t *digests, faults *log)
{
    bool ok = true;
    for (int i = 0; ok && i < files->count; i++) {
        size_t size = 0;
        char *path = path_join(folder, files->items[i]), *bytes = file_read(path, SIZE_MAX, &size, log);
        ok = bytes != NULL;
        if (ok && !json_object_get(digests, digest_of_content(bytes, size).hex)) {
            char *copy = vacant_path_beside(path);
            ok = file_write(copy, bytes, size, log);
            if (ok)
                caution(log, (origin){path, 0}, "was changed since derisk wrote it, and is kept as %s", copy);
            free(copy);
        }
        free(bytes);
        free(path);
    }
    return ok;
}
