/* The banner on a report that a later run failed to replace. */
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/json.h"
#include "report/pages.h"
#include "report/stages.h"
#include "report/stored.h"
#include "report/template.h"

enum { MOST_PAGE_BYTES = 1 << 28 };

/* A reason may name a trip or a path, so a page to forward does without. */
static char *banner(const json_t *card, const char *reason, bool to_forward)
{
    text_buffer out = {0};
    if (reason) {
        json_t *valid = stored_string(to_forward ? "the full report says why." : reason);
        text_add(&out,
                 "<div class=stale role=alert><strong>This report is stale.</strong> It was made on %s, and a later "
                 "run did not replace it: ",
                 figure_time(json_integer_value(json_object_get(card, "time"))).text);
        html_add_text(&out, json_string_value(valid));
        text_add(&out, "</div>");
        json_decref(valid);
    }
    return text_take(&out);
}

static bool set_notice(const char *path, const char *notice, faults *log)
{
    faults unread = {0}; /* a page that is gone needs no banner */
    char *page = file_read(path, MOST_PAGE_BYTES, NULL, &unread);
    const char *start = page ? strstr(page, NOTICE_START) : NULL, *end = start ? strstr(start, NOTICE_END) : NULL;
    bool done = true;
    if (end) {
        char *changed = text_format("%.*s" NOTICE_START "%s%s", (int)(start - page), page, notice, end);
        done = strcmp(changed, page) == 0 || file_write(path, changed, strlen(changed), log);
        free(changed);
    }
    free(page);
    faults_free(&unread);
    return done;
}

static char *plain_banner(const json_t *card, const char *text, bool to_forward)
{
    (void)card;
    (void)to_forward;
    text_buffer out = {0};
    text_add(&out, "<div class=stale role=alert>");
    html_add_text(&out, text);
    text_add(&out, "</div>");
    return text_take(&out);
}

static bool mark_pages(const char *folder, char *(*make)(const json_t *, const char *, bool), const char *reason,
                       faults *log)
{
    json_t *card = json_find("%s/" VERDICT_FILE, folder), *pages = json_object_get(card, "pages");
    bool done = true;
    for (size_t i = 0; i < json_array_size(pages); i++) {
        const char *file = json_string_value(json_array_get(pages, i));
        if (!file || strstr(file, ".."))
            continue;
        char *path = text_format("%s/%s", folder, file);
        char *notice = make(card, reason, json_object_get(json_object_get(card, "loose"), file) != NULL);
        done = set_notice(path, notice, log) && done;
        free(notice);
        free(path);
    }
    json_decref(card);
    return done;
}

bool report_mark_stale(const char *folder, const char *reason, faults *log)
{
    return mark_pages(folder, banner, reason, log);
}

bool report_put_notice(const char *folder, const char *text, faults *log)
{
    return mark_pages(folder, plain_banner, text, log);
}
