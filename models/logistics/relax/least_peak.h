/* What counting alone proves of the largest feature, whatever a plan costs. Private to this folder. */
#ifndef LOGISTICS_LEAST_PEAK_H
#define LOGISTICS_LEAST_PEAK_H

#include "logistics/problem/problem.h"

/* Every plan has a feature of at least this. */
double least_peak(const problem *p);

#endif
