/* The input is a scenario for data/small. It is refused with a reason, or gives a dataset that can be reviewed.
 * Half of the inputs are given twice, as to a re-plan that has inherited them. */
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/logistics_fuzz.h"
#include "logistics/input/review.h"
#include "logistics/input/scenario.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("scenario", 0);
    if (file < 0 || write(file, bytes, size) != (ssize_t)size)
        abort();
    char *path = text_format("/proc/self/fd/%d", file);
    faults log = {0};
    scenario about = {.inherited = (int)(size % 2)};
    for (int i = 0; i <= about.inherited; i++)
        scenario_add(&about, path, NULL);
    dataset *data = scenario_apply(&about, "data/small", &log);
    assert(!data == (log.errors > 0));
    if (data)
        dataset_review(data, &log);
    dataset_free(data);
    scenario_free(&about);
    faults_free(&log);
    free(path);
    close(file);
    return 0;
}
