#include "logistics/repair/freeze.h"

#include "logistics/input/times.h"
#include "logistics/repair/repair.h"

#define EFFORT 0.5

void blame_freeze(const replan *r, faults *log)
{
    if (!r || r->thaw == r->whole.frozen || (log->code != EXIT_IMPOSSIBLE && log->code != EXIT_NO_PLAN))
        return;
    faults ignored = {0};
    plan previous = {0}, mended = {0};
    plan_append(&previous, &r->previous);
    replan *thawed = replan_create(&r->whole, &previous, r->whole.frozen, &ignored);
    meter limit = meter_for_work(2 * EFFORT);
    bool has_plan = thawed && repair(thawed, (repair_settings){EFFORT, 1, true}, &limit, &mended) != REPAIR_FAILED;
    fail_with(log, log->code, NOWHERE, "--freeze, which keeps the trips that leave before %s as they are, %s",
              time_mention(&r->whole, r->thaw).text,
              has_plan ? "is the cause: there is a plan without it"
                       : "may be a cause, though no plan was found without it either");
    replan_free(thawed);
    plan_free(&mended);
    faults_free(&ignored);
}
