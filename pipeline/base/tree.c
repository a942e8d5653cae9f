#include "base/tree.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"

enum { MOST_OPEN_FOLDERS = 16 };

void path_list_take(path_list *list, char *path)
{
    *APPEND(list->items, list->count, list->room) = path;
}

bool path_list_has(const path_list *list, const char *path)
{
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->items[i], path) == 0)
            return true;
    return false;
}

void path_list_free(path_list *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (path_list){0};
}

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

char *path_name(const char *path)
{
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && path[start - 1] != '/')
        start--;
    char *real = strspn(path + start, ".") >= end - start ? realpath(path, NULL) : NULL;
    char *name = real ? text_copy(strrchr(real, '/') + 1) : text_format("%.*s", (int)(end - start), path + start);
    free(real);
    return name;
}

char *path_join(const char *folder, const char *name)
{
    return text_format("%s%s%s", folder, *folder && folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

path_list folder_list(const char *folder)
{
    path_list names = {0};
    DIR *stream = opendir(folder);
    if (!stream)
        return names;
    for (const struct dirent *entry; (entry = readdir(stream));)
        if (entry->d_name[0] != '.')
            path_list_take(&names, text_copy(entry->d_name));
    closedir(stream);
    if (names.count > 0)
        qsort(names.items, (size_t)names.count, sizeof *names.items, by_bytes);
    return names;
}

static void add_tree(path_list *files, const char *folder, size_t root_length)
{
    path_list names = folder_list(folder);
    for (int i = 0; i < names.count; i++) {
        char *path = text_format("%s/%s", folder, names.items[i]);
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            add_tree(files, path, root_length);
        else if (is_file(path))
            path_list_take(files, text_copy(path + root_length + 1));
        free(path);
    }
    path_list_free(&names);
}

path_list tree_list(const char *folder)
{
    path_list files = {0};
    add_tree(&files, folder, strlen(folder));
    return files;
}

bool tree_copy(const char *from, const char *to, faults *log)
{
    path_list files = tree_list(from);
    bool ok = folder_create(to, log);
    for (int i = 0; ok && i < files.count; i++) {
        char *source = text_format("%s/%s", from, files.items[i]), *target = text_format("%s/%s", to, files.items[i]);
        ok = file_copy(source, target, log);
        free(target);
        free(source);
    }
    path_list_free(&files);
    return ok;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

bool tree_remove(const char *path)
{
    return nftw(path, remove_entry, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0 || errno == ENOENT;
}
