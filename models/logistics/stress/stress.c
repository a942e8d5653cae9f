/* Chooses the strikes, as many as there is time for. Every plan meets all of them. */
#include "logistics/stress/stress.h"

#include <stdlib.h>

#include "base/text.h"
#include "logistics/plan/pack.h"
#include "logistics/stress/draw.h"
#include "logistics/stress/events.h"
#include "logistics/stress/strike.h"
#include "logistics/stress/suspects.h"
#include "logistics/stress/tester.h"

#define STRIKES_PER_ROOT 2.0 /* more time goes to more strikes and to longer repairs alike */
#define EVEN_SHARE 0.3       /* of the strikes: the rest go where the mean is least certain */
enum { FIRST_DRAWS = 2, AMPLE_STRIKES = 64, TRIALS_PER_CORE = 6, MOST_FAILURES = 3 };

typedef struct {
    double urgency; /* of its first strike */
    int suspected;  /* so many plans have had their likely worst strike added */
    int added, failures;
} event_notes;

typedef struct {
    tester t;
    const priced_plan *plans[MOST_PLANS];
    journeys cargo[MOST_PLANS]; /* likewise */
    int plan_count, most_strikes;
    event_notes *notes; /* per event */
    drawing order;
} campaign;

/* Half way across the wider gap beside the plan's worst strike so far; -1 if there is none. */
static int beside_worst(const stress_event *event, const priced_plan *p)
{
    int point = worst_damage(event, p)->point, before = event->first - 1, after = event->last + 1;
    for (const blow *one = event->blows; one < event->blows + event->count; one++) {
        before = one->point < point ? one->point : before;
        after = one->point > point && one->point < after ? one->point : after;
    }
    int gap = point - before >= after - point ? before - point : after - point;
    return abs(gap) > 1 ? point + gap / 2 : -1;
}

/* Adds the next blow, or draws one that is there. Returns its point, or -1 if none is left. Without chances only the
 * worst strike counts, so every other one is looked for beside a plan's worst. */
static int next_strike(campaign *c, stress_event *event)
{
    event_notes *notes = &c->notes[event - c->t.test->events];
    int count = event->count, point = -1;
    if (event->kind != EXPOSURE_HAZARD)
        return notes->added++ ? -1 : 0;
    while (notes->added >= FIRST_DRAWS && notes->suspected < c->plan_count && event->count == count) {
        int i = notes->suspected++;
        blow_at(event, point = suspect_strike(event, c->plans[i]->replay, &c->cargo[i]).point);
    }
    if (event->count == count && isnan(event->chance) && event->state == EVENT_TRIED && notes->added % 2 &&
        (point = beside_worst(event, c->plans[notes->added / 2 % c->plan_count])) >= 0)
        blow_at(event, point);
    while (event->count == count && (point = next_draw(c->order, event)) >= 0)
        blow_at(event, point)->is_drawn = true;
    notes->added++;
    return point;
}

static double doubt_of(const campaign *c, const stress_event *event)
{
    double doubt = 0;
    for (int i = 0; i < c->plan_count; i++)
        doubt += mean_error(event, c->plans[i], NULL) * (isnan(event->chance) ? 1 : event->chance);
    return doubt;
}

static bool is_open(const campaign *c, int index)
{
    const stress_event *event = &c->t.test->events[index];
    const event_notes *notes = &c->notes[index];
    bool has_more = event->kind == EXPOSURE_HAZARD ? strikes_drawn(event) <= event->last - event->first : !notes->added;
    return has_more && notes->added < c->most_strikes && notes->failures < MOST_FAILURES;
}

/* Each has a first strike before any has a second. NULL if none is open. */
static stress_event *neediest(const campaign *c, const double *doubts)
{
    const stress_test *test = c->t.test;
    double all = 1e-9, most = -1;
    stress_event *chosen = NULL;
    for (int i = 0; i < test->count; i++)
        all += doubts[i];
    for (int i = 0; i < test->count; i++) {
        const event_notes *notes = &c->notes[i];
        bool is_early = notes->added < FIRST_DRAWS || notes->suspected < c->plan_count;
        double share = is_early ? 1 : EVEN_SHARE / test->count + (1 - EVEN_SHARE) * doubts[i] / all;
        double need = notes->added ? share / notes->added : 2 + notes->urgency;
        if (need > most && is_open(c, i)) {
            most = need;
            chosen = &test->events[i];
        }
    }
    return chosen;
}

/* Returns whether there was anything to try. */
static bool strike_batch(campaign *c, meter *limit)
{
    stress_test *test = c->t.test;
    int most = TRIALS_PER_CORE * c->t.job->run->jobs, count = 0;
    trial *trials = NEW(trial, most + c->plan_count);
    double *doubts = NEW(double, test->count);
    int *before = NEW(int, test->count);
    for (int i = 0; i < test->count; i++)
        doubts[i] = doubt_of(c, &test->events[i]);
    for (stress_event *event; count < most && !meter_expired(limit) && (event = neediest(c, doubts));) {
        bool is_first = c->notes[event - test->events].added == 0;
        if ((count + c->plan_count) * c->t.pace > meter_left(limit) && (count > 0 || !is_first))
            break;
        int point = next_strike(c, event);
        before[event - test->events] = event->count;
        for (int i = 0; point >= 0 && i < c->plan_count; i++)
            trials[count++] = (trial){event, point, c->plans[i]};
    }
    tester_strike(&c->t, trials, count, limit);
    for (int i = 0; i < test->count; i++)
        if (before[i]) {
            settle_event(&test->events[i], c->plans, c->plan_count, limit);
            c->notes[i].failures += before[i] - test->events[i].count;
        }
    FREE_ALL(trials, doubts, before);
    return count > 0;
}

static void fit_effort(campaign *c, double length)
{
    const stress_test *test = c->t.test;
    double each = length * c->t.job->run->jobs / fmax(1, c->plan_count * test->count), trials = 0;
    double wanted = fmax(1, STRIKES_PER_ROOT * sqrt(each / (c->t.setup + c->t.least)));
    for (int i = 0; i < test->count; i++)
        trials += c->plan_count * fmax(0, fmin(wanted, test->events[i].last - test->events[i].first + 1));
    /* Other events strike each plan at its own points, and so share no repairs without the event. */
    tester_fit(&c->t, fmax(1, trials) * (test->data->hazard_count ? 1 : 2), length);
}

bool stress_run(decision *d, meter *limit)
{
    const stage_context *run = d->job->run;
    stress_test *test = &d->stress;
    bool has_hazards = test->data->hazard_count > 0, is_thorough = option_given(run->options, "stress-seconds");
    if (!has_hazards)
        choose_events(d);
    campaign c = {tester_open(d->job, test, &d->found.pair[NOMINAL]->rows), .notes = NEW(event_notes, test->count),
                  .most_strikes = is_thorough ? MOST_PERIODS : AMPLE_STRIKES,
                  .order = drawing_create(test->data, run->seed)};
    for (const priced_plan *p = d->plans; p < d->plans + d->plan_count; p++)
        if ((test->is_struck[p->slot] |= has_hazards)) {
            c.cargo[c.plan_count] = has_hazards ? journeys_of_cargo(p->replay) : (journeys){0};
            c.plans[c.plan_count++] = p;
        }
    for (int i = 0; c.plan_count && i < test->data->hazard_count && !meter_expired(limit); i++)
        c.notes[i].urgency = hazard_odds(&test->data->hazards[i]) *
                             suspect_strike(&test->events[i], c.plans[0]->replay, &c.cargo[0]).harm;
    if (is_thorough)
        tester_be_thorough(&c.t);
    fit_effort(&c, meter_left(limit));
    while (strike_batch(&c, limit))
        continue;
    for (int i = 0; i < c.plan_count; i++)
        journeys_free(&c.cargo[i]);
    tester_close(&c.t);
    free(c.notes);
    return run->log->errors == 0;
}

/* It keeps the vehicles and loads that its plan had until the strike. */
static bool write_repair(const decision *d, const stress_event *event, const priced_plan *p, const char *path)
{
    const damage *hit = worst_damage(event, p);
    aftermath after = aftermath_open(&d->stress, event, hit, p, false);
    dataset struck = after.news ? after.news->data : *d->stress.data;
    struck.frozen = hit->point;
    faults ignored = {0};
    plan rows = {0};
    plan_append(&rows, &hit->repaired);
    plan_tidy(&rows);
    plan_pack(&struck, &rows, &p->rows, &ignored);
    bool written = plan_write(&struck, &rows, path, d->job->run->log);
    plan_free(&rows);
    faults_free(&ignored);
    aftermath_close(&after);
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
