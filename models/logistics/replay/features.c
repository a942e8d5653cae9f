/* The features of a replayed plan. An id is (2 × place + reverse) × points + period. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/replay/journeys.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"
#include "logistics/replay/strikes.h"

static const double NO_EXPOSURE = 1e-7; /* the rounding of a sum */

static feature_id feature_at(const dataset *data, int way, int period)
{
    return (feature_id)way * (data->periods + 1) + period;
}

replay_spot replay_locate(const dataset *data, feature_id id)
{
    int way = (int)(id / (data->periods + 1));
    return (replay_spot){way / 2, way % 2, (int)(id % (data->periods + 1))};
}

/* One feature for each window over a place's values, by_point[0 … periods]. Overwrites them. */
static void add_windows(const dataset *data, exposure e, int place, double *by_point, features *out)
{
    for (int t = data->periods - 1; t >= 0; t--)
        by_point[t] += by_point[t + 1];
    int window = e.window < data->periods ? e.window : data->periods;
    for (int t = 0; t + window <= data->periods; t++) {
        double value = (by_point[t] - by_point[t + window]) / (e.kind == EXPOSURE_SITE ? window : 1);
        if (value > NO_EXPOSURE)
            features_add(out, feature_at(data, 2 * place, t), value, t);
    }
}

static int corridor_of(const dataset *data, const name_index *corridors, int link)
{
    return data->links[link].corridor ? names_find(corridors, data->links[link].corridor) : link;
}

static name_index index_corridors(const dataset *data)
{
    name_index corridors = {0};
    for (int l = 0; l < data->link_count; l++)
        if (data->links[l].corridor)
            names_add(&corridors, data->links[l].corridor, l);
    return corridors;
}

/* An account is a way and a point, or a corridor. */
static ledger ledger_of_exposure(const replay *r, exposure e)
{
    const dataset *data = r->data;
    name_index corridors = index_corridors(data);
    ledger book = {0};
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        double weight = departure_exposure(d, e.by);
        if (d->on.period < data->frozen || d->on.period >= data->periods)
            continue;
        if (e.kind == EXPOSURE_DEPARTURE)
            ledger_add(&book, 2 * d->on.link + d->on.reverse, d->on.period, d->on.period, weight, d->at, d);
        else
            ledger_add(&book, corridor_of(data, &corridors, d->on.link), 0, d->on.period, weight, d->at, d);
    }
    names_free(&corridors);
    ledger_settle(&book);
    return book;
}

static void add_link_features(const replay *r, exposure e, double *by_point, features *out)
{
    ledger book = ledger_of_exposure(r, e);
    for (int i = 0, end; i < book.count; i = end) {
        end = ledger_account_end(&book, i);
        const ledger_entry *last = &book.entries[end - 1];
        if (e.kind == EXPOSURE_CORRIDOR) {
            memset(by_point, 0, (size_t)(r->data->periods + 1) * sizeof *by_point);
            for (int j = i; j < end; j++)
                by_point[book.entries[j].period] += book.entries[j].change;
            add_windows(r->data, e, last->node, by_point, out);
        } else if (last->balance > NO_EXPOSURE) {
            features_add(out, feature_at(r->data, last->node, last->period), last->balance, 0);
        }
    }
    free(book.entries);
}

/* Frees the strikes. */
static void add_strikes(const dataset *data, strike *worst, features *out)
{
    for (int h = 0; h < data->hazard_count; h++) {
        double value = hazard_odds(&data->hazards[h]) * worst[h].exposure;
        if (value > NO_EXPOSURE)
            features_add(out, feature_at(data, 2 * h, worst[h].point), value, 0);
    }
    free(worst);
}

static void add_summed_features(const replay *r, exposure e, features *out)
{
    if (e.kind == EXPOSURE_HAZARD) {
        add_strikes(r->data, summed_strikes(r, e.by), out);
        return;
    }
    double *by_point = NEW(double, r->data->periods + 1);
    if (e.kind != EXPOSURE_SITE)
        add_link_features(r, e, by_point, out);
    for (int i = 0; e.kind == EXPOSURE_SITE && i < r->stock_count;) {
        int node = r->stocks[i].node;
        i = replay_sum_stock(r, i, e.by, by_point);
        add_windows(r->data, e, node, by_point, out);
    }
    free(by_point);
}

/* Cargo is exposed at a node or on a link over the points from … until − 1: while it waits, or as it leaves. */
typedef struct {
    int place;
    bool reverse;
    int from, until;
} stay;

/* The journey's stay before or on its leg i, from the frozen point on. After the last leg it waits for delivery. */
static stay stay_of(const replay *r, const journeys *list, const journey *j, int i, exposure_kind kind)
{
    const replay_departure *in = i > 0 ? journey_leg(r, list, j, i - 1) : NULL;
    const replay_departure *out = i < j->leg_count ? journey_leg(r, list, j, i) : NULL;
    stay s = {0};
    if (kind == EXPOSURE_SITE)
        s = (stay){in ? in->to : j->origin, false, in ? in->arrival : j->ready, out ? out->on.period : j->end};
    else if (out)
        s = (stay){out->on.link, kind == EXPOSURE_DEPARTURE && out->on.reverse, out->on.period, out->on.period + 1};
    s.from = s.from > r->data->frozen ? s.from : r->data->frozen;
    s.until = s.until < r->data->periods ? s.until : r->data->periods;
    return s;
}

bool journey_is_lost(const replay *r, const journeys *list, const journey *j, exposure e, replay_spot at)
{
    const connection *links = r->data->links;
    const char *corridor = e.kind == EXPOSURE_CORRIDOR ? links[at.place].corridor : NULL;
    for (int i = 0; i <= j->leg_count; i++) {
        stay s = stay_of(r, list, j, i, e.kind);
        if (s.from >= s.until || s.until <= at.period || s.from >= at.period + e.window)
            continue;
        if (s.place == at.place && s.reverse == at.reverse)
            return true;
        if (corridor && links[s.place].corridor && strcmp(corridor, links[s.place].corridor) == 0)
            return true;
    }
    return false;
}

/* A sweep over each place's windows. A stay lies in those that start from `from` − window + 1 until `until`; where two
 * stays of one journey share windows, the second adds only the later ones. */
void journeys_losses(const replay *r, const journeys *list, exposure e, features *out)
{
    const dataset *data = r->data;
    int window = e.window < data->periods ? e.window : data->periods, starts = data->periods - window + 1;
    name_index corridors = index_corridors(data);
    struct {
        const journey *of;
        int until;
    } *counted = memory_new(2 * (size_t)(data->link_count + data->node_count), sizeof *counted);
    ledger book = {0};
    for (const journey *j = list->items; j && j < list->items + list->count; j++) {
        double weight = j->amount * weighting_factor(e.by, &data->commodities[j->thing]);
        for (int i = 0; i <= j->leg_count; i++) {
            stay s = stay_of(r, list, j, i, e.kind);
            if (s.from >= s.until)
                continue;
            int way = 2 * (e.kind == EXPOSURE_CORRIDOR ? corridor_of(data, &corridors, s.place) : s.place) + s.reverse;
            int first = (int)fmax(s.from - window + 1, counted[way].of == j ? counted[way].until : 0);
            counted[way].of = j;
            counted[way].until = s.until;
            ledger_add(&book, way, 0, first, weight, NOWHERE, NULL);
            ledger_add(&book, way, 0, s.until, -weight, NOWHERE, NULL);
        }
    }
    ledger_settle(&book);
    for (const ledger_entry *at = book.entries; at && at + 1 < book.entries + book.count; at++) {
        if (at[1].node != at->node || at->balance <= NO_EXPOSURE)
            continue;
        for (int t = at->period; t < at[1].period && t < starts; t++)
            features_add(out, feature_at(data, at->node, t), at->balance, e.kind == EXPOSURE_DEPARTURE ? 0 : t);
    }
    free(book.entries);
    free(counted);
    names_free(&corridors);
}

void replay_features(const replay *r, exposure e, features *out)
{
    if (e.kind == EXPOSURE_HAZARD) {
        add_strikes(r->data, worst_strikes(r, e.by), out);
        return;
    }
    /* Of the others, only a corridor can meet the same cargo twice. */
    if (e.kind != EXPOSURE_CORRIDOR) {
        add_summed_features(r, e, out);
        return;
    }
    journeys all = journeys_of_all_cargo(r);
    journeys_losses(r, &all, e, out);
    journeys_free(&all);
}

static double risk_of(void (*list)(const replay *, exposure, features *), const replay *r, exposure e, const measure *m)
{
    features found = {0};
    list(r, e, &found);
    double risk = exposure_scale(r->data, e) * measure_value(m, &found);
    features_free(&found);
    return risk;
}

double replay_risk(const replay *r, exposure e, const measure *m)
{
    return risk_of(replay_features, r, e, m);
}

double replay_summed_risk(const replay *r, exposure e, const measure *m)
{
    return risk_of(add_summed_features, r, e, m);
}
