/* The edits to the trees were built when the dataset was read. Here the records that they made are cut to begin at the
 * strike, and the other changes are applied from there. */
#include "logistics/input/upset.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/lots.h"
#include "logistics/input/outages.h"
#include "logistics/input/trips.h"
#include "logistics/input/upset_cargo.h"

static void upset_links(dataset *data, const upsetting *s)
{
    data->links = COPY(s->changes->edited->links, data->link_count);
    for (connection *link = data->links; link < data->links + data->link_count; link++) {
        const closure *all = link->closures, *end = all + link->closure_count;
        link->closures = NEW(closure, link->closure_count);
        link->closure_count = 0;
        for (const closure *c = all; c < end; c++)
            if (!is_made_by(s->changes, c->at) || c->from >= s->point)
                link->closures[link->closure_count++] = *c;
            else if (c->until > s->point)
                link->closures[link->closure_count++] = (closure){c->at, s->point, c->until, s->point};
    }
}

static void upset_fleets(dataset *data, const upsetting *s)
{
    const dataset *edited = s->changes->edited;
    fleet_rows_copy(data);
    for (int v = 0; v < data->vehicle_count; v++) {
        vehicle_type *type = &data->vehicles[v], terms = edited->vehicles[v];
        terms.available = type->available;
        terms.available_count = type->available_count;
        *type = terms;
        for (int i = 0; i < edited->vehicles[v].available_count; i++) {
            availability gain = edited->vehicles[v].available[i];
            gain.from = gain.from > s->point ? gain.from : s->point;
            if (is_made_by(s->changes, gain.at) && gain.from < gain.until)
                fleet_add_row(type, gain);
        }
    }
}

/* A pinned trip that can no longer run is not insisted on. */
static void upset_rules(dataset *data, const upsetting *s)
{
    const dataset *edited = s->changes->edited;
    data->rules = NEW(trip_rule, edited->rule_count);
    data->rule_count = 0;
    for (int i = 0; i < edited->rule_count; i++) {
        trip_rule rule = edited->rules[i];
        rule.least = rule.least > 0 && trip_can_run(data, trip_of_rule(&rule)) ? rule.least : 0;
        if (!is_made_by(s->changes, rule.at) || rule.period >= s->point)
            data->rules[data->rule_count++] = rule;
    }
}

static upset *apply(const upsetting *s, faults *log)
{
    const hazard_changes *changes = s->changes;
    upset *u = NEW(upset, 1);
    dataset *data = &u->data;
    *data = *s->before;
    data->nodes = COPY(changes->edited->nodes, data->node_count);
    for (int n = 0; n < data->node_count; n++)
        data->nodes[n].spill = s->before->nodes[n].spill;
    data->former = s->before;
    data->upset_at = s->point;
    upset_links(data, s);
    upset_fleets(data, s);
    upset_cargo(u, s);
    int count = changes->all.count - changes->first_own;
    const adjustment *own = count > 0 ? &changes->all.items[changes->first_own] : NULL;
    for (int i = 0; i < count; i++)
        adjustment_apply(&changes->all, &own[i], s->point, data, log);
    lose_by_count(data, own, count, s->point, log);
    lose_by_name(data, own, count, s->rows, s->point, log);
    lots_add_up(data);
    upset_rules(data, s);
    return u;
}

upset *upset_create(const dataset *before, const hazard *h, int point, const plan *rows)
{
    faults unheard = {0}; /* by now there may be less to change */
    upset *u = apply(&(upsetting){before, h->changes, point, rows}, &unheard);
    faults_free(&unheard);
    return u;
}

void upset_check(const dataset *before, const hazard_changes *changes, faults *log)
{
    upset_free(apply(&(upsetting){before, changes, 0, &(plan){0}}, log));
}

void upset_free(upset *u)
{
    if (!u)
        return;
    dataset *data = &u->data;
    for (int l = 0; l < data->link_count; l++)
        free(data->links[l].closures);
    fleet_rows_free(data);
    path_list_free(&u->ids);
    FREE_ALL(data->nodes, data->links, data->commodities, data->supplies, data->demands, data->rules, u->demand_of, u);
}
