/* One road that is listed twice. Exposure is counted by link, so spreading cargo over both rows lowers the risk on
 * paper only. */
#ifndef LOGISTICS_TWINS_H
#define LOGISTICS_TWINS_H

#include "logistics/input/dataset.h"

/* For each link, an earlier one that is probably the same road, or -1: it runs between the same nodes in the same
 * direction and mode, is about as long and as dear, and is not put in another corridor. The caller frees. */
int *twin_links(const dataset *data);
/* Names both links and their lines, and says what to do. The caller frees. */
char *twin_sentence(const dataset *data, int link, int twin);

#endif
