/* Whatever the bytes, a saved pool is refused or holds sound cuts, and holds the same when saved and loaded again. */
#include <assert.h>
#include <math.h>

#include "derisk/cut_pool.h"
#include "scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    faults log = {0};
    char *path = scratch_file("cuts.bin", bytes, size);
    cut_pool *pool = cut_pool_create(), *again = cut_pool_create();
    bool loaded = cut_pool_load(pool, path, &log);
    assert(loaded == (log.errors == 0));
    bool copied = tree_remove(path) && cut_pool_save(pool, path, &log) && cut_pool_load(again, path, &log);
    assert(copied && cut_pool_count(again) == cut_pool_count(pool));
    for (int i = 0; i < cut_pool_count(pool); i++) {
        const cut *c = cut_pool_get(pool, i), *copy = cut_pool_get(again, i);
        assert(c->count == copy->count);
        for (int k = 0; k < c->count; k++) {
            assert(isfinite(c->weights[k]) && c->weights[k] > 0 && (k == 0 || c->ids[k - 1] < c->ids[k]));
            assert(c->ids[k] == copy->ids[k] && c->weights[k] == copy->weights[k]);
        }
    }
    cut_pool_free(again);
    cut_pool_free(pool);
    free(path);
    faults_free(&log);
    return 0;
}
