/* Publishes what the judge has decided: the plans, summary.json and the report's content. */
#ifndef LOGISTICS_ASSESS_ASSESS
#define LOGISTICS_ASSESS_ASSESS

#include "logistics/assess/keep.h"
#include "logistics/judge/decision.h"

/* `repairs` is the folder of the stress test's plans. */
bool publish_decision(const decision *judged, const char *repairs);

/* The same for a report that is made again. */
bool publish_decision_again(const decision *judged, const kept_job *k);

#endif
