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

#endif
