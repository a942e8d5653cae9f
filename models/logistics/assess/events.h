/* Which events the stress test tries, and what its results say of the two plans. */
#ifndef LOGISTICS_EVENTS_H
#define LOGISTICS_EVENTS_H

#include "derisk/verdict.h"
#include "logistics/assess/assessment.h"

/* Fills a->stress with the dataset's hazards or, without any, with the largest departures, corridors and sites. */
void choose_events(assessment *a);

/* What de-risking adds to the cost, penalties included. */
double price_of_derisking(const assessment *a);
/* The chance above which de-risking pays for this event alone. NAN if it fares no better, or weight without a penalty
 * is lost. */
double break_even(const assessment *a, const stress_event *event);
/* Whether the first is clearly the worse: by cost or, where they lose different weights that have no penalty, by
 * weight. */
bool harms_more(const damage *first, const damage *second);
/* Of the events of that kind that were tried, the one that harms the plan most; or NULL. */
const stress_event *worst_event(const assessment *a, exposure_kind kind, int side);
/* The kind of event by which the plans are judged: hazards, or else what the run set out to lower. */
exposure_kind judged_kind(const assessment *a);
/* Hazards add up, each times its chance if it has one. Other events stand for one loss, so the worst counts. */
damage judged_damage(const assessment *a, int side);
stress_evidence stress_evidence_of(const assessment *a);

#endif
