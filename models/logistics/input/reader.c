#include "logistics/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/times.h"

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

double reader_time(reader *r, const xml_element *element, const char *attribute)
{
    const char *text = xml_text(element, attribute, NULL);
    double points = NAN;
    const char *cause = text && r->has_clock ? time_parse(r->data, text, time_ends_day(attribute), &points) : NULL;
    if (!cause)
        return points;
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
