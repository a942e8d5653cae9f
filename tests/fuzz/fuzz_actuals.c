/* The input is a table of actuals for a plan of data/tiny. It is refused with a reason, or gives a history from which
 * planning can go on. */
#include "base/memory.h"
#include "fuzz/logistics_fuzz.h"
#include "logistics/replan/amend.h"
#include "logistics/replan/replan.h"

static plan two_convoys(void)
{
    plan p = {0};
    for (int t = 0; t < 2; t++) {
        plan_departure on = {.period = t};
        *APPEND(p.trips, p.trip_count, p.trip_room) = (plan_trip){NOWHERE, on, 2};
        *APPEND(p.loads, p.load_count, p.load_room) = (plan_load){NOWHERE, on, 0, 20};
        *APPEND(p.deliveries, p.delivery_count, p.delivery_room) = (plan_delivery){NOWHERE, t + 1, 0, 20};
    }
    return p;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    faults log = {0};
    static dataset *data;
    data = data ? data : dataset_read("data/tiny", &log);
    assert(data);
    actuals table = {0};
    plan previous = two_convoys();
    news told = {.actuals = json_array(), .is_behind = NEW(bool, data->demand_count)};
    data->frozen = 3;
    bool ok = actuals_parse(data, "actuals.csv", (const char *)bytes, size, &table, &log) &&
              amend_history(data, &table, &(breakdowns){0}, &previous, &told, &log);
    assert(ok == (log.errors == 0));
    replan *r = ok ? replan_create(data, &previous, data->frozen, &log) : NULL;
    assert(!ok || r);
    replan_free(r);
    plan_free(&previous);
    news_free(&told);
    actuals_free(&table);
    faults_free(&log);
    return 0;
}
