#include "logistics/judge/harm.h"

static int strike_count(const stress_event *event)
{
    return event->last - event->first + 1;
}

int strikes_drawn(const stress_event *event)
{
    int drawn = 0;
    for (int i = 0; i < event->count; i++)
        drawn += event->blows[i].is_drawn;
    return drawn;
}

/* Half way to the next drawn strike in that direction, or else to the end. */
static double edge_of(const stress_event *event, const blow *one, int step)
{
    for (int i = (int)(one - event->blows) + step; i >= 0 && i < event->count; i += step)
        if (event->blows[i].is_drawn)
            return (one->point + event->blows[i].point) / 2.0;
    return (step > 0 ? event->last : event->first) + step / 2.0;
}

double blow_share(const stress_event *event, const blow *one)
{
    return one->is_drawn ? (edge_of(event, one, 1) - edge_of(event, one, -1)) / strike_count(event) : 0;
}

bool misses_a_hazard(const stress_test *test)
{
    for (int i = 0; i < test->data->hazard_count; i++)
        if (test->events[i].state == EVENT_NOT_REACHED || test->events[i].state == EVENT_NOT_REPAIRED)
            return true;
    return false;
}

bool tried_every_strike(const stress_test *test)
{
    for (int i = 0; i < test->data->hazard_count; i++)
        if (strikes_drawn(&test->events[i]) < strike_count(&test->events[i]))
            return false;
    return true;
}

bool harms_more(const damage *first, const damage *second)
{
    if (fabs(first->unpriced - second->unpriced) > SAME_WEIGHT)
        return first->unpriced > second->unpriced;
    return clearly_above(first->extra_cost, second->extra_cost);
}

const damage *worst_damage(const stress_event *event, const priced_plan *p)
{
    const damage *worst = &event->blows->to[p->slot];
    for (const blow *one = event->blows; one < event->blows + event->count; one++)
        if (!worst->is_tried || harms_more(&one->to[p->slot], worst))
            worst = &one->to[p->slot];
    return worst;
}

static void add_damage(damage *sum, const damage *hit, double share)
{
    sum->extra_cost += share * hit->extra_cost;
    sum->undelivered += share * hit->undelivered;
    sum->late += share * hit->late;
    sum->unpriced += share * hit->unpriced;
    sum->destroyed += share * hit->destroyed;
    sum->unvalued += share * hit->unvalued;
}

damage mean_damage(const stress_event *event, const priced_plan *p)
{
    damage sum = {0};
    for (const blow *one = event->blows; one < event->blows + event->count; one++)
        add_damage(&sum, &one->to[p->slot], blow_share(event, one));
    return sum;
}

damage telling_damage(const stress_event *event, const priced_plan *p)
{
    return isnan(event->chance) ? *worst_damage(event, p) : mean_damage(event, p);
}

static bool has_met(const stress_test *test, const stress_event *event, const priced_plan *p)
{
    return event->state == EVENT_TRIED && test->is_struck[p->slot];
}

static const stress_event *worst_but(const stress_test *test, exposure_kind kind, const priced_plan *p,
                                     const stress_event *left_out)
{
    const stress_event *worst = NULL;
    damage most = {0};
    for (int i = 0; i < test->count; i++) {
        if (test->events[i].kind != kind || &test->events[i] == left_out || !has_met(test, &test->events[i], p))
            continue;
        damage own = telling_damage(&test->events[i], p);
        if (!worst || harms_more(&own, &most)) {
            worst = &test->events[i];
            most = own;
        }
    }
    return worst;
}

const stress_event *worst_event(const stress_test *test, exposure_kind kind, const priced_plan *p)
{
    return worst_but(test, kind, p, NULL);
}

static damage weighted_damage(const stress_test *test, const stress_event *event, const priced_plan *p)
{
    damage weighted = {0}, own = has_met(test, event, p) ? telling_damage(event, p) : weighted;
    add_damage(&weighted, &own, isnan(event->chance) ? 1 : event->chance);
    return weighted;
}

damage hazards_damage(const stress_test *test, const priced_plan *p)
{
    damage sum = {0};
    for (int i = 0; i < test->data->hazard_count; i++) {
        damage own = weighted_damage(test, &test->events[i], p);
        add_damage(&sum, &own, 1);
    }
    return sum;
}

harm_figures harm_of(const stress_test *test, const job *j, const priced_plan *p)
{
    features harms = {0};
    for (int i = 0; i < test->count; i++)
        features_add(&harms, i, weighted_damage(test, &test->events[i], p).extra_cost, 0);
    damage all = hazards_damage(test, p);
    double risk = exposure_scale(test->data, j->exposure) * measure_value(&j->asked.risk, &harms);
    features_free(&harms);
    return (harm_figures){risk, all.extra_cost, all.unpriced};
}

double expected_cost(const stress_test *test, const priced_plan *p)
{
    if (!has_chances(test->data) || !test->is_struck[p->slot] || misses_a_hazard(test))
        return NAN;
    return p->score.cost + hazards_damage(test, p).extra_cost;
}

/* The strikes are spread evenly, so the differences between neighbours tell how much each may be off. */
double mean_error(const stress_event *event, const priced_plan *p, const priced_plan *other)
{
    double steps = 0, last = 0, doubt = 0;
    int drawn = 0;
    for (int i = 0; i < event->count; i++) {
        const blow *one = &event->blows[i];
        if (!one->is_drawn)
            continue;
        double cost = one->to[p->slot].extra_cost - (other ? one->to[other->slot].extra_cost : 0);
        double share = blow_share(event, one);
        steps += drawn++ ? (cost - last) * (cost - last) / 2 : 0;
        doubt += fmax(0, share * (share - 1.0 / strike_count(event)));
        last = cost;
    }
    return sqrt(doubt * (drawn > 1 ? steps / (drawn - 1) : last * last));
}

double expected_cost_error(const stress_test *test, const priced_plan *p, const priced_plan *other)
{
    double variance = 0;
    for (int i = 0; i < test->data->hazard_count; i++)
        variance += pow(test->events[i].chance * mean_error(&test->events[i], p, other), 2);
    return isnan(expected_cost(test, p)) ? NAN : sqrt(variance);
}

static double price_of(const priced_plan *nominal, const priced_plan *safe)
{
    return fmax(0, safe->score.cost - nominal->score.cost);
}

double break_even(const stress_event *event, const priced_plan *nominal, const priced_plan *safe)
{
    damage plain = mean_damage(event, nominal), own = mean_damage(event, safe);
    if (event->kind != EXPOSURE_HAZARD || plain.unpriced > 0 || own.unpriced > 0 ||
        !clearly_above(plain.extra_cost, own.extra_cost))
        return NAN;
    return price_of(nominal, safe) / (plain.extra_cost - own.extra_cost);
}

const stress_event *deciding_event(const stress_test *test, const priced_plan *p, const priced_plan *other)
{
    const stress_event *own = worst_event(test, test->judged_kind, p),
                       *theirs = worst_event(test, test->judged_kind, other);
    if (!own || !theirs || own->kind == EXPOSURE_HAZARD ||
        harms_more(worst_damage(own, p), worst_damage(theirs, other)) ||
        harms_more(worst_damage(theirs, other), worst_damage(own, p)))
        return own;
    const stress_event *next = worst_but(test, own->kind, p, own);
    return next ? next : own;
}

/* Hazards add up. Other events stand for one loss. */
static damage judged_damage(const stress_test *test, const priced_plan *p, const priced_plan *other)
{
    const stress_event *event = deciding_event(test, p, other);
    return event && event->kind != EXPOSURE_HAZARD ? *worst_damage(event, p) : hazards_damage(test, p);
}

stress_evidence stress_evidence_of(const stress_test *test, const priced_plan *nominal, const priced_plan *safe)
{
    damage plain = judged_damage(test, nominal, safe), own = judged_damage(test, safe, nominal);
    bool saves_unpriced = plain.unpriced > own.unpriced + SAME_WEIGHT || plain.unvalued > own.unvalued + SAME_WEIGHT;
    return (stress_evidence){.was_run = worst_event(test, test->judged_kind, safe) != NULL,
                             .shows_gain = harms_more(&plain, &own),
                             .saving = plain.extra_cost - own.extra_cost,
                             .price = price_of(nominal, safe),
                             .saving_is_all = !saves_unpriced && !misses_a_hazard(test),
                             .has_chances = has_chances(test->data)};
}
