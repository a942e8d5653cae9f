#include "base/names.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* FNV-1a with linear probing. The room is a power of two, at most half full. */
static name_slot *slot_of(const name_index *names, const char *name)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (const char *c = name; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
    size_t mask = (size_t)names->room - 1, i = (size_t)(hash ^ (hash >> 32)) & mask;
    while (names->slots[i].name && strcmp(names->slots[i].name, name) != 0)
        i = (i + 1) & mask;
    return &names->slots[i];
}

static void grow(name_index *names)
{
    name_index old = *names;
    names->room = old.room ? 2 * old.room : 16;
    names->slots = NEW(name_slot, names->room);
    for (int i = 0; i < old.room; i++)
        if (old.slots[i].name)
            *slot_of(names, old.slots[i].name) = old.slots[i];
    free(old.slots);
}

bool names_add(name_index *names, const char *name, int index)
{
    if (2 * names->count >= names->room)
        grow(names);
    name_slot *slot = slot_of(names, name);
    if (slot->name)
        return false;
    *slot = (name_slot){name, index};
    names->count++;
    return true;
}

int names_find(const name_index *names, const char *name)
{
    const name_slot *slot = names->room ? slot_of(names, name) : NULL;
    return slot && slot->name ? slot->index : -1;
}

void names_free(name_index *names)
{
    free(names->slots);
    *names = (name_index){0};
}
