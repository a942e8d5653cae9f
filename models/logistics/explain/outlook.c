#include "logistics/explain/outlook.h"

#include <stdlib.h>

#include "base/memory.h"

double outlook_steps(const dataset *data)
{
    double lanes = 0;
    for (const connection *link = data->links; link < data->links + data->link_count; link++)
        for (int v = 0; v < data->vehicle_count; v++)
            lanes += link->allows[v] * (1 + link->both_ways);
    double searches = data->supply_count + data->demand_count;
    return lanes * (100 + 3.0 * data->periods) + 3 * searches * (lanes + data->node_count);
}

outlook outlook_open(const dataset *data, exposure e, const plan *rows)
{
    outlook view = {.data = data};
    faults ignored = {0};
    if (data->frozen > 0) {
        plan whole = {0};
        plan_append(&whole, rows);
        view.past = replan_create(data, &whole, data->frozen, &ignored);
        plan_free(&whole);
    }
    if (view.past)
        view.data = &view.past->rest;
    view.played = replay_plan(view.data, view.past ? &view.past->ahead : rows, &ignored);
    view.p = problem_create(view.data, e);
    view.route = routing_of_replay(view.p, view.played);
    faults_free(&ignored);
    return view;
}

void outlook_close(outlook *view)
{
    routing_free(&view->route);
    problem_free(view->p);
    replay_free(view->played);
    replan_free(view->past);
}

amount_text weight_words(const dataset *data, double weight)
{
    return figure_amount(figure(weight < WEIGHT_EPSILON ? 0 : weight).text, data->weight_unit);
}

amount_text money_words(const dataset *data, double money)
{
    return figure_amount(figure(money).text, data->currency);
}
