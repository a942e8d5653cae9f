/* Whatever the bytes, a reader gives either an error or a program that keeps the promises of program.h. */
#ifndef FUZZ_PROGRAM_FUZZ_H
#define FUZZ_PROGRAM_FUZZ_H

#include <assert.h>
#include <math.h>
#include <stdint.h>

#include "linear/input/program.h"

static inline void check_sum(const program *p, const polynomial *sum)
{
    for (int k = 0; k < sum->count; k++) {
        monomial t = sum->terms[k];
        assert(NO_VARIABLE <= t.second && t.second <= t.first && 0 <= t.first && t.first < p->variable_count);
        assert(isfinite(t.coefficient) && t.coefficient != 0);
        assert(t.second == NO_VARIABLE || p->quadratic_line);
    }
}

static inline int fuzz_program(const char *path, const uint8_t *bytes, size_t size)
{
    faults log = {0};
    program *p = program_parse(path, (const char *)bytes, size, &log);
    assert(!p == (log.errors > 0));
    if (p) {
        check_sum(p, &p->objective);
        assert(isfinite(p->constant));
        for (int i = 0; i < p->row_count; i++) {
            check_sum(p, &p->rows[i].sum);
            assert(p->rows[i].lower < INFINITY && p->rows[i].upper > -INFINITY);
            assert(names_find(&p->row_index, p->rows[i].name) == i);
        }
        for (int j = 0; j < p->variable_count; j++)
            assert(p->variables[j].lower < INFINITY && p->variables[j].upper > -INFINITY);
    }
    program_free(p);
    faults_free(&log);
    return 0;
}

#endif
