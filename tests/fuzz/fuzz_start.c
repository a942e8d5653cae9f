/* Whatever the bytes, a starting point in either form is refused or has a finite value for every variable. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "linear/input/start.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char model[] = "min x + y + z\nbounds\n z >= 2\nend";
    static const char *const paths[] = {"start.sol", "start.csv"};
    for (int k = 0; k < LENGTH(paths); k++) {
        faults log = {0};
        program *p = program_parse("model.lp", model, sizeof model - 1, &log);
        double *x = start_parse(p, paths[k], (const char *)bytes, size, &log);
        assert(!x == (log.errors > 0));
        for (int j = 0; x && j < p->variable_count; j++)
            assert(isfinite(x[j]));
        free(x);
        program_free(p);
        faults_free(&log);
    }
    return 0;
}
