/* The changes of a scenario that work on the dataset as built, where times are points: open, postpone, scale and lose.
 * Each is read once, and can be applied from any point on. */
#ifndef LOGISTICS_ADJUSTMENTS_H
#define LOGISTICS_ADJUSTMENTS_H

#include "base/xml.h"
#include "logistics/input/dataset.h"

typedef enum { ADJUST_OPEN, ADJUST_POSTPONE, ADJUST_SCALE, ADJUST_LOSE, ADJUSTMENT_KINDS } adjustment_kind;

typedef struct {
    origin at;
    adjustment_kind kind;
    bool *opens;                  /* per link */
    int node, commodity, vehicle; /* -1 where it names none */
    double from, until;           /* unrounded; infinite where they are not stated */
    double amount;                /* periods, a factor, or a count */
    vehicle_name name;            /* of the vehicle that is lost, or "" */
} adjustment;

/* The others edit the dataset's trees before it is built, so only a record's origin tells which change made it. Lines
 * cannot, as several changes may share one. So each change points at a copy of its file's path of its own, and the
 * copies lie in one block, in the order of the changes. Starts as {0}. */
typedef struct {
    adjustment *items;
    int count, room;
    const char *paths;
    size_t paths_size;
} adjustments;

/* Gives the changes of those <scenario> elements their origins. Returns the block, which must outlive them. */
char *adjustments_begin(adjustments *list, xml_element *const *roots, int count);
/* 0 for what the dataset's own files say; it grows from change to change. */
size_t order_of_change(const adjustments *list, origin at);
void adjustments_read(adjustments *list, dataset *data, const xml_element *root, faults *log);
void adjustments_free(adjustments *list);

/* Applies an open, a postpone or a scale, from `point` on at the earliest, to what the dataset and earlier changes
 * made. The dataset must own its closures, supplies and demands. Warns if nothing changes. */
void adjustment_apply(const adjustments *list, const adjustment *change, double point, dataset *data, faults *log);

#endif
