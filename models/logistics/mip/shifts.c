/* Daily hours as an arc flow (Valério de Carvalho's model of bin packing): the vehicles of a type flow in layers, one
 * for each number of hours that they can have run on a day, and a departure's trips are split by the layer that they
 * leave. No vehicle has a name, so there is no symmetry to branch on. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/mip/builder.h"
#include "logistics/problem/days.h"

/* Of one type. Cbc does no good beyond the first; the second only keeps a written model within reason. */
enum { MOST_SOLVED_ARCS = 10000, MOST_WRITTEN_ARCS = 200000 };

/* The vehicles at a node that have run so many hours on a day. An owned one that is rested has no day. */
typedef struct {
    int node, since;
    day_work worked;
    int next; /* at its node, plus 1 */
} level;

typedef struct {
    int departure;
    int from, to; /* levels */
} shift_arc;

typedef struct {
    builder *b;
    int vehicle;
    bool is_hired;
    double most;
    level *levels;
    int *first_at; /* per node: a level, plus 1 */
    shift_arc *arcs;
    int level_count, level_room, arc_count, arc_room;
} layers;

/* That of a vehicle which is free at a node from a point on. One that cannot pass its limit any more is rested. */
static int level_of(layers *w, int node, int since, day_work worked)
{
    const problem *p = w->b->p;
    day_time at = time_of_day(p->data, since);
    double hours = work_on(worked, at.day);
    hours = hours_fit(hours + at.to_midnight, w->most) ? 0 : fmin(hours, w->most);
    worked = (day_work){hours > 0 || w->is_hired ? at.day : -1, hours};
    for (int i = w->first_at[node] - 1; w->levels && i >= 0; i = w->levels[i].next - 1)
        if (w->levels[i].worked.day == worked.day && fabs(w->levels[i].worked.hours - hours) < HOUR_TOLERANCE / 1000) {
            w->levels[i].since = since < w->levels[i].since ? since : w->levels[i].since;
            return i;
        }
    *APPEND(w->levels, w->level_count, w->level_room) = (level){node, since, worked, w->first_at[node]};
    w->first_at[node] = w->level_count;
    return w->level_count - 1;
}

/* Layers below 0 are apart from those of the hired days' prices. */
static void add_event(layers *w, int index, int point, bool leaves, int column, double amount)
{
    const level *at = &w->levels[index];
    builder_event(w->b, (flow_event){at->node, point, leaves, column, amount, at->worked.day < 0 ? 0 : -1 - index});
}

/* Whether a hired vehicle that arrives at a point is paid for on that point's day. */
static bool stays_on_hire(const dataset *data, int arrives)
{
    int first, last;
    time_spans(data, arrives, arrives + 1, &first, &last);
    return first <= last && data->days[first].first < arrives;
}

static void add_arcs(layers *w, int departure)
{
    const problem *p = w->b->p;
    const lane *l = departure_lane(p, departure);
    int t = departure_period(p, departure), day = p->calendar[t].day;
    level_of(w, l->tail, t, (day_work){0});
    for (int i = w->first_at[l->tail] - 1; i >= 0; i = w->levels[i].next - 1) {
        level from = w->levels[i];
        if (from.since > t || (from.worked.day >= 0 && from.worked.day != day) ||
            !hours_fit(from.worked.hours + trip_hours_on(p, l, t, day), w->most))
            continue;
        int to = -1;
        if (!w->is_hired || stays_on_hire(p->data, t + l->periods))
            to = level_of(w, l->head, t + l->periods, work_after(from.worked, p->calendar[t], l->hours));
        *APPEND(w->arcs, w->arc_count, w->arc_room) = (shift_arc){departure, i, to};
    }
}

/* False if the history has trips still ahead, which these layers cannot hold. */
static bool add_starts(layers *w)
{
    const problem *p = w->b->p;
    const vehicle_type *type = &p->data->vehicles[w->vehicle];
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        if (e->vehicle == w->vehicle && e->count > 0)
            add_event(w, level_of(w, e->node, e->period, e->worked), e->period, false, -1, e->count);
    for (const past_trip *t = type->past; t && t < type->past + type->past_count; t++) {
        if (t->leaves >= p->data->now)
            return false;
        if (t->count == 0 && stays_on_hire(p->data, t->arrives))
            add_event(w, level_of(w, t->head, t->arrives, t->worked), t->arrives, false, -1, 1);
    }
    return true;
}

static bool list_arcs(layers *w)
{
    const problem *p = w->b->p;
    int most = w->b->flags & FORMULATE_NAMES ? MOST_WRITTEN_ARCS : MOST_SOLVED_ARCS;
    for (int t = 0; t < p->points; t++)
        for (int i = 0; i < p->lane_count && w->arc_count <= most; i++)
            if (p->lanes[i].vehicle == w->vehicle && w->b->departures[i * p->points + t].trips >= 0)
                add_arcs(w, i * p->points + t);
    return w->arc_count <= most;
}

static int add_column(layers *w, const char *what, int index, int point)
{
    builder *b = w->b;
    int column = builder_column(b, COLUMN_OTHER, -1, INFINITY, 0);
    builder_name(b, &b->f->model.columns[column].name, "%s(%s,%s,%d,level%d)", what,
                 b->p->data->vehicles[w->vehicle].id, b->p->data->nodes[w->levels[index].node].id, point, index);
    return column;
}

static void split_trips(layers *w)
{
    builder *b = w->b;
    sparse_model *m = &b->f->model;
    for (int d = 0, row = -1; d < b->p->departure_count; d++) /* so that one without an arc has no trips */
        if (departure_lane(b->p, d)->vehicle == w->vehicle && b->departures[d].trips >= 0) {
            b->departures[d].shifts = row = sparse_add_row(m, 0, 0);
            builder_name_departure(b, &m->rows[row].name, "shifts", NULL, d);
            sparse_add_entry(m, row, b->departures[d].trips, -1);
        }
    for (const shift_arc *a = w->arcs; a && a < w->arcs + w->arc_count; a++) {
        int t = departure_period(b->p, a->departure), column = builder_column(b, COLUMN_OTHER, -1, INFINITY, 0);
        char from[32];
        snprintf(from, sizeof from, "level%d", a->from);
        builder_name_departure(b, &m->columns[column].name, "shift", from, a->departure);
        m->columns[column].integer = true;
        sparse_add_entry(m, b->departures[a->departure].shifts, column, 1);
        add_event(w, a->from, t, true, column, 0);
        if (a->to >= 0)
            add_event(w, a->to, t + departure_lane(b->p, a->departure)->periods, false, column, 0);
    }
}

static int first_point_of(const problem *p, int day, int from)
{
    while (from < p->points && p->calendar[from].day < day)
        from++;
    return from;
}

static void rest_at_midnight(layers *w)
{
    for (int i = 0, count = w->level_count; i < count; i++) {
        level tired = w->levels[i];
        int morning = first_point_of(w->b->p, tired.worked.day + 1, tired.since);
        if (tired.worked.day < 0 || morning >= w->b->p->points)
            continue;
        int column = add_column(w, "rest", i, morning);
        add_event(w, i, morning, true, column, 0);
        add_event(w, level_of(w, tired.node, morning, (day_work){0}), morning, false, column, 0);
    }
}

/* Tired vehicles are handed back by way of the rested layer, to which they may pass only for that. */
static void hand_back(layers *w, const fleet_event *e)
{
    sparse_model *m = &w->b->f->model;
    int rested = level_of(w, e->node, e->period, (day_work){0}), row = sparse_add_row(m, -INFINITY, -e->count);
    int number = (int)(e - w->b->p->fleet_events);
    builder_name(w->b, &m->rows[row].name, "hand_back(%d)", number);
    add_event(w, rested, e->period, true, -1, -e->count);
    for (int i = w->first_at[e->node] - 1; i >= 0; i = w->levels[i].next - 1) {
        if (w->levels[i].worked.day != w->b->p->calendar[e->period].day)
            continue;
        int column = builder_column(w->b, COLUMN_OTHER, -1, INFINITY, 0);
        builder_name(w->b, &m->columns[column].name, "hand_back(%d,level%d)", number, i);
        sparse_add_entry(m, row, column, 1);
        add_event(w, i, e->period, true, column, 0);
        add_event(w, rested, e->period, false, column, 0);
    }
}

/* Enters in a row what has reached the node of a level on its day by a point, less what has left. */
static void add_waiting(const layers *w, int index, int point, int row, int event_count)
{
    sparse_model *m = &w->b->f->model;
    for (const flow_event *e = w->b->events; e < w->b->events + event_count; e++) {
        if (e->node != w->levels[index].node || e->period > point ||
            w->levels[-1 - e->layer].worked.day != w->levels[index].worked.day)
            continue;
        if (e->column >= 0)
            sparse_add_entry(m, row, e->column, e->leaves ? -1 : 1);
        else
            m->rows[row].upper -= e->amount;
    }
}

/* A day may not hire a vehicle only to spare another's hours. So where any start, there is a point at which all that
 * are there leave: a binary column picks it. `many` is more than a plan needs. */
static void hire_fewest(layers *w, int index, double many, int event_count)
{
    builder *b = w->b;
    sparse_model *m = &b->f->model;
    level at = w->levels[index];
    int morning = first_point_of(b->p, at.worked.day, 0), starts = add_column(w, "start", index, morning);
    int any = sparse_add_row(m, -INFINITY, 0), point = -1;
    builder_name(b, &m->rows[any].name, "needed_%s", m->columns[starts].name);
    sparse_add_entry(m, any, starts, 1);
    for (const shift_arc *a = w->arcs; a && a < w->arcs + w->arc_count; a++) {
        if (a->from != index || departure_period(b->p, a->departure) == point)
            continue;
        point = departure_period(b->p, a->departure);
        int all_leave = add_column(w, "all_leave", index, point), row = sparse_add_row(m, -INFINITY, many);
        builder_name(b, &m->rows[row].name, "if_%s", m->columns[all_leave].name);
        m->columns[all_leave].upper = 1;
        m->columns[all_leave].integer = true;
        sparse_add_entry(m, any, all_leave, -many);
        sparse_add_entry(m, row, all_leave, many);
        sparse_add_entry(m, row, starts, 1);
        add_waiting(w, index, point, row, event_count);
    }
    add_event(w, index, morning, false, starts, 0);
}

static void add_hiring(layers *w)
{
    const problem *p = w->b->p;
    double *many = memory_filled(day_count(p), 1 + p->data->vehicles[w->vehicle].past_count);
    for (int d = 0; d < p->departure_count; d++) {
        const lane *l = departure_lane(p, d);
        int t = departure_period(p, d);
        if (l->vehicle != w->vehicle || w->b->departures[d].trips < 0)
            continue;
        for (int day = p->calendar[t].day; day <= time_of_day(p->data, t + l->periods).day && day < day_count(p); day++)
            many[day] += w->b->departures[d].useful;
    }
    for (int i = 0, event_count = w->b->event_count; i < w->level_count; i++)
        if (w->levels[i].worked.hours == 0 && w->levels[i].worked.day < day_count(p))
            hire_fewest(w, i, many[w->levels[i].worked.day], event_count);
    free(many);
}

bool add_shifts(builder *b, int vehicle)
{
    const problem *p = b->p;
    layers w = {b, vehicle, p->data->vehicles[vehicle].hired, daily_hours(p, vehicle), .first_at = NEW(int, p->nodes)};
    bool fits = add_starts(&w) && list_arcs(&w);
    if (fits) {
        split_trips(&w);
        for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
            if (e->vehicle == vehicle && e->count < 0)
                hand_back(&w, e);
        if (w.is_hired)
            add_hiring(&w);
        else
            rest_at_midnight(&w);
        builder_balance(b, -1, vehicle);
    }
    b->event_count = 0;
    b->f->relaxes_hours |= !fits;
    FREE_ALL(w.levels, w.first_at, w.arcs);
    return fits;
}

void add_fleet_hours(builder *b, int vehicle)
{
    const problem *p = b->p;
    sparse_model *m = &b->f->model;
    int first_row = m->row_count;
    for (int day = 0; day < day_count(p); day++) {
        int row = sparse_add_row(m, -INFINITY, fleet_hours_on(p, vehicle, day) + HOUR_TOLERANCE);
        builder_name(b, &m->rows[row].name, "daily_hours(%s,day%d)", p->data->vehicles[vehicle].id, day + 1);
    }
    for (int d = 0; d < p->departure_count; d++) {
        const lane *l = departure_lane(p, d);
        int t = departure_period(p, d), trips = b->departures[d].trips;
        if (l->vehicle != vehicle || trips < 0)
            continue;
        for (int day = trip_days(p, l, t).first; day <= trip_days(p, l, t).last && day < day_count(p); day++)
            sparse_add_entry(m, first_row + day, trips, trip_hours_on(p, l, t, day));
    }
}
