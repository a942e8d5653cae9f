#include "logistics/stress/events.h"

#include <stdlib.h>

#include "base/text.h"
#include "logistics/plan/losses.h"
#include "logistics/replay/strikes.h"

enum { RANKS = 2 }; /* of each kind; more would leave each repair too little of a default run */

static void add_hazards(decision *d)
{
    stress_test *test = &d->stress;
    const dataset *data = test->data;
    for (int h = 0; h < data->hazard_count; h++)
        *APPEND(test->events, test->count, test->room) =
            (stress_event){text_copy(data->hazards[h].id), EXPOSURE_HAZARD, .index = h};
    for (int slot = 0; slot < d->plan_count; slot++) {
        strike *worst = test->is_struck[slot] ? worst_strikes(d->plans[slot].replay, d->job->exposure.by) : NULL;
        for (int h = 0; worst && h < data->hazard_count; h++) {
            stress_event *event = &test->events[h];
            event->to[slot].point = worst[h].point;
            event->urgency = fmax(event->urgency, hazard_odds(&data->hazards[h]) * worst[h].exposure);
            event->state = worst[h].point < 0 ? EVENT_CANNOT_STRIKE : EVENT_NOT_REACHED;
        }
        free(worst);
    }
}

/* A lost departure is missed at the next point. A site is struck when it holds most. A second event of a kind needs a
 * second such place in every plan. */
static void add_largest(decision *d, exposure_kind kind, const char *name)
{
    stress_test *test = &d->stress;
    exposure e = {kind, kind == EXPOSURE_CORRIDOR ? test->window : 1, .by = d->job->exposure.by};
    stress_event events[RANKS] = {0};
    int fewest = RANKS, most = 0;
    for (int slot = 0; slot < d->plan_count; slot++) {
        if (!test->is_struck[slot])
            continue;
        losses ranked = losses_rank(d->plans[slot].replay, e);
        for (int rank = 0; rank < RANKS; rank++) {
            damage *hit = &events[rank].to[slot];
            hit->has_place = rank < ranked.count;
            hit->at = hit->has_place ? ranked.items[rank].at : (replay_spot){0};
            hit->point = (int)fmax(test->data->frozen, hit->at.period + (kind == EXPOSURE_DEPARTURE));
        }
        fewest = (int)fmin(fewest, ranked.count);
        most = (int)fmax(most, ranked.count);
        free(ranked.items);
    }
    for (int rank = 0; rank < (rank == 0 ? most : fewest); rank++) {
        events[rank].id = text_format("%s-%d", name, rank + 1);
        events[rank].kind = kind;
        events[rank].index = rank;
        events[rank].urgency = (kind == test->judged_kind) - 2.0 * rank;
        *APPEND(test->events, test->count, test->room) = events[rank];
    }
}

/* The evidence can turn the advice into the nominal plan, and so change what a re-plan puts in the pair. */
static bool may_be_weighed(const decision *d, const priced_plan *p)
{
    return p == d->found.pair[NOMINAL] || p == d->found.pair[DERISKED] || p == d->listed[d->weighed].plan ||
           p == d->best_new || p == d->kept || p == d->calm;
}

void choose_events(decision *d)
{
    bool has_hazards = d->stress.data->hazard_count > 0;
    for (const priced_plan *p = d->plans; p < d->plans + d->plan_count; p++)
        d->stress.is_struck[p->slot] = has_hazards || may_be_weighed(d, p);
    if (has_hazards) {
        add_hazards(d);
        return;
    }
    add_largest(d, EXPOSURE_DEPARTURE, "departure");
    add_largest(d, EXPOSURE_CORRIDOR, "corridor");
    add_largest(d, EXPOSURE_SITE, "site");
}
