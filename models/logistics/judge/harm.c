#include "logistics/judge/harm.h"

#include <stdlib.h>

static void stash_damage(stash *s, damage *hit, int demand_count)
{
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
    stash_numbers(s, &hit->short_of, demand_count);
}

void stress_stash(stash *s, stress_test *test)
{
    for (int slot = 0; slot < MOST_PLANS; slot++)
        STASH(s, test->is_struck[slot]);
    STASH_LENGTH(s, test->events, test->count, test->room);
    for (int i = 0; i < test->count; i++) {
        stress_event *event = &test->events[i];
        stash_text(s, &event->id);
        STASH(s, event->kind);
        STASH(s, event->index);
        STASH(s, event->state);
        for (int slot = 0; slot < MOST_PLANS; slot++)
            if (test->is_struck[slot])
                stash_damage(s, &event->to[slot], test->data->demand_count);
    }
}

void stress_free(stress_test *test)
{
    for (int i = 0; i < test->count; i++) {
        free(test->events[i].id);
        for (damage *hit = test->events[i].to; hit < test->events[i].to + MOST_PLANS; hit++) {
            free(hit->short_of);
            plan_free(&hit->repaired);
        }
    }
    free(test->events);
}

bool harms_more(const damage *first, const damage *second)
{
    if (fabs(first->unpriced - second->unpriced) <= SAME_WEIGHT)
        return clearly_above(first->extra_cost, second->extra_cost);
    if (fabs(first->undelivered - second->undelivered) > SAME_WEIGHT)
        return first->undelivered > second->undelivered;
    return first->unpriced > second->unpriced;
}

const stress_event *worst_event(const stress_test *test, exposure_kind kind, const priced_plan *p)
{
    const stress_event *worst = NULL;
    for (int i = 0; test->is_struck[p->slot] && i < test->count; i++) {
        const stress_event *event = &test->events[i];
        bool counts = event->kind == kind && event->state == EVENT_TRIED;
        if (counts && (!worst || harms_more(&event->to[p->slot], &worst->to[p->slot])))
            worst = event;
    }
    return worst;
}

damage judged_damage(const stress_test *test, const priced_plan *p)
{
    damage sum = {0};
    const stress_event *worst = worst_event(test, test->judged_kind, p);
    if (worst && worst->kind != EXPOSURE_HAZARD)
        return worst->to[p->slot];
    for (int i = 0; worst && i < test->count; i++) {
        const stress_event *event = &test->events[i];
        const damage *hit = &event->to[p->slot];
        double odds = event->state == EVENT_TRIED ? hazard_odds(&test->data->hazards[event->index]) : 0;
        sum.extra_cost += odds * hit->extra_cost;
        sum.undelivered += odds * hit->undelivered;
        sum.late += odds * hit->late;
        sum.unpriced += odds * hit->unpriced;
        sum.destroyed += odds * hit->destroyed;
        sum.unvalued += odds * hit->unvalued;
    }
    return sum;
}

static double price_of(const priced_plan *nominal, const priced_plan *safe)
{
    return fmax(0, safe->score.cost - nominal->score.cost);
}

double break_even(const stress_event *event, const priced_plan *nominal, const priced_plan *safe)
{
    const damage *plain = &event->to[nominal->slot], *own = &event->to[safe->slot];
    if (plain->unpriced > 0 || own->unpriced > 0 || !clearly_above(plain->extra_cost, own->extra_cost))
        return NAN;
    return price_of(nominal, safe) / (plain->extra_cost - own->extra_cost);
}

static bool misses_a_hazard(const stress_test *test)
{
    for (int i = 0; test->data->hazard_count && i < test->count; i++)
        if (test->events[i].state == EVENT_NOT_REACHED || test->events[i].state == EVENT_NOT_REPAIRED)
            return true;
    return false;
}

double expected_cost(const stress_test *test, const priced_plan *p)
{
    if (!has_chances(test->data) || !test->is_struck[p->slot] || misses_a_hazard(test))
        return NAN;
    return p->score.cost + judged_damage(test, p).extra_cost;
}

stress_evidence stress_evidence_of(const stress_test *test, const priced_plan *nominal, const priced_plan *safe)
{
    damage plain = judged_damage(test, nominal), own = judged_damage(test, safe);
    bool saves_unpriced = plain.unpriced > own.unpriced + SAME_WEIGHT || plain.unvalued > own.unvalued + SAME_WEIGHT;
    return (stress_evidence){.was_run = worst_event(test, test->judged_kind, safe) != NULL,
                             .shows_gain = harms_more(&plain, &own),
                             .saving = plain.extra_cost - own.extra_cost,
                             .price = price_of(nominal, safe),
                             .saving_is_all = !saves_unpriced && !misses_a_hazard(test),
                             .has_chances = has_chances(test->data)};
}
