#include "logistics/input/adjustments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/reader.h"
#include "logistics/input/times.h"

static const double MOST_WEIGHT = 1e15;     /* as in dataset.xsd */
static const double MOST_AMOUNT = 1e6;      /* of hours, or as a factor */
static const double HALF_ITEM = 0.5 + 1e-9; /* so that 0.15 / 0.1 is a half, and goes up */

char *adjustments_begin(adjustments *list, xml_element *const *roots, int count)
{
    *list = (adjustments){0};
    for (int i = 0; i < count; i++)
        for (const xml_element *change = roots[i]->children; change; change = change->next)
            list->paths_size += strlen(roots[i]->at.file) + 1;
    char *block = NEW(char, list->paths_size + 1), *next = block;
    for (int i = 0; i < count; i++)
        for (xml_element *change = roots[i]->children; change; change = change->next) {
            size_t size = strlen(roots[i]->at.file) + 1;
            change->at.file = memcpy(next, roots[i]->at.file, size);
            for (int k = 0; k < change->attribute_count; k++)
                change->attributes[k].at.file = next;
            next += size;
        }
    list->paths = block;
    return block;
}

size_t order_of_change(const adjustments *list, origin at)
{
    uintptr_t offset = (uintptr_t)at.file - (uintptr_t)list->paths;
    return offset < list->paths_size ? offset + 1 : 0;
}

static double read_amount(reader *r, const xml_element *e, const char *attribute, const char *example)
{
    double amount = xml_number(e, attribute, NAN);
    if (!(amount >= 0 && amount <= MOST_AMOUNT))
        xml_reject(r->log, e, attribute, "must be a number from 0 to %.0f, written like %s", MOST_AMOUNT, example);
    return amount;
}

static void read_open(reader *r, const xml_element *e, adjustment *change)
{
    reader_one_of(r, e, (const char *const[]){"link", "corridor", "node", NULL});
    change->opens = reader_links(r, e, change->node);
}

static void read_postpone(reader *r, const xml_element *e, adjustment *change)
{
    change->amount = read_amount(r, e, "hours", "36") / r->data->period_hours;
}

static void read_scale(reader *r, const xml_element *e, adjustment *change)
{
    change->amount = read_amount(r, e, "factor", "1.5");
}

static void read_lose(reader *r, const xml_element *e, adjustment *change)
{
    const char *name = xml_text(e, "name", NULL);
    change->amount = xml_number(e, "count", 1);
    snprintf(change->name.text, sizeof change->name.text, "%s", name ? name : "");
    if (!name && !(xml_find(e, "vehicle") && xml_find(e, "count")))
        xml_reject(r->log, e, NULL, "needs a vehicle and a count, or the name of one vehicle, as in legs.csv");
    else if (name && (!*name || strlen(name) > MOST_NAME_BYTES))
        xml_reject(r->log, e, "name", "must be a vehicle's name as in legs.csv, of 1 to %d bytes", MOST_NAME_BYTES);
    else if (name && change->amount != 1)
        xml_reject(r->log, e, "count", "contradicts the name, which is one vehicle's; give each a <lose> of its own");
    else if (name && xml_find(e, "node"))
        xml_reject(r->log, e, "node", "has no use beside a name, as that vehicle is out wherever it is; leave it out");
    else if (change->vehicle >= 0 && r->data->vehicles[change->vehicle].hired)
        xml_reject(r->log, e, "vehicle", "is hired, so there are as many as a plan needs");
    else if (isfinite(change->from) && time_round_down(change->from) > r->data->periods)
        xml_caution(r->log, e, "from", "lies after the plan's end, so nothing is lost");
}

/* What is left of a closure grows at both ends, like any other. */
static bool open_link(const adjustments *list, const adjustment *change, double from, connection *link)
{
    closure *left = NEW(closure, 2 * link->closure_count);
    int count = 0;
    bool has_lifted = false;
    for (const closure *c = link->closures; c < link->closures + link->closure_count; c++) {
        bool starts_before = time_round_up(fmax(from, -FARTHEST_POINT) - c->begins) > 0;
        if (order_of_change(list, c->at) > order_of_change(list, change->at) || c->begins >= change->until ||
            (starts_before && c->until <= time_round_up(from))) {
            left[count++] = *c;
            continue;
        }
        has_lifted = true;
        if (starts_before)
            left[count++] = (closure){c->at, c->from, time_round_up(from), c->begins};
        if (isfinite(change->until) && c->until > time_round_up(change->until))
            left[count++] = (closure){c->at, time_round_down(change->until), c->until, change->until};
    }
    free(link->closures);
    link->closures = left;
    link->closure_count = count;
    return has_lifted;
}

static bool open_links(const adjustments *list, const adjustment *change, double from, dataset *data)
{
    bool has_lifted = false;
    for (int l = 0; l < data->link_count && from < change->until; l++)
        if (change->opens[l])
            has_lifted |= open_link(list, change, from, &data->links[l]);
    return has_lifted;
}

static bool concerns(const adjustments *list, const adjustment *change, origin made, int commodity_index, int node)
{
    return (change->commodity < 0 || change->commodity == commodity_index) &&
           (change->node < 0 || change->node == node) &&
           order_of_change(list, made) < order_of_change(list, change->at);
}

static bool postpone_supplies(const adjustments *list, const adjustment *change, double from, dataset *data)
{
    int by = time_round_down(fmax(0, from)), delay = time_round_up(fmin(change->amount, FARTHEST_POINT));
    bool has_any = false;
    for (supply *s = data->supplies; s < data->supplies + data->supply_count; s++)
        if (s->ready > by && concerns(list, change, s->at, s->commodity, s->node)) {
            s->ready = (int)fmin(s->ready + delay, FARTHEST_POINT);
            has_any = true;
        }
    return has_any;
}

static bool scale_demands(const adjustments *list, const adjustment *change, double from, dataset *data)
{
    bool has_any = false;
    for (demand *need = data->demands; need < data->demands + data->demand_count; need++) {
        if (need->deadline < from || !concerns(list, change, need->weighed_at, need->commodity, need->node))
            continue;
        double item = data->commodities[need->commodity].item_weight;
        double weight = fmin(need->weight * change->amount, MOST_WEIGHT);
        need->weight = item > 0 ? item * floor(weight / item + HALF_ITEM) : weight;
        need->fair_step = need->fair_step > 0 ? need->weight / FAIR_STEPS : 0;
        has_any = true;
    }
    return has_any;
}

static const struct {
    const char *element;
    void (*read)(reader *r, const xml_element *e, adjustment *change);
    bool (*apply)(const adjustments *list, const adjustment *change, double from, dataset *data);
    const char *if_idle;
} kinds[ADJUSTMENT_KINDS] = {
    [ADJUST_OPEN] = {"open", read_open, open_links, "no closure lies there at that time"},
    [ADJUST_POSTPONE] = {"postpone", read_postpone, postpone_supplies, "no such supply is still to come by then"},
    [ADJUST_SCALE] = {"scale", read_scale, scale_demands, "no such demand is due from then on"},
    [ADJUST_LOSE] = {"lose", .read = read_lose},
};

static adjustment read_change(reader *r, const xml_element *e, adjustment_kind kind, const id_list *commodities)
{
    reader_window(r, e, "from", "until");
    double from = reader_time(r, e, "from"), until = reader_time(r, e, "until");
    adjustment change = {e->at, kind, .from = isnan(from) ? -INFINITY : from, .until = isnan(until) ? INFINITY : until};
    change.vehicle = reader_reference(r, e, "vehicle", &r->ids.vehicles, "vehicle");
    change.commodity = reader_reference(r, e, "commodity", commodities, "commodity");
    change.node = reader_reference(r, e, "node", &r->ids.nodes, "node");
    kinds[kind].read(r, e, &change);
    return change;
}

void adjustments_read(adjustments *list, dataset *data, const xml_element *root, faults *log)
{
    reader r = reader_of(data, log);
    id_list commodities = {0};
    for (int c = 0; c < data->commodity_count; c++)
        ids_add(&commodities, data->commodities[c].id);
    for (const xml_element *e = root->children; e; e = e->next)
        for (adjustment_kind kind = 0; kind < ADJUSTMENT_KINDS; kind++)
            if (strcmp(e->name, kinds[kind].element) == 0)
                *APPEND(list->items, list->count, list->room) = read_change(&r, e, kind, &commodities);
    ids_free(&commodities);
    network_ids_free(&r.ids);
}

void adjustment_apply(const adjustments *list, const adjustment *change, double point, dataset *data, faults *log)
{
    if (kinds[change->kind].apply && !kinds[change->kind].apply(list, change, fmax(change->from, point), data))
        caution(log, change->at, "%s: changes nothing, as %s", kinds[change->kind].element,
                kinds[change->kind].if_idle);
}

void adjustments_free(adjustments *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i].opens);
    free(list->items);
    *list = (adjustments){0};
}
