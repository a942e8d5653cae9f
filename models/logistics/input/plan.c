#include "logistics/input/plan.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/sorted.h"
#include "base/text.h"
#include "base/tree.h"

const char *const PLAN_FILE_NAMES[PLAN_FILES] = {"trips.csv", "loads.csv", "deliveries.csv", "legs.csv",
                                                 "manifest.csv"};

/* Files hold nine decimals, so that rounding times a penalty of millions stays below a cent. */
static const double WEIGHT_STEPS = 1e9;
static const double NO_WEIGHT = 1e-6; /* a solver's dust: files cannot tell it from none */

static int order(long a, long b)
{
    return (a > b) - (a < b);
}

int plan_departure_compare(const plan_departure *a, const plan_departure *b)
{
    if (a->period != b->period)
        return order(a->period, b->period);
    if (a->link != b->link)
        return order(a->link, b->link);
    if (a->reverse != b->reverse)
        return order(a->reverse, b->reverse);
    return a->vehicle != b->vehicle ? order(a->vehicle, b->vehicle) : order(a->arrives, b->arrives);
}

static int compare_trips(const void *a, const void *b)
{
    const plan_trip *x = a, *y = b;
    int first = plan_departure_compare(&x->on, &y->on);
    return first ? first : order(x->at.line, y->at.line);
}

static int compare_loads(const void *a, const void *b)
{
    const plan_load *x = a, *y = b;
    int first = plan_departure_compare(&x->on, &y->on);
    if (first)
        return first;
    return x->commodity != y->commodity ? order(x->commodity, y->commodity) : order(x->at.line, y->at.line);
}

static int compare_deliveries(const void *a, const void *b)
{
    const plan_delivery *x = a, *y = b;
    if (x->period != y->period)
        return order(x->period, y->period);
    return x->demand != y->demand ? order(x->demand, y->demand) : order(x->at.line, y->at.line);
}

int vehicle_name_compare(const vehicle_name *a, const vehicle_name *b)
{
    return strverscmp(a->text, b->text);
}

static int compare_legs(const void *a, const void *b)
{
    const plan_leg *x = a, *y = b;
    int first = plan_departure_compare(&x->on, &y->on);
    first = first ? first : vehicle_name_compare(&x->name, &y->name);
    return first ? first : order(x->at.line, y->at.line);
}

static int compare_carriers(const plan_parcel *x, const plan_parcel *y)
{
    return x->period != y->period ? order(x->period, y->period) : vehicle_name_compare(&x->name, &y->name);
}

static int compare_contents(const plan_parcel *x, const plan_parcel *y)
{
    int first = compare_carriers(x, y);
    if (first)
        return first;
    return x->commodity != y->commodity ? order(x->commodity, y->commodity) : order(x->demand, y->demand);
}

static int compare_parcels(const void *a, const void *b)
{
    const plan_parcel *x = a, *y = b;
    int first = compare_contents(x, y);
    return first ? first : order(x->at.line, y->at.line);
}

/* Snaps to a millionth where only noise lies between, so that 19.99999999 is written as 20. */
static double written(double weight)
{
    double coarse = round(weight * 1e6) / 1e6;
    if (fabs(weight) < NO_WEIGHT)
        return 0;
    return fabs(weight - coarse) < 1e-8 ? coarse : round(weight * WEIGHT_STEPS) / WEIGHT_STEPS;
}

static void tidy_trips(plan *p)
{
    int kept = 0;
    for (int i = 0; i < p->trip_count;) {
        plan_trip row = p->trips[i++];
        while (i < p->trip_count && plan_departure_compare(&row.on, &p->trips[i].on) == 0)
            row.count = (int)fmin((double)row.count + p->trips[i++].count, INT_MAX);
        if (row.count != 0)
            p->trips[kept++] = row;
    }
    p->trip_count = kept;
}

static void tidy_loads(plan *p)
{
    int kept = 0;
    for (int i = 0; i < p->load_count;) {
        plan_load row = p->loads[i++];
        while (i < p->load_count && row.commodity == p->loads[i].commodity &&
               plan_departure_compare(&row.on, &p->loads[i].on) == 0)
            row.weight += p->loads[i++].weight;
        row.weight = written(row.weight);
        if (row.weight != 0)
            p->loads[kept++] = row;
    }
    p->load_count = kept;
}

static void tidy_deliveries(plan *p)
{
    int kept = 0;
    for (int i = 0; i < p->delivery_count;) {
        plan_delivery row = p->deliveries[i++];
        while (i < p->delivery_count && row.period == p->deliveries[i].period && row.demand == p->deliveries[i].demand)
            row.weight += p->deliveries[i++].weight;
        row.weight = written(row.weight);
        if (row.weight != 0)
            p->deliveries[kept++] = row;
    }
    p->delivery_count = kept;
}

static void tidy_parcels(plan *p)
{
    int kept = 0;
    for (int i = 0; i < p->parcel_count;) {
        plan_parcel row = p->parcels[i++];
        while (i < p->parcel_count && compare_contents(&row, &p->parcels[i]) == 0)
            row.weight += p->parcels[i++].weight;
        row.weight = written(row.weight);
        if (row.weight != 0)
            p->parcels[kept++] = row;
    }
    p->parcel_count = kept;
}

void plan_sort(plan *p)
{
    if (p->legs)
        qsort(p->legs, (size_t)p->leg_count, sizeof *p->legs, compare_legs);
    if (p->parcels)
        qsort(p->parcels, (size_t)p->parcel_count, sizeof *p->parcels, compare_parcels);
    if (p->trips)
        qsort(p->trips, (size_t)p->trip_count, sizeof *p->trips, compare_trips);
    if (p->loads)
        qsort(p->loads, (size_t)p->load_count, sizeof *p->loads, compare_loads);
    if (p->deliveries)
        qsort(p->deliveries, (size_t)p->delivery_count, sizeof *p->deliveries, compare_deliveries);
}

void plan_tidy(plan *p)
{
    plan_sort(p);
    tidy_trips(p);
    tidy_loads(p);
    tidy_deliveries(p);
    tidy_parcels(p);
}

static int find_carrier(const void *key, const void *parcel)
{
    return compare_carriers(key, parcel);
}

const plan_parcel *plan_parcels_of(const plan *p, const plan_leg *leg, int *count)
{
    plan_parcel key = {.name = leg->name, .period = leg->on.period};
    return sorted_range(&key, p->parcels, p->parcel_count, sizeof key, find_carrier, count);
}

static int find_leg(const void *on, const void *leg)
{
    return plan_departure_compare(on, &((const plan_leg *)leg)->on);
}

const plan_leg *plan_legs_of(const plan *p, plan_departure on, int *count)
{
    return sorted_range(&on, p->legs, p->leg_count, sizeof *p->legs, find_leg, count);
}

static void inherit_packing(plan *part, const plan *p)
{
    part->has_legs |= p->has_legs;
    part->has_manifest |= p->has_manifest;
    part->sealed |= p->sealed;
}

void plan_split(const plan *p, int now, plan *before, plan *after)
{
    for (int i = 0; i < p->trip_count; i++) {
        plan *part = p->trips[i].on.period < now ? before : after;
        *APPEND(part->trips, part->trip_count, part->trip_room) = p->trips[i];
    }
    for (int i = 0; i < p->load_count; i++) {
        plan *part = p->loads[i].on.period < now ? before : after;
        *APPEND(part->loads, part->load_count, part->load_room) = p->loads[i];
    }
    for (int i = 0; i < p->delivery_count; i++) {
        plan *part = p->deliveries[i].period < now ? before : after;
        *APPEND(part->deliveries, part->delivery_count, part->delivery_room) = p->deliveries[i];
    }
    for (int i = 0; i < p->leg_count; i++) {
        plan *part = p->legs[i].on.period < now ? before : after;
        *APPEND(part->legs, part->leg_count, part->leg_room) = p->legs[i];
    }
    for (int i = 0; i < p->parcel_count; i++) {
        plan *part = p->parcels[i].period < now ? before : after;
        *APPEND(part->parcels, part->parcel_count, part->parcel_room) = p->parcels[i];
    }
    inherit_packing(before, p);
    inherit_packing(after, p);
}

void plan_append(plan *p, const plan *more)
{
    plan_split(more, 0, p, p);
}

static int by_name_and_time(const void *a, const void *b)
{
    const plan_leg *x = a, *y = b;
    int first = vehicle_name_compare(&x->name, &y->name);
    first = first ? first : plan_departure_compare(&x->on, &y->on);
    return first ? first : (x->at.line > y->at.line) - (x->at.line < y->at.line);
}

plan_leg *plan_legs_by_name(const plan *p)
{
    plan_leg *legs = p->leg_count ? COPY(p->legs, p->leg_count) : NEW(plan_leg, 0);
    qsort(legs, (size_t)p->leg_count, sizeof *legs, by_name_and_time);
    return legs;
}

void plan_loosen(plan *p)
{
    p->parcel_count = 0;
    p->has_legs = p->has_manifest = p->sealed = false;
}

void plan_unpack(plan *p)
{
    plan_loosen(p);
    p->leg_count = 0;
}

void plan_free(plan *p)
{
    free(p->legs);
    free(p->parcels);
    free(p->trips);
    free(p->loads);
    free(p->deliveries);
    for (int i = 0; i < LENGTH(p->paths); i++)
        free(p->paths[i]);
    *p = (plan){0};
}

/* Before summaries had `use`, their verdict said it. */
static const char *plan_in_use(const json_t *summary)
{
    const char *use = json_string_value(json_object_get(summary, "use"));
    const char *kind = json_string_value(json_object_get(json_object_get(summary, "verdict"), "kind"));
    if (use && strncmp(use, "plans/", strlen("plans/")) == 0 && !strchr(use, '.'))
        return use;
    return kind && strcmp(kind, "recommended") != 0 ? "plans/nominal" : "plans/derisked";
}

char *plan_folder(const char *path)
{
    char *published = path_join(path, "plans/derisked");
    bool is_report = is_folder(published);
    json_t *summary = is_report ? json_find("%s/summary.json", path) : NULL;
    char *folder = is_report ? path_join(path, plan_in_use(summary)) : text_copy(path);
    json_decref(summary);
    free(published);
    return folder;
}
