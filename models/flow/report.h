/* A flow in its own terms: arcs and their delays, or the worst attack. */
#ifndef FLOW_REPORT_H
#define FLOW_REPORT_H

#include "common/study.h"
#include "flow/network.h"

void flow_tabulate(const flow_network *net, const double *x, table *rows);
void flow_describe(const flow_network *net, const study *s, document *doc, json_t *summary);

#endif
