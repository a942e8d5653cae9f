#include "logistics/explain/outlook.h"

#include "base/excerpt.h"
#include "report/figures.h"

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

static amount_text amount_words(double value, const char *unit)
{
    amount_text words;
    snprintf(words.text, sizeof words.text, "%s%s%s", figure(value).text, *unit ? " " : "", excerpt_of(unit).text);
    return words;
}

amount_text weight_words(const dataset *data, double weight)
{
    return amount_words(weight < WEIGHT_EPSILON ? 0 : weight, data->weight_unit);
}

amount_text money_words(const dataset *data, double money)
{
    return amount_words(money, data->currency);
}
