#include "logistics/assess/assess.h"

#include <stdlib.h>

#include "base/text.h"
#include "logistics/assess/events.h"
#include "logistics/assess/pages/pages.h"
#include "logistics/assess/pairing.h"
#include "logistics/assess/summary.h"
#include "logistics/pack/pack.h"
#include "logistics/replan/inherit.h"

static bool publish_plan(const assessment *a, const priced_plan *p, const char *name)
{
    const stage_context *run = a->job.run;
    char *folder = text_format("%s/plans/%s", run->public_folder, name);
    bool written = plan_write(a->data, &p->rows, folder, run->log);
    free(folder);
    return written;
}

static bool publish_plans(const assessment *a)
{
    bool written = publish_plan(a, a->pair[NOMINAL], "nominal") && publish_plan(a, a->pair[DERISKED], "derisked");
    for (int i = 0; written && i < a->option_count; i++)
        written = publish_plan(a, a->options[i].plan, a->options[i].folder);
    return written && (!spends_beyond_peak(a) || publish_plan(a, a->peak_only, "peak-only"));
}

static bool publish_repairs(const stage_context *run)
{
    char *from = text_format("%s/%s/plans", run->work, stage_name(STAGE_STRESS));
    char *to = text_format("%s/plans/stress", run->public_folder);
    bool copied = !is_folder(from) || tree_copy(from, to, run->log);
    free(from);
    free(to);
    return copied;
}

static bool publish_facts(const job *j)
{
    return news_publish(j->replan ? &j->replan->told : NULL, j->replan ? j->replan->given : j->whole, &j->what_if,
                        j->run->public_folder, j->run->log);
}

static bool publish_findings(const assessment *a)
{
    const stage_context *run = a->job.run;
    document *doc = describe_run(a);
    *run->summary = summarise(a, doc);
    char *work = text_format("%s/%s", run->work, stage_name(STAGE_ASSESS));
    bool written = run->log->errors == 0 && document_write(doc, work, run->public_folder, run->log);
    free(work);
    document_free(doc);
    return written;
}

/* Each keeps the vehicles and loads that its plan had until the strike. */
static void pack_repairs(assessment *a)
{
    for (int i = 0; i < a->stress.count; i++)
        for (int side = 0; a->stress.events[i].state == EVENT_TRIED && side < SIDES; side++) {
            damage *hit = &a->stress.events[i].to[side];
            dataset struck = *a->data;
            faults ignored = {0};
            struck.frozen = hit->point;
            plan_tidy(&hit->repaired);
            plan_pack(&struck, &hit->repaired, &a->pair[side]->rows, &ignored);
            faults_free(&ignored);
        }
}

static bool strike_pair(const stage_context *run, const char *folder)
{
    assessment a;
    if (!assessment_open_pair(&a, run))
        return false;
    choose_events(&a);
    plan bare[SIDES] = {a.pair[NOMINAL]->rows, a.pair[DERISKED]->rows}; /* a repair names no vehicles */
    for (int side = 0; side < SIDES; side++)
        plan_unpack(&bare[side]);
    const plan *plans[SIDES] = {&bare[NOMINAL], &bare[DERISKED]};
    stress_settings how = {run->jobs, run->seed, a.job.use_cbc, option_given(run->options, "stress-seconds")};
    bool done = stress_run(&a.stress, plans, how, run->meter, run->log);
    pack_repairs(&a);
    done = done && stress_save(&a.stress, folder, run->log);
    assessment_close(&a);
    return done;
}

bool logistics_stress(const stage_context *run)
{
    char *folder = path_join(run->work, stage_name(STAGE_STRESS));
    bool done = meter_expired(run->meter) ? stress_save(&(stress_test){0}, folder, run->log) : strike_pair(run, folder);
    free(folder);
    return done;
}

bool logistics_assess(const stage_context *run)
{
    assessment a;
    if (!assessment_open(&a, run))
        return false;
    bool done = publish_plans(&a) && publish_repairs(run) &&
                publish_scenarios(&a.job.what_if, run->public_folder, run->log) && publish_facts(&a.job) &&
                publish_findings(&a);
    assessment_close(&a);
    return done;
}
