/* The report stage: a document's pages, from the templates. */
#include "report/pages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/tree.h"
#include "base/version.h"
#include "report/history.h"
#include "report/markup.h"
#include "report/stored.h"
#include "report/template.h"

typedef struct {
    const char *web;
    const json_t *stored;
    const char *content; /* for the layout */
    bool loose;
    faults *log;
    const char *id; /* of a subpage, or NULL */
} page_maker;

static char *load(void *context, const char *name, faults *log)
{
    char *path = path_join(((const page_maker *)context)->web, name);
    if (!is_file(path)) {
        reject(log, (origin){path, 0}, "the template is missing; copy it from this version's folder web");
        free(path);
        return NULL;
    }
    size_t size = 0;
    char *text = file_read(path, TEMPLATE_MOST_BYTES, &size, log);
    json_t *checked = text && strlen(text) == size ? json_string(text) : NULL;
    if (text && !checked) {
        reject(log, (origin){path, 0}, "a template must be saved as UTF-8");
        free(text);
        text = NULL;
    }
    json_decref(checked);
    free(path);
    return text;
}

static bool expand_tag(const page_maker *maker, const char *word, const char *argument, text_buffer *out)
{
    bool slot = strcmp(word, "slot") == 0;
    if (strcmp(word, "chart") == 0 && maker->loose)
        return markup_embedded_chart(out, maker->stored, argument, maker->log);
    if (strcmp(word, "chart") == 0)
        markup_chart(out, maker->stored, argument);
    else if (strcmp(word, "table") == 0)
        markup_table(out, maker->stored, argument, !maker->loose);
    else if (slot && strcmp(argument, "notice") == 0)
        text_add(out, NOTICE_START NOTICE_END);
    else if (slot && strcmp(argument, "content") == 0 && maker->content)
        text_add_bytes(out, maker->content, strlen(maker->content));
    else
        return false;
    return true;
}

static bool expand(void *context, const char *word, const char *argument, text_buffer *out)
{
    const page_maker *maker = context;
    char *own = maker->id && *argument == '@' ? text_format("%s%s", maker->id, argument + 1) : NULL;
    bool known = expand_tag(maker, word, own ? own : argument, out);
    free(own);
    return known;
}

static bool write_page(page_maker maker, const char *template, bool framed, const json_t *values, const char *path)
{
    template_source source = {load, expand, &maker, maker.web};
    text_buffer html = {0};
    char *content = NULL;
    bool done = template_render(&source, template, values, &html, maker.log);
    if (done && framed) {
        maker.content = content = text_take(&html);
        done = template_render(&source, "layout.html", values, &html, maker.log);
    }
    done = done && file_write(path, html.bytes, (size_t)html.length, maker.log);
    free(content);
    free(html.bytes);
    return done;
}

bool page_write_plain(const char *web, const char *template, const json_t *values, const char *path, faults *log)
{
    return write_page((page_maker){.web = web, .log = log}, template, false, values, path);
}

/* A plan can be the one to use and still miss the target that was asked, and then the badge says that. */
static void note_missed_target(json_t *values, const json_t *abstract)
{
    const char *outcome = stored_text(json_object_get(abstract, "target"), "outcome");
    if (*outcome && strcmp(outcome, "achieved") != 0) {
        const char *label = strcmp(outcome, "impossible") == 0 ? "Target impossible" : "Target not reached";
        json_object_update_new(json_object_get(values, "verdict"),
                               json_pack("{ss ss}", "kind", "missed", "label", label));
    }
}

static bool write_verdict(const json_t *stored, const json_t *subpages, const char *out, faults *log)
{
    json_t *values = json_object_get(stored, "values"), *pages = json_object_get(stored, "pages"),
           *files = json_array(), *loose = json_object();
    for (size_t i = 0; i < json_array_size(pages); i++) {
        const json_t *page = json_array_get(pages, i);
        json_array_append(files, json_object_get(page, "file"));
        if (json_is_true(json_object_get(page, "loose")))
            json_object_set_new(loose, stored_text(page, "file"), json_true());
    }
    for (size_t i = 0; i < json_array_size(subpages); i++)
        json_array_append(files, json_object_get(json_array_get(subpages, i), "file"));
    json_t *card = json_pack("{si sO* sO* sO* sO* sO* so so}", "format", 1, "name", json_object_get(values, "name"),
                             "time", json_object_get(stored, "time"), "verdict", json_object_get(values, "verdict"),
                             "warnings", json_object_get(values, "warnings"), "caution_count",
                             json_object_get(values, "caution_count"), "pages", files, "loose", loose);
    char *path = text_format("%s/" VERDICT_FILE, out);
    bool written = stored_write(card, path, log);
    free(path);
    json_decref(card);
    return written;
}

/* The seconds of the stages so far. */
static void add_duration(json_t *values, const json_t *abstract)
{
    json_t *stages = json_object_get(json_object_get(abstract, "run"), "stage_seconds");
    double seconds = 0;
    for (void *at = json_object_iter(stages); at; at = json_object_iter_next(stages, at))
        seconds += json_number_value(json_object_iter_value(at));
    if (seconds > 0)
        json_object_set_new(values, "took", json_string(figure(fmax(0.1, round(10 * seconds) / 10)).text));
}

static void add_cautions(json_t *values, const json_t *abstract)
{
    json_t *cautions = json_object_get(abstract, "cautions");
    int count = (int)json_array_size(cautions);
    if (count == 0)
        return;
    json_object_set(values, "cautions", cautions);
    json_object_set_new(values, "caution_count", json_string(figure_count(count, "warning").text));
}

static bool write_listed_page(const report_request *request, const json_t *stored, json_t *page, faults *log)
{
    json_t *values = json_copy(json_object_get(stored, "values"));
    json_object_update(values, json_object_get(page, "values"));
    json_object_set(values, "page", page);
    page_maker maker = {request->web, stored, .loose = json_is_true(json_object_get(page, "loose")), .log = log,
                        .id = stored_text(values, "id")};
    char *path = path_join(request->out, stored_text(page, "file"));
    bool is_framed = !maker.loose && !json_is_true(json_object_get(page, "bare"));
    bool done = write_page(maker, stored_text(page, "template"), is_framed, values, path);
    free(path);
    json_decref(values);
    return done;
}

typedef struct {
    const report_request *request;
    const json_t *stored, *pages;
    faults *logs; /* one for each page */
} page_batch;

static void write_subpage(void *context, int i)
{
    const page_batch *all = context;
    write_listed_page(all->request, all->stored, json_array_get(all->pages, (size_t)i), &all->logs[i]);
}

/* They share their templates, so the first fault stands for the rest. */
static bool write_subpages(const report_request *request, const json_t *stored, const json_t *pages, faults *log)
{
    int count = (int)json_array_size(pages);
    page_batch all = {request, stored, pages, NEW(faults, count)};
    parallel_for(count, request->jobs, write_subpage, &all);
    bool done = true;
    for (int i = 0; i < count; i++) {
        if (done)
            faults_append(log, &all.logs[i]);
        done = done && all.logs[i].errors == 0;
        faults_free(&all.logs[i]);
    }
    free(all.logs);
    return done;
}

bool report_pages(const report_request *request, faults *log)
{
    json_t *stored = document_with_history(request, log);
    if (!stored)
        return false;
    json_t *values = json_object_get(stored, "values"), *pages = json_object_get(stored, "pages");
    int64_t made = json_integer_value(json_object_get(stored, "time"));
    json_object_set(values, "pages", pages);
    json_object_set_new(values, "has_menu", json_boolean(json_array_size(pages) > 1));
    json_object_set_new(values, "made", json_string(figure_time(made).text));
    json_object_set_new(values, "version", json_string(DERISK_VERSION));
    if (request->has_index)
        json_object_set_new(values, "all_reports", json_string("../index.html"));
    json_t *abstract = json_find("%s/" REPORT_ABSTRACT, request->work);
    add_duration(values, abstract);
    add_cautions(values, abstract);
    note_missed_target(values, abstract);
    json_decref(abstract);
    char *apart = text_format("%s/" REPORT_SUBPAGES, request->work);
    json_t *subpages = json_restore(apart, log);
    free(apart);
    bool done = subpages != NULL;
    for (size_t i = 0; done && i < json_array_size(pages); i++) {
        json_t *page = json_array_get(pages, i);
        json_object_set_new(page, "current", json_true());
        done = write_listed_page(request, stored, page, log);
        json_object_del(page, "current");
    }
    done = done && write_subpages(request, stored, subpages, log) && write_verdict(stored, subpages, request->out, log);
    json_decref(subpages);
    json_decref(stored);
    return done;
}
