#include "logistics/input/actuals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"

enum { NAME = FIELD_OWN_COLUMNS, PLANNED, LEFT, ARRIVED, CANCELLED, COLUMNS };

static const char NO_BREAK_SPACE[] = "\u00A0"; /* between names that were copied from a page */

static void read_cargo(const field_row *r, actual *row)
{
    bool has_amount = field_cell(r, FIELD_WEIGHT) || field_cell(r, FIELD_QUANTITY);
    if (has_amount != (field_cell(r, FIELD_COMMODITY) != NULL)) {
        csv_reject(r->table, r->row, -1, r->log, "a load needs a commodity, and either a weight or a quantity");
    } else if (has_amount) {
        row->commodity = field_commodity(r);
        row->weight = field_weight(r, row->commodity);
    }
}

/* Its news may stand in a column such as "status" or "delay". */
static void check_no_news(field_row *r)
{
    const char *heading = field_cell(r, CANCELLED) ? NULL : field_unread_heading(r);
    if (heading)
        csv_reject(
            r->table, r->row, -1, r->log,
            "says nothing of the trip but under \"%s\", which is not read; fill in left, arrived, cancelled or a "
            "load, or put # before that heading if the trip ran as planned",
            excerpt_of(heading).text);
    else
        csv_caution(r->table, r->row, -1, r->log, "says nothing of the trip, which is taken to have run as planned");
}

static void read_row(field_row *r, void *out)
{
    actuals *table = out;
    int errors = r->log->errors;
    actual *row = APPEND(table->rows, table->count, table->room);
    *row = (actual){r->at, text_copy(field_cell(r, NAME)), text_copy(field_cell(r, FIELD_NOTE)), .commodity = -1};
    for (char *gap = row->names; gap && (gap = strstr(gap, NO_BREAK_SPACE));)
        memset(gap, ' ', strlen(NO_BREAK_SPACE));
    row->planned = field_time(r, PLANNED);
    row->left = field_time(r, LEFT);
    row->arrived = field_time(r, ARRIVED);
    row->cancelled = field_cell(r, CANCELLED) && strcmp(field_cell(r, CANCELLED), "true") == 0;
    read_cargo(r, row);
    if (r->log->errors > errors)
        return;
    bool has_run = field_cell(r, LEFT) || field_cell(r, ARRIVED) || row->commodity >= 0;
    if (row->cancelled && has_run)
        csv_reject(r->table, r->row, CANCELLED, r->log, "a cancelled trip has no times and no load");
    else if (!row->cancelled && !has_run)
        check_no_news(r);
    else if (row->arrived <= row->left)
        field_refuse(r, ARRIVED, "is not later than the time at which it left", "");
}

const field_table ACTUALS_TABLE = {"actuals",
                                   {{"commodity", CSV_TEXT, false},
                                    {"weight", CSV_NUMBER, false},
                                    {"quantity", CSV_NUMBER, false},
                                    {"note", CSV_TEXT, false},
                                    {"name", CSV_TEXT, true},
                                    {"planned", CSV_TIME, true},
                                    {"left", CSV_TIME, false},
                                    {"arrived", CSV_TIME, false},
                                    {"cancelled", CSV_FLAG, false}},
                                   {[NAME] = "names|vehicle|vehicles", [LEFT] = "departed", [CANCELLED] = "canceled"},
                                   COLUMNS,
                                   .read_row = read_row};

bool actuals_read(const dataset *data, const char *path, actuals *out, faults *log)
{
    return field_table_read(&ACTUALS_TABLE, data, path, out, &out->path, log);
}

void actuals_free(actuals *table)
{
    for (int i = 0; i < table->count; i++) {
        free(table->rows[i].names);
        free(table->rows[i].note);
    }
    free(table->rows);
    free(table->path);
    *table = (actuals){0};
}
