#include "logistics/tours/tally.h"

#include <math.h>

#include "logistics/problem/usage.h"

#define NEAR_PEAK 0.96

tally tally_create(const sums *table)
{
    tally t = {table, NEW(double, table->size), NEW(double, table->series_count), index_set_create(table->size), 0};
    for (int s = 0; s < table->series_count; s++) {
        const series *row = &table->series[s];
        t.ceilings[s] = fmax(0, row->bound);
        for (int point = 0; row->taken && point <= row->last; point++)
            t.values[s * table->points + point] = fmin(row->taken[point], t.ceilings[s]);
    }
    return t;
}

void tally_free(tally *t)
{
    FREE_ALL(t->values, t->ceilings);
    index_set_free(&t->over);
}

static inline double above(double value, double ceiling)
{
    return value > ceiling + LIMIT_SLACK ? value - ceiling : 0;
}

void tally_set_ceiling(tally *t, double ceiling)
{
    const sums *table = t->table;
    index_set_clear(&t->over);
    t->excess = 0;
    for (int s = 0; s < table->series_count; s++) {
        int first = s * table->points, end = first + table->points;
        t->ceilings[s] = ceiling;
        for (int id = first; table->peaks_only && id < end; id++)
            t->ceilings[s] = fmax(t->ceilings[s], NEAR_PEAK * t->values[id]);
        for (int id = first; id < end; id++)
            if (above(t->values[id], t->ceilings[s]) > 0) {
                t->excess += t->values[id] - t->ceilings[s];
                index_set_include(&t->over, id, true);
            }
    }
}

/* The points of a tap's series that a passage feeds. */
static inline interval points_fed(const sums *table, const tap *at, passage *way)
{
    const series *row = &table->series[at->series];
    if (at->channel >= table->lane_count && way->from < table->stock_from)
        way->from = table->stock_from;
    int first = way->from + at->from, last = way->from < way->until ? way->until - 1 + at->to : -1;
    return (interval){first > row->first ? first : row->first, last < row->last ? last : row->last};
}

/* At how many of the passage's points it feeds the sum for `point`. */
static inline int times_fed(const tap *at, passage way, int point)
{
    int first = point - at->to, last = point - at->from;
    return (last < way.until - 1 ? last : way.until - 1) - (first > way.from ? first : way.from) + 1;
}

void tally_add(tally *t, passage way, double amount)
{
    const sums *table = t->table;
    for (const tap *at = taps_begin(table, way.channel); at < taps_end(table, way.channel); at++) {
        double each = amount * at->coefficient * way.use[tap_counts(table, at)], ceiling = t->ceilings[at->series];
        interval fed = points_fed(table, at, &way);
        double *values = t->values + at->series * table->points;
        for (int point = fed.first; each != 0 && point <= fed.last; point++) {
            double before = values[point];
            double after = values[point] += at->from == at->to ? each : each * times_fed(at, way, point);
            if (before > ceiling || after > ceiling) {
                t->excess += above(after, ceiling) - above(before, ceiling);
                index_set_include(&t->over, at->series * table->points + point, above(after, ceiling) > 0);
            }
        }
    }
}

headroom tally_probe(const tally *t, passage way, double least)
{
    const sums *table = t->table;
    headroom found = {INFINITY, 0};
    for (const tap *at = taps_begin(table, way.channel); at < taps_end(table, way.channel); at++) {
        double each = at->coefficient * way.use[tap_counts(table, at)];
        double ceiling = t->ceilings[at->series] + LIMIT_SLACK / 10, left = INFINITY;
        interval fed = points_fed(table, at, &way);
        const double *values = t->values + at->series * table->points;
        for (int point = fed.first; each > 0 && point <= fed.last; point++) {
            int times = at->from == at->to ? 1 : times_fed(at, way, point);
            double spare = times == 1 ? ceiling - values[point] : (ceiling - values[point]) / times;
            if (spare < least * each)
                found.excess += each * times;
            else if (spare < left)
                left = spare;
        }
        if (left < found.room * each)
            found.room = left / each;
    }
    return found;
}

int tally_open_from(const tally *t, passage way, double least)
{
    const sums *table = t->table;
    for (const tap *at = taps_begin(table, way.channel); at < taps_end(table, way.channel); at++) {
        double each = at->coefficient * way.use[tap_counts(table, at)];
        double full = t->ceilings[at->series] + LIMIT_SLACK / 10 - least * each;
        passage fed_by = way;
        interval fed = points_fed(table, at, &fed_by);
        const double *values = t->values + at->series * table->points;
        while (each > 0 && fed.last >= fed.first && values[fed.last] <= full)
            fed.last--;
        if (each > 0 && fed.last >= fed.first)
            way.from = fed.last - at->from < way.until ? fed.last - at->from + 1 : way.until;
    }
    return way.from;
}
