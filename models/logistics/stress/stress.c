/* Shares the time among the events. All plans get the same for one event. */
#include "logistics/stress/stress.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "base/text.h"
#include "logistics/explain/outlook.h"
#include "logistics/plan/pack.h"
#include "logistics/stress/events.h"
#include "logistics/stress/trial.h"

/* Work for each row of a plan. The least lets a repair route its cargo again; past the ample it hardly improves. */
static const double LEAST_PER_ROW = 5e-5, AMPLE_PER_ROW = 2e-3;
static const double THOROUGH = 20;       /* times the ample, where the user has given the test time of its own */
static const double STEP_SECONDS = 5e-9; /* of outlook_steps */

typedef struct {
    decision *d;
    const priced_plan *plans[MOST_PLANS]; /* those to strike */
    int plan_count, jobs;
    double setup, least, ample; /* of one repair */
} tester;

static int by_urgency(const void *left, const void *right)
{
    const stress_event *a = *(stress_event *const *)left, *b = *(stress_event *const *)right;
    return a->urgency != b->urgency ? (a->urgency < b->urgency) - (a->urgency > b->urgency) : (int)(a - b);
}

static void run_trial(void *trials, int i)
{
    trial_run((trial *)trials + i);
}

/* The rounds that so many trials take. */
static int rounds_for(const tester *c, int trials)
{
    return (trials + c->jobs - 1) / c->jobs;
}

static void try_together(const tester *c, stress_event **events, int count, double length, meter *limit)
{
    const job *j = c->d->job;
    int total = count * c->plan_count;
    trial *trials = NEW(trial, total);
    repair_settings how = {fmin(c->ample, length - c->setup), j->run->seed, j->use_cbc};
    for (int i = 0; i < total; i++) {
        trials[i] = (trial){&c->d->stress,  events[i / c->plan_count], c->plans[i % c->plan_count], how, length,
                            .limit = *limit};
        trials[i].event->state = EVENT_TRIED;
    }
    parallel_for(total, c->jobs, run_trial, trials);
    double before = limit->work;
    for (trial *t = trials; t < trials + total; t++) {
        meter_charge(limit, (t->limit.work - before + MOST_REPAIRS * c->setup) / fmin(c->jobs, total));
        if (!t->is_repaired || meter_stop_requested())
            t->event->state = meter_stop_requested() ? EVENT_NOT_REACHED : EVENT_NOT_REPAIRED;
        faults_append(j->run->log, &t->log);
        faults_free(&t->log);
    }
    free(trials);
}

static void try_in_turn(const tester *c, stress_event **queue, int count, meter *limit)
{
    int at_once = (int)fmax(1, floor((double)c->jobs / c->plan_count));
    double repairs_in_turn = MOST_REPAIRS * rounds_for(c, c->plan_count), least = c->setup + c->least;
    for (int done = 0; done < count && meter_left(limit) > repairs_in_turn * least; done += at_once) {
        int waiting = count - done, turns = (waiting + at_once - 1) / at_once;
        double length = fmax(least, meter_left(limit) / (turns * repairs_in_turn));
        try_together(c, queue + done, waiting < at_once ? waiting : at_once, length, limit);
    }
}

bool stress_run(decision *d, meter *limit)
{
    const stage_context *run = d->job->run;
    stress_test *test = &d->stress;
    choose_events(d);
    tester c = {d, .jobs = run->jobs, .setup = STEP_SECONDS * outlook_steps(test->data)};
    double rows = 1;
    for (const priced_plan *p = d->plans; p < d->plans + d->plan_count; p++)
        if (test->is_struck[p->slot]) {
            c.plans[c.plan_count++] = p;
            rows = fmax(rows, p->rows.trip_count + p->rows.load_count + p->rows.delivery_count);
        }
    c.least = LEAST_PER_ROW * rows;
    c.ample = AMPLE_PER_ROW * rows * (option_given(run->options, "stress-seconds") ? THOROUGH : 1);
    stress_event **queue = NEW(stress_event *, test->count);
    int count = 0;
    for (int i = 0; i < test->count; i++)
        if (test->events[i].state == EVENT_NOT_REACHED)
            queue[count++] = &test->events[i];
    qsort((void *)queue, (size_t)count, sizeof(stress_event *), by_urgency);
    try_in_turn(&c, queue, count, limit);
    free((void *)queue);
    return run->log->errors == 0;
}

/* It keeps the vehicles and loads that its plan had until the strike. */
static bool write_repair(const decision *d, const stress_event *event, const priced_plan *p, const char *path)
{
    const damage *hit = &event->to[p->slot];
    dataset struck = *d->stress.data;
    struck.frozen = hit->point;
    faults ignored = {0};
    plan rows = {0};
    plan_append(&rows, &hit->repaired);
    plan_tidy(&rows);
    plan_pack(&struck, &rows, &p->rows, &ignored);
    bool written = plan_write(d->stress.data, &rows, path, d->job->run->log);
    plan_free(&rows);
    faults_free(&ignored);
    return written;
}

bool stress_write_repairs(const decision *d, const char *folder)
{
    bool ok = true;
    for (int i = 0; i < d->stress.count; i++)
        for (int k = 0; ok && d->stress.events[i].state == EVENT_TRIED && k < d->listed_count; k++) {
            char *path = text_format("%s/%s/%s", folder, d->stress.events[i].id, d->listed[k].folder);
            ok = (k >= SIDES && k != d->weighed) || write_repair(d, &d->stress.events[i], d->listed[k].plan, path);
            free(path);
        }
    return ok;
}
