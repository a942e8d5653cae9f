#include "logistics/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/time_slips.h"
#include "logistics/input/times.h"
#include "logistics/input/week.h"

reader reader_of(dataset *data, faults *log)
{
    return (reader){data, log, .has_network = true, .has_clock = true, .ids = network_ids_of(data)};
}

char *reader_id(reader *r, const xml_element *element, id_list *ids, long *lines)
{
    const xml_attribute *attribute = xml_find(element, "id");
    char *id = text_copy(attribute ? attribute->value : "");
    lines[ids->count] = element->at.line;
    int earlier = ids_add(ids, id);
    if (earlier >= 0 && attribute && !attribute->faulty)
        xml_reject(r->log, element, "id", "is a duplicate: the %s on line %ld has that id already", element->name,
                   lines[earlier]);
    return id;
}

int reader_reference(reader *r, const xml_element *element, const char *attribute, const id_list *ids, const char *kind)
{
    const char *id = xml_text(element, attribute, NULL);
    int index = id ? ids_find(ids, id) : -1;
    if (id && index < 0 && r->has_network)
        xml_reject(r->log, element, attribute, "is an unknown %s%s", kind,
                   excerpt_suggestion(id, ids->names, ids->count, r->log).text);
    return index;
}

bool *reader_list(reader *r, const xml_element *element, const char *attribute, const id_list *ids, const char *kind)
{
    bool *allows = NEW(bool, ids->count);
    char *list = text_copy(xml_text(element, attribute, NULL)), *rest = NULL;
    for (int v = 0; v < ids->count; v++)
        allows[v] = !list;
    for (char *id = list ? strtok_r(list, " \t\r\n", &rest) : NULL; id; id = strtok_r(NULL, " \t\r\n", &rest)) {
        int v = ids_find(ids, id);
        if (v >= 0)
            allows[v] = true;
        else if (r->has_network)
            xml_reject(r->log, element, attribute, "names the unknown %s \"%s\"%s", kind, excerpt_of(id).text,
                       excerpt_suggestion(id, ids->names, ids->count, r->log).text);
    }
    free(list);
    return allows;
}

bool *reader_vehicle_list(reader *r, const xml_element *element)
{
    return reader_list(r, element, "vehicles", &r->ids.vehicles, "vehicle");
}

static void reject_corridor(reader *r, const xml_element *element)
{
    id_list corridors = {0};
    for (const connection *link = r->data->links; link < r->data->links + r->data->link_count; link++)
        if (link->corridor && ids_find(&corridors, link->corridor) < 0)
            ids_add(&corridors, link->corridor);
    reader_reference(r, element, "corridor", &corridors, "corridor");
    ids_free(&corridors);
}

bool *reader_links(reader *r, const xml_element *element, int node)
{
    const dataset *d = r->data;
    const char *corridor = xml_text(element, "corridor", NULL);
    bool *named = xml_text(element, "link", NULL) ? reader_list(r, element, "link", &r->ids.links, "link")
                                                  : NEW(bool, d->link_count);
    bool is_known = !corridor;
    for (int l = 0; l < d->link_count; l++) {
        const connection *link = &d->links[l];
        bool in_corridor = corridor && link->corridor && strcmp(link->corridor, corridor) == 0;
        named[l] |= in_corridor || (node >= 0 && (link->from == node || link->to == node));
        is_known |= in_corridor;
    }
    if (!is_known)
        reject_corridor(r, element);
    return named;
}

const char *reader_one_of(reader *r, const xml_element *element, const char *const *keys)
{
    const char *found = NULL;
    int count = 0;
    text_buffer list = {0};
    for (const char *const *key = keys; *key; key++) {
        text_add(&list, "%s%s", key == keys ? "" : key[1] ? ", " : " and ", *key);
        if (xml_find(element, *key) && count++ == 0)
            found = *key;
    }
    if (count != 1)
        xml_reject(r->log, element, NULL, "needs exactly one of %s", list.bytes);
    free(list.bytes);
    return count == 1 ? found : NULL;
}

double reader_time(reader *r, const xml_element *element, const char *attribute)
{
    const char *text = xml_text(element, attribute, NULL);
    double points = NAN;
    const char *cause = text && r->has_clock ? time_parse(r->data, text, time_ends_day(attribute), &points) : NULL;
    time_text date = points > MOST_PERIODS ? time_meant_by(r->data, text) : (time_text){""};
    if (*date.text) {
        xml_reject(r->log, element, attribute,
                   "would be a point's number, long after the plan's end; for that date, write %s%s", date.text,
                   r->data->dated ? "" : ", and give the network a start");
        return NAN;
    }
    if (!cause)
        return isnan(points) ? NAN : fmin(points + r->shift, FARTHEST_POINT);
    xml_reject(r->log, element, attribute, "%s", cause);
    return NAN;
}

bool reader_window(reader *r, const xml_element *element, const char *first, const char *last)
{
    double from = reader_time(r, element, first), until = reader_time(r, element, last);
    if (isnan(from) || isnan(until))
        return true;
    const char *end = xml_text(element, last, "");
    bool whole_day = strchr(end, '-') && !strchr(end, ':'); /* which is over by the instant that ends it */
    if (until < from - 1e-6 || (whole_day && until <= from && from < FARTHEST_POINT))
        return xml_reject(r->log, element, last, "lies before %s=\"%s\": the window ends before it starts", first,
                          excerpt_of(xml_text(element, first, "")).text);
    return true;
}

static const char *how_to_close(const xml_element *element)
{
    if (strcmp(element->name, "node") == 0)
        return ", and close the node on those dates, by a closure of each of its links";
    if (strcmp(element->name, "link") == 0)
        return ", and close the link on those dates, by closures";
    return ", and give its fleet a from and an until that spare those dates";
}

static const void *read_calendar(reader *r, const xml_element *element, bool is_timetable)
{
    dataset *d = r->data;
    const char *attribute = is_timetable ? "departs" : "open", *text = xml_text(element, attribute, NULL);
    name_index *known = is_timetable ? &r->timetables : &r->openings;
    if (!text || !r->has_clock)
        return NULL;
    if (names_find(known, text) >= 0)
        return d->calendars[names_find(known, text)];
    if (!d->dated) {
        xml_reject(r->log, element, attribute, "needs the network's start, to tell the day and the hour");
        return NULL;
    }
    if ((d->calendar_count + 1.0) * d->periods > MOST_CALENDAR_POINTS) {
        xml_reject(r->log, element, attribute,
                   "is one calendar too many; the limit on periods × different calendars is %d", MOST_CALENDAR_POINTS);
        return NULL;
    }
    void *by_point = memory_new((size_t)d->periods + 1, is_timetable ? sizeof(double) : sizeof(int));
    const char *cause = is_timetable ? week_timetable(d, text, by_point) : week_opening(d, text, by_point);
    if (cause) {
        xml_reject(r->log, element, attribute, "%s%s", cause, cause == WEEK_NAMES_DATES ? how_to_close(element) : "");
        free(by_point);
        return NULL;
    }
    names_add(known, text, d->calendar_count);
    return *APPEND(d->calendars, d->calendar_count, r->calendar_room) = by_point;
}

opening reader_opening(reader *r, const xml_element *element)
{
    return read_calendar(r, element, false);
}

const double *reader_timetable(reader *r, const xml_element *element)
{
    return read_calendar(r, element, true);
}

double count_repeats(const xml_element *parent, const char *name)
{
    double count = 0;
    for (const xml_element *e = xml_first(parent, name); e; e = xml_next(e))
        count += xml_number(e, "times", 1);
    return count;
}

/* A flag for each repeat, by its number. */
static bool *read_exceptions(reader *r, const xml_element *element, int times)
{
    bool *left_out = NEW(bool, times + 1);
    const char *list = xml_text(element, "except", "");
    for (char *end; *list; list = end) {
        long number = strtol(list, &end, 10);
        if (number > times || end == list) {
            xml_reject(r->log, element, "except", "names a repeat that there is not: times is %d", times);
            break;
        }
        left_out[number] = true;
    }
    return left_out;
}

static const char *const WRITTEN_TIMES[] = {"ready", "not-before", "due", "latest", "from", "until"};

bool states_a_time(const xml_element *element)
{
    for (int i = 0; i < LENGTH(WRITTEN_TIMES); i++)
        if (xml_find(element, WRITTEN_TIMES[i]))
            return true;
    return false;
}

bool reader_is_after_plan(const reader *r, const xml_element *element)
{
    double earliest = NAN, points;
    for (int i = 0; r->has_clock && i < LENGTH(WRITTEN_TIMES); i++)
        if (!time_parse(r->data, xml_text(element, WRITTEN_TIMES[i], ""), false, &points))
            earliest = fmin(earliest, points);
    return !isnan(earliest) && time_round_down(fmin(earliest + r->shift, FARTHEST_POINT)) >= r->data->periods;
}

void reader_repeat(reader *r, const xml_element *element,
                   void (*read)(reader *, const xml_element *, int number, void *context), void *context)
{
    int times = (int)xml_number(element, "times", 1);
    if (times > 1 && !states_a_time(element))
        xml_caution(r->log, element, "times", "has no time to move on, so all repeats fall together");
    if (xml_find(element, "every-hours") && !xml_find(element, "times"))
        xml_caution(r->log, element, "every-hours", "repeats nothing without times, the number of repeats");
    bool *left_out = read_exceptions(r, element, times);
    faults *log = r->log, again = {0};
    for (int k = 1, told = log->count; k <= times; k++) {
        r->shift = r->has_clock ? (k - 1) * xml_number(element, "every-hours", 24) / r->data->period_hours : 0;
        r->log = log->count > told ? &again : log; /* what is wrong with one repeat is said once */
        if (!left_out[k])
            read(r, element, times > 1 ? k : 0, context);
    }
    r->log = log;
    r->shift = 0;
    faults_free(&again);
    free(left_out);
}
