/* The features of a replayed plan. An id is (2 × place + reverse) × points + period. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"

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

/* An account is a way and a point, or a corridor. */
static ledger ledger_of_exposure(const replay *r, exposure e)
{
    const dataset *data = r->data;
    name_index corridors = {0};
    for (int l = 0; l < data->link_count; l++)
        if (data->links[l].corridor)
            names_add(&corridors, data->links[l].corridor, l);
    ledger book = {0};
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        double weight = e.plain_weight ? d->weight : d->risk_weight;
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

void replay_features(const replay *r, exposure e, features *out)
{
    double *by_point = NEW(double, r->data->periods + 1);
    if (e.kind != EXPOSURE_SITE)
        add_link_features(r, e, by_point, out);
    for (int i = 0; e.kind == EXPOSURE_SITE && i < r->stock_count;) {
        int node = r->stocks[i].node;
        i = replay_sum_stock(r, i, e.plain_weight, by_point);
        add_windows(r->data, e, node, by_point, out);
    }
    free(by_point);
}

double replay_risk(const replay *r, exposure e, const measure *m)
{
    features found = {0};
    replay_features(r, e, &found);
    double risk = measure_value(m, &found);
    features_free(&found);
    return risk;
}
