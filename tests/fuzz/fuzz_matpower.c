/* Whatever the bytes, the reader gives either an error or a grid whose indices and numbers are sound. */
#include <assert.h>
#include <math.h>
#include <stdint.h>

#include "grid/grid.h"

static bool is_bus(const grid *g, int bus)
{
    return bus >= 0 && bus < g->bus_count;
}

static void check_grid(const grid *g)
{
    for (const grid_bus *bus = g->buses; bus < g->buses + g->bus_count; bus++)
        assert(is_bus(g, bus->reference) && isfinite(bus->pd + bus->qd + bus->gs + bus->bs));
    for (const grid_generator *unit = g->generators; unit < g->generators + g->generator_count; unit++)
        assert(is_bus(g, unit->bus) && unit->p_min <= unit->p_max && isfinite(generator_cost(unit, 1)));
    for (const grid_branch *line = g->branches; line < g->branches + g->branch_count; line++) {
        assert(is_bus(g, line->from) && is_bus(g, line->to) && line->angle_min <= line->angle_max);
        assert(g->buses[line->from].reference == g->buses[line->to].reference && isfinite(branch_heat(line, 1)));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    faults log = {0};
    grid *g = grid_parse("fuzz.m", (const char *)bytes, size, &log);
    assert(!g == (log.errors > 0));
    if (g)
        check_grid(g);
    grid_free(g);
    faults_free(&log);
    return 0;
}
