/* How the last run in a kept work folder ended, for the index and the nightly status. */
#ifndef RUN_OUTCOME_H
#define RUN_OUTCOME_H

#include "base/fault.h"
#include "base/stage.h"

typedef enum {
    OUTCOME_NONE, /* no run since the last was called out of date, or one that was told to stop at a stage */
    OUTCOME_RUNNING,
    OUTCOME_DONE,
    OUTCOME_CUT_SHORT,
    OUTCOME_FAILED,
    OUTCOME_KILLED /* it was running, and its process is gone */
} outcome_state;

typedef struct {
    outcome_state state;
    exit_code code;
    stage reached;
    char *reason; /* or NULL */
} outcome;

const char *outcome_state_name(outcome_state state);
/* Takes the code and the reason from `errors`. If it cannot be written, no earlier outcome stays in its place. */
void outcome_save(const char *work, outcome_state state, stage reached, const faults *errors);
/* The same for a run that never opened its work folder. `keep` may be NULL. */
void outcome_save_refusal(const char *keep, const faults *errors);
/* The caller frees the reason. */
outcome outcome_load(const char *work);

#endif
