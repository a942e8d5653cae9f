/* The output folder. It shows one whole report or none at every moment, and a list of the files that we wrote keeps
 * us away from all others. */
#ifndef RUN_PUBLISH_H
#define RUN_PUBLISH_H

#include "base/fault.h"

#include <jansson.h>

/* Refuses a folder that cannot be written, or in which any report would replace someone's file. Writes nothing. */
bool publish_check(const char *out, faults *log);
/* Makes the files under `source` the report in `out`. `edition` is any text that tells this report from others. The
 * caller holds publish_lock. */
bool publish(const char *source, const char *out, const char *edition, faults *log);
/* NULL, or the edition that is there, which the caller frees. */
char *publish_edition(const char *out);
/* Publishes other pages for that same edition. It refuses if another has taken its place. */
bool publish_again(const char *source, const char *out, const char *edition, faults *log);
/* Replaces the summary alone, and puts a notice on every page. */
bool publish_amend(const char *out, const json_t *summary, const char *notice, faults *log);
/* Whether that edition is there, with none of its files missing. */
bool publish_is_current(const char *out, const char *edition);
/* Puts the reason on the pages of the report in `out`, if there is one. */
bool publish_mark_stale(const char *out, const char *reason, faults *log);

/* Runs that go on from a report take turns at it. Returns what lock_take does, or -1 if there is no report. */
int publish_await_turn(const char *out, faults *log);
void publish_end_turn(const char *out, int lock);
/* The lock that every writer to `out` holds, as lock_take returns it. */
int publish_lock(const char *out, faults *log);
/* Releases it. If nothing was ever published there, our folder goes too. */
void publish_unlock(const char *out, int lock);

#endif
