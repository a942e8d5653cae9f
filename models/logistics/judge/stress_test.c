/* Making, storing and freeing a stress test. */
#include <stdlib.h>

#include "base/text.h"
#include "logistics/judge/harm.h"

stress_test stress_create(const job *j)
{
    const dataset *data = j->whole;
    stress_test test = {data, j->window, .judged_kind = data->hazard_count ? EXPOSURE_HAZARD : j->exposure.kind};
    for (int i = 0; i < data->hazard_count; i++) {
        const hazard *h = &data->hazards[i];
        int first = h->first > data->frozen ? h->first : data->frozen;
        bool can_strike = first <= h->last;
        *APPEND(test.events, test.count, test.room) =
            (stress_event){text_copy(h->id),
                           EXPOSURE_HAZARD,
                           i,
                           first,
                           h->last,
                           h->chance * (can_strike ? (h->last - first + 1.0) / (h->last - h->first + 1) : 0),
                           .state = can_strike ? EVENT_NOT_REACHED : EVENT_CANNOT_STRIKE};
    }
    return test;
}

static void stash_damage(stash *s, damage *hit)
{
    if (!STASH(s, hit->is_tried))
        return;
    STASH(s, hit->has_place);
    STASH(s, hit->at.place);
    STASH(s, hit->at.reverse);
    STASH(s, hit->at.period);
    STASH(s, hit->point);
    STASH(s, hit->extra_cost);
    STASH(s, hit->undelivered);
    STASH(s, hit->late);
    STASH(s, hit->unpriced);
    STASH(s, hit->destroyed);
    STASH(s, hit->unvalued);
    STASH(s, hit->calm_gain);
    STASH_LENGTH(s, hit->missed.items, hit->missed.count, hit->missed.room);
    for (int i = 0; i < hit->missed.count; i++) {
        STASH(s, hit->missed.items[i].node);
        STASH(s, hit->missed.items[i].commodity);
        STASH(s, hit->missed.items[i].weight);
    }
}

static void stash_event(stash *s, stress_event *event)
{
    if (event->kind != EXPOSURE_HAZARD) {
        stash_text(s, &event->id);
        STASH(s, event->kind);
        STASH(s, event->index);
        STASH(s, event->chance);
    }
    STASH(s, event->state);
    STASH_LENGTH(s, event->fitted, event->fitted_count, event->fitted_room);
    for (int i = 0; i < event->fitted_count; i++)
        STASH(s, event->fitted[i]);
    STASH_LENGTH(s, event->blows, event->count, event->room);
    for (int i = 0; i < event->count; i++) {
        STASH(s, event->blows[i].point);
        STASH(s, event->blows[i].is_drawn);
        for (int slot = 0; slot < MOST_PLANS; slot++)
            stash_damage(s, &event->blows[i].to[slot]);
    }
}

void stress_stash(stash *s, stress_test *test)
{
    for (int slot = 0; slot < MOST_PLANS; slot++)
        STASH(s, test->is_struck[slot]);
    STASH_LENGTH(s, test->events, test->count, test->room);
    for (int i = 0; i < test->count; i++)
        stash_event(s, &test->events[i]);
}

void blow_free(blow *one)
{
    for (damage *hit = one->to; hit < one->to + MOST_PLANS; hit++) {
        free(hit->missed.items);
        plan_free(&hit->repaired);
    }
}

void stress_free(stress_test *test)
{
    for (int i = 0; i < test->count; i++) {
        stress_event *event = &test->events[i];
        for (int k = 0; k < event->count; k++)
            blow_free(&event->blows[k]);
        FREE_ALL(event->id, event->blows, event->fitted);
    }
    free(test->events);
}
