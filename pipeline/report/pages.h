/* What the pages of a report, its stale banner and the index have in common. */
#ifndef REPORT_PAGES_H
#define REPORT_PAGES_H

#include <jansson.h>

#include "report/stages.h"

/* {"format", "name", "time", "verdict": {"kind", "label", "text"}, "warnings": [text], "caution_count",
 *  "pages": [file], "loose": {file: true}} */
#define VERDICT_FILE "verdict.json"
/* A finished page has its banner, if any, between these. */
#define NOTICE_START "<!--notice-->"
#define NOTICE_END "<!--/notice-->"

/* Renders web/`template` with `values` alone into `path`. */
bool page_write_plain(const char *web, const char *template, const json_t *values, const char *path, faults *log);

#endif
