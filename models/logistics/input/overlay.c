#include "logistics/input/overlay.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/times.h"

typedef struct {
    reader base;
    dataset_source *source;
    int closures_added;
} overlay;

static xml_element *add_child(xml_element *parent, const char *name, origin at)
{
    xml_element **end = &parent->children;
    while (*end)
        end = &(*end)->next;
    *end = NEW(xml_element, 1);
    **end = (xml_element){.at = at, .name = text_copy(name)};
    return *end;
}

static void remove_attribute(xml_element *element, const char *name)
{
    xml_attribute *a = xml_find(element, name);
    if (!a || !element->attributes)
        return;
    free(a->name);
    free(a->value);
    free(a->place);
    *a = element->attributes[--element->attribute_count];
}

/* Ways to say the same thing. A change that gives one of them replaces the others. */
static const struct {
    const char *element, *attributes[4];
} ALTERNATIVES[] = {
    {"demand", {"weight", "quantity"}},
    {"supply", {"weight", "quantity"}},
    {"commodity", {"volume-per-weight", "item-volume"}},
    {"hazard", {"link", "corridor", "node", "scenario"}},
};

static void remove_alternatives(xml_element *element, const char *attribute)
{
    for (int i = 0; i < LENGTH(ALTERNATIVES); i++) {
        const char *const *names = ALTERNATIVES[i].attributes;
        int count = 0;
        bool is_listed = false;
        for (; count < LENGTH(ALTERNATIVES[i].attributes) && names[count]; count++)
            is_listed |= strcmp(names[count], attribute) == 0;
        for (int k = 0; is_listed && k < count && strcmp(ALTERNATIVES[i].element, element->name) == 0; k++)
            remove_attribute(element, names[k]);
    }
}

/* Copies the attributes of a change but for `target`, which says where it goes, and "replace", which says how. */
static void pass_on(xml_element *to, const xml_element *change, const char *target)
{
    for (int i = 0; i < change->attribute_count; i++)
        remove_alternatives(to, change->attributes[i].name);
    for (const xml_attribute *a = change->attributes; a < change->attributes + change->attribute_count; a++)
        if (strcmp(a->name, target) != 0 && strcmp(a->name, "replace") != 0)
            xml_set(to, a->name, a->value, a->at);
}

static bool has(const xml_element *element, const char *attribute, const char *value)
{
    const char *own = xml_text(element, attribute, NULL);
    return own && value && strcmp(own, value) == 0;
}

/* Rejects the change, as neither `first` nor a sibling has its value of `key` as their `attribute`. */
static void reject_unknown(overlay *o, const xml_element *change, const char *key, const xml_element *first,
                           const char *attribute, const char *kind)
{
    id_list known = {0};
    for (const xml_element *e = first; e; e = xml_next(e))
        if (xml_text(e, attribute, NULL))
            ids_add(&known, xml_text(e, attribute, NULL));
    reader_reference(&o->base, change, key, &known, kind);
    ids_free(&known);
}

/* The node, link, vehicle, commodity or hazard that the change names in the attribute `kind`; or NULL, with an error.
 */
static xml_element *target_of(overlay *o, const xml_element *change, const char *kind)
{
    xml_element *first = xml_first(strcmp(kind, "commodity") == 0 ? o->source->goods : o->source->network, kind);
    for (xml_element *e = first; e; e = xml_next(e))
        if (has(e, "id", xml_text(change, kind, NULL)))
            return e;
    reject_unknown(o, change, kind, first, "id", kind);
    return NULL;
}

static void add_closure(overlay *o, xml_element *link, const xml_element *change)
{
    if (++o->closures_added == XML_MOST_ELEMENTS)
        xml_reject(o->base.log, change, NULL, "closes too many links; the limit is %d in all", XML_MOST_ELEMENTS);
    if (o->closures_added >= XML_MOST_ELEMENTS)
        return;
    char end[16];
    snprintf(end, sizeof end, "%d", FARTHEST_POINT);
    xml_element *closed = add_child(link, "closed", change->at);
    xml_set(closed, "from", xml_text(change, "from", "0"), change->at);
    xml_set(closed, "until", xml_text(change, "until", end), change->at);
    if (!xml_find(change, "from") && reader_time(&o->base, change, "until") < 0)
        xml_set(closed, "until", "0", change->at);
}

static void close_links(overlay *o, const xml_element *change)
{
    int errors = o->base.log->errors, closed = o->closures_added;
    const char *key = reader_one_of(&o->base, change, (const char *const[]){"link", "corridor", "node", NULL});
    reader_window(&o->base, change, "from", "until"); /* here, so that a fault is not repeated for each link */
    if (!key || (strcmp(key, "corridor") != 0 && !target_of(o, change, key)) || o->base.log->errors > errors)
        return;
    const char *node = xml_text(change, "node", NULL);
    xml_element *first = xml_first(o->source->network, "link");
    for (xml_element *link = first; link; link = xml_next(link))
        if (has(link, "id", xml_text(change, "link", NULL)) ||
            has(link, "corridor", xml_text(change, "corridor", NULL)) || has(link, "from", node) ||
            has(link, "to", node))
            add_closure(o, link, change);
    if (o->closures_added == closed && strcmp(key, "corridor") == 0)
        reject_unknown(o, change, key, first, key, key);
}

static void gain_vehicles(overlay *o, const xml_element *change)
{
    xml_element *vehicle = target_of(o, change, "vehicle");
    if (vehicle)
        pass_on(add_child(vehicle, "available", change->at), change, "vehicle");
}

/* A point's number is exact, but cannot lie before the start. */
static time_text time_as_input(const dataset *data, int point)
{
    time_text text = time_stamp(data, point);
    if (point >= 0)
        snprintf(text.text, sizeof text.text, "%d", point);
    return text;
}

/* The repeat of a demand that a change names. */
typedef struct {
    xml_element *goods, *series;
    const xml_element *change;
    int number;
    bool exists;
} named_repeat;

/* Makes it a demand of its own, with the change. */
static void single_out(reader *r, const xml_element *series, int number, void *context)
{
    named_repeat *wanted = context;
    const xml_element *change = wanted->change;
    if (number != wanted->number)
        return;
    wanted->exists = true;
    if (reader_is_after_plan(r, series) && !states_a_time(change)) {
        xml_caution(r->log, change, NULL, "changes a repeat that lies past the plan's end, and is left out");
        return;
    }
    xml_element *own = add_child(wanted->goods, "demand", change->at);
    for (const xml_attribute *a = series->attributes; a < series->attributes + series->attribute_count; a++)
        xml_set(own, a->name, a->value, a->at);
    for (const char *const *name = (const char *const[]){"times", "every-hours", "except", NULL}; *name; name++)
        remove_attribute(own, *name);
    for (const char *const *name = (const char *const[]){"not-before", "due", "latest", NULL}; *name; name++) {
        double time = reader_time(r, series, *name);
        if (isnan(time))
            continue;
        int point = time_ends_day(*name) ? time_round_down(time) : time_round_up(time);
        xml_set(own, *name, time_as_input(r->data, point).text, change->at);
    }
    pass_on(own, change, "commodity");
    char *except = text_format("%s%s%d", xml_text(series, "except", ""), xml_find(series, "except") ? " " : "", number);
    xml_set(wanted->series, "except", except, change->at);
    free(except);
}

static xml_element *demand_named(const xml_element *goods, const char *id)
{
    xml_element *need = xml_first(goods, "demand");
    while (need && !has(need, "id", id))
        need = xml_next(need);
    return need;
}

/* False if the change names no repeat. */
static bool change_repeat(overlay *o, xml_element *goods, const xml_element *change)
{
    const char *id = xml_text(change, "id", ""), *dot = strrchr(id, '.');
    if (!dot || dot[1] < '1' || dot[1] > '9' || dot[1 + strspn(dot + 1, "0123456789")])
        return false;
    char *stem = text_format("%.*s", (int)(dot - id), id);
    named_repeat wanted = {goods, demand_named(goods, stem), change,
                           .number = (int)fmin(strtod(dot + 1, NULL), INT_MAX)};
    free(stem);
    /* An earlier change may have set these, and has not been checked yet. */
    double times = wanted.series ? xml_number(wanted.series, "times", 1) : 1;
    if (times > 1 && times <= MOST_REPEATS + 1 && xml_number(wanted.series, "every-hours", 1) > 0)
        reader_repeat(&o->base, wanted.series, single_out, &wanted);
    return wanted.exists;
}

static void change_demand(overlay *o, const xml_element *change)
{
    xml_element *goods = target_of(o, change, "commodity");
    xml_element *need = goods ? demand_named(goods, xml_text(change, "id", NULL)) : NULL;
    if (!goods || (!need && change_repeat(o, goods, change)))
        return;
    if (!need && !(xml_find(change, "node") && (xml_find(change, "weight") || xml_find(change, "quantity"))))
        reject_unknown(o, change, "id", xml_first(goods, "demand"), "id",
                       "demand (a new one needs a node and a weight)");
    else
        pass_on(need ? need : add_child(goods, "demand", change->at), change, "commodity");
}

static void add_supply(overlay *o, const xml_element *change)
{
    xml_element *goods = target_of(o, change, "commodity");
    if (!goods)
        return;
    for (xml_element *old = xml_first(goods, "supply"); old; old = xml_next(old))
        if (xml_flag(change, "replace", false) && has(old, "node", xml_text(change, "node", NULL))) {
            remove_attribute(old, "quantity");
            xml_set(old, "weight", "0", change->at);
        }
    pass_on(add_child(goods, "supply", change->at), change, "commodity");
}

static void set_attribute(overlay *o, const xml_element *change)
{
    const char *key =
        reader_one_of(&o->base, change, (const char *const[]){"node", "link", "vehicle", "commodity", "hazard", NULL});
    xml_element *target = key ? target_of(o, change, key) : NULL;
    bool moves_link =
        !xml_find(change, "hazard") && (has(change, "attribute", "from") || has(change, "attribute", "to"));
    if (has(change, "attribute", "id") || moves_link) {
        xml_reject(o->base.log, change, "attribute", "cannot be changed, as plans would no longer be comparable");
    } else if (target) {
        remove_alternatives(target, xml_text(change, "attribute", ""));
        xml_set(target, xml_text(change, "attribute", ""), xml_text(change, "value", ""), change->at);
    }
}

static void change_hazard(overlay *o, const xml_element *change)
{
    xml_element *known = xml_first(o->source->network, "hazard");
    while (known && !has(known, "id", xml_text(change, "id", NULL)))
        known = xml_next(known);
    pass_on(known ? known : add_child(o->source->network, "hazard", change->at), change, "");
}

static void add_rule(overlay *o, const xml_element *change)
{
    pass_on(add_child(o->source->network, change->name, change->at), change, "");
}

static const struct {
    const char *element;
    void (*apply)(overlay *o, const xml_element *change);
} edits[] = {
    {"close", close_links}, {"gain", gain_vehicles}, {"demand", change_demand}, {"supply", add_supply},
    {"set", set_attribute}, {"pin", add_rule},       {"forbid", add_rule},      {"hazard", change_hazard},
};

void overlay_apply(dataset *base, dataset_source *source, const xml_element *changes, faults *log)
{
    overlay o = {reader_of(base, log), source, 0};
    for (const xml_element *change = changes->children; change; change = change->next)
        for (int i = 0; i < LENGTH(edits); i++)
            if (strcmp(change->name, edits[i].element) == 0)
                edits[i].apply(&o, change);
    network_ids_free(&o.base.ids);
}
