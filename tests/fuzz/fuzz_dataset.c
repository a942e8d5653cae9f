/* The input is network.xml and commodities.xml, with a form feed between them. A dataset is refused with a reason, or
 * can be reviewed and can have its empty plan replayed. */
#include "fuzz/logistics_fuzz.h"
#include "logistics/input/review.h"
#include "logistics/input/source.h"
#include "logistics/replay/replay.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    text_buffer files[2];
    fuzz_split(bytes, size, files, 2);
    faults log = {0};
    dataset_source source = {0};
    source.network = xml_parse(files[0].bytes, (size_t)files[0].length, "network.xml", &log);
    source.goods = xml_parse(files[1].bytes, (size_t)files[1].length, "commodities.xml", &log);
    dataset *data = dataset_build(&source, &log);
    assert(data || log.errors > 0);
    if (data && dataset_review(data, &log))
        replay_free(replay_plan(data, &(plan){0}, &log));
    source_free(&source);
    dataset_free(data);
    faults_free(&log);
    free(files[0].bytes);
    free(files[1].bytes);
    return 0;
}
