#include "report/document.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "report/stages.h"
#include "report/stored.h"

typedef struct table_link {
    table table;
    struct table_link *next;
} table_link;

struct document {
    json_t *stored, *values, *subpages;
    table_link *tables;
};

document *document_create(const char *name)
{
    document *doc = NEW(document, 1);
    doc->values = json_pack("{so}", "name", stored_string(name));
    doc->stored = json_pack("{si sI so s{} s{} s{} s[]}", "format", DOCUMENT_FORMAT, "time", (json_int_t)time(NULL),
                            "values", doc->values, "tables", "charts", "ids", "pages");
    doc->subpages = json_array();
    return doc;
}

void document_free(document *doc)
{
    if (!doc)
        return;
    while (doc->tables) {
        table_link *next = doc->tables->next;
        free(doc->tables);
        doc->tables = next;
    }
    json_decref(doc->stored);
    json_decref(doc->subpages);
    free(doc);
}

const json_t *document_stored(const document *doc)
{
    return doc->stored;
}

bool document_write(const document *doc, const char *work, const char *out, faults *log)
{
    for (const table_link *link = doc->tables; link; link = link->next)
        if (!table_write_csv(link->table.stored, out, log))
            return false;
    char *path = text_format("%s/" REPORT_DOCUMENT, work), *apart = text_format("%s/" REPORT_SUBPAGES, work);
    bool written = stored_write(doc->stored, path, log) && stored_write(doc->subpages, apart, log);
    FREE_ALL(path, apart);
    return written;
}

void document_append_json(document *doc, const char *key, json_t *item)
{
    if (!json_is_array(json_object_get(doc->values, key)))
        document_set_json(doc, key, json_array());
    json_array_append_new(json_object_get(doc->values, key), item);
}

void document_verdict(document *doc, verdict_kind kind, const char *format, ...)
{
    static const char *const kinds[] = {"recommended", "not-worth-it", "nothing-found", "chosen"};
    static const char *const labels[] = {"Recommended", "Not worth it", "Nothing found", "Chosen by the planner"};
    va_list arguments;
    va_start(arguments, format);
    json_t *text = stored_vformat(format, arguments);
    va_end(arguments);
    document_set_json(doc, "verdict",
                      json_pack("{ss ss sO so s[]}", "kind", kinds[kind], "label", labels[kind], "lead", text, "text",
                                text, "points"));
}

void document_verdict_point(document *doc, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *point = stored_vformat(format, arguments);
    va_end(arguments);
    json_t *verdict = json_object_get(json_object_get(doc->stored, "values"), "verdict");
    json_object_set_new(verdict, "text", json_sprintf("%s %s", stored_text(verdict, "text"), json_string_value(point)));
    json_array_append_new(json_object_get(verdict, "points"), point);
}

void document_warning(document *doc, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    document_append_json(doc, "warnings", stored_vformat(format, arguments));
    va_end(arguments);
}

void document_headline(document *doc, const char *label, const char *value, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *note = stored_vformat(format, arguments);
    va_end(arguments);
    document_append_json(
        doc, "headlines",
        json_pack("{so so so}", "label", stored_string(label), "value", stored_string(value), "note", note));
}

void document_ground(document *doc, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *text = stored_vformat(format, arguments);
    va_end(arguments);
    document_append_json(doc, "grounds", json_pack("{so so}", "label", stored_string(label), "text", text));
}

void document_set(document *doc, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    document_set_json(doc, key, stored_vformat(format, arguments));
    va_end(arguments);
}

void document_set_json(document *doc, const char *key, json_t *value)
{
    json_object_set_new(doc->values, key, value);
}

const json_t *document_value(const document *doc, const char *key)
{
    return json_object_get(doc->values, key);
}

json_t *document_string(const char *text)
{
    return stored_string(text);
}

void document_append(document *doc, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    document_append_json(doc, key, stored_vformat(format, arguments));
    va_end(arguments);
}

table *document_table(document *doc, const char *id, const char *caption)
{
    table_link *link = NEW(table_link, 1);
    *link = (table_link){table_start(id, caption), doc->tables};
    doc->tables = link;
    json_object_set_new(json_object_get(doc->stored, "tables"), id, link->table.stored);
    return &link->table;
}

void document_chart(document *doc, const chart *c)
{
    json_t *series = json_array(), *ticks = json_array(), *places = json_array();
    for (const chart_series *s = c->series; s < c->series + CHART_MOST_SERIES && s->name; s++)
        json_array_append_new(series, json_pack("{so si si si}", "name", stored_string(s->name), "column", s->column,
                                                "ink", (int)s->ink, "mark", (int)s->mark));
    for (int i = 0; i < c->tick_count; i++)
        json_array_append_new(ticks,
                              json_pack("{sf so}", "at", c->ticks[i].at, "text", stored_string(c->ticks[i].text)));
    for (int i = 0; i < c->place_count; i++) {
        const chart_place *p = &c->places[i];
        json_array_append_new(places, json_pack("{so sb sf sf}", "name", stored_string(p->name), "located", p->located,
                                                "lat", p->located ? p->lat : 0, "lon", p->located ? p->lon : 0));
    }
    json_t *stored =
        json_pack("{ss so so si ss si si si so so si sb so so so}", "id", c->id, "title", stored_string(c->title),
                  "finding", stored_string(c->finding), "kind", (int)c->kind, "table",
                  stored_text(c->table->stored, "id"), "label", c->label, "x", c->x, "x_end", c->x_end, "x_title",
                  stored_string(c->x_title), "value_title", stored_string(c->value_title), "most_rows", c->most_rows,
                  "label_points", c->label_points, "series", series, "ticks", ticks, "places", places);
    json_object_set_new(stored, "value_reach", json_real(c->value_reach));
    json_object_set_new(stored, "x_reach", json_real(c->x_reach));
    json_object_set_new(json_object_get(doc->stored, "charts"), c->id, stored);
}

void document_name(document *doc, const char *name, const char *id)
{
    if (strcmp(name, id) != 0)
        json_object_set_new(json_object_get(doc->stored, "ids"), name, stored_string(id));
}

/* `flag` is NULL, "loose" or "bare". */
static void add_page(json_t *list, const char *flag, const char *const names[3], json_t *values)
{
    json_t *page = json_pack("{ss ss so so*}", "file", names[0], "template", names[1], "title", stored_string(names[2]),
                             "values", values);
    if (flag)
        json_object_set_new(page, flag, json_true());
    json_array_append_new(list, page);
}

void document_page(document *doc, const char *file, const char *template, const char *title, json_t *values)
{
    add_page(json_object_get(doc->stored, "pages"), NULL, (const char *[]){file, template, title}, values);
}

void document_loose_page(document *doc, const char *file, const char *template, const char *title)
{
    add_page(json_object_get(doc->stored, "pages"), "loose", (const char *[]){file, template, title}, NULL);
}

void document_subpage(document *doc, const char *file, const char *template, const char *title, json_t *values)
{
    add_page(doc->subpages, NULL, (const char *[]){file, template, title}, values);
}

void document_bare_page(document *doc, const char *file, const char *template, const char *title, json_t *values)
{
    add_page(doc->subpages, "bare", (const char *[]){file, template, title}, values);
}

void document_set_time(document *doc, int64_t seconds_since_1970)
{
    json_object_set_new(doc->stored, "time", json_integer(seconds_since_1970));
}
