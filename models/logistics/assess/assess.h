/* Publishes what the judge has decided: the plans, summary.json and the report's content. */
#ifndef LOGISTICS_ASSESS_ASSESS
#define LOGISTICS_ASSESS_ASSESS

#include "logistics/judge/decision.h"

/* `repairs` is the folder of the stress test's plans. */
bool publish_decision(const decision *judged, const char *repairs);

#endif
