/* Vehicles of one type are interchangeable, so any of them may settle a loan. A maximum matching, by augmenting paths,
 * pairs the loans with vehicles that can get there in time and within their daily hours. A loan that is left over has a
 * stranded vehicle. */
#include "logistics/replan/stranded.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replan/workdays.h"
#include "logistics/replay/ledger.h"

/* Vehicles that the history leaves at one node, from one point on. */
typedef struct {
    int node, since, spare;
    int last_left; /* the point at which their last trip left; `since` if they have made none */
    day_work worked;
    int *first; /* NULL, or per node: when they can be there within their daily hours */
    bool has_moved, visited;
    bool *reaches; /* per loan */
    int *settles;  /* per loan: how many of them */
} group;

/* A loan is an availability of the type. */
typedef struct {
    dataset *data;
    int vehicle;
    int *owed; /* per loan */
    group *groups;
    int loan_count, group_count;
} matching;

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Per node, the last point at which a vehicle can be there and still be back in time; -1 for none. The caller frees. */
static int *last_chances(const dataset *data, int vehicle, const availability *loan)
{
    int *last = NEW(int, data->node_count);
    for (int n = 0; n < data->node_count; n++)
        last[n] = n == loan->node ? loan->until : -1;
    for (bool changed = true; changed;) {
        changed = false;
        for (int way = 0; way < 2 * data->link_count; way++) {
            plan_departure on = {0, way / 2, vehicle, .reverse = way % 2};
            if (!data->links[on.link].allows[vehicle])
                continue;
            int tail = trip_tail(data, on), first = (int)fmax(data->frozen, last[tail] + 1);
            on.period = last[trip_head(data, on)] - trip_periods(data, on.link, vehicle);
            while (on.period >= first &&
                   (!trip_can_run(data, on) || trip_arrival(data, on) > last[trip_head(data, on)]))
                on.period--;
            if (on.period >= first) {
                last[tail] = on.period;
                changed = true;
            }
        }
    }
    return last;
}

static int release(matching *m, group *g, int wanted);

/* Finds up to `wanted` more vehicles for the loan, along one path. Returns how many. */
static int settle(matching *m, int loan, int wanted)
{
    for (group *g = m->groups; g < m->groups + m->group_count; g++) {
        int found = g->reaches[loan] ? release(m, g, wanted) : 0;
        g->settles[loan] += found;
        if (found)
            return found;
    }
    return 0;
}

/* Takes up to `wanted` of the group: spare ones, or else some whose loan others can settle. Returns how many. */
static int release(matching *m, group *g, int wanted)
{
    if (g->visited)
        return 0;
    g->visited = true;
    int found = least(wanted, g->spare);
    g->spare -= found;
    for (int loan = 0; !found && loan < m->loan_count; loan++) {
        found = g->settles[loan] ? settle(m, loan, least(wanted, g->settles[loan])) : 0;
        g->settles[loan] -= found;
    }
    return found;
}

static void forget_visits(matching *m)
{
    for (int i = 0; i < m->group_count; i++)
        m->groups[i].visited = false;
}

static bool has_hours_for(const matching *m, group *g, const availability *loan)
{
    const vehicle_type *type = &m->data->vehicles[m->vehicle];
    if (!has_daily_limit(type) || g->node == loan->node)
        return true;
    int until = 0;
    for (int i = 0; !g->first && i < m->loan_count; i++)
        until = m->owed[i] && type->available[i].until > until ? type->available[i].until : until;
    if (!g->first)
        g->first = first_chances(m->data, m->vehicle,
                                 (past_trip){.head = g->node, .arrives = g->since, .worked = g->worked}, until);
    return g->first[loan->node] <= loan->until;
}

static void match_loan(matching *m, int loan)
{
    const availability *terms = &m->data->vehicles[m->vehicle].available[loan];
    int *last = last_chances(m->data, m->vehicle, terms);
    for (group *g = m->groups; g < m->groups + m->group_count; g++)
        g->reaches[loan] = g->since <= last[g->node] && has_hours_for(m, g, terms);
    free(last);
    for (int found = 1; found && m->owed[loan]; m->owed[loan] -= found) {
        forget_visits(m);
        found = settle(m, loan, m->owed[loan]);
    }
}

static void withdraw(const matching *m, int loan, const group *g, int count, faults *log)
{
    const dataset *data = m->data;
    vehicle_type *type = &data->vehicles[m->vehicle];
    availability part = type->available[loan];
    if (g->node == part.node && part.until < data->frozen)
        caution(log, part.at, "%d of \"%s\" had to be back at \"%s\" by %s, but came only at %s", count, type->id,
                data->nodes[part.node].id, time_mention(data, part.until).text, time_mention(data, g->since).text);
    else
        caution(log, part.at, "%d of \"%s\" %s stuck at \"%s\", and %s back at \"%s\" by %s; the plan leaves %s there",
                count, type->id, count == 1 ? "is" : "are", data->nodes[g->node].id,
                part.until < data->frozen ? "did not get" : "cannot be", data->nodes[part.node].id,
                time_mention(data, part.until).text, count == 1 ? "it" : "them");
    type->available[loan].count -= count;
    fleet_add_row(type,
                  (availability){part.at, g->node, count, 0, (int)fmax(part.until, g->since), .return_only = true});
    part.count = count;
    part.until = data->periods + 1;
    if (!part.return_only)
        fleet_add_row(type, part);
}

/* The likeliest first. One that has joined since the loan ended cannot be the one. */
typedef enum { OUT_IN_TIME, NEVER_MOVED, KEPT_WORKING, SUSPECTS } suspect;

static bool is_suspect(const group *g, suspect kind, int until)
{
    if (kind == KEPT_WORKING)
        return g->has_moved;
    return g->has_moved == (kind == OUT_IN_TIME) && g->last_left < until;
}

/* Where no vehicle can be the one, the loan stays as it is, and the replay or the solvers say so. */
static void write_off(matching *m, int loan, suspect kind, faults *log)
{
    int until = m->data->vehicles[m->vehicle].available[loan].until;
    for (group *g = m->groups; g < m->groups + m->group_count; g++) {
        int count = 0;
        for (int found = is_suspect(g, kind, until); found && m->owed[loan]; count += found) {
            forget_visits(m);
            found = release(m, g, m->owed[loan]);
            m->owed[loan] -= found;
        }
        if (count)
            withdraw(m, loan, g, count, log);
    }
}

/* All of a loan that is still to end, and what was missing from one that has. Takes that out of the book. */
static int count_owed(const dataset *data, int vehicle, const availability *loan, ledger *book)
{
    if (!fleet_row_is_over(data, loan))
        return loan->until <= data->periods ? loan->count : 0;
    int owed = 0;
    for (ledger_entry *e = book->entries; e && e < book->entries + book->count; e++)
        if (!e->trip && e->thing == vehicle && e->node == loan->node && e->period == loan->until) {
            int part = least(loan->count - owed, (int)e->missing);
            e->missing -= part;
            owed += part;
        }
    return owed;
}

/* Gives the vehicle a group of its own, out of the last that came to its node by then. */
static void set_apart(matching *m, const past_trip *tired)
{
    group *from = NULL;
    for (group *g = m->groups; g < m->groups + m->group_count; g++)
        if (g->node == tired->head && g->since <= tired->arrives && g->spare > 0 && g->worked.hours == 0 &&
            (!from || g->since > from->since))
            from = g;
    if (!from)
        return;
    group *own = &m->groups[m->group_count++];
    *own = *from;
    from->spare--;
    own->spare = 1;
    own->worked = tired->worked;
}

static matching matching_open(dataset *data, int vehicle, const plan *history, ledger *book, const ledger *unspent)
{
    const vehicle_type *type = &data->vehicles[vehicle];
    int loans = type->available_count, tired_count = 0;
    past_trip *tired = has_daily_limit(type) ? list_tired(data, vehicle, history, &tired_count) : NULL;
    matching m = {data, vehicle, NEW(int, loans), NEW(group, unspent->count + tired_count), loans, 0};
    for (int loan = 0; loan < loans; loan++)
        m.owed[loan] = count_owed(data, vehicle, &type->available[loan], book);
    for (int i = 0; i < unspent->count; i++) {
        const ledger_entry *e = &unspent->entries[i];
        if (e->thing == vehicle)
            m.groups[m.group_count++] = (group){.node = e->node,
                                                .since = e->period,
                                                .spare = (int)e->change,
                                                .last_left = e->trip ? e->trip->on.period : e->period,
                                                .has_moved = e->trip != NULL};
    }
    for (int i = 0; i < tired_count; i++)
        set_apart(&m, &tired[i]);
    for (group *g = m.groups; g < m.groups + m.group_count; g++) {
        g->reaches = NEW(bool, loans);
        g->settles = NEW(int, loans);
    }
    free(tired);
    return m;
}

static void matching_close(matching *m)
{
    for (int i = 0; i < m->group_count; i++) {
        free(m->groups[i].reaches);
        free(m->groups[i].settles);
        free(m->groups[i].first);
    }
    free(m->groups);
    free(m->owed);
}

void withdraw_stranded(dataset *whole, const plan *history, faults *log)
{
    faults ignored = {0};
    replay *past = replay_history(whole, history, &ignored);
    ledger book = ledger_of_fleets(past), unspent = ledger_of_fleets(past);
    ledger_keep_unspent(&unspent);
    for (int v = 0; v < whole->vehicle_count; v++) {
        matching m = matching_open(whole, v, history, &book, &unspent);
        for (int loan = 0; loan < m.loan_count; loan++)
            if (m.owed[loan] && whole->vehicles[v].available[loan].until >= whole->frozen)
                match_loan(&m, loan);
        for (int loan = 0; loan < m.loan_count; loan++)
            for (suspect kind = 0; kind < SUSPECTS; kind++)
                write_off(&m, loan, kind, log);
        matching_close(&m);
    }
    free(book.entries);
    free(unspent.entries);
    replay_free(past);
    faults_free(&ignored);
}
