#include "run/spare.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/tree.h"

enum { BLOCK = 4096, INDEX_BYTES = 16 * BLOCK, BYTES_PER_PAGE = 2 * BLOCK /* its banner, and its rows in the index */ };

static off_t room_needed(const char *reports)
{
    off_t largest = 0, growth = INDEX_BYTES;
    path_list names = folder_list(reports);
    for (int i = 0; i < names.count; i++) {
        char *report = path_join(reports, names.items[i]);
        path_list files = folder_list(report);
        for (int k = 0; k < files.count; k++) {
            char *path = path_join(report, files.items[k]);
            struct stat status;
            if (strstr(files.items[k], ".html") && stat(path, &status) == 0) {
                largest = status.st_size > largest ? status.st_size : largest;
                growth += BYTES_PER_PAGE;
            }
            free(path);
        }
        path_list_free(&files);
        free(report);
    }
    path_list_free(&names);
    return largest + growth;
}

void spare_hold(const char *path, const char *reports)
{
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return;
    off_t held = lseek(file, 0, SEEK_END), wanted = room_needed(reports);
    while (held >= 0 && held < wanted && posix_fallocate(file, held, BLOCK) == 0)
        held += BLOCK;
    close(file);
}

bool spare_release(const char *path)
{
    struct statvfs disk;
    bool was_full = statvfs(path, &disk) == 0 && disk.f_bavail * disk.f_frsize < INDEX_BYTES;
    unlink(path);
    return was_full;
}
