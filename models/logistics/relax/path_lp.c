#include "logistics/relax/path_lp.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define ENTRY_EPSILON 1e-12 /* what is left when a vehicle's arrival and its next trip cancel */
#define VALUE_EPSILON 1e-9  /* a column with less is unused */
#define CAP_PENALTY 10      /* per unit of cost above the cap */
#define GAIN_EPSILON 1e-6   /* money per unit: a column must gain more than the LP's tolerance ... */
#define RELATIVE_GAIN 1e-9  /* ... and more than rounding leaves of the prices that it is set against */
enum { PHI_COLUMN = 0 };
enum { ROW_PATIENCE = 6, COLUMN_PATIENCE = 14 }; /* solves */
enum { FEW_COLUMNS = 400 };                      /* so small an LP is not purged, and so cannot cycle */

static void add_to_entry(path_lp *m, int row, double value)
{
    if (row < 0)
        return;
    if (m->sums[row] == 0)
        *APPEND(m->touched, m->touched_count, m->touched_room) = row;
    m->sums[row] += value;
}

static void send_entries(path_lp *m, int column)
{
    for (int i = 0; i < m->touched_count; i++) {
        int row = m->touched[i];
        if (fabs(m->sums[row]) > ENTRY_EPSILON)
            lp_add_entry(m->solver, row, column, m->sums[row]);
        m->sums[row] = 0;
    }
    m->touched_count = 0;
}

/* One unit of a column on one channel. */
typedef struct {
    int group; /* −1 for a spare trip */
    double trips;
    int from, to;
} passage;

static int by_index(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static bool is_member(const path_row *row, int group)
{
    return bsearch(&group, row->members, (size_t)row->member_count, sizeof group, by_index);
}

static double amount(const path_lp *m, const passage *use, const term *t)
{
    if (t->what == OF_TRIPS)
        return use->trips;
    if (use->group < 0)
        return 0;
    if (t->what == OF_MEMBERS)
        return is_member(&m->rows[t->row], use->group);
    return m->p->uses[m->grouped.groups[use->group].commodity].of[t->what];
}

static void meet_terms(path_lp *m, int channel_index, passage use, bool only_new)
{
    const channel *c = &m->channels[channel_index];
    for (int i = only_new ? c->sent : 0; i < (only_new ? c->count : c->sent); i++) {
        const term *t = &c->terms[i];
        int overlap = (t->to < use.to ? t->to : use.to) - (t->from > use.from ? t->from : use.from) + 1;
        double value = overlap > 0 ? amount(m, &use, t) : 0;
        if (value != 0 && !(m->rows[t->row].once && m->sums[t->row] != 0))
            add_to_entry(m, t->row, t->coefficient * overlap * value);
    }
}

static void travel(path_lp *m, int departure, int group, bool only_new)
{
    const lane *l = departure_lane(m->p, departure);
    int t = departure_period(m->p, departure);
    double trips = group < 0 ? 1 : trip_share(m, departure / m->p->points, m->grouped.groups[group].commodity);
    meet_terms(m, departure / m->p->points, (passage){group, trips, t, t}, only_new);
    if (only_new)
        return;
    add_to_entry(m, fleet_row(m, l->vehicle, l->tail, t), trips);
    add_to_entry(m, fleet_row(m, l->vehicle, l->head, t + l->periods), -trips);
}

/* A column's entries: in the rows that were sent before, or only in the new ones. */
static void sum_entries(path_lp *m, const path_column *c, bool only_new)
{
    const problem *p = m->p;
    RESERVE(m->sums, m->sum_room, m->row_count);
    if (c->kind == COLUMN_SPARE)
        travel(m, c->at, -1, only_new);
    if (c->kind == COLUMN_WAIT && !only_new) {
        const int *row = m->stations[c->at / p->points].rows + c->at % p->points;
        add_to_entry(m, row[-1], 1);
        add_to_entry(m, row[0], -1);
    }
    if (c->kind == COLUMN_DAY)
        meet_terms(m, day_channel(p, c->at), (passage){-1, 1, 0, 0}, only_new);
    if (c->entry != 0 && !only_new)
        add_to_entry(m, c->at, c->entry);
    if (c->kind == COLUMN_PATH) {
        int group = m->grouped.group_of[c->route.demand], end = c->route.delivered_at;
        for (int i = 0; i <= c->route.leg_count; i++) {
            parcel_wait wait = parcel_wait_at(p, &c->route, c->legs, i);
            meet_terms(m, stock_channel(p, wait.node), (passage){group, 0, wait.from, wait.until - 1}, only_new);
            if (i < c->route.leg_count)
                travel(m, c->legs[i], group, only_new);
        }
        meet_terms(m, delivery_channel(p, c->route.demand), (passage){group, 0, end, end}, only_new);
        add_to_entry(m, only_new ? -1 : c->route.demand, 1);
        add_to_entry(m, only_new ? -1 : m->supply_row[c->route.supply], 1);
    }
    if (c->kind != COLUMN_RELIEF && m->cap_row >= 0 && (m->cap_row >= m->sent_rows) == only_new)
        add_to_entry(m, m->cap_row, c->cost);
}

static void mark_sent(path_lp *m)
{
    for (int i = 0; i < m->channel_count; i++)
        m->channels[i].sent = m->channels[i].count;
    m->sent_rows = m->row_count;
}

static void send_rows(path_lp *m)
{
    if (m->sent_rows == m->row_count)
        return;
    for (int i = 0; i < m->column_count; i++) {
        sum_entries(m, &m->columns[i], true);
        send_entries(m, i);
    }
    mark_sent(m);
}

int path_lp_row(path_lp *m, row_kind kind, double bound, double risk_share)
{
    *APPEND(m->rows, m->row_count, m->row_room) = (path_row){.kind = kind, .bound = bound, .risk_share = risk_share};
    int row = lp_add_row(m->solver, -INFINITY, bound);
    if (risk_share > 0)
        lp_add_entry(m->solver, row, PHI_COLUMN, -risk_share);
    m->next_method = LP_DUAL;
    return row;
}

void path_lp_term(path_lp *m, int channel_index, int what, int from, int to, double coefficient)
{
    channel *c = &m->channels[channel_index];
    from = from > 0 ? from : 0;
    to = to < m->p->points ? to : m->p->points - 1;
    if (from <= to && coefficient != 0)
        *APPEND(c->terms, c->count, c->room) = (term){m->row_count - 1, what, from, to, coefficient};
}

void path_lp_member(path_lp *m, int group)
{
    path_row *row = &m->rows[m->row_count - 1];
    RESERVE(row->members, row->member_room, row->member_count + 1);
    int at = row->member_count++;
    for (; at > 0 && row->members[at - 1] > group; at--)
        row->members[at] = row->members[at - 1];
    row->members[at] = group;
}

void path_lp_sum(path_lp *m, const sums *table, int id, double coefficient)
{
    const int *first = &table->first_in_series[id / table->points];
    for (const tap *t = table->series_taps + first[0]; t < table->series_taps + first[1]; t++) {
        interval points = tap_points(table, t, id);
        if (t->channel >= m->p->lane_count && points.first < table->stock_from)
            points.first = table->stock_from;
        path_lp_term(m, t->channel, tap_counts(table, t), points.first, points.last, coefficient * t->coefficient);
    }
}

void path_lp_cap_cost(path_lp *m, double cap)
{
    if (m->cap_row < 0 && isinf(cap))
        return;
    if (m->cap_row < 0) {
        m->cap_row = path_lp_row(m, ROW_FIXED, cap, 0);
        path_lp_add_unit(m, COLUMN_RELIEF, m->cap_row, -1, CAP_PENALTY, INFINITY);
    }
    m->rows[m->cap_row].bound = cap;
    lp_set_row_bounds(m->solver, m->cap_row, -INFINITY, cap);
}

void path_lp_bound_phi(path_lp *m, double lower, double upper)
{
    m->phi_lower = lower;
    m->phi_upper = upper;
    lp_set_column_bounds(m->solver, PHI_COLUMN, lower, upper);
    m->next_method = LP_DUAL;
}

static double weighted_cost(const path_lp *m, int index)
{
    const path_column *c = &m->columns[index];
    if (index == PHI_COLUMN)
        return m->aim.risk_weight;
    return c->cost * (c->kind == COLUMN_RELIEF ? m->aim.relief_weight : m->aim.cost_weight);
}

void path_lp_aim(path_lp *m, objective aim)
{
    m->aim = aim;
    m->centre_value = -INFINITY;
    for (int i = 0; i < m->column_count; i++)
        lp_set_cost(m->solver, i, weighted_cost(m, i));
    m->next_method = LP_PRIMAL;
}

void path_lp_add_column(path_lp *m, path_column column, double upper)
{
    *APPEND(m->columns, m->column_count, m->column_room) = column;
    sum_entries(m, &column, false);
    send_entries(m, lp_add_column(m->solver, 0, upper, weighted_cost(m, m->column_count - 1)));
    if (column.kind != COLUMN_RELIEF && m->sent_rows == m->row_count)
        m->next_method = LP_PRIMAL;
}

void path_lp_add_unit(path_lp *m, column_kind kind, int row, double entry, double cost, double upper)
{
    path_lp_add_column(m, (path_column){.kind = kind, .at = row, .entry = entry, .cost = cost}, upper);
}

void path_lp_rewrite(path_lp *m)
{
    lp_clear_entries(m->solver);
    mark_sent(m);
    for (int i = 0; i < m->row_count; i++)
        if (m->rows[i].risk_share > 0)
            lp_add_entry(m->solver, i, PHI_COLUMN, -m->rows[i].risk_share);
    for (int i = 0; i < m->column_count; i++) {
        sum_entries(m, &m->columns[i], false);
        send_entries(m, i);
    }
    m->next_method = LP_DUAL;
}

static bool pays(path_lp *m, const path_column *c)
{
    double reduced = m->aim.cost_weight * c->cost, size = fabs(reduced);
    sum_entries(m, c, false);
    for (int i = 0; i < m->touched_count; i++) {
        int row = m->touched[i];
        reduced += m->sums[row] * m->rows[row].price;
        size += fabs(m->sums[row] * m->rows[row].price);
        m->sums[row] = 0;
    }
    m->touched_count = 0;
    return reduced < -GAIN_EPSILON - RELATIVE_GAIN * size;
}

static double path_cost(const path_lp *m, const parcel *route, const int *legs)
{
    double cost = parcel_unit_cost(m->p, route, legs);
    for (int i = 0; i < route->leg_count; i++)
        cost += departure_lane(m->p, legs[i])->trip_cost *
                trip_share(m, legs[i] / m->p->points, parcel_commodity(m->p, route));
    return cost;
}

static path_column path_of(const path_lp *m, parcel route, const int *legs)
{
    double cost = path_cost(m, &route, legs);
    return (path_column){.kind = COLUMN_PATH, .cost = cost, .route = route, .legs = COPY(legs, route.leg_count)};
}

void path_lp_limit_trips(path_lp *m, double trip_risk)
{
    m->trip_risk = trip_risk;
    path_lp_choose_counts(m);
    for (channel *c = m->channels; c < m->channels + m->p->lane_count; c++)
        for (term *t = c->terms; t < c->terms + c->count; t++)
            if (t->what == OF_TRIPS && m->rows[t->row].of_trip_risk)
                t->coefficient = -trip_risk;
    for (path_column *c = m->columns; c < m->columns + m->column_count; c++)
        if (c->kind == COLUMN_PATH)
            c->cost = path_cost(m, &c->route, c->legs);
    path_lp_aim(m, m->aim);
    path_lp_rewrite(m);
}

static path_column spare_of(const path_lp *m, int departure)
{
    return (path_column){.kind = COLUMN_SPARE, .at = departure, .cost = departure_lane(m->p, departure)->trip_cost};
}

void path_lp_add_path(path_lp *m, parcel route, const int *legs)
{
    path_lp_add_column(m, path_of(m, route, legs), INFINITY);
}

void path_lp_add_spare(path_lp *m, int departure)
{
    if (!m->has_spare[departure])
        path_lp_add_column(m, spare_of(m, departure), INFINITY);
    m->has_spare[departure] = true;
}

static bool was_just_added(const path_lp *m, const path_column *c)
{
    int index = m->newest_path[c->route.demand];
    const path_column *last = &m->columns[index < m->column_count ? index : PHI_COLUMN];
    return last->kind == COLUMN_PATH && parcels_share_path(&last->route, last->legs, &c->route, c->legs);
}

bool path_lp_offer_path(path_lp *m, parcel route, const int *legs)
{
    path_column column = path_of(m, route, legs);
    if (was_just_added(m, &column) || !pays(m, &column)) {
        free(column.legs);
        return false;
    }
    path_lp_add_column(m, column, INFINITY);
    m->newest_path[route.demand] = m->column_count - 1;
    return true;
}

bool path_lp_offer_spare(path_lp *m, int departure)
{
    path_column column = spare_of(m, departure);
    if (m->has_spare[departure] || !pays(m, &column))
        return false;
    path_lp_add_spare(m, departure);
    return true;
}

void path_lp_apply_closures(path_lp *m)
{
    for (int i = 0; i < m->column_count; i++) {
        const path_column *c = &m->columns[i];
        bool open = c->kind != COLUMN_SPARE || m->open[c->at];
        for (int j = 0; j < c->route.leg_count; j++)
            open &= m->open[c->legs[j]];
        if (c->kind == COLUMN_PATH || c->kind == COLUMN_SPARE)
            lp_set_column_bounds(m->solver, i, 0, open ? INFINITY : 0);
    }
    m->next_method = LP_DUAL;
}

static void use_trips(path_lp *m, int departure, double count)
{
    if (m->trips[departure] == 0)
        routing_add_trips(&m->point, departure, 0);
    m->trips[departure] += count;
}

static void use_column(path_lp *m, const path_column *c, double value)
{
    if (c->kind == COLUMN_RELIEF) {
        m->relief = fmax(m->relief, value);
        return;
    }
    m->cost += c->cost * value;
    if (c->kind == COLUMN_SPARE)
        use_trips(m, c->at, value);
    if (c->kind != COLUMN_PATH)
        return;
    parcel item = c->route;
    item.weight = value;
    routing_add_parcel(&m->point, item, c->legs);
    for (int i = 0; i < item.leg_count; i++)
        use_trips(m, c->legs[i], value * trip_share(m, c->legs[i] / m->p->points, parcel_commodity(m->p, &item)));
}

static void record_point(path_lp *m)
{
    const double *x = lp_values(m->solver), *duals = lp_duals(m->solver);
    for (int i = 0; i < m->point.trip_count; i++)
        m->trips[m->point.trips[i].departure] = 0;
    routing_clear(&m->point);
    m->value = lp_objective(m->solver);
    m->phi_l = x[PHI_COLUMN];
    m->cost = m->relief = 0;
    for (int i = 0; i < m->column_count; i++) {
        m->columns[i].idle = lp_column_is_basic(m->solver, i) ? 0 : m->columns[i].idle + 1;
        m->columns[i].value = x[i];
        if (x[i] > VALUE_EPSILON)
            use_column(m, &m->columns[i], x[i]);
    }
    for (int i = 0; i < m->point.trip_count; i++)
        m->point.trips[i].count = m->trips[m->point.trips[i].departure];
    for (int i = 0; i < m->row_count; i++) {
        m->rows[i].idle = lp_row_is_basic(m->solver, i) ? m->rows[i].idle + 1 : 0;
        m->rows[i].price = i < m->p->data->demand_count ? -duals[i] : isinf(m->rows[i].bound) ? 0 : fmax(0, -duals[i]);
    }
}

lp_status path_lp_solve(path_lp *m, meter *limit)
{
    send_rows(m);
    lp_status status = lp_solve(m->solver, m->next_method, limit);
    if (status == LP_OPTIMAL)
        record_point(m);
    return status;
}

/* `place` maps each old row to its new index, or to −1 if it is gone. */
static void delete_columns(path_lp *m, const int *place, int patience)
{
    int *gone = NEW(int, m->column_count), count = 0, kept = 0;
    for (int i = 0; i < m->column_count; i++) {
        path_column c = m->columns[i];
        bool breaks_row = c.kind == COLUMN_RELIEF || c.kind == COLUMN_GIVE;
        if (breaks_row)
            c.at = place[c.at];
        bool is_priced = c.kind == COLUMN_PATH || c.kind == COLUMN_SPARE;
        if (breaks_row ? c.at < 0 : is_priced && c.idle > patience) {
            gone[count++] = i;
            free(c.legs);
            if (c.kind == COLUMN_SPARE)
                m->has_spare[c.at] = false;
        } else {
            m->columns[kept++] = c;
        }
    }
    m->column_count = kept;
    if (count)
        lp_delete_columns(m->solver, gone, count);
    free(gone);
}

static void renumber_terms(channel *c, const int *place)
{
    int kept = 0;
    for (int i = 0; i < c->count; i++)
        if ((c->terms[i].row = place[c->terms[i].row]) >= 0)
            c->terms[kept++] = c->terms[i];
    c->count = c->sent = kept;
}

static void delete_idle(path_lp *m, row_kind kind, int row_patience, int column_patience)
{
    send_rows(m);
    int *place = NEW(int, m->row_count), *gone = NEW(int, m->row_count), count = 0, kept = 0;
    for (int i = 0; i < m->row_count; i++) {
        place[i] = m->rows[i].kind == kind && m->rows[i].idle > row_patience ? -1 : kept;
        if (place[i] < 0) {
            gone[count++] = i;
            free(m->rows[i].members);
        } else {
            m->rows[kept++] = m->rows[i];
        }
    }
    m->row_count = m->sent_rows = kept;
    m->cap_row = m->cap_row < 0 ? -1 : place[m->cap_row];
    for (int i = 0; count && i < m->channel_count; i++)
        renumber_terms(&m->channels[i], place);
    for (station *at = m->stations; count && at < m->stations + m->p->data->vehicle_count * m->p->nodes; at++)
        for (int t = at->first_point; t < m->p->points; t++)
            at->rows[t] = place[at->rows[t]];
    if (count)
        lp_delete_rows(m->solver, gone, count);
    delete_columns(m, place, column_patience);
    free(place);
    free(gone);
}

void path_lp_purge(path_lp *m)
{
    if (m->column_count > FEW_COLUMNS)
        delete_idle(m, ROW_LAZY, ROW_PATIENCE, COLUMN_PATIENCE);
}

void path_lp_drop_dive_rows(path_lp *m)
{
    delete_idle(m, ROW_DIVE, -1, NEVER);
    m->next_method = LP_PRIMAL;
}

static int by_place(const void *left, const void *right)
{
    const lane_load *a = left, *b = right;
    if (a->lane != b->lane || a->group != b->group)
        return a->lane != b->lane ? a->lane - b->lane : a->group - b->group;
    return a->period != b->period ? a->period - b->period : (a->weight > b->weight) - (a->weight < b->weight);
}

lane_load *path_lp_loads(const path_lp *m, int *count)
{
    const problem *p = m->p;
    lane_load *loads = NEW(lane_load, m->point.leg_count);
    *count = m->point.leg_count;
    for (int i = 0; i < m->point.parcel_count; i++) {
        const parcel *item = &m->point.parcels[i];
        for (int j = item->first_leg; j < item->first_leg + item->leg_count; j++) {
            int d = m->point.legs[j];
            loads[j] = (lane_load){d / p->points, m->grouped.group_of[item->demand], d % p->points, item->weight};
        }
    }
    qsort(loads, (size_t)*count, sizeof *loads, by_place);
    return loads;
}
