#include "logistics/stress/tester.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "logistics/explain/outlook.h"

/* Work for each row of a plan. The least lets a repair route its cargo again; past the ample it hardly improves. */
static const double LEAST_PER_ROW = 2e-5, AMPLE_PER_ROW = 2e-4;
static const double THOROUGH = 20;       /* times the ample, where the user has given the test time of its own */
static const double STEP_SECONDS = 5e-9; /* of outlook_steps */
static const double SETUP_PER_ROW = 4e-6;
static const double REPAIRS_PER_TRIAL = 1.2; /* with its share of one without the event */

enum { CALM_POINTS = 3 };

typedef struct {
    recovery *repairs;
    meter *limits;
    repair_settings how;
} batch;

tester tester_open(const job *j, stress_test *test, const plan *typical)
{
    double rows = 1 + typical->trip_count + typical->load_count + typical->delivery_count;
    return (tester){j,
                    test,
                    {.seed = j->run->seed, .use_cbc = j->use_cbc},
                    STEP_SECONDS * outlook_steps(test->data) + SETUP_PER_ROW * rows,
                    LEAST_PER_ROW * rows,
                    .ample = AMPLE_PER_ROW * rows};
}

void tester_close(tester *t)
{
    for (int i = 0; i < t->calm_count; i++)
        recovery_free(&t->calm[i]);
    free(t->calm);
}

void tester_fit(tester *t, double trials, double length)
{
    int jobs = t->job->run->jobs;
    t->how.effort = fmax(t->least, fmin(t->ample, length * jobs / (REPAIRS_PER_TRIAL * trials) - t->setup));
    t->pace = REPAIRS_PER_TRIAL * (t->setup + t->how.effort) / jobs;
}

void tester_be_thorough(tester *t)
{
    t->ample *= THOROUGH;
}

blow *blow_at(stress_event *event, int point)
{
    int i = 0;
    while (i < event->count && event->blows[i].point < point)
        i++;
    if (i < event->count && event->blows[i].point == point)
        return &event->blows[i];
    RESERVE(event->blows, event->room, event->count + 1);
    memmove(&event->blows[i + 1], &event->blows[i], (size_t)(event->count++ - i) * sizeof(blow));
    event->blows[i] = (blow){.point = point};
    for (int slot = 0; slot < MOST_PLANS; slot++)
        event->blows[i].to[slot].point = point;
    return &event->blows[i];
}

static void repair_one(void *context, int i)
{
    batch *all = context;
    if (!meter_expired(&all->limits[i]))
        recover(&all->repairs[i], all->how, &all->limits[i]);
}

static void repair_all(tester *t, recovery *repairs, int count, meter *limit)
{
    batch all = {repairs, NEW(meter, count), t->how};
    for (int i = 0; i < count; i++)
        all.limits[i] = *limit;
    parallel_for(count, t->job->run->jobs, repair_one, &all);
    double work = 0;
    for (int i = 0; i < count; i++) {
        work += all.limits[i].work - limit->work + t->setup / (repairs[i].is_untouched ? 4 : 1);
        faults_append(t->job->run->log, &repairs[i].log);
    }
    meter_charge(limit, count ? work / fmin(t->job->run->jobs, count) : 0);
    free(all.limits);
}

/* What a search saves without the event is small, and changes slowly with the point. So a hazard's many strikes share a
 * few such repairs, unless they are exact. */
static int calm_point(const recovery *struck)
{
    const dataset *data = struck->test->data;
    if (struck->result == REPAIR_EXACT || struck->event->last - struck->event->first < 2 * CALM_POINTS)
        return struck->hit.point;
    double stride = (double)(data->periods - data->frozen) / CALM_POINTS;
    return data->frozen +
           (int)(stride * (fmin(CALM_POINTS - 1, floor((struck->hit.point - data->frozen) / stride)) + 0.5));
}

static const recovery *calm_beside(const tester *t, const recovery *struck)
{
    for (int i = 0; i < t->calm_count; i++) {
        const recovery *calm = &t->calm[i];
        if (calm->struck == struck->struck && calm->hit.point == calm_point(struck) &&
            calm->is_lenient == struck->is_lenient)
            return calm;
    }
    return NULL;
}

static void repair_without_events(tester *t, const recovery *struck, int count, meter *limit)
{
    int known = t->calm_count;
    for (int i = 0; i < count; i++)
        if (struck[i].result != REPAIR_FAILED && !struck[i].is_untouched && !calm_beside(t, &struck[i]))
            *APPEND(t->calm, t->calm_count, t->calm_room) = (recovery){
                t->test, NULL, struck[i].struck, {.point = calm_point(&struck[i])}, .is_lenient = struck[i].is_lenient};
    meter enough = meter_with_overtime(limit, t->setup + t->how.effort); /* or the strikes were repaired in vain */
    if (t->calm_count > known)
        repair_all(t, t->calm + known, t->calm_count - known, &enough);
    meter_join(limit, &enough);
    for (int i = known; i < t->calm_count; i++)
        plan_free(&t->calm[i].hit.repaired);
}

static void keep_worst_repair(stress_event *event, const priced_plan *p)
{
    const damage *worst = worst_damage(event, p);
    for (blow *one = event->blows; one < event->blows + event->count; one++)
        if (&one->to[p->slot] != worst)
            plan_free(&one->to[p->slot].repaired);
}

void tester_strike(tester *t, const trial *trials, int count, meter *limit)
{
    double began = meter_used(limit);
    recovery *struck = NEW(recovery, count);
    for (int i = 0; i < count; i++)
        struck[i] = (recovery){t->test, trials[i].event, trials[i].struck,
                               .hit = blow_at(trials[i].event, trials[i].point)->to[trials[i].struck->slot]};
    repair_all(t, struck, count, limit);
    repair_without_events(t, struck, count, limit);
    for (int i = 0; i < count; i++) {
        const recovery *calm = calm_beside(t, &struck[i]);
        if (struck[i].is_untouched || (struck[i].result != REPAIR_FAILED && calm->result != REPAIR_FAILED)) {
            blow_at(trials[i].event, trials[i].point)->to[trials[i].struck->slot] = recovery_damage(&struck[i], calm);
            keep_worst_repair(trials[i].event, trials[i].struck);
        }
        recovery_free(&struck[i]);
    }
    t->trials += count;
    t->pace += (meter_used(limit) - began - count * t->pace) / fmax(1, t->trials);
    free(struck);
}

void settle_event(stress_event *event, const priced_plan *const *plans, int count, const meter *limit)
{
    int kept = 0, tried = event->count;
    for (int i = 0; i < event->count; i++) {
        bool is_whole = true;
        for (int k = 0; k < count; k++)
            is_whole &= event->blows[i].to[plans[k]->slot].is_tried;
        if (is_whole)
            event->blows[kept++] = event->blows[i];
        else
            blow_free(&event->blows[i]);
    }
    event->count = kept;
    if (strikes_drawn(event) > 0)
        event->state = EVENT_TRIED;
    else if (tried > 0 && !meter_expired(limit))
        event->state = EVENT_NOT_REPAIRED;
}
