/* Shares the time among the events. The two plans of one event always get the same. */
#include "logistics/stress/stress.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "logistics/explain/outlook.h"
#include "logistics/stress/trial.h"

/* Work for each row of a plan. The least lets a repair route its cargo again; past the ample it hardly improves. */
static const double LEAST_PER_ROW = 5e-5, AMPLE_PER_ROW = 2e-3;
static const double THOROUGH = 20;       /* times the ample */
static const double STEP_SECONDS = 5e-9; /* of outlook_steps */

typedef struct {
    stress_test *test;
    const plan *const *plans;
    replay *played[SIDES];
    stress_settings how;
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

static void settle(stress_event *event, trial *sides, faults *log)
{
    bool is_repaired = sides[NOMINAL].is_repaired && sides[DERISKED].is_repaired;
    event->state = meter_stop_requested() ? EVENT_NOT_REACHED : is_repaired ? EVENT_TRIED : EVENT_NOT_REPAIRED;
    for (trial *t = sides; t < sides + SIDES; t++) {
        for (int i = 0; i < t->log.count; i++)
            fail_with(log, EXIT_INTERNAL, NOWHERE, "after the event \"%s\", %s", event->id, t->log.items[i].text);
        faults_free(&t->log);
    }
}

static void try_together(const tester *c, stress_event **events, int count, double length, meter *limit, faults *log)
{
    trial *trials = NEW(trial, SIDES * count);
    repair_settings how = {fmin(c->ample, length - c->setup), c->how.seed, c->how.use_cbc};
    for (int i = 0; i < SIDES * count; i++)
        trials[i] = (trial){c->test, events[i / SIDES], i % SIDES, c->plans[i % SIDES], c->played[i % SIDES], how,
                            length,  .limit = *limit};
    parallel_for(SIDES * count, c->how.jobs, run_trial, trials);
    double before = limit->work;
    for (int i = 0; i < SIDES * count; i++) {
        meter_charge(&trials[i].limit, MOST_REPAIRS * c->setup);
        if (c->how.jobs == 1)
            meter_charge(limit, trials[i].limit.work - before);
        else
            meter_join(limit, &trials[i].limit);
    }
    for (int i = 0; i < count; i++)
        settle(events[i], &trials[SIDES * (size_t)i], log);
    free(trials);
}

static void try_in_turn(const tester *c, stress_event **queue, int count, meter *limit, faults *log)
{
    int at_once = c->how.jobs > SIDES ? c->how.jobs / SIDES : 1;
    double repairs_in_turn = MOST_REPAIRS * (c->how.jobs == 1 ? SIDES : 1), least = c->setup + c->least;
    for (int done = 0; done < count && meter_left(limit) > repairs_in_turn * least; done += at_once) {
        int waiting = count - done, turns = (waiting + at_once - 1) / at_once;
        double length = fmax(least, meter_left(limit) / (turns * repairs_in_turn));
        try_together(c, queue + done, waiting < at_once ? waiting : at_once, length, limit, log);
    }
}

bool stress_run(stress_test *test, const plan *const plans[SIDES], stress_settings how, meter *limit, faults *log)
{
    tester c = {test, plans, .how = how, .setup = STEP_SECONDS * outlook_steps(test->data)};
    faults ignored = {0};
    double rows = 1;
    for (int side = 0; side < SIDES; side++) {
        c.played[side] = replay_plan(test->data, plans[side], &ignored);
        rows = fmax(rows, plans[side]->trip_count + plans[side]->load_count + plans[side]->delivery_count);
    }
    c.least = LEAST_PER_ROW * rows;
    c.ample = AMPLE_PER_ROW * rows * (how.is_thorough ? THOROUGH : 1);
    stress_event **queue = NEW(stress_event *, test->count);
    int count = 0, errors = log->errors;
    for (stress_event *event = test->events; event && event < test->events + test->count; event++)
        if (event->state == EVENT_NOT_REACHED)
            queue[count++] = event;
    qsort((void *)queue, (size_t)count, sizeof(stress_event *), by_urgency);
    try_in_turn(&c, queue, count, limit, log);
    free((void *)queue);
    for (int side = 0; side < SIDES; side++)
        replay_free(c.played[side]);
    faults_free(&ignored);
    return log->errors == errors;
}

void stress_free(stress_test *test)
{
    for (int i = 0; i < test->count; i++) {
        free(test->events[i].id);
        for (damage *hit = test->events[i].to; hit < test->events[i].to + SIDES; hit++) {
            free(hit->short_of);
            plan_free(&hit->repaired);
        }
    }
    free(test->events);
}
