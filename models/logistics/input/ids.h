/* The ids of one kind of record, in the records' order: to find one, or to suggest the nearest. */
#ifndef LOGISTICS_IDS_H
#define LOGISTICS_IDS_H

#include "base/names.h"
#include "logistics/input/dataset.h"

/* Starts as {0}. It borrows the ids. */
typedef struct {
    const char **names;
    int count, room;
    name_index index;
} id_list;

/* The ids that a dataset's network gives to its records. Starts as {0}. */
typedef struct {
    id_list nodes, links, vehicles;
} network_ids;

network_ids network_ids_of(const dataset *data);
void network_ids_free(network_ids *ids);

/* Appends `id`. Returns the place of an earlier equal one, or -1. */
int ids_add(id_list *ids, const char *id);
int ids_find(const id_list *ids, const char *id); /* -1 if absent */
void ids_free(id_list *ids);

#endif
