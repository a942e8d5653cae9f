#include "logistics/protect/lessons.h"

#include <stdlib.h>

#include "logistics/stress/suspects.h"

#define TRIP_SHARE 0.3 /* of what a link's loaded trips are charged: their vehicles may be cut off too */
#define KEENNESS 3     /* without chances a strike counts by its share of the worst, to this power */

/* What one hazard has done to all the plans. Each strike counts by its weight. */
typedef struct {
    const dataset *data;
    const stress_event *event;
    const hazard *h;
    double detouring;
    double *weights;      /* per point */
    double *loss, *stake; /* per node: the harm there, and the cargo that was on its way, by priority */
    double lag, lagged;   /* Σ loss × the periods from the strike until that cargo was due; and Σ loss */
    double on_trips, on_loads, on_stock; /* the harm that is laid on each of the next three */
    double trips, loads, stock;
} lesson;

/* The moments of a distribution over points. */
typedef struct {
    double mass, sum, squares;
} moments;

static int due_of(const demand *need)
{
    return need->due < need->latest ? need->due : need->latest;
}

static double cost_of(const damage *hit, const priced_plan *p)
{
    return hit->extra_cost + hit->unpriced * unpriced_rate(p->replay);
}

static double weight_of(const stress_event *event, const blow *one, const priced_plan *p)
{
    double worst = cost_of(worst_damage(event, p), p), sum = 0;
    if (!isnan(event->chance))
        return event->chance * blow_share(event, one);
    for (int i = 0; worst > 0 && i < event->count; i++)
        sum += pow(cost_of(&event->blows[i].to[p->slot], p) / worst, KEENNESS);
    return worst > 0 ? pow(cost_of(&one->to[p->slot], p) / worst, KEENNESS) / sum : 0;
}

static void book_loss(lesson *l, int node, int lag, double loss)
{
    l->loss[node] += loss;
    l->lag += loss * fmax(1, lag);
    l->lagged += loss;
}

/* Returns their sum, which is at most `most`. */
static double book_penalties(lesson *l, const priced_plan *p, const damage *hit, double weight, double most)
{
    double sum = 0, scale = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (const miss *one = hit->missed.items; one && one < hit->missed.items + hit->missed.count; one++) {
            bool is_unpriced = isinf(l->data->commodities[one->commodity].shortfall_penalty);
            double loss = fmax(0, one->penalty + (is_unpriced ? one->weight * unpriced_rate(p->replay) : 0));
            if (pass == 0)
                sum += loss;
            else
                book_loss(l, one->node, one->due - hit->point, weight * scale * loss);
        }
        scale = sum > most ? most / sum : 1;
    }
    return scale * sum;
}

/* What a repair spends, it spends on the cargo that was stopped. Returns the weight of that. */
static double book_money(lesson *l, const priced_plan *p, const journeys *cargo, int point, double money)
{
    double stopped = 0;
    for (int pass = 0; pass < 2; pass++)
        for (const journey *j = cargo->items; j && j < cargo->items + cargo->count; j++) {
            if (!leg_stopped(p->replay, cargo, j, l->h, point))
                continue;
            const demand *need = &l->data->demands[j->demand];
            if (pass == 0)
                stopped += j->amount;
            else
                book_loss(l, need->node, due_of(need) - point, money * j->amount / stopped);
        }
    return stopped;
}

static void book_strike(lesson *l, const priced_plan *p, const journeys *cargo, const damage *hit, double weight)
{
    double suffered = fmax(0, cost_of(hit, p) - hit->value);
    double penalties = book_penalties(l, p, hit, weight, suffered), money = suffered - penalties;
    double stopped = book_money(l, p, cargo, hit->point, weight * money);
    double of_place = weight * (hit->value + l->detouring * suffered);
    if (hit->destroyed > 0 && l->h->node >= 0) {
        l->on_stock += of_place;
        return;
    }
    double trip_share = hit->destroyed > 0 ? 0 : stopped > 0 ? TRIP_SHARE : 1;
    l->on_trips += trip_share * of_place;
    l->on_loads += (1 - trip_share) * of_place;
}

static void book_use(lesson *l, const replay *r)
{
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        if (l->h->closes[d->on.link] && d->on.period >= r->data->frozen) {
            l->trips += d->count;
            l->loads += d->weight;
        }
    for (const replay_stock *held = r->stocks; held && held < r->stocks + r->stock_count; held++)
        if (held->node == l->h->node)
            l->stock += held->weight * fmax(0, held->until - fmax(held->from, r->data->frozen));
}

/* How long after a strike its losses fall due, were they spread evenly. */
static int reach_of(const lesson *l)
{
    return (int)fmin(l->data->periods, ceil(2 * l->lag / l->lagged));
}

static void book_stake(lesson *l, const priced_plan *p, const journeys *cargo, int point, double weight)
{
    int reach = reach_of(l);
    for (const journey *j = cargo->items; j && j < cargo->items + cargo->count; j++) {
        const demand *need = &l->data->demands[j->demand];
        bool is_coming = j->leg_count && journey_leg(p->replay, cargo, j, j->leg_count - 1)->arrival > point;
        if (is_coming && due_of(need) <= point + reach)
            l->stake[need->node] += weight * need->priority * j->amount;
    }
}

/* Adds to each demand's `exposed` the strikes that would catch it, each by what that would cost. */
static void warn_demands(const lesson *l, moments *exposed)
{
    const dataset *data = l->data;
    moments *before = NEW(moments, data->periods + 2);
    for (int t = 0; t <= data->periods; t++) {
        double w = l->weights[t];
        before[t + 1] = (moments){before[t].mass + w, before[t].sum + w * t, before[t].squares + w * t * t};
    }
    for (int i = 0, reach = reach_of(l); i < data->demand_count; i++) {
        const demand *need = &data->demands[i];
        int until = (int)fmax(0, fmin(due_of(need), data->periods)), from = (int)fmax(0, until - reach);
        if (l->stake[need->node] <= 0)
            continue;
        double rate = need->priority * l->loss[need->node] / l->stake[need->node];
        rate = fmin(rate, need->priority * data->commodities[need->commodity].shortfall_penalty);
        exposed[i].mass += rate * (before[until].mass - before[from].mass);
        exposed[i].sum += rate * (before[until].sum - before[from].sum);
        exposed[i].squares += rate * (before[until].squares - before[from].squares);
    }
    free(before);
}

static void charge_places(const lesson *l, harm_prices *prices)
{
    for (int link = 0; link < l->data->link_count; link++) {
        prices->per_trip[link] += l->h->closes[link] && l->trips > 0 ? l->on_trips / l->trips : 0;
        prices->per_weight[link] += l->h->closes[link] && l->loads > 0 ? l->on_loads / l->loads : 0;
    }
    prices->per_stock[l->event->index] = l->stock > 0 ? l->on_stock / l->stock : 0;
}

static void study(lesson *l, const priced_plan *const *plans, const journeys *cargo, int count)
{
    const stress_event *event = l->event;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++)
            for (const blow *one = event->blows; one < event->blows + event->count; one++) {
                double weight = weight_of(event, one, plans[i]);
                if (pass == 0)
                    book_strike(l, plans[i], &cargo[i], &one->to[plans[i]->slot], weight);
                else if (l->lagged > 0)
                    book_stake(l, plans[i], &cargo[i], one->point, weight);
                l->weights[one->point] += pass == 0 ? weight / count : 0;
            }
    for (int i = 0; i < count; i++)
        book_use(l, plans[i]->replay);
    for (int t = event->first; !isnan(event->chance) && t <= event->last; t++)
        l->weights[t] = event->chance / (event->last - event->first + 1);
}

/* The even spread that has the same mean and variance. */
static forewarning fit_warning(moments m)
{
    if (m.mass <= 0)
        return (forewarning){0};
    double mean = m.sum / m.mass, half = sqrt(3 * fmax(0, m.squares / m.mass - mean * mean));
    return (forewarning){(int)fmax(0, round(mean - half)), (int)round(mean + half) + 1, m.mass};
}

harm_prices harm_prices_learn(const stress_test *test, const priced_plan *const *plans, int count, double detouring)
{
    const dataset *data = test->data;
    harm_prices prices = {NEW(double, data->link_count), NEW(double, data->link_count), NEW(double, data->hazard_count),
                          NEW(forewarning, data->demand_count)};
    moments *exposed = NEW(moments, data->demand_count);
    journeys cargo[MOST_PLANS];
    for (int i = 0; i < count; i++)
        cargo[i] = journeys_of_cargo(plans[i]->replay);
    for (const stress_event *event = test->events; event < test->events + test->count; event++) {
        if (event->state != EVENT_TRIED)
            continue;
        lesson l = {data,
                    event,
                    &data->hazards[event->index],
                    detouring,
                    NEW(double, data->periods + 1),
                    NEW(double, data->node_count),
                    .stake = NEW(double, data->node_count)};
        study(&l, plans, cargo, count);
        charge_places(&l, &prices);
        if (l.lagged > 0)
            warn_demands(&l, exposed);
        FREE_ALL(l.weights, l.loss, l.stake);
    }
    for (int i = 0; i < data->demand_count; i++)
        prices.warnings[i] = fit_warning(exposed[i]);
    for (int i = 0; i < count; i++)
        journeys_free(&cargo[i]);
    free(exposed);
    return prices;
}

void harm_prices_free(harm_prices *prices)
{
    FREE_ALL(prices->per_trip, prices->per_weight, prices->per_stock, prices->warnings);
}
