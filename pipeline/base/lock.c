#include "base/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"

static bool is_still_at(int lock, const char *path)
{
    struct stat held, named;
    return fstat(lock, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

int lock_take(const char *path, faults *log)
{
    /* The last holder may have removed the file, and a lock on that one would exclude nobody. */
    while (file_create_parents(path, log)) {
        int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock < 0 || flock(lock, LOCK_EX) != 0) {
            fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "cannot be locked: %s", strerror(errno));
            lock_release(lock);
            break;
        }
        if (is_still_at(lock, path))
            return lock;
        lock_release(lock);
    }
    return -1;
}

void lock_release(int lock)
{
    if (lock >= 0)
        close(lock);
}

bool lock_is_held(const char *path)
{
    int lock = open(path, O_RDONLY | O_CLOEXEC);
    bool held = lock >= 0 && flock(lock, LOCK_SH | LOCK_NB) != 0;
    lock_release(lock);
    return held;
}
