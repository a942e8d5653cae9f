/* Keeps a run from replacing a report whose record would be lost by that. */
#ifndef LOGISTICS_RECORD_GUARD
#define LOGISTICS_RECORD_GUARD

#include "base/options.h"
#include "logistics/record/record.h"

/* Fits model_kind.may_replace. */
bool record_may_be_replaced(const options *set, const char *out, const char *fresh, faults *log);
/* Notes in a re-plan's record which report it goes on from, and by which tables. */
void record_note_source(const record *rec, const options *set);

#endif
