/* The stages that every model shares. They read only result files: the stored document, and the history. */
#ifndef REPORT_STAGES_H
#define REPORT_STAGES_H

#include <stdint.h>

#include "base/fault.h"

#define REPORT_DOCUMENT "report.json"   /* in the work folder */
#define REPORT_SUBPAGES "subpages.json" /* likewise: most of a large document, which the charts can do without */
#define REPORT_ABSTRACT "abstract.json" /* likewise: the summary's "run", a few figures, and the stages' "cautions" */

typedef struct {
    const char *work; /* holds REPORT_DOCUMENT */
    const char *out;  /* the folder that will be published */
    const char *web;  /* the folder of templates */
    /* NULL, or a file that may be absent, with this run last:
     * {"format": 1, "runs": [{"time": seconds since 1970, "nominal": {"cost", "risk"}, "derisked": {…}}]} */
    const char *history;
    int jobs;
    bool has_index; /* in the folder above the published one */
} report_request;

/* Writes charts/ID.png for each chart, and tables/history.csv. */
bool report_charts(const report_request *request, faults *log);
/* Writes the pages, each with its style and script inside it, and verdict.json, which the index reads. */
bool report_pages(const report_request *request, faults *log);

/* Puts a banner with the reason on the finished pages in `folder`, or takes it off if `reason` is NULL.
 * It needs no templates, touches only pages that report_pages wrote, and replaces each by a rename. */
bool report_mark_stale(const char *folder, const char *reason, faults *log);

/* The same for a banner of that text alone. */
bool report_put_notice(const char *folder, const char *text, faults *log);

typedef enum { REPORT_CURRENT, REPORT_CUT_SHORT, REPORT_STALE, REPORT_FAILED, REPORT_NOT_RUN } report_state;

typedef struct {
    const char *name; /* its report, if it has one, is the folder of this name beside the index */
    report_state state;
    const char *reason; /* or NULL */
} report_entry;

/* Writes `folder`/index.html: each entry's verdict, age at `now` and state, the most urgent first. */
bool report_index(const char *folder, const char *web, const report_entry *entries, int n, int64_t now, faults *log);

#endif
