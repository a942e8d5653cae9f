/* A published file that someone has edited or replaced is no longer what we wrote, and must not be lost. */
#ifndef RUN_EDITS_H
#define RUN_EDITS_H

#include <jansson.h>

#include "base/tree.h"

/* Adds a digest of each of the `files` in `folder` to the keys of the object `digests`. */
void edits_note_originals(const char *folder, const path_list *files, json_t *digests);
/* Copies each file whose digest is not among those keys to NAME.edited-N.ENDING beside it, with a warning. */
bool edits_rescue(const char *folder, const path_list *files, const json_t *digests, faults *log);

#endif
