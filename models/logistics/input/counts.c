#include "logistics/input/counts.h"

#include <math.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/times.h"

enum { NODE = FIELD_OWN_COLUMNS, TIME, COLUMNS };

static void read_row(field_row *r, void *out)
{
    counts *table = out;
    stock_count *row = APPEND(table->rows, table->count, table->room);
    *row = (stock_count){r->at, field_node(r, NODE), .note = text_copy(field_cell(r, FIELD_NOTE))};
    row->commodity = field_commodity(r);
    row->time = field_time(r, TIME);
    row->weight = field_weight(r, row->commodity);
    bool has_amount = field_cell(r, FIELD_WEIGHT) || field_cell(r, FIELD_QUANTITY);
    const char *heading = has_amount ? NULL : field_unread_heading(r);
    if (row->time < 0 && time_round_down(row->time) < 0)
        field_refuse(r, TIME, "lies before the plan's start; give that stock as a supply", "");
    else if (heading)
        csv_reject(r->table, r->row, -1, r->log,
                   "has neither a weight nor a quantity, but something under \"%s\", which is not read",
                   excerpt_of(heading).text);
    else if (!has_amount)
        csv_caution(r->table, r->row, -1, r->log, "has no amount, so it is no count; write 0 if nothing was there");
}

const field_table COUNTS_TABLE = {"counts",
                                  {{"commodity", CSV_TEXT, true},
                                   {"weight", CSV_NUMBER, false},
                                   {"quantity", CSV_NUMBER, false},
                                   {"note", CSV_TEXT, false},
                                   {"node", CSV_TEXT, true},
                                   {"time", CSV_TIME, true}},
                                  {[NODE] = "location|site|place|store|warehouse|depot", [TIME] = "date|counted at"},
                                  COLUMNS,
                                  .yields_to_mapping = true,
                                  .read_row = read_row};

bool counts_read(const dataset *data, const char *path, counts *out, faults *log)
{
    return field_table_read(&COUNTS_TABLE, data, path, out, &out->path, log);
}

void counts_free(counts *table)
{
    for (int i = 0; i < table->count; i++)
        free(table->rows[i].note);
    free(table->rows);
    free(table->path);
    *table = (counts){0};
}
