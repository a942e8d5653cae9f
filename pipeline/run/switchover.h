/* Replaces a set of files in a folder as one step, among other people's files and whenever the process may die.
 *
 * Each file first becomes a link through PRIVATE_FOLDER/shown, which points at the old files, so a reader notices
 * nothing. One rename then points `shown` at the new files, and the links become plain files again. */
#ifndef RUN_SWITCHOVER_H
#define RUN_SWITCHOVER_H

#include "base/tree.h"

#define PRIVATE_FOLDER ".derisk"                  /* in the output folder */
#define SWITCHOVER_NEW PRIVATE_FOLDER "/incoming" /* where the caller puts the new files */

/* `files` names the old and the new ones, relative to `out`. The caller holds the lock, and calls
 * switchover_settle afterwards, whether this succeeded or not. */
bool switchover_begin(const char *out, const path_list *files, faults *log);
/* Leaves plain files, all old or all new, after a switchover that ended anywhere. It needs no room on the disk. */
bool switchover_settle(const char *out, const path_list *files, faults *log);

#endif
