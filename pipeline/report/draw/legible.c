#include "report/draw/legible.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "report/stored.h"

typedef struct {
    const fonts *set;
    json_t *ids;     /* by name, for the names that cannot be drawn */
    json_t *lacking; /* by package to install, the first text that needs it */
} mender;

static void note_lack(const mender *m, const char *text)
{
    const char *package = fonts_package_for(m->set, text);
    if (package && !json_object_get(m->lacking, package))
        json_object_set_new(m->lacking, package, json_string(text));
}

/* The longest name that `text` starts with, or NULL. */
static const char *name_at(const mender *m, const char *text)
{
    const char *longest = NULL;
    for (void *at = json_object_iter(m->ids); at; at = json_object_iter_next(m->ids, at)) {
        const char *name = json_object_iter_key(at);
        if (*name == *text && strncmp(text, name, strlen(name)) == 0 && (!longest || strlen(name) > strlen(longest)))
            longest = name;
    }
    return longest;
}

static void mend_text(const mender *m, json_t *string)
{
    const char *text = json_string_value(string);
    if (fonts_can_draw(m->set, text))
        return;
    text_buffer mended = {0};
    while (*text) {
        const char *name = name_at(m, text);
        if (name)
            note_lack(m, name);
        const char *shown = name ? stored_text(m->ids, name) : text;
        text_add_bytes(&mended, shown, name ? strlen(shown) : 1);
        text += name ? strlen(name) : 1;
    }
    note_lack(m, mended.bytes);
    json_string_set(string, mended.bytes);
    free(mended.bytes);
}

static void mend(const mender *m, json_t *value)
{
    if (json_is_string(value))
        mend_text(m, value);
    for (size_t i = 0; i < json_array_size(value); i++)
        mend(m, json_array_get(value, i));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        mend(m, json_object_iter_value(at));
}

json_t *legible_charts(const json_t *stored_document, const fonts *set, faults *log)
{
    mender m = {set, json_object(), json_object()};
    json_t *charts = json_deep_copy(json_object_get(stored_document, "charts")), *tables = json_object(), *value;
    const char *key;
    json_object_foreach(json_object_get(stored_document, "ids"), key, value)
    {
        char *label = text_format("%s → a 1", key); /* one font draws a whole label, so it needs these too */
        if (!fonts_can_draw(set, label))
            json_object_set(m.ids, key, value);
        free(label);
    }
    json_object_foreach(charts, key, value)
    {
        const char *id = stored_text(value, "table");
        json_object_set_new(tables, id,
                            json_deep_copy(json_object_get(json_object_get(stored_document, "tables"), id)));
    }
    json_t *legible = json_pack("{so* so}", "charts", charts, "tables", tables);
    mend(&m, legible);
    json_object_foreach(m.lacking, key, value) caution(
        log, NOWHERE, "no installed font can draw \"%s\", so the charts show ids or dots for such names; install %s",
        json_string_value(value), key);
    json_decref(m.ids);
    json_decref(m.lacking);
    return legible;
}
