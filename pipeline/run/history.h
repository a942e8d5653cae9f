/* A dataset's last runs, published with its report:
 * {"format": 1, "name", "runs": [{"time", "checksum", "cut_short", "nominal": {"cost", "risk"}, "derisked": {…}}]} */
#ifndef RUN_HISTORY_H
#define RUN_HISTORY_H

#include <jansson.h>

#include "base/fault.h"

#define HISTORY_FILE "history.json"

/* The last step of assess. Adds the run and its stages' warnings, whose references it takes over, and writes the
 * summary into the public folder. A summary can run to many megabytes, so the later stages get an abstract under
 * `work`. */
bool summary_sign(json_t *summary, json_t *run, json_t *cautions, const char *public, const char *work, faults *log);
/* Writes to `path` the last `most` runs: those in the file `earlier`, which may be NULL or absent, then the one that
 * `summary` describes. Runs of another dataset, or in another measure of risk, are left behind. */
bool history_extend(const char *earlier, const json_t *summary, int most, const char *path, faults *log);

#endif
