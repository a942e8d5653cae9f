#include "logistics/explain/outlook.h"

#include <math.h>

#include "base/excerpt.h"

outlook outlook_open(const dataset *data, exposure e, const plan *rows)
{
    outlook view = {.data = data};
    faults ignored = {0};
    if (data->frozen > 0) {
        dataset whole = *data;
        plan_append(&view.rows, rows);
        view.past = replan_create(&whole, &view.rows, data->frozen, &ignored);
    }
    if (view.past)
        view.data = &view.past->rest;
    plan_append(&view.rows, view.past ? &view.past->ahead : rows);
    plan_sort(&view.rows);
    view.played = replay_plan(view.data, &view.rows, &ignored);
    view.p = problem_create(view.data, e);
    faults_free(&ignored);
    return view;
}

void outlook_close(outlook *view)
{
    problem_free(view->p);
    replay_free(view->played);
    plan_free(&view->rows);
    replan_free(view->past);
}

int outlook_lane(const outlook *view, const replay_departure *d)
{
    const problem *p = view->p;
    int i = p->first_lane[d->from];
    while (i + 1 < p->first_lane[d->from + 1] &&
           (p->lanes[i].way != 2 * d->on.link + d->on.reverse || p->lanes[i].vehicle != d->on.vehicle))
        i++;
    return i;
}

static amount_text say(double value, double steps, const char *unit)
{
    amount_text said;
    double rounded = round(value * steps) / steps;
    if (fabs(value) * steps < 10)
        snprintf(said.text, sizeof said.text, "%.2g%s%s", value, *unit ? " " : "", excerpt_of(unit).text);
    else
        snprintf(said.text, sizeof said.text, "%.15g%s%s", rounded, *unit ? " " : "", excerpt_of(unit).text);
    return said;
}

amount_text weight_words(const dataset *data, double weight)
{
    return say(weight < WEIGHT_EPSILON ? 0 : weight, 1000, data->weight_unit);
}

amount_text money_words(const dataset *data, double money)
{
    return say(money, money < 100 ? 100 : 1, data->currency);
}
