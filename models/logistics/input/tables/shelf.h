/* Where tables may lie: the CSV files of a folder, or the sheets of a workbook. Each is read when it is asked for. */
#ifndef LOGISTICS_TABLES_SHELF_H
#define LOGISTICS_TABLES_SHELF_H

#include "base/workbook.h"
#include "logistics/input/source.h"

typedef struct {
    char *name;       /* of the sheet, or of the file without its ending */
    const char *path; /* for messages */
    char *bytes;      /* of a file, once read */
    size_t size;
} shelf_item;

/* Starts as {0}, apart from `path`. */
typedef struct {
    const char *path;
    shelf_item *items;
    int count, room;
    workbook *book;
    char *book_bytes;
    dataset_source read; /* holds the paths, and the checksum of what was read */
} shelf;

/* From a folder or a workbook. False, with an error, if it cannot be opened. */
bool shelf_open(shelf *s, const char *path, faults *log);
/* These two copy what is in memory. */
bool shelf_add_workbook(shelf *s, const char *bytes, size_t size, faults *log);
void shelf_add_text(shelf *s, const char *name, const char *bytes, size_t size);
/* NULL, with an error, if the item cannot be read. The caller frees the grid. */
cell_grid *shelf_cells(shelf *s, int item, header_judge judge, faults *log);
/* The same, but NULL in place of an error, and without counting the item as read. */
cell_grid *shelf_peek(const shelf *s, int item, header_judge judge);
/* Hands the paths and the checksum to `source`, whose origins point at them, and frees the rest. */
void shelf_close(shelf *s, dataset_source *source);
void shelf_discard(shelf *s); /* frees it all */

#endif
