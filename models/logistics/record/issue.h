/* Adds to a record the plan that its report issued. */
#ifndef LOGISTICS_RECORD_ISSUE
#define LOGISTICS_RECORD_ISSUE

#include "logistics/record/record.h"

/* `previous` is that plan, tidy, and `folder` where it lies. data->frozen is the time of the run that goes on from it.
 * False if that is earlier than the record's. */
bool record_issue(record *rec, const dataset *data, const plan *previous, const char *folder, faults *log);
/* Notes the history that a run has published, so that the next can tell whether somebody has edited it. */
void record_seal(const record *rec, const dataset *data, const plan *published);
/* Gives a plan legs and a manifest, unless those that it has make up its trips and loads. */
void plan_name_if_needed(const dataset *data, plan *p);

#endif
