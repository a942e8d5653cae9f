#include "logistics/protect/foresight.h"

#include <stdlib.h>

#include "base/memory.h"

/* Whether the lane's vehicle, once across, could get back only by the hazard's links. */
static bool is_trap(const problem *p, const hazard *h, const lane *across)
{
    int *queue = NEW(int, p->nodes), count = 0;
    bool *is_reached = NEW(bool, p->nodes);
    is_reached[queue[count++] = across->head] = true;
    for (int i = 0; i < count; i++)
        for (const lane *l = p->lanes + p->first_lane[queue[i]]; l < p->lanes + p->first_lane[queue[i] + 1]; l++)
            if (l->vehicle == across->vehicle && !h->closes[l->link] && !is_reached[l->head])
                is_reached[queue[count++] = l->head] = true;
    bool is_cut_off = !is_reached[across->tail] && !p->data->vehicles[across->vehicle].hired;
    FREE_ALL(queue, is_reached);
    return is_cut_off;
}

bool some_escape_trap(const problem *p, const hazard *h)
{
    bool has[2] = {false, false};
    for (const lane *l = p->lanes; h->node < 0 && l < p->lanes + p->lane_count; l++)
        if (h->closes[l->link] && p->fleet_size[l->vehicle] > 0)
            has[is_trap(p, h, l)] = true;
    return has[0] && has[1];
}

static bool is_shunned(const problem *p, foresight known, const lane *l)
{
    return known.h && known.h->closes[l->link] && (!known.only_if_trapped || is_trap(p, known.h, l));
}

/* A trip that has left arrives, unless the strike destroys what is under way. */
static interval points_shunned(foresight known, const lane *l)
{
    return (interval){known.from - (known.h->destroys ? l->periods - 1 : 0), known.until - 1};
}

bool keeps_clear(const problem *p, foresight known, const routing *r)
{
    for (int i = 0; i < r->trip_count; i++) {
        const lane *l = departure_lane(p, r->trips[i].departure);
        int leaves = departure_period(p, r->trips[i].departure);
        if (is_shunned(p, known, l) && points_shunned(known, l).first <= leaves &&
            leaves <= points_shunned(known, l).last)
            return false;
    }
    return true;
}

void foresight_close(problem *p, foresight known)
{
    for (int i = 0; i < p->lane_count; i++) {
        interval when = is_shunned(p, known, &p->lanes[i]) ? points_shunned(known, &p->lanes[i]) : (interval){0, -1};
        for (int t = when.first > 0 ? when.first : 0; t <= when.last && t < p->points; t++)
            p->most_trips[i * p->points + t] = p->least_trips[i * p->points + t];
    }
}
