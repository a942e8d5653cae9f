#include "logistics/plan/losses.h"

#include <stdlib.h>

#include "base/memory.h"

const int TOP_K[TOP_K_COUNT] = {1, 2, 4, 8, 10, 16, 32, 64, 100};

static const double TIE = 1e-9; /* relative: windows that hold the same cargo differ by the rounding of sums */

static void keep_worst_windows(const dataset *data, features *all)
{
    int *worst = NEW(int, data->link_count + data->node_count); /* by place: one more than its index among the kept */
    int kept = 0;
    for (int i = 0; i < all->count; i++) {
        feature f = all->items[i];
        int *slot = &worst[replay_locate(data, f.id).place];
        if (*slot == 0)
            *slot = ++kept;
        else if (f.value <= all->items[*slot - 1].value * (1 + TIE))
            continue;
        f.group = 0;
        all->items[*slot - 1] = f;
    }
    all->count = kept;
    free(worst);
}

/* Frees the features. */
static losses rank(const dataset *data, exposure e, features all)
{
    if (e.kind == EXPOSURE_CORRIDOR || e.kind == EXPOSURE_SITE)
        keep_worst_windows(data, &all);
    features_sort(&all);
    losses list = {e, NEW(loss, all.count), all.count};
    for (int i = 0; i < all.count; i++)
        list.items[i] = (loss){replay_locate(data, all.items[i].id), all.items[i].value};
    features_free(&all);
    return list;
}

losses losses_rank(const replay *r, exposure e)
{
    features all = {0};
    replay_features(r, e, &all);
    return rank(r->data, e, all);
}

losses losses_drill(const replay *r, const journeys *delivered, exposure e)
{
    features all = {0};
    journeys_losses(r, delivered, e, &all);
    return rank(r->data, e, all);
}

double losses_top(const losses *list, int k)
{
    double sum = 0;
    for (int i = 0; i < k && i < list->count; i++)
        sum += list->items[i].value;
    return sum;
}
