/* A dataset as read: ids resolved to indices, defaults applied, times rounded to points. Plain data only.
 * An absent limit is INFINITY. Times may lie outside 0 … periods, but `ready`, `not_before` and a fleet's `from` are
 * at least 0, `latest` is at most `periods`, and every availability has from < until and from <= periods. */
#ifndef LOGISTICS_DATASET_H
#define LOGISTICS_DATASET_H

#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"
#include "base/tree.h"

/* Limits on a dataset's size, far above real use. They keep every product of two counts within an int. */
enum {
    MOST_NODES = 5000,
    MOST_LINKS = 50000,
    MOST_VEHICLE_TYPES = 200,
    MOST_COMMODITIES = 20000,
    MOST_PERIODS = 20000,
    MOST_FLEET = 1000000, /* vehicles of one type */
    MOST_RULES = 200000,  /* pinned and forbidden trips */
    MOST_HAZARDS = 1000,
    MOST_HAZARD_SCENARIOS = 100,     /* different files; each is built into a dataset of its own */
    MOST_REPEATS = 200000,           /* supplies, demands and fleets that `times` adds */
    MOST_CALENDAR_POINTS = 20000000, /* periods × different opening hours and timetables */
    MOST_STATES = 200000000,         /* nodes × periods × commodities */
    MOST_DEPARTURES = 20000000,      /* periods × the directions of links × the vehicle types that may use each */
};

/* Per point: the last point of the open stretch that holds it, or -1 while closed. NULL is always open. */
typedef const int *opening;

/* Calendar days in a row that overlap the same periods: more than one only within a period of several days. */
typedef struct {
    int first, last; /* periods */
    int count;
} day_span;

/* A point by the calendar. Day 0 holds point 0. */
typedef struct {
    int day;
    double to_midnight; /* hours: above 0, and at most 24 */
} day_time;

/* The hours that one vehicle has run on the last day on which it ran. */
typedef struct {
    int day;
    double hours;
} day_work;

typedef struct {
    origin at;
    char *id, *name; /* every name falls back to its id */
    bool located;
    double lat, lon;
    /* Stock is the weight that waits here from one point to the next, and is later sent on or delivered. */
    double storage;        /* most stock; read it with site_storage */
    double holding_cost;   /* money per weight of stock and day */
    double handling;       /* most weight that arrives plus leaves at one point; read it with site_handling */
    double *booked;        /* NULL, or per point: the handling that cargo already under way takes up */
    double *stocked;       /* NULL, or per point before `now`: the stock that has since been sent on or delivered */
    double *spill;         /* NULL, or per point: by how much cargo that is really there may pass `storage` */
    double max_value;      /* most value in stock */
    double *stocked_value; /* like `stocked`: its value, over the dataset's top_value */
    opening open;
} site;

static inline double site_storage(const site *node, int point)
{
    return node->storage - (node->stocked ? node->stocked[point] : 0) + (node->spill ? node->spill[point] : 0);
}

static inline double site_handling(const site *node, int point)
{
    return node->booked ? node->handling - node->booked[point] : node->handling;
}

typedef struct {
    origin at;
    int from, until;
    double begins; /* `from` before it was rounded down */
} closure;

typedef struct {
    origin at;
    char *id, *mode;
    char *corridor; /* or NULL */
    int from, to;
    bool both_ways;
    bool *allows; /* per vehicle type; false for those of another mode */
    double km;
    double hours; /* NAN where it follows from the vehicle's speed */
    double max_load, cost_per_trip, cost_per_weight;
    double max_trips; /* per point and direction, over all vehicles, empty ones too */
    opening open;
    /* NULL without a timetable. Else per point: the hours until the first stated time before the next point, or NAN. */
    const double *departs;
    closure *closures;
    int closure_count;
} connection;

enum { MOST_NAME_BYTES = 63 };

/* Of one vehicle: ours are "truck-3", and a planner's may be any text. */
typedef struct {
    char text[MOST_NAME_BYTES + 1];
} vehicle_name;

/* A vehicle that is lost by name leaves on no trip at the points from … until − 1. */
typedef struct {
    origin at;
    vehicle_name name;
    int vehicle, base;
    int rank; /* among the base's vehicles, from 1; 0 if its name does not tell */
    int from, until;
} outage;

enum { LOST_ELSEWHERE = 100000000 }; /* an `until` that asks nothing, and keeps them from being lost twice */

typedef struct {
    origin at;
    int node, count;
    int from, until;  /* until > periods asks nothing */
    bool return_only; /* when re-planning: none appears at `from`, but `count` must still be back at `until` */
    day_work worked;  /* when re-planning: by each of them */
    /* After losses: */
    bool is_known;     /* another row has given these their numbers */
    int taken_by_name; /* from `count`; they keep their numbers */
    int outage;        /* 0, or 1 + the index of the one whose vehicle this row hands back or brings */
    int settled;       /* 0, or the point by which the history has decided that this vehicle is handed back here */
} availability;

/* When re-planning: trips of a hired type that the history holds, or one of its vehicles after the last such trip. */
typedef struct {
    int tail, head, leaves, arrives;
    int count;       /* 0 for a vehicle */
    day_work worked; /* by a vehicle */
    double hours;
} past_trip;

typedef struct {
    origin at;
    char *id, *name, *mode;
    bool hired;
    double capacity, volume, max_value;
    double speed_kmh, turnaround_hours, cost_per_trip, cost_per_km, cost_per_hour, cost_per_day;
    int base; /* of an owned type with a cost_per_day: the node at which a vehicle is not away */
    opening open;
    double max_hours_per_day; /* of one vehicle */
    double max_hours;         /* over all of its trips; when re-planning, what the history has left */
    double max_at_once;       /* trips under way in one period */
    double *under_way;        /* NULL, or per period: the history's trips that are */
    double *away;             /* NULL, or per period: the vehicles that the history leaves away, if none moves again */
    availability *available;
    past_trip *past;
    int available_count, past_count;
} vehicle_type;

static inline bool has_daily_limit(const vehicle_type *type)
{
    return type->max_hours_per_day < 24;
}

/* Such a vehicle is paid for until the day's end, so it may be worth a wait or an empty trip. */
static inline bool is_hired_by_day(const vehicle_type *type)
{
    return type->hired && type->cost_per_day > 0;
}

typedef struct {
    origin at;
    int commodity, node, ready;
    double weight; /* strikes and counts append some after the commodities' own; a negative one is a loss */
} supply;

enum { FAIR_STEPS = 10 };

typedef struct {
    origin at;
    char *id;
    int commodity, node;
    double weight;
    int not_before, due, latest;
    double priority;  /* its own or the commodity's; scales its penalties, not risk */
    double min_share; /* of its weight that must arrive, 0 … 1 */
    double fair_step; /* 0, or a tenth of its first weight: each such step that it lacks costs a tenth more */
    /* For a scenario's <scale>: */
    double deadline;   /* the earlier of `due` and `latest`, unrounded; a day's end lies just before its midnight */
    origin weighed_at; /* where its weight is stated */
} demand;

typedef struct {
    origin at;
    char *id, *name;
    char *unit; /* what one item is called, or NULL */
    double priority;
    bool *allows;             /* per vehicle type */
    double late_penalty;      /* per priority, weight and day */
    double shortfall_penalty; /* per priority and weight; INFINITY if it must arrive in full */
    double volume_per_weight, value_per_weight;
    double item_weight;             /* it moves in whole multiples of this; 0 if divisible */
    bool in_convoy;                 /* an item is a consignment: it stays together, but need not fit one vehicle */
    int first_supply, supply_count; /* in the dataset's arrays */
    int first_demand, demand_count;
} commodity;

/* The weight that one vehicle must be able to take, to carry any of the commodity. */
static inline double commodity_piece(const commodity *c)
{
    return c->in_convoy ? 0 : c->item_weight;
}

/* Pins (least > 0) or forbids (most = 0) the trips of one vehicle type on one link, direction and point. */
typedef struct {
    origin at;
    int link, vehicle, period;
    bool reverse;
    int least;
    double most;
} trip_rule;

typedef struct hazard_changes hazard_changes; /* input/upset.h applies them */

/* What may fail. It strikes once, at one of the points first … last; at none if first > last. */
typedef struct {
    origin at;
    char *id, *name;
    bool *closes;                  /* per link */
    int node;                      /* whose links those are, or -1 */
    int first, last;               /* within 0 … periods */
    int periods;                   /* for which its links then stay closed; more than the dataset's if for good */
    bool destroys;                 /* what is under way on them, or in stock at the node */
    double chance;                 /* NAN, in all of a dataset's hazards or in none */
    double share;                  /* the part of each commodity that it destroys, if it does */
    const hazard_changes *changes; /* NULL, or the scenario that it has in place of links */
} hazard;

typedef struct dataset {
    char *name, *note, *weight_unit, *volume_unit, *currency; /* "" where absent and without a default */
    char *zone;                                               /* or NULL */
    bool dated;
    int64_t start; /* seconds from 1970-01-01T00:00, without zone */
    double period_hours;
    int periods;
    /* Both are 0 unless re-planning. The solvers' dataset has `now`: nothing leaves or is delivered before it,
     * and what has waited since an earlier `ready` counts as stock from then on, but as an exposure only from `now`.
     * The whole dataset has `frozen`: what a plan does before it is history, and carries no risk. */
    int now, frozen;
    /* NULL, or the dataset before a hazard's scenario, whose terms hold for the trips that leave before `upset_at`. */
    const struct dataset *former;
    int upset_at;
    /* The largest value_per_weight. Weights are only so exact, so limits on value are kept in weights of that cargo. */
    double top_value;
    site *nodes;
    connection *links;
    vehicle_type *vehicles;
    commodity *commodities;
    supply *supplies;
    demand *demands;
    trip_rule *rules;
    hazard *hazards;
    outage *outages;
    hazard_changes **scenarios; /* what the hazards point at; one that none needs is NULL */
    day_span *days;             /* of a dataset with a start, in order */
    void **calendars;           /* what `open` and `departs` point at */
    int outage_count, scenario_count, day_span_count, calendar_count;
    int node_count, link_count, vehicle_count, commodity_count, supply_count, demand_count, rule_count, hazard_count;
    path_list left_out; /* the repeats of demands that begin after the plan, each as "COMMODITY ID" */
    path_list paths;    /* what the origins point at */
    uint32_t checksum;  /* CRC-32 of the files' bytes, one after the other */
} dataset;

static inline const dataset *terms_at(const dataset *data, int point)
{
    return data->former && point < data->upset_at ? data->former : data;
}

/* Whether the history has dealt with the row's end, so that no plan for the rest has to. */
static inline bool fleet_row_is_over(const dataset *data, const availability *a)
{
    return a->until < data->frozen || (a->settled > 0 && a->settled <= data->frozen);
}

static inline bool has_daily_limits(const dataset *data)
{
    bool has_one = false;
    for (int v = 0; v < data->vehicle_count; v++)
        has_one |= has_daily_limit(&data->vehicles[v]);
    return has_one;
}

/* Reads and checks a dataset folder, of XML or of tables. Returns NULL if `log` gained an error. */
dataset *dataset_read(const char *folder, faults *log);
void dataset_free(dataset *data); /* NULL is fine */

#endif
