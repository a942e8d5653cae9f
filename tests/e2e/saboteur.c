/* Preloaded into derisk, this makes a fault happen at an exact moment. The environment says which:
 *     SABOTAGE_SIGNAL=S SABOTAGE_PATH=WORD SABOTAGE_STEP=N   signal S, before the Nth change to a path that holds WORD
 *     SABOTAGE_CBC=crash|sleep|spin                          what every Cbc solve does instead
 *     SABOTAGE_CBC=crash-first                               Cbc crashes, but its second try goes through
 *     SABOTAGE_LINKS=1                                       the file system has no symbolic links */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int setting(const char *name)
{
    const char *value = getenv(name);
    return value ? (int)strtol(value, NULL, 10) : 0;
}

static void before_changing(const char *path)
{
    static int step;
    const char *word = getenv("SABOTAGE_PATH");
    if (word && strstr(path, word) && ++step == setting("SABOTAGE_STEP"))
        raise(setting("SABOTAGE_SIGNAL"));
}

int rename(const char *old, const char *new)
{
    before_changing(new);
    return renameat(AT_FDCWD, old, AT_FDCWD, new);
}

int link(const char *from, const char *to)
{
    before_changing(to);
    return linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int symlink(const char *from, const char *to)
{
    before_changing(to);
    errno = EPERM;
    return setting("SABOTAGE_LINKS") ? -1 : symlinkat(from, AT_FDCWD, to);
}

int unlink(const char *name)
{
    before_changing(name);
    return unlinkat(AT_FDCWD, name, 0);
}

static int is_second_try;

void Cbc_setParameter(void *model, const char *name, const char *value)
{
    if (strcmp(name, "preprocess") == 0)
        is_second_try = strcmp(value, "on") == 0;
    ((void (*)(void *, const char *, const char *))dlsym(RTLD_NEXT, "Cbc_setParameter"))(model, name, value);
}

int Cbc_solve(void *model)
{
    const char *fault = getenv("SABOTAGE_CBC");
    if (!fault || (strcmp(fault, "crash-first") == 0 && is_second_try))
        return ((int (*)(void *))dlsym(RTLD_NEXT, "Cbc_solve"))(model);
    if (strncmp(fault, "crash", 5) == 0)
        abort();
    for (;;)
        if (strcmp(fault, "sleep") == 0)
            pause();
}
