#include "logistics/assess/events.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/assess/pairing.h"
#include "logistics/replay/strikes.h"

enum { RANKS = 2 }; /* of each kind; more would leave each repair too little of a default run */
static const double WEIGHT_NOISE = 1e-3;

static void add_hazards(assessment *a)
{
    strike *worst[SIDES];
    for (int side = 0; side < SIDES; side++)
        worst[side] = worst_strikes(a->pair[side]->replay, a->job.exposure.by);
    for (int h = 0; h < a->data->hazard_count; h++) {
        const hazard *named = &a->data->hazards[h];
        *APPEND(a->stress.events, a->stress.count, a->stress.room) =
            (stress_event){text_copy(named->id),
                           EXPOSURE_HAZARD,
                           h,
                           hazard_odds(named) * fmax(worst[NOMINAL][h].exposure, worst[DERISKED][h].exposure),
                           worst[NOMINAL][h].point < 0 ? EVENT_CANNOT_STRIKE : EVENT_NOT_REACHED,
                           {{.point = worst[NOMINAL][h].point}, {.point = worst[DERISKED][h].point}}};
    }
    for (int side = 0; side < SIDES; side++)
        free(worst[side]);
}

/* A lost departure is missed at the next point. A site is struck when it holds most. */
static void add_largest(assessment *a, exposure_kind kind, const char *name)
{
    losses ranked[SIDES];
    exposure e = {kind, kind == EXPOSURE_CORRIDOR ? a->job.window : 1, .by = a->job.exposure.by};
    for (int side = 0; side < SIDES; side++)
        ranked[side] = losses_rank(a->pair[side]->replay, e);
    for (int rank = 0; rank < RANKS; rank++) {
        int places = (rank < ranked[NOMINAL].count) + (rank < ranked[DERISKED].count);
        if (places < (rank == 0 ? 1 : SIDES))
            break;
        stress_event *event = APPEND(a->stress.events, a->stress.count, a->stress.room);
        *event = (stress_event){text_format("%s-%d", name, rank + 1), kind, rank,
                                .urgency = (kind == judged_kind(a)) - 2.0 * rank};
        for (int side = 0; side < SIDES; side++) {
            damage *hit = &event->to[side];
            hit->has_place = rank < ranked[side].count;
            hit->at = hit->has_place ? ranked[side].items[rank].at : (replay_spot){0};
            hit->point = (int)fmax(a->data->frozen, hit->at.period + (kind == EXPOSURE_DEPARTURE));
        }
    }
    for (int side = 0; side < SIDES; side++)
        free(ranked[side].items);
}

void choose_events(assessment *a)
{
    if (a->data->hazard_count) {
        add_hazards(a);
        return;
    }
    add_largest(a, EXPOSURE_DEPARTURE, "departure");
    add_largest(a, EXPOSURE_CORRIDOR, "corridor");
    add_largest(a, EXPOSURE_SITE, "site");
}

double price_of_derisking(const assessment *a)
{
    return fmax(0, a->pair[DERISKED]->replay->cost - a->pair[NOMINAL]->replay->cost);
}

double break_even(const assessment *a, const stress_event *event)
{
    const damage *plain = &event->to[NOMINAL], *safe = &event->to[DERISKED];
    if (plain->unpriced > 0 || safe->unpriced > 0 || !clearly_above(plain->extra_cost, safe->extra_cost))
        return NAN;
    return price_of_derisking(a) / (plain->extra_cost - safe->extra_cost);
}

bool harms_more(const damage *first, const damage *second)
{
    if (fabs(first->unpriced - second->unpriced) <= WEIGHT_NOISE)
        return clearly_above(first->extra_cost, second->extra_cost);
    if (fabs(first->undelivered - second->undelivered) > WEIGHT_NOISE)
        return first->undelivered > second->undelivered;
    return first->unpriced > second->unpriced;
}

const stress_event *worst_event(const assessment *a, exposure_kind kind, int side)
{
    const stress_event *worst = NULL;
    for (int i = 0; i < a->stress.count; i++) {
        const stress_event *event = &a->stress.events[i];
        bool counts = event->kind == kind && event->state == EVENT_TRIED;
        if (counts && (!worst || harms_more(&event->to[side], &worst->to[side])))
            worst = event;
    }
    return worst;
}

exposure_kind judged_kind(const assessment *a)
{
    return a->data->hazard_count ? EXPOSURE_HAZARD : a->job.exposure.kind;
}

damage judged_damage(const assessment *a, int side)
{
    damage sum = {0};
    const stress_event *worst = worst_event(a, judged_kind(a), side);
    if (worst && worst->kind != EXPOSURE_HAZARD)
        return worst->to[side];
    for (int i = 0; worst && i < a->stress.count; i++) {
        const stress_event *event = &a->stress.events[i];
        const damage *hit = &event->to[side];
        double odds = event->state == EVENT_TRIED ? hazard_odds(&a->data->hazards[event->index]) : 0;
        sum.extra_cost += odds * hit->extra_cost;
        sum.undelivered += odds * hit->undelivered;
        sum.late += odds * hit->late;
        sum.unpriced += odds * hit->unpriced;
        sum.destroyed += odds * hit->destroyed;
        sum.unvalued += odds * hit->unvalued;
    }
    return sum;
}

static bool misses_a_hazard(const assessment *a)
{
    for (int i = 0; a->data->hazard_count && i < a->stress.count; i++)
        if (a->stress.events[i].state == EVENT_NOT_REACHED || a->stress.events[i].state == EVENT_NOT_REPAIRED)
            return true;
    return false;
}

stress_evidence stress_evidence_of(const assessment *a)
{
    damage plain = judged_damage(a, NOMINAL), safe = judged_damage(a, DERISKED);
    bool saves_unpriced =
        plain.unpriced > safe.unpriced + WEIGHT_NOISE || plain.unvalued > safe.unvalued + WEIGHT_NOISE;
    return (stress_evidence){.was_run = worst_event(a, judged_kind(a), NOMINAL) != NULL,
                             .shows_gain = harms_more(&plain, &safe),
                             .saving = plain.extra_cost - safe.extra_cost,
                             .price = price_of_derisking(a),
                             .saving_is_all = !saves_unpriced && !misses_a_hazard(a),
                             .has_chances = a->data->hazard_count && !isnan(a->data->hazards->chance)};
}
