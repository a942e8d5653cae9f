#include "base/cells.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

cell_grid *cells_create(const char *path, char separator)
{
    cell_grid *grid = NEW(cell_grid, 1);
    *grid = (cell_grid){.path = text_copy(path), .separator = separator};
    RESERVE(grid->cells, grid->room, 1);
    return grid;
}

int cells_store(cell_grid *grid, const char *text)
{
    int start = text ? grid->texts.length : -1;
    if (text)
        text_add_bytes(&grid->texts, text, strlen(text) + 1);
    return start;
}

grid_cell *cells_add(cell_grid *grid, int row, int place, const char *text, cell_type type)
{
    grid_cell *cell = APPEND(grid->cells, grid->count, grid->room);
    *cell = (grid_cell){row, place, cells_store(grid, text), type, .unit = -1, .last_place = place};
    return cell;
}

void cells_free(cell_grid *grid)
{
    if (!grid)
        return;
    free(grid->path);
    free(grid->cells);
    free(grid->texts.bytes);
    free(grid);
}

bool cells_next_row(grid_row *row)
{
    const grid_cell *last = row->grid->cells + row->grid->count;
    row->first = row->end = row->end ? row->end : row->grid->cells;
    while (row->end < last && row->end->row == row->first->row)
        row->end++;
    return row->first < last;
}

static int by_place(const void *place, const void *cell)
{
    return *(const int *)place - ((const grid_cell *)cell)->place;
}

const grid_cell *cells_at(grid_row row, int place)
{
    const grid_cell *cell = bsearch(&place, row.first, (size_t)(row.end - row.first), sizeof *cell, by_place);
    return cells_text(row.grid, cell) ? cell : NULL;
}

const char *cells_text(const cell_grid *grid, const grid_cell *cell)
{
    return cell && cell->text >= 0 ? grid->texts.bytes + cell->text : NULL;
}

const char *cells_unit(const cell_grid *grid, const grid_cell *cell)
{
    return cell && cell->unit >= 0 ? grid->texts.bytes + cell->unit : NULL;
}

static int by_span(const void *place, const void *cell)
{
    int beyond = *(const int *)place - ((const grid_cell *)cell)->last_place;
    return beyond > 0 ? beyond : by_place(place, cell) < 0 ? -1 : 0;
}

const grid_cell *cells_over(grid_row row, int place)
{
    const grid_cell *cell = bsearch(&place, row.first, (size_t)(row.end - row.first), sizeof *cell, by_span);
    return cell && cell->place < place ? cell : NULL;
}

int cells_find_header(const cell_grid *grid, header_judge judge, grid_row *header)
{
    int best = 0;
    for (grid_row row = {.grid = grid}; cells_next_row(&row) && row.first->row <= GRID_ROWS_ABOVE_HEADER + 1;) {
        int score = judge.score(judge.context, row);
        if (score > best) {
            best = score;
            *header = row;
        }
    }
    return best;
}

cell_name cells_letters(int place)
{
    cell_name letters = {""};
    int n = 1 + (place >= 26) + (place >= 26 * 27);
    for (; n > 0; place = place / 26 - 1)
        letters.text[--n] = (char)('A' + place % 26);
    return letters;
}

cell_name cells_name(char separator, int row, int place)
{
    cell_name name;
    if (separator)
        snprintf(name.text, sizeof name.text, "row %d, column %.3s", row, cells_letters(place).text);
    else
        snprintf(name.text, sizeof name.text, "cell %.3s%d", cells_letters(place).text, row);
    return name;
}
