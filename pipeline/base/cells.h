/* One sheet as it was saved, before any of it is given a meaning: the cells that are not empty, row by row. */
#ifndef BASE_CELLS_H
#define BASE_CELLS_H

#include <stdbool.h>

#include "base/text.h"

enum { GRID_MOST_ROWS = 1 << 20, GRID_MOST_COLUMNS = 1 << 14, GRID_ROWS_ABOVE_HEADER = 30 };

typedef enum {
    CELL_TEXT,      /* as typed; a workbook's dates and times are given as 2026-09-26T06:00 and 06:00 */
    CELL_NUMBER,    /* a workbook's number, whose point is certainly a decimal point */
    CELL_MIDNIGHT,  /* a workbook's date whose format shows 00:00, which may or may not have been typed */
    CELL_UNREADABLE /* the text says why, in words that follow "the cell" */
} cell_type;

typedef enum { NOT_MERGED, MERGED_FROM_ABOVE, MERGED_FROM_LEFT } cell_merger;

typedef struct {
    int row, place; /* from 1, and from 0 for column A */
    int text;       /* where it starts in the grid's texts, or -1 if it is empty */
    cell_type type;
    int unit;       /* as `text`, for the words that its format shows beside a number */
    int last_place; /* that it is merged over */
    cell_merger merger;
    bool is_struck, is_hidden;
} grid_cell;

typedef struct {
    char *path;
    char separator;   /* '\0' in a workbook */
    grid_cell *cells; /* by row and place. The last of a row of text may be empty, to show the row's length */
    int count, room;
    text_buffer texts;
    bool strikes_by_rule; /* a conditional format may strike cells out */
} cell_grid;

cell_grid *cells_create(const char *path, char separator);
grid_cell *cells_add(cell_grid *grid, int row, int place, const char *text, cell_type type);
int cells_store(cell_grid *grid, const char *text); /* gives its start in the texts, or -1 for NULL */
void cells_free(cell_grid *grid);                   /* NULL is fine */

/* for (grid_row row = {.grid = grid}; cells_next_row(&row);) */
typedef struct {
    const cell_grid *grid;
    const grid_cell *first, *end;
} grid_row;

bool cells_next_row(grid_row *row);
const grid_cell *cells_at(grid_row row, int place);                   /* NULL if it is empty */
const char *cells_text(const cell_grid *grid, const grid_cell *cell); /* NULL if it is empty or NULL */
const char *cells_unit(const cell_grid *grid, const grid_cell *cell); /* likewise */
/* The cell on the left that is merged over that place, or NULL. */
const grid_cell *cells_over(grid_row row, int place);

/* How much a row looks like the header that the caller expects; 0 for not at all. */
typedef struct {
    int (*score)(const void *context, grid_row row);
    const void *context;
} header_judge;

/* The first of the top rows that scores best. Returns that score. */
int cells_find_header(const cell_grid *grid, header_judge judge, grid_row *header);

typedef struct {
    char text[48];
} cell_name;

cell_name cells_letters(int place);
/* "row 7, column D", or "cell D7" where there is no separator. */
cell_name cells_name(char separator, int row, int place);

#endif
