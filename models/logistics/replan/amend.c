/* Finds the legs that each row of actuals means. A row that has been taken in is remembered for each of its vehicles
 * as {name, planned, says, leaves}, since the plan then no longer has that trip at its planned time. */
#include "logistics/replan/amend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/outages.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/plan/pack.h"
#include "logistics/replan/logbook.h"
#include "logistics/replay/rules.h"

enum { CANCELLED = -1 }; /* in place of the point at which a trip leaves */

typedef struct {
    const dataset *data;
    logbook book;
    news *told;
    size_t known; /* so many records come from earlier re-plans */
    faults *log;
} amender;

/* The legs of one row. */
typedef struct {
    log_entry **items;
    int count, room;
} leg_list;

static log_entry *first_leg_of(const logbook *book, const char *name)
{
    log_entry *alike = NULL;
    for (log_entry *leg = book->legs; leg < book->legs + book->count; leg++) {
        if (leg->is_first && strcmp(leg->planned.name.text, name) == 0)
            return leg;
        if (leg->is_first && !alike && strcasecmp(leg->planned.name.text, name) == 0)
            alike = leg;
    }
    return alike;
}

static log_entry *leg_at(const logbook *book, const char *name, int period)
{
    log_entry *leg = first_leg_of(book, name);
    while (leg && leg->planned.on.period != period)
        leg = leg->next;
    return leg;
}

static const char *text_at(const json_t *record, const char *key)
{
    const char *text = json_string_value(json_object_get(record, key));
    return text ? text : "";
}

static bool is_a_name(const amender *a, const char *text)
{
    bool found = first_leg_of(&a->book, text);
    for (size_t i = 0; !found && i < a->known; i++)
        found = strcasecmp(text_at(json_array_get(a->told->actuals, i), "name"), text) == 0;
    return found;
}

/* A planner's own names may hold blanks and commas, so a text is split only where it is no name. */
static void split_names(const amender *a, const char *text, const char *const *separators, path_list *names)
{
    if (!*separators || is_a_name(a, text)) {
        path_list_take(names, text_copy(text));
        return;
    }
    for (const char *at = text; *at;) {
        at += strspn(at, " \t");
        size_t length = strcspn(at, *separators), end = length;
        while (end > 0 && strchr(" \t", at[end - 1]))
            end--;
        char *part = text_format("%.*s", (int)end, at);
        if (*part && strcmp(part, "and") != 0)
            split_names(a, part, separators + 1, names);
        free(part);
        at += length + (at[length] != '\0');
    }
}

/* Of the vehicle, or of the one whose name is most like it, or else of any. NULL if the plan has no trips. */
static const log_entry *nearest_leg(const logbook *book, const char *name, double planned)
{
    const char **names = NEW(const char *, book->count);
    int count = 0;
    for (int i = 0; i < book->count; i++)
        if (book->legs[i].is_first)
            names[count++] = book->legs[i].planned.name.text;
    const log_entry *own = first_leg_of(book, name), *best = NULL;
    int alike = own ? -1 : text_nearest(name, names, count);
    const char *meant = own ? own->planned.name.text : alike >= 0 ? names[alike] : NULL;
    for (const log_entry *leg = book->legs; leg < book->legs + book->count; leg++) {
        bool is_nearer = !best || fabs(leg->planned.on.period - planned) < fabs(best->planned.on.period - planned);
        if (is_nearer && (!meant || strcmp(leg->planned.name.text, meant) == 0))
            best = leg;
    }
    free((void *)names);
    return best;
}

/* Takes over `cause`. */
static void refuse(const amender *a, const actual *row, const char *name, char *cause)
{
    enum { MOST_SUGGESTIONS = 100 }; /* more faults come from a table for another plan */
    const log_entry *near = a->log->errors < MOST_SUGGESTIONS ? nearest_leg(&a->book, name, row->planned) : NULL;
    char *trip = near ? leg_in_words(a->data, near->planned.on) : NULL;
    if (near)
        reject(a->log, row->at, "row %ld: %s; the nearest is %s's %s, on \"%s\"", row->at.line, cause,
               near->planned.name.text, trip, a->data->links[near->planned.on.link].id);
    else
        reject(a->log, row->at, "row %ld: %s", row->at.line, cause);
    free(trip);
    free(cause);
}

/* Equal for rows that say the same. The caller frees. */
static char *gist_of(const dataset *data, const actual *row)
{
    return text_format("%.6f %.6f %d %s %.6f", row->left, row->arrived, row->cancelled,
                       row->commodity < 0 ? "" : data->commodities[row->commodity].id, row->weight);
}

/* The latest record of that trip from an earlier re-plan, with that gist unless it is NULL. */
static const json_t *record_of(const amender *a, const char *name, int planned, const char *gist)
{
    for (size_t i = a->known; i-- > 0;) {
        const json_t *record = json_array_get(a->told->actuals, i);
        if (json_figure_at(record, "planned", NAN) == planned && strcasecmp(text_at(record, "name"), name) == 0 &&
            (!gist || strcmp(text_at(record, "says"), gist) == 0))
            return record;
    }
    return NULL;
}

static int leaves_at(const json_t *record)
{
    return (int)fmax(CANCELLED, fmin(json_figure_at(record, "leaves", CANCELLED), FARTHEST_POINT));
}

/* NULL after an error. */
static log_entry *leg_meant(const amender *a, const actual *row, const char *name)
{
    const dataset *data = a->data;
    int planned = time_round_down(row->planned);
    const json_t *record = record_of(a, name, planned, NULL);
    log_entry *leg = leg_at(&a->book, name, record && leaves_at(record) != CANCELLED ? leaves_at(record) : planned);
    int leaves = !isnan(row->left) ? time_round_down(row->left) : leg ? leg->planned.on.period : planned;
    time_text when = time_label(data, planned), now = time_label(data, data->frozen);
    excerpt who = excerpt_of(name);
    if (leaves >= data->frozen)
        refuse(a, row, name,
               text_format("the trip of \"%s\" at %s lies in the future, as it is now %s%s", who.text,
                           time_label(data, leaves).text, now.text,
                           row->cancelled ? " (a scenario can forbid a trip ahead)" : ""));
    else if (leaves < 0)
        refuse(a, row, name, text_format("the trip of \"%s\" cannot have left before the plan's start", who.text));
    else if (!leg && record)
        refuse(a, row, name, text_format("an earlier re-plan took out the trip of \"%s\" at %s", who.text, when.text));
    else if (!leg && first_leg_of(&a->book, name))
        refuse(a, row, name, text_format("\"%s\" has no trip that is planned for %s", who.text, when.text));
    else if (!leg)
        refuse(a, row, name,
               text_format("no vehicle of the previous plan that makes a trip is called \"%s\"", who.text));
    else
        return leg;
    return NULL;
}

static bool disagree(double stated, double again)
{
    return !isnan(stated) && !isnan(again) && stated != again;
}

static bool states_load(const log_entry *leg, int commodity_index)
{
    for (int i = 0; i < leg->cargo_count; i++)
        if (leg->cargo[i].is_stated && leg->cargo[i].commodity == commodity_index)
            return true;
    return false;
}

static void state_times(const amender *a, const actual *row, log_entry *leg)
{
    bool is_at_odds = leg->cancelled != row->cancelled || disagree(leg->left, row->left) ||
                      disagree(leg->arrived, row->arrived) || states_load(leg, row->commodity);
    if (leg->row.file && is_at_odds)
        reject(a->log, row->at, "row %ld: row %ld speaks of the same trip of \"%s\"; keep the one that is right",
               row->at.line, leg->row.line, leg->planned.name.text);
    leg->row = row->at;
    leg->cancelled = row->cancelled;
    leg->left = isnan(row->left) ? leg->left : row->left;
    leg->arrived = isnan(row->arrived) ? leg->arrived : row->arrived;
}

/* The first vehicles and requests get theirs, so the last go short, or take what is extra. Returns the planned weight.
 */
static double state_load(const actual *row, const leg_list *legs)
{
    double left = row->weight, planned = 0;
    for (int i = 0; i < legs->count; i++)
        for (int k = 0; k < legs->items[i]->cargo_count; k++) {
            claim *c = &legs->items[i]->cargo[k];
            if (c->commodity != row->commodity)
                continue;
            c->is_stated = true;
            c->wanted = fmin(c->planned, left);
            left -= c->wanted;
            planned += c->planned;
        }
    log_entry *last = legs->items[legs->count - 1];
    if (exceeds(left, 0))
        *APPEND(last->cargo, last->cargo_count, last->cargo_room) =
            (claim){row->commodity, NO_DEMAND, .wanted = left, .is_stated = true};
    return planned;
}

/* The time as it was given, which may lie between two points. */
static time_text moment(const dataset *data, double points)
{
    enum { MINUTES = 60 };
    dataset by_minute = {.dated = true, .start = data->start, .period_hours = 1.0 / MINUTES};
    if (!data->dated)
        return time_label(data, time_round_up(points));
    return time_label(&by_minute, (int)fmax(0, fmin(round(points * data->period_hours * MINUTES), FARTHEST_POINT)));
}

static void tell(const amender *a, const actual *row, const leg_list *legs, double planned_weight)
{
    const dataset *data = a->data;
    text_buffer text = {0};
    for (int i = 0; i < legs->count; i++)
        text_add(&text, "%s%s", i == 0 ? "" : i + 1 < legs->count ? ", " : " and ", legs->items[i]->planned.name.text);
    plan_departure first = legs->items[0]->planned.on, last = legs->items[legs->count - 1]->planned.on;
    char *trip = first.link == last.link ? leg_in_words(data, first)
                                         : text_format("trips of %s", time_label(data, first.period).text);
    text_add(&text, row->cancelled ? " did not make the %s" : ", on the %s,", trip);
    const char *also = "";
    if (!isnan(row->left)) {
        text_add(&text, " left at %s", moment(data, row->left).text);
        also = " and";
    }
    if (!isnan(row->arrived)) {
        text_add(&text, "%s %s at %s", also, row->arrived > data->frozen ? "will arrive" : "arrived",
                 moment(data, row->arrived).text);
        also = " and";
    }
    if (row->commodity >= 0) {
        char *got = cargo_in_words(data, row->commodity, row->weight);
        text_add(&text, "%s carried %s%s, where %g %s was planned", also, got, legs->count > 1 ? " in all" : "",
                 planned_weight, data->weight_unit);
        free(got);
    }
    text_add(&text, row->note ? " (%s)." : ".", row->note);
    path_list_take(&a->told->happened, text_take(&text));
    free(trip);
}

static bool lists(const leg_list *legs, const log_entry *leg)
{
    for (int i = 0; i < legs->count; i++)
        if (legs->items[i] == leg)
            return true;
    return false;
}

static void take_in(amender *a, const actual *row)
{
    path_list names = {0};
    leg_list legs = {0};
    char *gist = gist_of(a->data, row);
    int planned = time_round_down(row->planned), known = 0;
    split_names(a, row->names, (const char *const[]){",;&\n", " \t", NULL}, &names);
    for (int i = 0; i < names.count; i++)
        known += record_of(a, names.items[i], planned, gist) != NULL;
    if (names.count == 0)
        refuse(a, row, "", text_copy("it names no vehicle"));
    for (int i = 0; known < names.count && i < names.count; i++) {
        if (row->cancelled && record_of(a, names.items[i], planned, gist))
            continue;
        log_entry *leg = leg_meant(a, row, names.items[i]);
        if (!leg || lists(&legs, leg))
            continue;
        /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
        *APPEND(legs.items, legs.count, legs.room) = leg;
        state_times(a, row, leg);
        json_array_append_new(a->told->actuals, json_pack("{ss si ss si}", "name", leg->planned.name.text, "planned",
                                                          planned, "says", gist, "leaves", leg->planned.on.period));
    }
    if (legs.count > 0)
        tell(a, row, &legs, row->commodity >= 0 ? state_load(row, &legs) : 0);
    path_list_free(&names);
    free((void *)legs.items);
    free(gist);
}

static void update_records(const amender *a)
{
    for (size_t i = 0; i < json_array_size(a->told->actuals); i++) {
        json_t *record = json_array_get(a->told->actuals, i);
        const log_entry *leg = leg_at(&a->book, text_at(record, "name"), leaves_at(record));
        if (leg && leg->outcome != LEG_PENDING)
            json_object_set_new(record, "leaves", json_integer(leg->outcome == LEG_RAN ? leg->ran.period : CANCELLED));
    }
}

static bool says_something(const actual *row)
{
    return row->cancelled || !isnan(row->left) || !isnan(row->arrived) || row->commodity >= 0;
}

static bool has_missed_trips(const dataset *data, const breakdowns *lost, const plan *rows)
{
    for (int i = 0; i < lost->count; i++)
        if (outage_is_broken(&lost->items[i], rows, data->frozen))
            return true;
    return false;
}

bool amend_history(const dataset *data, const actuals *table, const breakdowns *lost, plan *previous, news *told,
                   faults *log)
{
    if (table->count == 0 && previous->has_manifest && !has_missed_trips(data, lost, previous))
        return true;
    int errors = log->errors;
    faults unheard = {0};
    plan named = {0}, amended = {0};
    plan_append(&named, previous);
    plan_tidy(&named);
    plan_pack(data, &named, &named, &unheard);
    amender a = {data, logbook_open(data, &named), told, json_array_size(told->actuals), log};
    for (int i = 0; i < table->count; i++)
        if (says_something(&table->rows[i]))
            take_in(&a, &table->rows[i]);
    told->is_amended = log->errors == errors &&
                       (json_array_size(told->actuals) > a.known || has_missed_trips(data, lost, &named)) &&
                       logbook_follow(&a.book, lost, &amended, told, log);
    if (told->is_amended) {
        update_records(&a);
        memcpy(amended.paths, previous->paths, sizeof amended.paths); /* the deliveries still point at them */
        memset(previous->paths, 0, sizeof previous->paths);
        plan_free(previous);
        *previous = amended;
    }
    logbook_close(&a.book);
    if (!told->is_amended && !previous->has_manifest) { /* the page speaks of its vehicles too */
        named.trip_count = named.load_count = named.delivery_count = 0;
        named.sealed = true;
        plan_unpack(previous);
        plan_append(previous, &named);
    }
    if (!told->is_amended)
        plan_free(&amended);
    plan_free(&named);
    faults_free(&unheard);
    return log->errors == errors;
}
