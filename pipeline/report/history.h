/* The stored document of a request, with the dataset's earlier runs added as a table and two charts. */
#ifndef REPORT_HISTORY_H
#define REPORT_HISTORY_H

#include <jansson.h>

#include "report/stages.h"

#define HISTORY_TABLE "history"

/* NULL with the cause in `log`. The caller releases it. */
json_t *document_with_history(const report_request *request, faults *log);

#endif
