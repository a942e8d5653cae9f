#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/reader.h"
#include "logistics/input/times.h"

static const double WEIGHT_TOLERANCE = 1e-6;  /* what the plan files promise */
static const double HALF_SECOND = 0.5 / 3600; /* in hours: less than any two written times differ by */

/* What a commodity's supplies and demands need to know of it. */
typedef struct {
    const xml_element *element;
    int index;
    double min_share;
    bool is_fair;
    faults *log; /* for a fault that only a later repeat has */
} commodity_input;

static double read_weight(reader *r, const xml_element *e, const commodity_input *of)
{
    double item = xml_number(of->element, "item-weight", 0);
    double weight = xml_number(e, "weight", NAN), quantity = xml_number(e, "quantity", NAN);
    if (!xml_find(e, "weight") && !xml_find(e, "quantity"))
        xml_reject(r->log, e, NULL, "needs a weight, or a quantity of items");
    if (isnan(quantity))
        return isnan(weight) ? 0 : weight;
    if (!xml_find(of->element, "item-weight"))
        xml_reject(r->log, e, "quantity", "counts items, so commodity \"%s\" needs an item-weight; or give a weight",
                   excerpt_of(xml_text(of->element, "id", "")).text);
    else if (quantity != floor(quantity))
        xml_reject(r->log, e, "quantity", "is not a whole number of items");
    else if (item > 0 && fabs(quantity * item - weight) > WEIGHT_TOLERANCE)
        xml_reject(r->log, e, "quantity", "weighs %.10g, which contradicts weight=\"%.10g\"; give only one",
                   quantity * item, weight);
    return floor(quantity) * item;
}

static void read_supply(reader *r, const xml_element *e, int repeat, void *context)
{
    (void)repeat;
    const commodity_input *of = context;
    dataset *d = r->data;
    double ready = reader_time(r, e, "ready");
    supply *s = &d->supplies[d->supply_count++];
    *s = (supply){.at = e->at,
                  .commodity = of->index,
                  .node = reader_reference(r, e, "node", &r->ids.nodes, "node"),
                  .ready = ready > 0 ? time_round_up(ready) : 0,
                  .weight = read_weight(r, e, of)};
    if (s->ready > d->periods)
        xml_caution(r->log, e, "ready", "lies after the last point, %s, so this supply cannot be used",
                    time_stamp(d, d->periods).text);
}

/* What is due by the end of one day is not due on the next. */
static double last_instant(const reader *r, const xml_element *e, const char *attribute, double time)
{
    int64_t seconds;
    bool has_clock, is_day = time_parse_date(xml_text(e, attribute, ""), &seconds, &has_clock) && !has_clock;
    return time + (is_day ? -HALF_SECOND : HALF_SECOND) / r->data->period_hours;
}

static void read_window(reader *r, const xml_element *e, demand *need)
{
    const dataset *d = r->data;
    bool ordered = reader_window(r, e, "not-before", "latest");
    double first = reader_time(r, e, "not-before"), due = reader_time(r, e, "due"), last = reader_time(r, e, "latest");
    need->not_before = first > 0 ? time_round_up(first) : 0;
    need->due = isnan(due) ? d->periods : time_round_down(due);
    need->latest = last < d->periods ? time_round_down(last) : d->periods;
    need->deadline = fmin(d->periods, fmin(last_instant(r, e, "due", due), last_instant(r, e, "latest", last)));
    if (!ordered || !r->has_clock)
        return;
    if (need->not_before > need->latest)
        xml_caution(r->log, e, NULL, "nothing can be delivered: its window holds none of the points from %s to %s",
                    time_stamp(d, 0).text, time_stamp(d, d->periods).text);
    else if (need->due < need->not_before)
        xml_caution(r->log, e, "due", "lies before the first possible delivery, at %s, so all of it will be late",
                    time_stamp(d, need->not_before).text);
    else if (due > last)
        xml_caution(r->log, e, "due", "lies after latest=\"%s\", so it has no effect", xml_text(e, "latest", ""));
}

/* The demands of one commodity. */
typedef struct {
    commodity_input *of;
    id_list ids;
    long *lines;
    int after_plan; /* repeats of the element that is being read */
} demand_list;

static void read_demand(reader *r, const xml_element *e, int repeat, void *context)
{
    dataset *d = r->data;
    demand_list *list = context;
    const char *id = xml_text(e, "id", "");
    if (repeat && reader_is_after_plan(r, e)) {
        path_list_take(&d->left_out, text_format("%s %s.%d", d->commodities[list->of->index].id, id, repeat));
        list->after_plan++;
        return;
    }
    demand *need = &d->demands[d->demand_count++];
    *need = (demand){.at = e->at,
                     .id = repeat ? text_format("%s.%d", id, repeat) : text_copy(id),
                     .commodity = list->of->index,
                     .weight = read_weight(r, e, list->of),
                     .priority = xml_number(e, "priority", d->commodities[list->of->index].priority),
                     .min_share = xml_number(e, "min-share", list->of->min_share)};
    const xml_attribute *weight = xml_find(e, xml_find(e, "weight") ? "weight" : "quantity");
    need->weighed_at = weight ? weight->at : e->at;
    need->fair_step = list->of->is_fair ? need->weight / FAIR_STEPS : 0;
    list->lines[list->ids.count] = e->at.line;
    int earlier = ids_add(&list->ids, need->id);
    if (earlier >= 0 && *id && repeat)
        xml_reject(list->of->log, e, "id", "repeats as \"%s\", but the demand on line %ld has that id already",
                   excerpt_of(need->id).text, list->lines[earlier]);
    else if (earlier >= 0 && *id)
        xml_reject(r->log, e, "id", "is a duplicate: the demand on line %ld has that id already", list->lines[earlier]);
    need->node = reader_reference(r, e, "node", &r->ids.nodes, "node");
    read_window(r, e, need);
}

static void read_demands(reader *r, commodity_input *of)
{
    demand_list list = {of, .lines = NEW(long, (int)count_repeats(of->element, "demand"))};
    for (const xml_element *e = xml_first(of->element, "demand"); e; e = xml_next(e)) {
        list.after_plan = 0;
        reader_repeat(r, e, read_demand, &list);
        if (list.after_plan > 0)
            xml_caution(r->log, e, "times", "reaches past the plan's end, %s, so %d of the repeats %s left out",
                        time_label(r->data, r->data->periods).text, list.after_plan,
                        list.after_plan == 1 ? "is" : "are");
    }
    free(list.lines);
    ids_free(&list.ids);
}

static void read_item_terms(reader *r, const xml_element *e, commodity *goods)
{
    double item = xml_number(e, "item-weight", 0), room = xml_number(e, "item-volume", NAN);
    for (const char *const *name = (const char *const[]){"unit", "item-volume", NULL}; *name; name++)
        if (xml_text(e, *name, NULL) && !xml_find(e, "item-weight"))
            xml_reject(r->log, e, *name, "needs item-weight, the weight of one item");
    goods->unit = text_copy(xml_text(e, "unit", NULL));
    if (item == 0 || isnan(room))
        return;
    if (xml_text(e, "volume-per-weight", NULL) && fabs(goods->volume_per_weight * item - room) > WEIGHT_TOLERANCE)
        xml_reject(r->log, e, "item-volume", "contradicts volume-per-weight, by which an item takes %g; give only one",
                   goods->volume_per_weight * item);
    goods->volume_per_weight = room / item;
}

/* With `unsplittable`, each demand is one item, which the vehicles of one departure may share. */
static void read_item_weight(reader *r, const xml_element *e, commodity *goods, bool unsplittable)
{
    goods->item_weight = xml_number(e, "item-weight", 0);
    bool derived = unsplittable && !xml_find(e, "item-weight");
    goods->in_convoy = derived;
    for (int i = 0; i < goods->demand_count; i++) {
        const demand *need = &r->data->demands[goods->first_demand + i];
        if (derived && goods->item_weight == 0)
            goods->item_weight = need->weight;
        if (goods->item_weight == 0 || need->weight == 0)
            continue;
        if (derived && fabs(need->weight - goods->item_weight) > WEIGHT_TOLERANCE) {
            xml_reject(r->log, e, "unsplittable",
                       "cannot keep demands of different weights (%g and %g) in one piece each; make each a commodity "
                       "of its own, or give the item-weight of one piece",
                       goods->item_weight, need->weight);
            return;
        }
        if (fabs(remainder(need->weight, goods->item_weight)) > WEIGHT_TOLERANCE)
            reject(r->log, need->at,
                   "demand \"%s\": weight=\"%g\" is not a whole number of items of item-weight=\"%g\"",
                   excerpt_of(need->id).text, need->weight, goods->item_weight);
    }
}

static void require_late_penalty(reader *r, const commodity *goods)
{
    for (int i = 0; i < goods->demand_count; i++) {
        const demand *need = &r->data->demands[goods->first_demand + i];
        if (need->due < need->latest) {
            reject(r->log, need->at,
                   "demand \"%s\": may arrive after it is due, so commodity \"%s\" (line %ld) needs a late-penalty, "
                   "if only 0; or set latest for a hard deadline",
                   excerpt_of(need->id).text, excerpt_of(goods->id).text, goods->at.line);
            return;
        }
    }
}

static void read_commodity(reader *r, const xml_element *e, const xml_element *root, char *id)
{
    dataset *d = r->data;
    int c = d->commodity_count++, errors = r->log->errors;
    commodity *goods = &d->commodities[c];
    *goods = (commodity){.at = e->at,
                         .id = id,
                         .name = text_copy(xml_text(e, "name", id)),
                         .priority = xml_number(e, "priority", 1),
                         .allows = reader_vehicle_list(r, e),
                         .late_penalty = xml_number(e, "late-penalty", xml_number(root, "late-penalty", 0)),
                         .shortfall_penalty =
                             xml_number(e, "shortfall-penalty", xml_number(root, "shortfall-penalty", INFINITY)),
                         .volume_per_weight = xml_number(e, "volume-per-weight", 0),
                         .value_per_weight = xml_number(e, "value-per-weight", 0),
                         .first_supply = d->supply_count,
                         .first_demand = d->demand_count};
    const char *sharing = xml_text(e, "sharing", xml_text(root, "sharing", ""));
    commodity_input of = {e, c, xml_number(e, "min-share", xml_number(root, "min-share", 0)),
                          strcasecmp(sharing, "fair") == 0, r->log};
    d->top_value = fmax(d->top_value, goods->value_per_weight);
    for (const xml_element *s = xml_first(e, "supply"); s; s = xml_next(s))
        reader_repeat(r, s, read_supply, &of);
    read_demands(r, &of);
    goods->supply_count = d->supply_count - goods->first_supply;
    goods->demand_count = d->demand_count - goods->first_demand;
    read_item_terms(r, e, goods);
    read_item_weight(r, e, goods, xml_flag(e, "unsplittable", xml_flag(root, "unsplittable", false)));
    if (r->log->errors == errors && !xml_find(e, "late-penalty") && !xml_find(root, "late-penalty"))
        require_late_penalty(r, goods);
    if (goods->supply_count == 0)
        xml_reject(r->log, e, NULL, "needs at least one <supply>, if only of weight 0");
    if (!xml_first(e, "demand"))
        xml_reject(r->log, e, NULL, "needs at least one <demand>, if only of weight 0");
}

void read_commodities(reader *r, const xml_element *root)
{
    dataset *d = r->data;
    int count = 0, supplies = 0, demands = 0;
    for (const xml_element *e = xml_first(root, "commodity"); e; e = xml_next(e)) {
        count++;
        supplies += (int)count_repeats(e, "supply");
        demands += (int)count_repeats(e, "demand");
    }
    d->commodities = NEW(commodity, count);
    d->supplies = NEW(supply, supplies);
    d->demands = NEW(demand, demands);
    id_list ids = {0};
    long *lines = NEW(long, count);
    for (const xml_element *e = xml_first(root, "commodity"); e; e = xml_next(e))
        read_commodity(r, e, root, reader_id(r, e, &ids, lines));
    free(lines);
    ids_free(&ids);
}
