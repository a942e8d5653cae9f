#include "logistics/relax/groups.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define SCARCE 0.5 /* supplies as a share of demands */

enum { KEYS = 5, ANY_NODE = -1 };

typedef struct {
    int keys[KEYS], demand;
} keyed;

static int compare_keys(const keyed *a, const keyed *b)
{
    for (int i = 0; i < KEYS; i++)
        if (a->keys[i] != b->keys[i])
            return a->keys[i] < b->keys[i] ? -1 : 1;
    return 0;
}

static int by_keys(const void *left, const void *right)
{
    const keyed *a = left, *b = right;
    int order = compare_keys(a, b);
    return order ? order : a->demand - b->demand;
}

static bool is_scarce(const problem *p, const commodity *c)
{
    double stock = 0, wanted = 0;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        stock += p->stock[i];
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        wanted += p->needs[i].most;
    return stock < SCARCE * wanted;
}

static keyed *sorted_demands(const problem *p)
{
    keyed *list = NEW(keyed, p->data->demand_count);
    for (int k = 0; k < p->data->commodity_count; k++) {
        const commodity *c = &p->data->commodities[k];
        bool as_one = is_scarce(p, c);
        for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
            const demand *d = &p->data->demands[i];
            list[i] = as_one ? (keyed){{k, ANY_NODE}, i}
                             : (keyed){{k, d->node, d->due, p->needs[i].first, p->needs[i].last}, i};
        }
    }
    qsort(list, (size_t)p->data->demand_count, sizeof *list, by_keys);
    return list;
}

grouping grouping_create(const problem *p)
{
    int n = p->data->demand_count;
    grouping all = {NEW(demand_group, n), 0, NEW(int, n), NEW(int, n)};
    keyed *list = sorted_demands(p);
    for (int i = 0; i < n; i++) {
        int index = all.demands[i] = list[i].demand;
        if (i == 0 || compare_keys(&list[i - 1], &list[i]))
            all.groups[all.count++] = (demand_group){.commodity = p->data->demands[index].commodity, .first = i};
        demand_group *group = &all.groups[all.count - 1];
        group->is_mixed = ++group->count > 1 && list[i].keys[1] == ANY_NODE;
        group->weight += p->needs[index].most;
        all.group_of[index] = all.count - 1;
    }
    free(list);
    return all;
}

void grouping_free(grouping *all)
{
    free(all->groups);
    free(all->demands);
    free(all->group_of);
}

double group_most(const problem *p, const demand_group *group, int tail, int head)
{
    const cargo_reach *reach = &p->reach[group->commodity];
    return fmin(group->weight, fmin(reach->supply_behind[tail], reach->demand_ahead[head]));
}
