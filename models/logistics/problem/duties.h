/* Whether a routing's trips can be shared out among the vehicles within their daily hours. */
#ifndef LOGISTICS_PROBLEM_DUTIES_H
#define LOGISTICS_PROBLEM_DUTIES_H

#include "logistics/problem/routing.h"

/* Of all types. Its duties are tried first. False may also mean that the search missed a way, or that an owned type
 * with a limit lacks the vehicles. */
bool routing_keeps_hours(const problem *p, const routing *r);
/* Gives every trip of an owned type its duty, and keeps to the hours of the duties that it has where those fit. A
 * unit's label is the index of its first duty. On failure the routing stays as it was. */
bool routing_find_duties(const problem *p, routing *r);

#endif
