/* What a finished study leaves for its user: the solutions as CSV, summary.json and the report's document. */
#ifndef COMMON_PUBLISH_H
#define COMMON_PUBLISH_H

#include "common/study.h"

bool study_publish(const study *s);

#endif
