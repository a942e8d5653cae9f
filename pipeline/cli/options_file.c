#include "cli/options_file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/decode.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/tree.h"

enum { MOST_BYTES = 1 << 16 };

typedef struct {
    char *text;
    long line;
} word;

typedef struct {
    const char *path, *folder;
    word *words;
    int count, room;
    faults *log;
} reader;

/* Returns where the word ends, or NULL. */
static const char *read_word(reader *r, const char *at, long line)
{
    text_buffer text = {0};
    while (at && *at && !strchr(" \t\n", *at)) {
        bool quoted = *at == '"' || *at == '\'';
        size_t length = quoted ? strcspn(at + 1, (char[]){*at, '\n', '\0'}) : 1;
        text_add_bytes(&text, at + quoted, length);
        at = !quoted ? at + 1 : at[length + 1] == *at ? at + length + 2 : NULL;
    }
    *APPEND(r->words, r->count, r->room) = (word){text_take(&text), line};
    return at;
}

static bool read_words(reader *r, const char *at)
{
    for (long line = 1; *at;) {
        if (*at == '#')
            at += strcspn(at, "\n");
        else if (strchr(" \t\n", *at))
            line += *at++ == '\n';
        else if (!(at = read_word(r, at, line)))
            return reject(r->log, (origin){r->path, line}, "a quote is not closed on this line");
    }
    return true;
}

static void set_option(const reader *r, options *set, const char *name, const char *value, origin at)
{
    const option *row = options_find(set, name);
    if (row && row->affects == STAGE_NONE) {
        reject(r->log, at, "--%s belongs on the command line; this file holds only what shapes the result", name);
        return;
    }
    bool is_relative = row && option_names_files(row) && value && *value && *value != '/';
    char *whole = is_relative ? path_join(r->folder, value) : text_copy(value);
    faults found = {0};
    if (!options_set(set, name, whole, &found)) {
        const fault *f = &found.items[0];
        reject(r->log, at, "%s%s%s", f->file ? f->file : "", f->file ? ", " : "", f->text);
    }
    faults_free(&found);
    free(whole);
}

static void set_options(const reader *r, options *set)
{
    for (int i = 0; i < r->count; i++) {
        const word *w = &r->words[i];
        origin at = {r->path, w->line};
        if (strncmp(w->text, "--", 2) != 0) {
            reject(r->log, at, "\"%s\" is no option; write them as on the command line, such as --budget 5%%", w->text);
            return;
        }
        const char *next = i + 1 < r->count && w[1].line == w->line ? w[1].text : NULL, *value = NULL;
        char *name = options_split_word(set, w->text, next, &value);
        i += next && value == next;
        set_option(r, set, name, value, at);
        free(name);
    }
}

bool options_file_parse(const char *text, const char *folder, options *set, faults *log)
{
    int errors = log->errors;
    char *path = path_join(folder, OPTIONS_FILE);
    reader r = {.path = path, .folder = folder, .log = log};
    if (read_words(&r, text))
        set_options(&r, set);
    for (int i = 0; i < r.count; i++)
        free(r.words[i].text);
    free(r.words);
    free(path);
    return log->errors == errors;
}

/* Windows minds no capitals, and Notepad may add a second ending that Explorer hides. */
static bool refuse_misnamed(const char *folder, faults *log)
{
    int errors = log->errors;
    path_list names = folder_list(folder);
    for (int i = 0; i < names.count; i++)
        if (strcasecmp(names.items[i], OPTIONS_FILE) == 0 || strcasecmp(names.items[i], OPTIONS_FILE ".txt") == 0)
            reject(log, (origin){folder, 0}, "holds %s, which would not be read; rename it to " OPTIONS_FILE,
                   names.items[i]);
    path_list_free(&names);
    return log->errors == errors;
}

bool options_file_read(const char *folder, options *set, faults *log)
{
    char *path = path_join(folder, OPTIONS_FILE);
    bool exists = access(path, F_OK) == 0;
    size_t size = 0;
    char *bytes = exists ? file_read(path, MOST_BYTES, &size, log) : NULL;
    char *text = bytes ? decode_text(path, bytes, size, log) : NULL;
    bool ok = exists ? text && options_file_parse(text, folder, set, log) : refuse_misnamed(folder, log);
    free(text);
    free(bytes);
    free(path);
    return ok;
}
