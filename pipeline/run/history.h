/* A dataset's last runs, published with its report:
 * {"format": 1, "name", "runs": [{"time", "checksum", "cut_short", "nominal": {"cost", "risk"}, "derisked": {…}}]} */
#ifndef RUN_HISTORY_H
#define RUN_HISTORY_H

#include <jansson.h>

#include "base/fault.h"

#define HISTORY_FILE "history.json"

/* A new summary with only what the history needs: "run", "measure", and the cost and risk of the two plans. */
json_t *history_abstract(const json_t *summary);
/* Writes to `path` the last `most` runs: those in the file `earlier`, which may be NULL or absent, then the one that
 * `summary` describes. Runs of another dataset, or in another measure of risk, are left behind. */
bool history_extend(const char *earlier, const json_t *summary, int most, const char *path, faults *log);

#endif
