/* What a report keeps in its folder `kept`, so that its pages can be made again for another plan: the dataset as it was
 * read, the options, the plans from outside the run, and the judge's decision. */
#ifndef LOGISTICS_ASSESS_KEEP
#define LOGISTICS_ASSESS_KEEP

#include "logistics/judge/decision.h"

#define KEPT_FOLDER "kept"

/* Writes that folder, and the scenarios and the record that a re-plan needs. */
bool keep_run(const decision *d);

/* The job of a report's run, from what the report in run->input keeps. It must stay where it is. */
typedef struct {
    job job;
    stage_context run;
    options *set;
    faults unheard;    /* the report has the warnings already */
    uint32_t checksum; /* of the files that the dataset was read from */
    char *folder;
} kept_job;

/* False if this version cannot go on from it. The caller ends with kept_job_close in any case. */
bool kept_job_open(kept_job *k, const stage_context *run);
void kept_job_close(kept_job *k);
/* Copies what is kept, the record and the stress test's plans, into the public folder. */
bool kept_job_pass_on(const kept_job *k);

#endif
