/* summary.json, whose keys reports/README.md lists. */
#ifndef LOGISTICS_SUMMARY_H
#define LOGISTICS_SUMMARY_H

#include "logistics/assess/assessment.h"
#include "report/document.h"

/* A new reference. The document supplies the verdict and the warnings. */
json_t *summarise(const assessment *a, const document *doc);

/* The keys of that which tell of the stress test. */
json_t *summarise_stress(const decision *d);

#endif
