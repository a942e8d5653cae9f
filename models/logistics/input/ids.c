#include "logistics/input/ids.h"

#include <stdlib.h>

#include "base/memory.h"

int ids_find(const id_list *ids, const char *id)
{
    return names_find(&ids->index, id);
}

int ids_add(id_list *ids, const char *id)
{
    bool is_new = names_add(&ids->index, id, ids->count);
    *APPEND(ids->names, ids->count, ids->room) = id;
    return is_new ? -1 : ids_find(ids, id);
}

void ids_free(id_list *ids)
{
    names_free(&ids->index);
    free(ids->names);
    *ids = (id_list){0};
}
