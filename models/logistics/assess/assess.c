#include "logistics/assess/assess.h"

#include <stdlib.h>

#include "base/text.h"
#include "logistics/assess/summary.h"
#include "logistics/pages/pages.h"
#include "logistics/replan/inherit.h"

static bool publish_plan(const assessment *a, const priced_plan *p, const char *name)
{
    const stage_context *run = a->job->run;
    char *folder = text_format("%s/plans/%s", run->public_folder, name);
    bool written = plan_write(a->data, &p->rows, folder, run->log);
    free(folder);
    return written;
}

static bool publish_plans(const assessment *a)
{
    bool written = publish_plan(a, a->pair[NOMINAL], "nominal") && publish_plan(a, a->pair[DERISKED], "derisked");
    for (int i = 0; written && i < a->lineup->option_count; i++)
        written = publish_plan(a, a->lineup->options[i].plan, option_folder(i).text);
    return written && (!spends_beyond_peak(a->lineup) || publish_plan(a, a->lineup->peak_only, "peak-only"));
}

static bool publish_repairs(const stage_context *run, const char *from)
{
    char *to = text_format("%s/plans/stress", run->public_folder);
    bool copied = !is_folder(from) || tree_copy(from, to, run->log);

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
    const stage_context *run = a->job->run;
    document *doc = describe_run(a);
    *run->summary = summarise(a, doc);
    char *work = text_format("%s/%s", run->work, stage_name(STAGE_ASSESS));
    bool written = run->log->errors == 0 && document_write(doc, work, run->public_folder, run->log);
    free(work);
    document_free(doc);
    return written;
}

bool publish_decision(const decision *judged, const char *repairs)
{
    const job *j = judged->job;
    assessment a;
    assessment_open(&a, judged);
    bool done = publish_plans(&a) && publish_repairs(j->run, repairs) &&
                publish_scenarios(&j->what_if, j->run->public_folder, j->run->log) && publish_facts(j) &&
                publish_findings(&a);
    assessment_close(&a);
    return done;
}
