#include "logistics/stress/events.h"

#include <stdlib.h>

#include "base/text.h"
#include "logistics/plan/losses.h"
#include "logistics/stress/tester.h"

enum { RANKS = 2 }; /* of each kind; more would leave each repair too little of a default run */

/* A lost departure is missed at the next point. A site is struck when it holds most. A second event of a kind needs a
 * second such place in every plan. */
static void add_largest(decision *d, exposure_kind kind, int rank)
{
    static const char *const names[EXPOSURE_KINDS] = {"departure", "corridor", "site"};
    stress_test *test = &d->stress;
    exposure e = {kind, kind == EXPOSURE_CORRIDOR ? test->window : 1, .by = d->job->exposure.by};
    stress_event event = {.kind = kind, .index = rank, .chance = NAN};
    blow *one = blow_at(&event, 0);
    bool in_all = true, in_some = false;
    one->is_drawn = true;
    for (int slot = 0; slot < d->plan_count; slot++) {
        if (!test->is_struck[slot])
            continue;
        losses ranked = losses_rank(d->plans[slot].replay, e);
        damage *hit = &one->to[slot];
        hit->has_place = rank < ranked.count;
        hit->at = hit->has_place ? ranked.items[rank].at : (replay_spot){0};
        hit->point = (int)fmax(test->data->frozen, hit->at.period + (kind == EXPOSURE_DEPARTURE));
        in_all &= hit->has_place;
        in_some |= hit->has_place;
        free(ranked.items);
    }
    if (rank == 0 ? in_some : in_all) {
        event.id = text_format("%s-%d", names[kind], rank + 1);
        *APPEND(test->events, test->count, test->room) = event;
    } else {
        free(event.blows);
    }
}

/* The evidence can turn the advice into the nominal plan, and so change what a re-plan puts in the pair. */
static bool may_be_weighed(const decision *d, const priced_plan *p)
{
    return p == d->found.pair[NOMINAL] || p == d->found.pair[DERISKED] || p == d->listed[d->weighed].plan ||
           p == d->best_new || p == d->kept || p == d->calm || p == d->own;
}

void choose_events(decision *d)
{
    for (const priced_plan *p = d->plans; p < d->plans + d->plan_count; p++)
        d->stress.is_struck[p->slot] = may_be_weighed(d, p);
    for (int rank = 0; rank < RANKS; rank++)
        for (int i = 0; i < EXPOSURE_KINDS; i++)
            add_largest(d, (exposure_kind)(((int)d->stress.judged_kind + i) % EXPOSURE_KINDS), rank);
}
