#include "report/template.h"

#include <stdlib.h>
#include <string.h>

#include "report/figures.h"

enum { MOST_DEPTH = 24, LONGEST_TAG = 100 };

typedef struct scope {
    const json_t *value;
    const struct scope *outer;
    const json_t *list; /* of which the value is an item */
} scope;

typedef struct {
    const template_source *source;
    text_buffer *out;
    faults *log;
    int depth;
} renderer;

typedef struct {
    const char *file, *start, *at;
} cursor;

void html_add_text(text_buffer *out, const char *text)
{
    for (const char *run = text;; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte >= ' ' && byte != '<' && byte != '>' && byte != '&' && byte != '"' && byte != '\'')
            continue;
        text_add_bytes(out, run, (size_t)(text - run));
        if (!byte)
            return;
        text_add(out, "&#%d;", byte < ' ' ? ' ' : byte);
        run = text + 1;
    }
}

static origin where(const cursor *in)
{
    long line = 1;
    for (const char *c = in->start; c < in->at; c++)
        line += *c == '\n';
    return (origin){in->file, line};
}

static const json_t *look_up(const scope *s, const char *path)
{
    if (strcmp(path, ".") == 0)
        return s->value;
    size_t n = strcspn(path, ".");
    const json_t *found = NULL;
    for (; s && !found; s = s->outer)
        found = json_object_getn(s->value, path, n);
    while (found && path[n]) {
        path += n + 1;
        n = strcspn(path, ".");
        found = json_object_getn(found, path, n);
    }
    return found;
}

static bool is_set(const json_t *value)
{
    return json_is_true(value) || json_is_number(value) || json_is_object(value) || json_array_size(value) > 0 ||
           json_string_length(value) > 0;
}

static bool render_file(renderer *r, const char *name, const scope *values);
static bool render_until(renderer *r, cursor *in, const char *closing, const scope *values);

/* With no values, a section is only read, to find its end and its faults. */
static bool render_section(renderer *r, cursor *in, const char *tag, const scope *values)
{
    const char *key = tag + 1, *body = in->at;
    const json_t *value = values ? look_up(values, key) : NULL;
    if (!values || is_set(value) == (tag[0] == '^'))
        return render_until(r, in, key, NULL);
    if (tag[0] != '#')
        return render_until(r, in, key, values);
    if (!json_is_array(value))
        return render_until(r, in, key, &(scope){value, values, NULL});
    for (const scope *s = values; s; s = s->outer)
        if (s->list == value) /* each such level would multiply the page */
            return reject(r->log, where(in), "{{%s}} repeats a list within itself", tag);
    for (size_t i = 0; i < json_array_size(value); i++) {
        in->at = body;
        if (!render_until(r, in, key, &(scope){json_array_get(value, i), values, value}))
            return false;
    }
    return true;
}

static bool render_word(renderer *r, const cursor *in, const char *word, const char *argument, const scope *values)
{
    const template_source *source = r->source;
    if (strcmp(word, ">") == 0) {
        char *name = text_format("parts/%s.html", argument);
        bool done = render_file(r, name, values);
        free(name);
        return done;
    }
    if (strcmp(word, "file") == 0) {
        char *text = source->load(source->context, argument, r->log);
        bool found = text != NULL;
        if (found)
            text_add_bytes(r->out, text, strlen(text));
        free(text);
        return found;
    }
    int errors = r->log->errors;
    if (source->expand && source->expand(source->context, word, argument, r->out))
        return true;
    return r->log->errors == errors && reject(r->log, where(in), "{{%s %s}} is not a known tag", word, argument);
}

static bool render_tag(renderer *r, cursor *in, char *tag, const scope *values)
{
    if (tag[0] == '#' || tag[0] == '?' || tag[0] == '^')
        return render_section(r, in, tag, values);
    if (!values)
        return true;
    char *blank = strchr(tag, ' ');
    if (blank) {
        *blank = '\0';
        return render_word(r, in, tag, blank + 1, values);
    }
    const json_t *value = look_up(values, tag);
    if (json_is_string(value))
        html_add_text(r->out, json_string_value(value));
    else if (json_is_number(value))
        html_add_text(r->out, figure(json_number_value(value)).text);
    return true;
}

/* Reads the tag at the cursor, without the blanks around it. */
static bool read_tag(renderer *r, cursor *in, char *tag)
{
    const char *start = in->at + 2, *end = strstr(start, "}}");
    if (!end || end - start >= LONGEST_TAG)
        return reject(r->log, where(in), "\"{{\" is not closed within %d characters", LONGEST_TAG);
    in->at = end + 2;
    start += strspn(start, " ");
    while (end > start && end[-1] == ' ')
        end--;
    memcpy(tag, start, (size_t)(end - start));
    tag[end - start] = '\0';
    return true;
}

static bool render_tags(renderer *r, cursor *in, const char *closing, const scope *values)
{
    const cursor opening = *in;
    for (;;) {
        const char *next = strstr(in->at, "{{");
        char tag[LONGEST_TAG] = "";
        if (values)
            text_add_bytes(r->out, in->at, next ? (size_t)(next - in->at) : strlen(in->at));
        if (!next)
            return !closing || reject(r->log, where(&opening), "this section has no {{/%s}}", closing);
        in->at = next;
        if (!read_tag(r, in, tag))
            return false;
        if (tag[0] == '/')
            return (closing && strcmp(tag + 1, closing) == 0) ||
                   reject(r->log, where(in), "{{%s}} does not close the section that is open", tag);
        if (!render_tag(r, in, tag, values))
            return false;
    }
}

static bool render_until(renderer *r, cursor *in, const char *closing, const scope *values)
{
    if (r->depth == MOST_DEPTH)
        return reject(r->log, where(in), "sections and parts are nested more than %d deep", MOST_DEPTH);
    r->depth++;
    bool done = render_tags(r, in, closing, values);
    r->depth--;
    return done;
}

static bool render_file(renderer *r, const char *name, const scope *values)
{
    char *text = r->source->load(r->source->context, name, r->log);
    if (!text)
        return false;
    char *file = text_format("%s/%s", r->source->folder, name);
    const char *start = strncmp(text, "\uFEFF", 3) == 0 ? text + 3 : text;
    bool done = render_until(r, &(cursor){file, start, start}, NULL, values);
    free(file);
    free(text);
    return done;
}

bool template_render(const template_source *source, const char *name, const json_t *values, text_buffer *out,
                     faults *log)
{
    renderer r = {.source = source, .out = out, .log = log};
    return render_file(&r, name, &(scope){.value = values});
}
