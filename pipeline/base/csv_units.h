/* Amounts in a table that state their units. */
#ifndef BASE_CSV_UNITS_H
#define BASE_CSV_UNITS_H

#include "base/csv.h"
#include "base/tree.h"
#include "base/units.h"

/* What the tables of one dataset count in. */
typedef struct {
    unit_labels labels;
    path_list item_names;   /* such as "bag" and "litre" */
    currency currencies[8]; /* the ways in which its one currency has been written so far */
    int currency_count;
} csv_scales;

/* Lets a column's cells state their units; `wanted` is as for units_goal, and must outlive the table. */
void csv_expect_unit(csv_table *t, int column, const char *wanted);
/* After csv_standardise, brings each amount into the unit that its column wants. */
bool csv_convert(csv_table *t, csv_scales *scales, faults *log);

#endif
