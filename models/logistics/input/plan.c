#include "logistics/input/plan.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/tree.h"

/* Files hold nine decimals, so that rounding times a penalty of millions stays below a cent. */
static const double WEIGHT_STEPS = 1e9;
static const double NO_WEIGHT = 1e-7; /* an LP's noise */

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
    return a->reverse != b->reverse ? order(a->reverse, b->reverse) : order(a->vehicle, b->vehicle);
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

void plan_sort(plan *p)
{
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
}

void plan_append(plan *p, const plan *more)
{
    for (int i = 0; i < more->trip_count; i++)
        *APPEND(p->trips, p->trip_count, p->trip_room) = more->trips[i];
    for (int i = 0; i < more->load_count; i++)
        *APPEND(p->loads, p->load_count, p->load_room) = more->loads[i];
    for (int i = 0; i < more->delivery_count; i++)
        *APPEND(p->deliveries, p->delivery_count, p->delivery_room) = more->deliveries[i];
}

void plan_free(plan *p)
{
    free(p->trips);
    free(p->loads);
    free(p->deliveries);
    for (int i = 0; i < LENGTH(p->paths); i++)
        free(p->paths[i]);
    *p = (plan){0};
}

char *plan_folder(const char *path)
{
    char *published = text_format("%s/plans/derisked", path);
    if (is_folder(published))
        return published;
    free(published);
    return text_copy(path);
}

/* Ids hold no commas or quotes, so no cell needs quoting. */
static void add_departure(text_buffer *out, const dataset *data, plan_departure on)
{
    const connection *link = &data->links[on.link];
    text_add(out, "%d,%s,%s,%s,%s,", on.period, link->id, data->nodes[on.reverse ? link->to : link->from].id,
             data->nodes[on.reverse ? link->from : link->to].id, data->vehicles[on.vehicle].id);
}

static void add_weight(text_buffer *out, double weight)
{
    text_add(out, "%.*f", fabs(weight) < 1e6 ? 9 : 6, weight);
    while (out->bytes[out->length - 1] == '0')
        out->length--;
    out->length -= out->bytes[out->length - 1] == '.';
    text_add(out, "\n");
}

static bool flush(text_buffer *out, const char *folder, const char *name, faults *log)
{
    char *path = text_format("%s/%s", folder, name), *text = text_take(out);
    bool ok = file_write(path, text, strlen(text), log);
    free(path);
    free(text);
    return ok;
}

bool plan_write(const dataset *data, const plan *p, const char *folder, faults *log)
{
    text_buffer out = {0};
    text_add(&out, "period,link,from,to,vehicle,count\n");
    for (int i = 0; i < p->trip_count; i++) {
        add_departure(&out, data, p->trips[i].on);
        text_add(&out, "%d\n", p->trips[i].count);
    }
    if (!flush(&out, folder, "trips.csv", log))
        return false;
    text_add(&out, "period,link,from,to,vehicle,commodity,weight\n");
    for (int i = 0; i < p->load_count; i++) {
        add_departure(&out, data, p->loads[i].on);
        text_add(&out, "%s,", data->commodities[p->loads[i].commodity].id);
        add_weight(&out, p->loads[i].weight);
    }
    if (!flush(&out, folder, "loads.csv", log))
        return false;
    text_add(&out, "period,commodity,demand,weight\n");
    for (int i = 0; i < p->delivery_count; i++) {
        const demand *need = &data->demands[p->deliveries[i].demand];
        text_add(&out, "%d,%s,%s,", p->deliveries[i].period, data->commodities[need->commodity].id, need->id);
        add_weight(&out, p->deliveries[i].weight);
    }
    return flush(&out, folder, "deliveries.csv", log);
}
