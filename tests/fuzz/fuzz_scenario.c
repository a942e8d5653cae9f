/* The input is a scenario for data/small. It is refused with a reason, or gives a dataset that can be reviewed. */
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
    scenario about;
    dataset *data = scenario_read("data/small", path, &about, &log);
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
