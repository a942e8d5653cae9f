#include "logistics/assess/assess.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "base/text.h"
#include "logistics/assess/summary.h"
#include "logistics/pages/pages.h"
#include "logistics/plan/stock.h"

static bool publish_plans(const decision *d)
{
    bool written = true;
    for (int i = 0; written && i < d->listed_count; i++) {
        char *folder = text_format("%s/plans/%s", d->job->run->public_folder, d->listed[i].folder);
        written = plan_write(d->job->whole, &d->listed[i].plan->rows, folder, d->job->run->log) &&
                  stock_write(d->listed[i].plan->replay, &d->listed[i].plan->rows, folder, d->job->run->log);
        free(folder);
    }
    return written;
}

static bool publish_findings(const assessment *a)
{
    const stage_context *run = a->job->run;
    document *doc = describe_run(a);
    *run->summary = summarise(a, doc);
    char *work = text_format("%s/%s", run->work, stage_name(STAGE_ASSESS));
    bool written = run->log->errors == 0 && document_write(doc, work, run->public_folder, run->log);
    free(work);
    document_free(doc);
    return written;
}

typedef struct {
    const decision *d;
    bool is_done;
    faults workbook_log;
} description;

static void describe_half(void *context, int half)
{
    description *work = context;
    const decision *d = work->d;
    choice use = {d->listed[d->use].folder, .plan = d->listed[d->use].plan, .is_in_use = true};
    if (half == 0) {
        assessment a;
        assessment_open(&a, d);
        work->is_done = publish_plans(d) && publish_findings(&a);
        assessment_close(&a);
    } else if (use.plan->rows.has_legs) {
        publish_workbook(d, &use, &work->workbook_log);
    }
}

/* A large plan's workbook takes nearly as long as all the rest. */
static bool describe(const decision *d)
{
    description work = {.d = d};
    parallel_for(2, d->job->run->jobs, describe_half, &work);
    bool done = work.is_done && work.workbook_log.errors == 0;
    if (work.is_done)
        faults_append(d->job->run->log, &work.workbook_log);
    faults_free(&work.workbook_log);
    return done;
}

bool publish_decision(const decision *judged, const char *repairs)
{
    const stage_context *run = judged->job->run;
    char *copies = path_join(run->public_folder, "plans/stress");
    bool done = (!is_folder(repairs) || tree_copy(repairs, copies, run->log)) && keep_run(judged) && describe(judged);
    free(copies);
    return done;
}

bool publish_decision_again(const decision *judged, const kept_job *k)
{
    bool done = kept_job_pass_on(k) && describe(judged);
    if (done)
        json_object_set_new(*k->run.summary, "dataset_crc32", json_integer(k->checksum));
    return done;
}
