#include "logistics/pages/words.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "logistics/input/times.h"
#include "report/figures.h"

enum { HOUR = 3600, DAY = 24 * HOUR };

typedef struct {
    int first; /* the first with the same name */
    bool shared;
} namesake;

struct words {
    const dataset *data;
    void **owned;
    int owned_count, owned_room;
    const char **nodes, **items, **vehicles, **demands;
    namesake *by_ends, *by_way, *by_mode; /* per link */
    bool has_priorities, has_items;
};

static void *own(words *w, void *memory)
{
    *APPEND(w->owned, w->owned_count, w->owned_room) = memory;
    return memory;
}

const char *say(words *w, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(format, arguments);
    va_end(arguments);
    return own(w, text);
}

static namesake *find_namesakes(words *w, const char *const *names, int n)
{
    namesake *found = own(w, NEW(namesake, n));
    name_index index = {0};
    for (int i = 0; i < n; i++) {
        bool shared = !names_add(&index, names[i], i);
        found[i] = (namesake){names_find(&index, names[i]), shared};
        found[found[i].first].shared = shared;
    }
    names_free(&index);
    return found;
}

typedef struct {
    const char *name, *id;
} naming;

/* "Hygiene kits no. 5" where the id is "hygiene-kits-5", and otherwise "Hygiene kits (ID)". */
static const char *with_id(words *w, naming one)
{
    size_t n = 0;
    while (one.name[n] &&
           tolower((unsigned char)one.id[n]) == (one.name[n] == ' ' ? '-' : tolower((unsigned char)one.name[n])))
        n++;
    bool numbered = !one.name[n] && one.id[n] == '-' && isdigit((unsigned char)one.id[n + 1]);
    return numbered ? say(w, "%s no. %s", one.name, one.id + n + 1) : say(w, "%s (%s)", one.name, one.id);
}

static const char **distinct_names(words *w, int n, naming (*of)(words *w, int i))
{
    const char **names = own(w, NEW(const char *, n));
    for (int i = 0; i < n; i++)
        names[i] = of(w, i).name;
    const namesake *found = find_namesakes(w, names, n);
    for (int i = 0; i < n; i++)
        if (found[i].shared)
            names[i] = with_id(w, of(w, i));
    return names;
}

static naming of_node(words *w, int i)
{
    return (naming){w->data->nodes[i].name, w->data->nodes[i].id};
}

static naming of_item(words *w, int i)
{
    return (naming){w->data->commodities[i].name, w->data->commodities[i].id};
}

static naming of_vehicle(words *w, int i)
{
    return (naming){w->data->vehicles[i].name, w->data->vehicles[i].id};
}

static naming of_demand(words *w, int i)
{
    const demand *need = &w->data->demands[i];
    return (naming){say(w, "%s for %s", w->items[need->commodity], w->nodes[need->node]), need->id};
}

/* A way is 2 × link + reverse. One that its link does not offer gets a key of its own. */
static void find_parallel_links(words *w)
{
    int n = w->data->link_count;
    const char **ends = own(w, NEW(const char *, 5 * n)), **ways = ends + n, **modes = ways + 2 * n;
    for (int way = 0; way < 2 * n; way++) {
        const connection *link = &w->data->links[way / 2];
        int from = way % 2 ? link->to : link->from, to = way % 2 ? link->from : link->to;
        ends[way / 2] = say(w, "%d %d", from < to ? from : to, from < to ? to : from);
        ways[way] = way % 2 && !link->both_ways ? say(w, "%d", way) : say(w, "%d %d", from, to);
        modes[way] = say(w, "%s %s", ways[way], link->mode);
    }
    w->by_ends = find_namesakes(w, ends, n);
    w->by_way = find_namesakes(w, ways, 2 * n);
    w->by_mode = find_namesakes(w, modes, 2 * n);
}

words *words_create(const dataset *data)
{
    words *w = NEW(words, 1);
    w->data = data;
    w->nodes = distinct_names(w, data->node_count, of_node);
    w->items = distinct_names(w, data->commodity_count, of_item);
    w->vehicles = distinct_names(w, data->vehicle_count, of_vehicle);
    w->demands = distinct_names(w, data->demand_count, of_demand);
    find_parallel_links(w);
    for (int c = 0; c < data->commodity_count; c++) {
        w->has_priorities = w->has_priorities || data->commodities[c].priority != 1;
        w->has_items = w->has_items || commodity_piece(&data->commodities[c]) > 0;
    }
    return w;
}

void words_free(words *w)
{
    for (int i = 0; i < w->owned_count; i++)
        free(w->owned[i]);
    free(w->owned);
    free(w);
}

const char *say_node(const words *w, int node)
{
    return w->nodes[node];
}

const char *say_item(const words *w, int commodity_index)
{
    return w->items[commodity_index];
}

const char *say_vehicle(const words *w, int vehicle)
{
    return w->vehicles[vehicle];
}

const char *say_demand(words *w, int demand_index)
{
    return w->demands[demand_index];
}

static const char *say_link(words *w, int index, bool reverse, const char *arrow)
{
    const connection *link = &w->data->links[index];
    const char *ends =
        say(w, "%s %s %s", w->nodes[reverse ? link->to : link->from], arrow, w->nodes[reverse ? link->from : link->to]);
    if (w->by_mode[2 * index + reverse].shared)
        return say(w, "%s (%s)", ends, link->id);
    return w->by_way[2 * index + reverse].shared ? say(w, "%s by %s", ends, link->mode) : ends;
}

const char *say_route(words *w, int link, bool reverse)
{
    return say_link(w, link, reverse, "→");
}

int first_link_between(const words *w, int link)
{
    return w->by_ends[link].first;
}

const char *say_time(words *w, int point)
{
    return say(w, "%s", time_in_words(w->data, point).text);
}

const char *say_hours(words *w, int periods)
{
    double hours = periods * w->data->period_hours;
    return say(w, "%s",
               (hours < 1 ? figure_count(round(hours * HOUR) / 60, "minute") : figure_count(hours, "hour")).text);
}

const char *say_place_of(words *w, exposure_kind kind, replay_spot at)
{
    if (kind == EXPOSURE_HAZARD)
        return w->data->hazards[at.place].name;
    if (kind == EXPOSURE_SITE)
        return w->nodes[at.place];
    const connection *link = &w->data->links[at.place];
    if (kind == EXPOSURE_CORRIDOR && link->corridor)
        return say(w, "Corridor %s", link->corridor);
    return say_link(w, at.place, at.reverse, kind == EXPOSURE_CORRIDOR && link->both_ways ? "↔" : "→");
}

const char *say_time_of(words *w, exposure e, replay_spot at)
{
    return say(w, e.kind == EXPOSURE_DEPARTURE ? "%s" : "from %s", say_time(w, at.period));
}

static int64_t seconds_at(const dataset *data, int point)
{
    return (data->dated ? data->start : 0) + llround(point * data->period_hours * HOUR);
}

int day_of(const dataset *data, int point)
{
    return time_of_day(data, point).day;
}

int day_at(const dataset *data, double points)
{
    return (int)fmax(0, fmin(FARTHEST_POINT,
                             floor((points * data->period_hours - time_of_day(data, 0).to_midnight) / 24 + 1 + 1e-9)));
}

typedef enum { LONG_DATE, SHORT_DATE, CLOCK } date_form;

static const char *say_moment(words *w, time_t seconds, date_form form)
{
    struct tm date;
    char text[64] = "";
    if (gmtime_r(&seconds, &date))
        strftime(text, sizeof text, form == LONG_DATE ? "%A %-d %B %Y" : form == SHORT_DATE ? "%-d %b" : "%R", &date);
    return say(w, "%s", text);
}

static const char *say_date(words *w, int point, date_form form)
{
    return say_moment(w, (time_t)seconds_at(w->data, point), form);
}

const char *say_calendar_day(words *w, int day)
{
    return w->data->dated ? say_moment(w, (time_t)(w->data->start + (int64_t)day * DAY), SHORT_DATE)
                          : say(w, "day %d", day + 1);
}

const char *say_clock(words *w, double points)
{
    double whole = floor(points), minutes = round((points - whole) * w->data->period_hours * 60);
    return say_moment(w, (time_t)(seconds_at(w->data, (int)whole) + 60 * (int64_t)minutes), CLOCK);
}

const char *say_short_day(words *w, int point)
{
    return say_calendar_day(w, day_of(w->data, point));
}

const char *say_long_day(words *w, int day)
{
    const char *date = say_moment(w, (time_t)(w->data->start + (int64_t)day * DAY), LONG_DATE);
    return w->data->dated ? say(w, "Day %d, %s", day + 1, date) : say(w, "Day %d", day + 1);
}

const char *say_day(words *w, int point)
{
    return say_long_day(w, day_of(w->data, point));
}

void set_time_axis(words *w, chart *c)
{
    const dataset *data = w->data;
    bool by_clock = day_of(data, data->periods) < 2;
    chart_tick *ticks = own(w, NEW(chart_tick, data->periods + 1));
    for (int t = 0; t <= data->periods; t++)
        if (by_clock || day_of(data, t) != day_of(data, t - 1))
            ticks[c->tick_count++] = (chart_tick){t, by_clock      ? say_date(w, t, CLOCK)
                                                     : data->dated ? say_date(w, t, SHORT_DATE)
                                                                   : say_day(w, t)};
    c->ticks = ticks;
    c->x_title = say(w, "%s, from %s", by_clock || !data->dated ? "Time" : "Date", say_time(w, 0));
}

const char *with_unit(words *w, const char *text, const char *unit)
{
    return say(w, "%s", figure_amount(text, unit).text);
}

const char *titled(words *w, const char *title, const char *unit)
{
    return *unit ? say(w, "%s (%s)", title, unit) : title;
}

const char *say_money(words *w, double amount)
{
    return with_unit(w, figure(amount).text, w->data->currency);
}

const char *say_weight(words *w, double weight)
{
    return with_unit(w, figure(weight).text, w->data->weight_unit);
}

/* Only a plain word gets an English plural: "3 boxes", but "3 × bag of 25 kg". */
static const char *say_items(words *w, double count, const char *unit)
{
    unit = strcasecmp(unit, "each") == 0 || strcasecmp(unit, "ea") == 0 ? "piece" : unit;
    const char *ending = figure_plural_ending(unit);
    if (!ending)
        return say(w, "%s × %s", figure(count).text, unit);
    return with_unit(w, figure(count).text, count == 1 ? unit : say(w, "%s%s", unit, ending));
}

static const char *say_exact_weight(words *w, double weight)
{
    figure_text amount = weight < 0.1 ? figure(weight) : figure_precise(round(1000 * weight) / 1000);
    return with_unit(w, amount.text, w->data->weight_unit);
}

const char *say_count(words *w, int commodity_index, double weight)
{
    const commodity *goods = &w->data->commodities[commodity_index];
    if (commodity_piece(goods) == 0)
        return say_exact_weight(w, weight);
    return say_items(w, round(weight / goods->item_weight), goods->unit ? goods->unit : "item");
}

const char *say_quantity(words *w, int commodity_index, double weight)
{
    const char *count = say_count(w, commodity_index, weight), *plain = say_exact_weight(w, weight);
    bool is_same =
        strncasecmp(count, plain, strlen(plain)) == 0 && w->data->commodities[commodity_index].item_weight == 1;
    return weight == 0 || strcmp(count, plain) == 0 ? plain : is_same ? count : say(w, "%s (%s)", count, plain);
}

bool has_items(const words *w)
{
    return w->has_items;
}

const char *exposure_unit(words *w, weighting by)
{
    if (by == WEIGHTING_VALUE)
        return *w->data->currency ? w->data->currency : "in value";
    return by == WEIGHTING_PLAIN || !w->has_priorities ? w->data->weight_unit
                                                       : say(w, "priority-%s", w->data->weight_unit);
}
