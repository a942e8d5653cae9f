/* The index of a folder of reports, and the same for machines in its status.json. */
#ifndef CLI_INDEX_H
#define CLI_INDEX_H

#include "command.h"

/* Where derisk.mk keeps them, in the folder of reports. */
#define INDEX_WORK ".work"
#define INDEX_LOGS ".logs"

extern const option index_options[];

/* The operands are the folder and the names that make keeps up to date, whose stages are in its .work/NAME. */
bool index_write(const invocation *call);

/* The folder whose index lists that report, or NULL. The caller frees. */
char *index_above(const char *report);
/* Writes that index's page again, and the banners of its stale reports. The status stays as it is. */
bool index_redraw(const char *folder, const char *templates, const invocation *call);

#endif
