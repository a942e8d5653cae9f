/* The line that tells a waiting user the stage and the best figures so far. Any thread may report, as often as
 * it likes. Every call accepts NULL, which shows nothing. */
#ifndef BASE_PROGRESS_H
#define BASE_PROGRESS_H

#include <stdio.h>

typedef struct progress progress;

/* On a terminal one line is redrawn; elsewhere each stage leaves one. `start` is on the wall clock. */
progress *progress_create(FILE *out, double start);
void progress_free(progress *line);

void progress_begin(progress *line, const char *stage_name);
/* NAN keeps a figure as it was. `bound` is the proven bound on what this stage minimises. */
void progress_update(progress *line, double cost, double risk, double bound);
void progress_end(progress *line);

#endif
