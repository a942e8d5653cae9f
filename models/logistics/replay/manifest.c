/* The manifest adds up to the loads, and what it puts on one vehicle fits that vehicle. */
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"
#include "logistics/replay/vehicles.h"

/* What has left is a fact. */
static void report_overload(const dataset *data, const plan_parcel *last, char *what, faults *log)
{
    char *text = text_format("\"%s\" is overloaded at %s: it carries %s", excerpt_of(last->name.text).text,
                             time_mention(data, last->period).text, what);
    if (last->period < data->frozen)
        caution(log, last->at, "%s", text);
    else
        reject(log, last->at, "%s", text);
    free(text);
    free(what);
}

static void check_vehicle(const dataset *data, const plan *p, const plan_leg *leg, faults *log)
{
    int count = 0;
    const plan_parcel *rows = plan_parcels_of(p, leg, &count);
    double weight = 0, volume = 0, value = 0;
    for (int i = 0; i < count; i++) {
        const commodity *goods = &data->commodities[rows[i].commodity];
        if (!goods->in_convoy)
            replay_check_weight(data, rows[i].at, rows[i].commodity, rows[i].weight, log);
        weight += rows[i].weight;
        volume += rows[i].weight * goods->volume_per_weight;
        value += rows[i].weight * goods->value_per_weight;
    }
    const vehicle_type *type = &data->vehicles[leg->on.vehicle];
    double capacity = fmin(type->capacity, data->links[leg->on.link].max_load);
    char *what = NULL;
    if (exceeds(weight, capacity))
        what = text_format("%.10g %s and has room for %.10g", weight, data->weight_unit, capacity);
    else if (exceeds(volume, type->volume))
        what = text_format("a volume of %.10g %s and has room for %.10g", volume, data->volume_unit, type->volume);
    else if (exceeds_value(data, value, type->max_value))
        what = text_format("a value of %.10g; its max-value is %.10g", value, type->max_value);
    if (what)
        report_overload(data, &rows[count - 1], what, log);
}

/* `sums` holds two zeros for each commodity, before and after. */
static void compare_sums(const replay *r, const replay_departure *d, int c, double (*sums)[2], origin at, faults *log)
{
    const dataset *data = r->data;
    if (exceeds(sums[c][0], sums[c][1]) || exceeds(sums[c][1], sums[c][0]))
        reject(log, at, "%s has %.10g %s of \"%s\" in loads.csv, but %.10g in manifest.csv",
               trip_name(data, d->on).text, sums[c][0], data->weight_unit, data->commodities[c].id, sums[c][1]);
    sums[c][0] = sums[c][1] = 0;
}

static void check_departure(const replay *r, const plan *p, const replay_departure *d, double (*sums)[2], faults *log)
{
    int leg_count = 0, count = 0;
    const plan_leg *legs = plan_legs_of(p, d->on, &leg_count);
    const plan_load *loads = &r->loads[d->first_load];
    for (int i = 0; i < d->load_count; i++)
        sums[loads[i].commodity][0] += loads[i].weight;
    for (int leg = 0; leg < leg_count; leg++) {
        const plan_parcel *rows = plan_parcels_of(p, &legs[leg], &count);
        for (int i = 0; i < count; i++)
            sums[rows[i].commodity][1] += rows[i].weight;
    }
    for (int leg = 0; leg < leg_count; leg++) {
        const plan_parcel *rows = plan_parcels_of(p, &legs[leg], &count);
        for (int i = 0; i < count; i++)
            compare_sums(r, d, rows[i].commodity, sums, rows[i].at, log);
    }
    for (int i = 0; i < d->load_count; i++)
        compare_sums(r, d, loads[i].commodity, sums, loads[i].at, log);
}

/* Cargo for a request is delivered to it or sent on for it, wherever it is unloaded. A re-plan may give what has
 * already left to another request, so this is no breach. Here an account is a request at a node, and time runs
 * backwards: what is needed later is there to be drawn on. */
static void check_requests(const replay *r, const plan *p, faults *log)
{
    const dataset *data = r->data;
    ledger book = {0};
    for (int i = 0; i < p->delivery_count; i++) {
        const plan_delivery *row = &p->deliveries[i];
        ledger_add(&book, data->demands[row->demand].node, row->demand, -row->period, row->weight, row->at, NULL);
    }
    for (int leg = 0; leg < p->leg_count; leg++) {
        plan_departure on = p->legs[leg].on;
        int count = 0;
        const plan_parcel *rows = plan_parcels_of(p, &p->legs[leg], &count);
        for (int i = 0; on.period >= data->frozen && i < count; i++) {
            const plan_parcel *row = &rows[i];
            ledger_add(&book, trip_tail(data, on), row->demand, -on.period, row->weight, row->at, NULL);
            ledger_add(&book, trip_head(data, on), row->demand, -trip_arrival(data, on), -row->weight, row->at, NULL);
        }
    }
    ledger_settle(&book);
    for (int i = 0; i < book.count; i++) {
        const ledger_entry *e = &book.entries[i];
        if (e->missing > 0 && e->thing != NO_DEMAND)
            caution(log, e->at,
                    "%.10g %s for \"%s\" reach \"%s\" at %s, and are neither delivered to it nor sent on for it",
                    e->missing, data->weight_unit, data->demands[e->thing].id, data->nodes[e->node].id,
                    time_mention(data, -e->period).text);
    }
    free(book.entries);
}

void replay_manifest(const replay *r, const plan *p, faults *log)
{
    const dataset *data = r->data;
    bool *carried = NEW(bool, p->parcel_count);
    for (int leg = 0; leg < p->leg_count; leg++) {
        int count = 0;
        const plan_parcel *rows = plan_parcels_of(p, &p->legs[leg], &count);
        for (int i = 0; i < count; i++)
            carried[rows - p->parcels + i] = true;
        check_vehicle(data, p, &p->legs[leg], log);
    }
    for (int i = 0; i < p->parcel_count; i++)
        if (!carried[i])
            reject(log, p->parcels[i].at, "\"%s\" has no leg in legs.csv that leaves at %s",
                   excerpt_of(p->parcels[i].name.text).text, time_mention(data, p->parcels[i].period).text);
    double(*sums)[2] = memory_new((size_t)data->commodity_count, sizeof *sums);
    for (int i = 0; i < r->departure_count; i++)
        check_departure(r, p, &r->departures[i], sums, log);
    if (p->parcel_count > 0 && p->parcels->at.file) /* nobody reads the warnings on a plan of ours */
        check_requests(r, p, log);
    free(sums);
    free(carried);
}
