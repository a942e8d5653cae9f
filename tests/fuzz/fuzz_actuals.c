/* The input is a table of actuals, or of counts, for a plan of data/tiny. It is refused with a reason, or gives a
 * history from which planning can go on. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fuzz/logistics_fuzz.h"
#include "logistics/record/issue.h"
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
    data->frozen = 3;
    history past = {record_create(data), .published = {0}};
    past.rec.issued = two_convoys();
    plan_name_if_needed(data, &past.rec.issued);
    plan previous = {0};
    text_buffer text = {(char *)bytes, .length = (int)size};
    bool ok = memmem(bytes, size, "time", strlen("time"))
                  ? field_table_parse(&COUNTS_TABLE, data, "counts.csv", &text, &past.counted, &past.counted.path, &log)
                  : field_table_parse(&ACTUALS_TABLE, data, "actuals.csv", &text, &past.table, &past.table.path, &log);
    ok = ok && history_work_out(&past, data, &previous, &log);
    assert(ok == (log.errors == 0));
    dataset counted = *data;
    counted.supplies = history_supplies(&past, data, &counted.supply_count);
    replan *r = ok ? replan_create(&counted, &previous, data->frozen, &log) : NULL;
    assert(!ok || r);
    replan_free(r);
    free(counted.supplies);
    plan_free(&previous);
    history_free(&past);
    faults_free(&log);
    return 0;
}
