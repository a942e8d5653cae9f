/* What has happened so far, worked out from the record of the previous report and from this run's tables. */
#ifndef LOGISTICS_RECORD_HISTORY
#define LOGISTICS_RECORD_HISTORY

#include "base/options.h"
#include "logistics/record/breakdowns.h"
#include "logistics/record/news.h"

/* Starts as {0}. The origins of a plan that is made from it point into it. */
typedef struct {
    record rec;
    plan published; /* the previous plan, as it was read */
    actuals table;
    counts counted;
    breakdowns lost;
    news told;
} history;

/* From --previous, --actuals and --counts, up to present->frozen. Fills `out` with the history, and with the rows still
 * ahead of the plan to go on from. With `is_repeated`, the report's record is that of this very run. */
bool history_open(history *h, const dataset *present, const scenario *what_if, const options *set, bool is_repeated,
                  plan *out, faults *log);
void history_free(history *h);
/* Works out the history of h->rec once it has taken in the tables. */
bool history_work_out(history *h, const dataset *present, plan *out, faults *log);
/* The dataset's supplies, and after them what the counts have found or missed. The caller frees. */
supply *history_supplies(const history *h, const dataset *data, int *count);
/* Writes the record of a run into its report. `h` is NULL for a first plan. */
bool history_publish(const history *h, const dataset *data, const scenario *what_if, const plan *in_use,
                     const char *report, faults *log);

#endif
