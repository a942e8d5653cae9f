#include "logistics/assess/assess.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "base/text.h"
#include "logistics/assess/summary.h"
#include "logistics/pages/pages.h"
#include "logistics/plan/stock.h"

static void publish_plans(const decision *d, workbooks books, faults *log)
{
    bool written = true;
    for (int i = 0; written && i < d->listed_count; i++) {
        char *folder = text_format("%s/plans/%s", d->job->run->public_folder, d->listed[i].folder);
        written = plan_write(d->job->whole, &d->listed[i].plan->rows, folder, log) &&
                  stock_write(d->listed[i].plan->replay, &d->listed[i].plan->rows, folder, log) &&
                  (!books.has[i] || publish_workbook(d, i, log));
        free(folder);
    }
}

static bool publish_findings(const decision *d, workbooks books)
{
    const stage_context *run = d->job->run;
    assessment a;
    assessment_open(&a, d);
    document *doc = describe_run(&a, books);
    *run->summary = summarise(&a, doc);
    char *work = text_format("%s/%s", run->work, stage_name(STAGE_ASSESS));
    bool written = run->log->errors == 0 && document_write(doc, work, run->public_folder, run->log);
    free(work);
    document_free(doc);
    assessment_close(&a);
    return written;
}

typedef struct {
    const decision *d;
    workbooks books;
    bool has_findings;
    faults plans_log;
} description;

static void describe_half(void *context, int half)
{
    description *work = context;
    if (half == 0)
        publish_plans(work->d, work->books, &work->plans_log);
    else
        work->has_findings = publish_findings(work->d, work->books);
}

/* Large plans' files take as long as the findings. */
static bool describe(const decision *d)
{
    description work = {d, .books = workbooks_in_time(d)};
    parallel_for(2, d->job->run->jobs, describe_half, &work);
    if (work.has_findings) /* or a full disk would be reported twice */
        faults_append(d->job->run->log, &work.plans_log);
    faults_free(&work.plans_log);
    return work.has_findings && d->job->run->log->errors == 0;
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
