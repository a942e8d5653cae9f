#include <math.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/reader.h"
#include "logistics/input/times.h"

static const double WEIGHT_TOLERANCE = 1e-6; /* what the plan files promise */

static void read_supply(reader *r, const xml_element *e, int c)
{
    dataset *d = r->data;
    double ready = reader_time(r, e, "ready");
    supply *s = &d->supplies[d->supply_count++];
    *s = (supply){.at = e->at,
                  .commodity = c,
                  .node = reader_reference(r, e, "node", &r->ids.nodes, "node"),
                  .ready = ready > 0 ? time_round_up(ready) : 0,
                  .weight = xml_number(e, "weight", 0)};
    if (s->ready > d->periods)
        xml_caution(r->log, e, "ready", "lies after the last point, %s, so this supply cannot be used",
                    time_stamp(d, d->periods).text);
}

static void read_window(reader *r, const xml_element *e, demand *need)
{
    const dataset *d = r->data;
    bool ordered = reader_window(r, e, "not-before", "latest");
    double first = reader_time(r, e, "not-before"), due = reader_time(r, e, "due"), last = reader_time(r, e, "latest");
    need->not_before = first > 0 ? time_round_up(first) : 0;
    need->due = isnan(due) ? d->periods : time_round_down(due);
    need->latest = last < d->periods ? time_round_down(last) : d->periods;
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

static void read_demands(reader *r, const xml_element *parent, int c, double min_share)
{
    dataset *d = r->data;
    id_list ids = {0};
    long *lines = NEW(long, xml_count(parent, "demand"));
    for (const xml_element *e = xml_first(parent, "demand"); e; e = xml_next(e)) {
        demand *need = &d->demands[d->demand_count++];
        *need = (demand){.at = e->at,
                         .id = reader_id(r, e, &ids, lines),
                         .commodity = c,
                         .weight = xml_number(e, "weight", 0),
                         .priority = xml_number(e, "priority", d->commodities[c].priority),
                         .min_share = xml_number(e, "min-share", min_share)};
        need->node = reader_reference(r, e, "node", &r->ids.nodes, "node");
        read_window(r, e, need);
    }
    free(lines);
    ids_free(&ids);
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
                         .supply_count = xml_count(e, "supply"),
                         .first_demand = d->demand_count,
                         .demand_count = xml_count(e, "demand")};
    d->top_value = fmax(d->top_value, goods->value_per_weight);
    for (const xml_element *s = xml_first(e, "supply"); s; s = xml_next(s))
        read_supply(r, s, c);
    read_demands(r, e, c, xml_number(e, "min-share", xml_number(root, "min-share", 0)));
    read_item_weight(r, e, goods, xml_flag(e, "unsplittable", xml_flag(root, "unsplittable", false)));
    if (r->log->errors == errors && !xml_find(e, "late-penalty") && !xml_find(root, "late-penalty"))
        require_late_penalty(r, goods);
    if (goods->supply_count == 0)
        xml_reject(r->log, e, NULL, "needs at least one <supply>, if only of weight 0");
    if (goods->demand_count == 0)
        xml_reject(r->log, e, NULL, "needs at least one <demand>, if only of weight 0");
}

void read_commodities(reader *r, const xml_element *root)
{
    dataset *d = r->data;
    int count = 0, supplies = 0, demands = 0;
    for (const xml_element *e = xml_first(root, "commodity"); e; e = xml_next(e)) {
        count++;
        supplies += xml_count(e, "supply");
        demands += xml_count(e, "demand");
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
