/* The template language that web/README.md describes. It knows values and sections; the caller supplies the rest. */
#ifndef REPORT_TEMPLATE_H
#define REPORT_TEMPLATE_H

#include <jansson.h>

#include "base/fault.h"
#include "base/text.h"

enum { TEMPLATE_MOST_BYTES = 1 << 20 };

typedef struct {
    /* The text of the template or file `name`, which is freed after use; NULL with the cause in the log. */
    char *(*load)(void *context, const char *name, faults *log);
    /* Expands {{word argument}}. False if it does not know the word, or with the cause in the log. May be NULL. */
    bool (*expand)(void *context, const char *word, const char *argument, text_buffer *out);
    void *context;
    const char *folder; /* put before a template's name in errors */
} template_source;

bool template_render(const template_source *source, const char *name, const json_t *values, text_buffer *out,
                     faults *log);

/* Appends `text` so that it stays text, in an element or in a quoted attribute. */
void html_add_text(text_buffer *out, const char *text);

#endif
