#include "logistics/input/upset_cargo.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/trips.h"

/* The least that the node's own supplies must have given to the history. */
static double weight_used(const upsetting *s, int commodity_index, int node)
{
    const dataset *data = s->before;
    double *taken = NEW(double, s->point + 1), sum = 0, most = 0;
    for (int i = 0; i < s->rows->load_count && s->rows->loads[i].on.period < s->point; i++) {
        const plan_load *load = &s->rows->loads[i];
        if (load->commodity == commodity_index && trip_tail(data, load->on) == node)
            taken[load->on.period] += load->weight;
        else if (load->commodity == commodity_index && trip_head(data, load->on) == node)
            taken[(int)fmin(trip_arrival(data, load->on), s->point)] -= load->weight;
    }
    for (int i = 0; i < s->rows->delivery_count && s->rows->deliveries[i].period < s->point; i++) {
        const plan_delivery *row = &s->rows->deliveries[i];
        const demand *need = &data->demands[row->demand];
        taken[row->period] += need->commodity == commodity_index && need->node == node ? row->weight : 0;
    }
    for (int t = 0; t < s->point; t++)
        most = fmax(most, sum += taken[t]);
    free(taken);
    double item = data->commodities[commodity_index].item_weight;
    return item > 0 ? item * round(most / item) : most;
}

static int by_readiness(const void *left, const void *right)
{
    const supply *a = *(supply *const *)left, *b = *(supply *const *)right;
    return a->ready != b->ready ? a->ready - b->ready : (a > b) - (a < b);
}

/* Of the lots at the node, the old ones keep what has been used, and the new ones give that up; the earliest first. */
static void replace_lots(supply *lots, int old_count, int count, int node, double used)
{
    supply **there = NEW(supply *, count);
    int n = 0;
    for (int i = 0; i < count; i++)
        if (lots[i].node == node)
            there[n++] = &lots[i];
    qsort((void *)there, (size_t)n, sizeof(supply *), by_readiness);
    double to_keep = used, to_give_up = used;
    for (int i = 0; i < n; i++) {
        bool is_old = there[i] < lots + old_count;
        double *left = is_old ? &to_keep : &to_give_up, part = fmin(*left, there[i]->weight);
        *left -= part;
        there[i]->weight = is_old ? part : there[i]->weight - part;
    }
    free((void *)there);
}

/* An edit adds lots after the commodity's own, and replaces one by setting its weight to 0. */
static void upset_supplies(dataset *data, const upsetting *s, int c)
{
    const commodity *was = &s->before->commodities[c], *goods = &data->commodities[c];
    const supply *old = &s->before->supplies[was->first_supply];
    const supply *edited = &s->changes->edited->supplies[goods->first_supply];
    supply *lots = &data->supplies[goods->first_supply];
    for (int i = 0; i < was->supply_count; i++)
        lots[i] = old[i];
    bool *is_replaced = NEW(bool, data->node_count);
    for (int i = 0; i < was->supply_count; i++)
        if (edited[i].weight == 0 && old[i].weight > 0 && !is_replaced[old[i].node]) {
            is_replaced[old[i].node] = true;
            replace_lots(lots, was->supply_count, goods->supply_count, old[i].node, weight_used(s, c, old[i].node));
        }
    free(is_replaced);
    for (int i = was->supply_count; i < goods->supply_count; i++)
        lots[i].ready = lots[i].ready > s->point ? lots[i].ready : s->point;
}

/* A deadline that the scenario moves into the past stops at the strike. */
static int moved_deadline(int was, int is, int point)
{
    return (int)fmax(is, fmin(was, point));
}

static void add_need(dataset *data, demand need, int point)
{
    if (need.latest < point)
        return;
    need.not_before = (int)fmax(need.not_before, point);
    need.due = (int)fmax(need.due, point);
    need.deadline = fmax(need.deadline, point);
    data->demands[data->demand_count++] = need;
}

static void change_need(upset *u, const upsetting *s, int index, double got)
{
    dataset *data = &u->data;
    const demand *was = &s->before->demands[index];
    int match = s->changes->edited_of[index];
    demand is = match >= 0 ? s->changes->edited->demands[match] : *was;
    u->demand_of[index] = data->demand_count;
    demand *need = &data->demands[data->demand_count++];
    *need = *was;
    if (was->latest < s->point && is.latest < s->point)
        return;
    is.due = moved_deadline(was->due, is.due, s->point);
    is.latest = moved_deadline(was->latest, is.latest, s->point);
    if (match >= 0 && (is.node == was->node || got == 0)) {
        *need = is;
        return;
    }
    need->weight = got; /* it is withdrawn, or what it lacks is now wanted elsewhere */
    if (match < 0)
        return;
    is.weight = fmax(0, is.weight - got);
    is.id = text_format("%s.moved", is.id);
    path_list_take(&u->ids, is.id);
    add_need(data, is, s->point);
}

static void upset_demands(upset *u, const upsetting *s, int c, const double *got)
{
    const dataset *edited = s->changes->edited;
    const commodity *was = &s->before->commodities[c], *is = &edited->commodities[c];
    commodity *goods = &u->data.commodities[c];
    goods->first_demand = u->data.demand_count;
    for (int d = was->first_demand; d < was->first_demand + was->demand_count; d++)
        change_need(u, s, d, got[d]);
    for (int d = is->first_demand; d < is->first_demand + is->demand_count; d++)
        if (s->changes->is_new[d])
            add_need(&u->data, edited->demands[d], s->point);
    goods->demand_count = u->data.demand_count - goods->first_demand;
}

/* What counts have found or missed. */
static void keep_counted(dataset *data, const dataset *before)
{
    int own = 0, room = data->supply_count;
    for (int c = 0; c < before->commodity_count; c++)
        own += before->commodities[c].supply_count;
    for (int i = own; i < before->supply_count; i++)
        *APPEND(data->supplies, data->supply_count, room) = before->supplies[i];
}

void upset_cargo(upset *u, const upsetting *s)
{
    const dataset *edited = s->changes->edited;
    dataset *data = &u->data;
    double *got = NEW(double, s->before->demand_count);
    for (int i = 0; i < s->rows->delivery_count && s->rows->deliveries[i].period < s->point; i++)
        got[s->rows->deliveries[i].demand] += s->rows->deliveries[i].weight;
    u->demand_of = NEW(int, s->before->demand_count);
    data->commodities = COPY(edited->commodities, edited->commodity_count);
    data->supplies = COPY(edited->supplies, edited->supply_count);
    data->supply_count = edited->supply_count;
    data->demands = NEW(demand, s->before->demand_count + edited->demand_count);
    data->demand_count = 0;
    data->top_value = edited->top_value;
    for (int c = 0; c < data->commodity_count; c++) {
        upset_supplies(data, s, c);
        upset_demands(u, s, c, got);
    }
    keep_counted(data, s->before);
    free(got);
}
