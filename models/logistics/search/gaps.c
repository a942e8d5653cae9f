#include "logistics/search/gaps.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { OCTET = 8, STOP_PARTS = 4 };
typedef int16_t octet __attribute__((vector_size(16)));

static octet octet_at(const int16_t *row, int slot)
{
    octet x;
    memcpy(&x, row + slot, sizeof x);
    return x;
}

static int16_t narrow(int value)
{
    return (int16_t)(value < -1 ? -1 : value > INT16_MAX ? INT16_MAX : value);
}

/* Appends, without a branch for each, the slots that the mask selects. */
static int collect(int *found, int count, int slot, octet mask)
{
    uint64_t halves[2];
    memcpy(halves, &mask, sizeof mask);
    for (int i = 0; (halves[0] | halves[1]) && i < OCTET; i++) {
        found[count] = slot + i;
        count -= mask[i];
    }
    return count;
}

static void widen(int16_t **rows, int row_count, int old_room, int room)
{
    int16_t *wider = NEW(int16_t, (size_t)row_count * (size_t)room);
    for (size_t i = 0; old_room && i < (size_t)row_count; i++)
        memcpy(wider + i * (size_t)room, *rows + i * (size_t)old_room, (size_t)old_room * sizeof *wider);
    free(*rows);
    *rows = wider;
}

static void grow(gap_table *table)
{
    int old = table->room, room = 2 * old + 3 * OCTET;
    gap *slots = NEW(gap, room);
    if (old)
        memcpy(slots, table->slots, (size_t)old * sizeof *slots);
    widen(&table->earliest, table->nodes, old, room);
    widen(&table->latest, table->nodes, old, room);
    widen(&table->ends, STOP_PARTS, old, room);
    widen(&table->opened, 1, old, room);
    free(table->slots);
    free(table->spare); /* empty, or the table would not grow */
    free(table->found);
    table->slots = slots;
    table->spare = NEW(int, room);
    table->found = NEW(int, room + OCTET);
    table->room = room;
}

void gaps_clear(gap_table *table)
{
    if (!table->room)
        grow(table);
    memset(table->opened, 0, (size_t)table->room * sizeof *table->opened);
    memset(table->ends, -1, (size_t)table->room * STOP_PARTS * sizeof *table->ends);
    table->slots[0] = (gap){.count = 1};
    table->used = table->stamp = 1;
    table->spare_count = 0;
}

void gaps_free(gap_table *table)
{
    FREE_ALL(table->slots, table->earliest, table->latest, table->ends, table->opened, table->spare, table->found);
}

static int node_key(stop at)
{
    return at.node + (at.is_event ? MOST_NODES : 0);
}

static void set_stops(gap_table *table, int slot, stop from, stop to)
{
    const int parts[STOP_PARTS] = {node_key(from), from.period, node_key(to), to.period};
    for (int i = 0; i < STOP_PARTS; i++)
        table->ends[i * table->room + slot] = (int16_t)parts[i];
}

int gaps_add(gap_table *table, gap g)
{
    if (!table->spare_count && table->used == table->room)
        grow(table);
    int slot = table->spare_count ? table->spare[--table->spare_count] : table->used++;
    g.made = ++table->stamp;
    table->slots[slot] = g;
    set_stops(table, slot, g.from, g.to);
    for (size_t n = 0, at = (size_t)slot; n < (size_t)table->nodes; n++, at += (size_t)table->room) {
        table->earliest[at] = narrow(g.ahead[n].quickest);
        table->latest[at] = narrow(-g.behind[n].quickest);
    }
    return slot;
}

void gaps_recount(gap_table *table, int slot, int change)
{
    gap *g = &table->slots[slot];
    if (!g->count)
        table->opened[slot] = narrow(++table->stamp);
    g->count += change;
    if (!g->count)
        table->opened[slot] = 0;
}

void gaps_release(gap_table *table, int slot)
{
    gap *g = &table->slots[slot];
    if (g->count || !g->made)
        return;
    g->made = 0;
    set_stops(table, slot, (stop){-1, -1, false}, (stop){-1, -1, false});
    table->spare[table->spare_count++] = slot;
}

void gaps_restamp(gap_table *table)
{
    table->stamp = 1;
    for (int slot = 1; slot < table->used; slot++) {
        table->slots[slot].made = table->slots[slot].made > 0;
        table->opened[slot] = (int16_t)(table->opened[slot] > 0);
    }
}

static octet is_stop(const gap_table *table, int part, int slot, const stop *wanted)
{
    const int16_t *nodes = table->ends + part * table->room, *periods = nodes + table->room;
    return (octet_at(nodes, slot) == (int16_t)node_key(*wanted)) & (octet_at(periods, slot) == (int16_t)wanted->period);
}

int gaps_with_stops(gap_table *table, const stop *from, const stop *to)
{
    int count = 0;
    for (int slot = 0; slot < table->used; slot += OCTET) {
        octet mask = (octet){0, 1, 2, 3, 4, 5, 6, 7} < narrow(table->used - slot);
        mask &= from ? is_stop(table, 0, slot, from) : mask;
        mask &= to ? is_stop(table, 2, slot, to) : mask;
        count = collect(table->found, count, slot, mask);
    }
    return count;
}

int gaps_reaching(gap_table *table, stop there, stop back)
{
    const int16_t *earliest = table->earliest + (size_t)(there.node < 0 ? 0 : there.node) * (size_t)table->room;
    const int16_t *latest = table->latest + (size_t)back.node * (size_t)table->room;
    int16_t by = narrow(there.node < 0 ? NEVER : there.period), from = narrow(back.period);
    int count = 0;
    for (int slot = 0; slot < table->used; slot += OCTET)
        count = collect(table->found, count, slot,
                        (octet_at(table->opened, slot) > 0) & (octet_at(earliest, slot) <= by) &
                            (octet_at(latest, slot) >= from));
    return count;
}

int gaps_fitting(gap_table *table, const lane *l, int first, int last, int stamp)
{
    const int16_t *earliest = table->earliest + (size_t)l->tail * (size_t)table->room;
    const int16_t *latest = table->latest + (size_t)l->head * (size_t)table->room;
    int16_t periods = narrow(l->periods), from = narrow(first), until = narrow(last), seen = narrow(stamp);
    int count = 0;
    for (int slot = 0; slot < table->used; slot += OCTET) {
        octet opens = octet_at(earliest, slot), closes = octet_at(latest, slot) - periods;
        octet opened = octet_at(table->opened, slot), wanted = (opened > seen) | ((opens <= until) & (closes >= from));
        count = collect(table->found, count, slot, (opened > 0) & (opens <= closes) & wanted);
    }
    return count;
}
