/* One plan vehicle by vehicle, as a table and a timeline. Vehicles that keep together throughout are one team.
 * Hired vehicles have no itinerary, so each route that they serve stands for a team. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/assess/pages/pages.h"

enum { MOST_LANES = 48 };

typedef struct {
    const char *name;
    int vehicle;
    int count; /* 0 for hired vehicles: each leg's own */
    const int *legs;
    int leg_count;
    double carried; /* weight × periods */
    bool shown;
} team;

typedef struct {
    const writer *out;
    const replay *r;
    int side;
    team *teams;
    int team_count, team_room;
} roster;

static int vehicles_on(const team *one, const replay_departure *d)
{
    return one->count ? one->count : d->count;
}

static void add_team(roster *all, team one)
{
    for (int i = 0; i < one.leg_count; i++) {
        const replay_departure *d = &all->r->departures[one.legs[i]];
        one.carried += d->weight * vehicles_on(&one, d) / d->count * (d->arrival - d->on.period);
    }
    *APPEND(all->teams, all->team_count, all->team_room) = one;
}

static void add_own_teams(roster *all, const journeys *moves)
{
    words *w = all->out->w;
    for (int i = 0, number = 1; i < moves->count; i++) {
        const journey *j = &moves->items[i];
        int count = (int)lround(j->amount);
        if (i > 0 && j->thing != j[-1].thing)
            number = 1;
        const char *name = count == 1 ? say(w, "%s #%d", say_vehicle(w, j->thing), number)
                                      : say(w, "%s #%d–%d", say_vehicle(w, j->thing), number, number + count - 1);
        add_team(all, (team){name, j->thing, count, moves->legs + j->first_leg, .leg_count = j->leg_count});
        number += count;
    }
}

static int compare_routes(const replay *r, int a, int b)
{
    plan_departure x = r->departures[a].on, y = r->departures[b].on;
    x.period = y.period = 0;
    return x.vehicle != y.vehicle ? x.vehicle - y.vehicle : plan_departure_compare(&x, &y);
}

static int by_route(const void *a, const void *b, void *r)
{
    int x = *(const int *)a, y = *(const int *)b, order = compare_routes(r, x, y);
    return order ? order : x - y;
}

/* `legs` has room for every departure. */
static void add_hired_teams(roster *all, int *legs)
{
    const replay *r = all->r;
    words *w = all->out->w;
    int n = 0;
    for (int i = 0; i < r->departure_count; i++)
        if (r->data->vehicles[r->departures[i].on.vehicle].hired)
            legs[n++] = i;
    qsort_r(legs, (size_t)n, sizeof *legs, by_route, (void *)r);
    for (int first = 0, end = 0; first < n; first = end) {
        while (end < n && compare_routes(r, legs[first], legs[end]) == 0)
            end++;
        plan_departure on = r->departures[legs[first]].on;
        const char *name = say(w, "%s, %s", say_vehicle(w, on.vehicle), say_route(w, on.link, on.reverse));
        add_team(all, (team){name, on.vehicle, 0, legs + first, .leg_count = end - first});
    }
}

static void tabulate_teams(const roster *all)
{
    words *w = all->out->w;
    const char *unit = all->r->data->weight_unit;
    table *t = document_table(all->out->doc, say(w, "%s-by-vehicle", SIDE[all->side].key), "Load plan by vehicle");
    table_columns(t, (table_heading[]){{"Vehicle", COLUMN_GROUP},
                                       {"Leaves", COLUMN_TEXT},
                                       {"Route", COLUMN_TEXT},
                                       {"Arrives", COLUMN_TEXT},
                                       {"Count", COLUMN_NUMBER},
                                       {titled(w, "Load", unit), COLUMN_NUMBER},
                                       {"Cargo", COLUMN_LIST},
                                       {0}});
    for (const team *one = all->teams; one < all->teams + all->team_count; one++) {
        table_group(t, "%s: %s", one->name, figure_count(one->leg_count, one->count ? "leg" : "departure").text);
        for (int i = 0; i < one->leg_count; i++) {
            const replay_departure *d = &all->r->departures[one->legs[i]];
            double share = (double)vehicles_on(one, d) / d->count;
            table_text(t, "%s", one->count ? one->name : say(w, "%s (hired)", say_vehicle(w, one->vehicle)));
            table_text(t, "%s", say_time(w, d->on.period));
            table_text(t, "%s", say_route(w, d->on.link, d->on.reverse));
            table_text(t, "%s", say_time(w, d->arrival));
            table_number(t, vehicles_on(one, d));
            table_number(t, share * d->weight);
            const char *cargo = say_cargo(w, all->r, d);
            if (share < 1 && d->load_count > 0) /* the plan does not say which of them takes what */
                cargo = say(w, "Shared among %d vehicles; %s", d->count, cargo);
            table_text(t, "%s", cargo);
        }
    }
}

/* The types take turns to add their busiest team, so that a few ships are not crowded out by many trucks. */
static int choose_lanes(roster *all)
{
    int lanes = 0, most = all->team_count < MOST_LANES ? all->team_count : MOST_LANES;
    for (int turn = 0; lanes < most; turn++) {
        team *busiest = NULL;
        for (team *one = all->teams; one < all->teams + all->team_count; one++)
            if (one->vehicle == turn % all->r->data->vehicle_count && !one->shown &&
                (!busiest || one->carried > busiest->carried))
                busiest = one;
        if (busiest) {
            busiest->shown = true;
            lanes++;
        }
    }
    return lanes;
}

static void chart_timeline(roster *all)
{
    words *w = all->out->w;
    const replay *r = all->r;
    int lanes = choose_lanes(all), last = 0;
    const char *id = say(w, "%s-timeline", SIDE[all->side].key);
    table *t = document_table(all->out->doc, id, "The fleet over time");
    table_columns(t, (table_heading[]){{"Vehicles", COLUMN_TEXT},
                                       {"Leaves at point", COLUMN_NUMBER},
                                       {"Arrives at point", COLUMN_NUMBER},
                                       {"Loaded", COLUMN_NUMBER},
                                       {"Empty", COLUMN_NUMBER},
                                       {0}});
    for (const team *one = all->teams; one < all->teams + all->team_count; one++)
        for (int i = 0; i < one->leg_count; i++) {
            const replay_departure *d = &r->departures[one->legs[i]];
            last = d->arrival > last ? d->arrival : last;
            if (!one->shown)
                continue;
            table_text(t, "%s", one->name);
            table_number(t, d->on.period);
            table_number(t, d->arrival);
            table_number(t, d->load_count ? vehicles_on(one, d) : 0);
            table_number(t, d->load_count ? 0 : vehicles_on(one, d));
        }
    const char *some =
        lanes < all->team_count
            ? say(w, " These are the %d busiest of %d itineraries; the load plan by vehicle has them all.", lanes,
                  all->team_count)
            : "";
    chart timeline = {id,
                      "The fleet over time",
                      say(w, "The last trip ends at %s, and %s of trips carry cargo.%s", say_time(w, last),
                          figure_percent(1 - (double)r->empty_trips / (double)r->trips).text, some),
                      CHART_TIMELINE,
                      t,
                      .x = 1,
                      .x_end = 2,
                      .most_rows = MOST_LANES,
                      .series = {{"Loaded", 3, SIDE[all->side].ink, MARK_LINE}, {"Empty", 4, INK_LIGHT, MARK_LINE}}};
    set_time_axis(w, &timeline);
    document_chart(all->out->doc, &timeline);
}

void describe_fleet(const writer *out, int side)
{
    roster all = {out, out->a->pair[side]->replay, .side = side};
    journeys moves = journeys_of_fleets(all.r);
    int *hired_legs = NEW(int, all.r->departure_count);
    add_own_teams(&all, &moves);
    add_hired_teams(&all, hired_legs);
    tabulate_teams(&all);
    if (all.team_count > 0)
        chart_timeline(&all);
    free(all.teams);
    free(hired_legs);
    journeys_free(&moves);
}
