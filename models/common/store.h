/* A study between stages, as work/STAGE/study.json and cuts.bin. Both are private to one version of the program. */
#ifndef COMMON_STORE_H
#define COMMON_STORE_H

#include "common/study.h"

/* The caller frees. */
char *stage_file(const stage_context *run, stage which, const char *file);
bool study_save(const study *s, stage which);
/* Into a study that has just been opened. Assess has no use for the cuts. */
bool study_load(study *s, stage which);

#endif
