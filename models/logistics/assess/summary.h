/* summary.json, whose keys reports/README.md lists. */
#ifndef LOGISTICS_SUMMARY_H
#define LOGISTICS_SUMMARY_H

#include "logistics/assess/assessment.h"
#include "report/document.h"

/* These return new references. The document supplies the verdict and the warnings. */
json_t *summarise(const assessment *a, const document *doc);
json_t *summarise_plan(const priced_plan *p);

#endif
