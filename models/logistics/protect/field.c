#include "logistics/protect/field.h"

#include <stdlib.h>

#include "logistics/plan/pack.h"
#include "logistics/stress/draw.h"
#include "logistics/stress/suspects.h"

#define DRAWS_PER_ROOT 1.4
#define OTHER_STRIKES 0x5eed /* the stress test draws from the run's own seed */
enum { MOST_DRAWS = 12 };

static void draw_strikes(field *f, uint64_t seed)
{
    drawing order = drawing_create(f->test.data, seed);
    for (stress_event *event = f->test.events; event < f->test.events + f->test.count; event++)
        for (int point; event->count < f->draws && (point = next_draw(order, event)) >= 0;)
            blow_at(event, point)->is_drawn = true;
}

/* The search's repairs need the names of the vehicles, as the test's do. */
static priced_plan *enrol(field *f, const pooled *p)
{
    const job *j = f->pool->job;
    faults ignored = {0};
    priced_plan *own = &f->plans[f->count];
    *own = (priced_plan){plans_rows(f->pool, &p->route), .slot = f->count++};
    plan_pack(j->whole, &own->rows, j->replan ? &j->replan->previous : NULL, &ignored);
    plan_price(own, j->whole, j, &ignored);
    faults_free(&ignored);
    return own;
}

/* With chances, the worst strike does not count. */
static int list_trials(field *f, const priced_plan *p, trial *trials)
{
    int count = 0;
    journeys cargo = journeys_of_cargo(p->replay);
    for (stress_event *event = f->test.events; event < f->test.events + f->test.count; event++) {
        if (event->count == 0)
            continue;
        int worst = isnan(event->chance) ? blow_at(event, suspect_strike(event, p->replay, &cargo).point)->point : -1;
        for (const blow *one = event->blows; one < event->blows + event->count; one++)
            if (one->is_drawn || one->point == worst)
                trials[count++] = (trial){event, one->point, p};
    }
    journeys_free(&cargo);
    return count;
}

static bool is_repaired(const field *f, const priced_plan *p)
{
    for (const stress_event *event = f->test.events; event < f->test.events + f->test.count; event++)
        for (int i = 0; i < event->count; i++)
            if (event->blows[i].is_drawn && !event->blows[i].to[p->slot].is_tried)
                return false;
    return true;
}

void field_add(field *f, pooled **plans, int count, meter *limit)
{
    int first = f->count, trial_count = 0;
    trial *trials = NEW(trial, count * f->test.count * (f->draws + 1));
    for (int i = 0; i < count && f->count < MOST_PLANS; i++)
        trial_count += list_trials(f, enrol(f, plans[i]), trials + trial_count);
    tester_strike(&f->t, trials, trial_count, limit);
    for (int k = 0; first == 0 && k < f->test.count; k++)
        settle_event(&f->test.events[k], (const priced_plan *[]){f->plans}, 1, limit);
    for (int i = 0; i < count; i++) {
        priced_plan *p = first + i < f->count ? &f->plans[first + i] : NULL;
        if (!p || !is_repaired(f, p)) {
            pooled_free(plans[i]);
            continue;
        }
        f->test.is_struck[p->slot] = true;
        f->struck[f->struck_count++] = p;
        score_take_harm(&plans[i]->score, harm_of(&f->test, f->pool->job, p), f->pool->job);
        plans_keep_struck(f->pool, plans[i]);
    }
    free(trials);
}

void field_open(field *f, plan_pool *pool, int plans, double length, meter *limit)
{
    const job *j = pool->job;
    pooled *nominal = pooled_copy(plans_nominal(pool));
    plan rows = plans_rows(pool, &nominal->route);
    *f = (field){pool, .test = stress_create(j)};
    f->t = tester_open(j, &f->test, &rows);
    double each = length * j->run->jobs / ((1 + plans) * f->test.count), trials = 0;
    f->draws = (int)fmax(1, fmin(MOST_DRAWS, round(DRAWS_PER_ROOT * sqrt(each / (f->t.setup + f->t.least)))));
    draw_strikes(f, j->run->seed ^ OTHER_STRIKES);
    for (int i = 0; i < f->test.count; i++)
        trials += f->test.events[i].count + isnan(f->test.events[i].chance);
    tester_fit(&f->t, fmax(1, trials * (1 + plans)), length);
    field_add(f, &nominal, 1, limit);
    plan_free(&rows);
}

void field_close(field *f)
{
    tester_close(&f->t);
    stress_free(&f->test);
    for (int i = 0; i < f->count; i++)
        priced_plan_free(&f->plans[i]);
}

double field_pace(const field *f)
{
    return f->t.pace * f->t.trials / f->count;
}
