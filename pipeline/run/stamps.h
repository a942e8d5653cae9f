/* What each stage's result depends on, and the record that it leaves in WORK/STAGE.done. A result is current while
 * its stamp is: content counts, and the dates of files do not. */
#ifndef RUN_STAMPS_H
#define RUN_STAMPS_H

#include <jansson.h>

#include "base/options.h"
#include "base/tree.h"
#include "run/digest.h"

typedef struct {
    digest input;              /* of the input's content alone */
    digest stages[STAGE_NONE]; /* of the program, the input, and the options up to this stage */
    double input_bytes;
} stamps;

/* `templates` may be NULL. A file that cannot be read counts as empty: its reader will say why. */
stamps stamps_compute(const char *name, const path_list *sources, const options *set, const char *templates);

typedef struct {
    double time;      /* when it ended, in seconds since 1970 */
    double seconds;   /* that it took */
    double work;      /* that it used, where work is counted */
    bool cut_short;   /* a stop was requested before its solving ended, */
    bool interrupted; /* and by a signal, so a later run does it again */
    time_needs needs;
} stage_record;

/* The warnings given so far are the keys of the object `warnings`. */
bool record_save(const char *work, stage which, const stamps *wanted, const stage_record *record, json_t *warnings,
                 faults *log);
/* Fills in the records of the current stages and adds their warnings, if not NULL. Returns the first stale stage. */
stage records_load(const char *work, const stamps *wanted, stage_record records[STAGE_NONE], json_t *warnings);
/* Removes the records and results of `first` and the stages after it. */
bool records_discard(const char *work, stage first, faults *log);

#endif
