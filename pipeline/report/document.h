/* What a model's assess stage says about its run: a verdict, values for templates, tables, charts and pages.
 * It is stored as JSON and rendered by later stages (report/stages.h). All text is plain UTF-8 and is copied;
 * the renderers escape it. web/README.md describes the templates. */
#ifndef REPORT_DOCUMENT_H
#define REPORT_DOCUMENT_H

#include <jansson.h>

#include "base/fault.h"
#include "base/verdict_kind.h"
#include "report/chart.h"
#include "report/figures.h"
#include "report/table.h"

#define PRINTF_LIKE(n) __attribute__((format(printf, n, (n) + 1)))

typedef struct document document;

/* `name` is the dataset's or the model file's. */
document *document_create(const char *name);
void document_free(document *doc); /* NULL is fine */
/* When it was made, where that is not now. */
void document_set_time(document *doc, int64_t seconds_since_1970);
/* Writes itself into `work`, and each table as `out`/tables/ID.csv. */
bool document_write(const document *doc, const char *work, const char *out, faults *log);

/* The partial {{> verdict}} shows these three. The verdict starts as one sentence, which the index quotes. */
void document_verdict(document *doc, verdict_kind kind, const char *format, ...) PRINTF_LIKE(3);
/* A further sentence. It joins the verdict's `text` and `points`; the first sentence stays as its `lead`. */
void document_verdict_point(document *doc, const char *format, ...) PRINTF_LIKE(2);
void document_warning(document *doc, const char *format, ...) PRINTF_LIKE(2);
/* A large figure under the verdict, with a line of small print. Three or four fit. */
void document_headline(document *doc, const char *label, const char *value, const char *format, ...) PRINTF_LIKE(4);

/* One entry of the partial {{> grounds}}: the gap, checks passed, the data's checksum, version, options, time. */
void document_ground(document *doc, const char *label, const char *format, ...) PRINTF_LIKE(3);

/* Text for {{key}}. The history's charts take their units from the keys "cost_unit" and "risk_unit". */
void document_set(document *doc, const char *key, const char *format, ...) PRINTF_LIKE(3);
/* Any value, such as true for {{#key}}…{{/key}}, or a list of objects. Takes over the reference. */
void document_set_json(document *doc, const char *key, json_t *value);
/* What was set under `key`, or NULL. The verdict is {"kind", "label", "text"} under "verdict". */
const json_t *document_value(const document *doc, const char *key);
/* A new JSON string, with bytes that are not UTF-8 replaced. NULL gives "". */
json_t *document_string(const char *text);
/* Appends text to the list `key`, for {{#key}}<li>{{.}}</li>{{/key}}. */
void document_append(document *doc, const char *key, const char *format, ...) PRINTF_LIKE(3);
void document_append_json(document *doc, const char *key, json_t *item); /* takes over the reference */

/* A new table, for {{table ID}}. The document owns it. An id is lower-case letters, digits and hyphens. */
table *document_table(document *doc, const char *id, const char *caption);
/* A chart, for {{chart ID}}, which also offers its table and CSV. */
void document_chart(document *doc, const chart *c);

/* Charts show `id` in place of `name` where no installed font can draw the name. */
void document_name(document *doc, const char *name, const char *id);

/* A page: `file` (such as "index.html") from web/`template` (such as "flow/index.html"), inside web/layout.html.
 * Pages stand in the menu in this order. It takes over `values`: NULL, or an object that its template sees before the
 * document's. The value "id" stands for the @ in {{table @-costs}}. */
void document_page(document *doc, const char *file, const char *template, const char *title, json_t *values);
/* A page that can be forwarded alone: web/`template` is all of it, and it links to no other file. */
void document_loose_page(document *doc, const char *file, const char *template, const char *title);
/* A page outside the menu. */
void document_subpage(document *doc, const char *file, const char *template, const char *title, json_t *values);
/* The same without the layout, so that `file` may lie in a folder. */
void document_bare_page(document *doc, const char *file, const char *template, const char *title, json_t *values);

#endif
