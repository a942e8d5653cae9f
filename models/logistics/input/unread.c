#include "logistics/input/unread.h"

#include <stdlib.h>

#include "base/csv_rules.h"
#include "base/files.h"
#include "logistics/input/tables/convert.h"
#include "logistics/input/tables/mapping.h"
#include "logistics/input/tables/tables.h"

enum { TELLING_HEADINGS = 2 }; /* fewer of ours may be chance */

/* What import wrote holds nothing of the planner's own, until it is edited. */
static bool is_imported(const char *folder, const char *name)
{
    faults unheard = {0};
    char *path = path_join(folder, name), *text = file_read(path, XML_MOST_BYTES, NULL, &unheard);
    bool found = text && is_untouched_import(text);
    faults_free(&unheard);
    free(text);
    free(path);
    return found;
}

void unread_xml(const dataset_source *read, const char *folder, faults *log)
{
    faults unheard = {0};
    dataset_source xml = source_read_xml(folder, &unheard);
    bool differs = read->network && !tables_say_the_same(read, &xml);
    if (differs && is_imported(folder, "network.xml") && is_imported(folder, "commodities.xml"))
        caution(log, (origin){folder, 0},
                "the tables are read, not the XML that derisk import wrote from them earlier");
    else if (differs)
        reject(log, (origin){folder, 0},
               "holds tables, and a network.xml and commodities.xml that differ from them; move out whichever is not "
               "meant");
    source_free(&xml);
    faults_free(&unheard);
}

static bool is_meant_as_dataset(const char *path)
{
    faults unheard = {0};
    shelf book;
    bool has_mapping = false, has_all = true, has[MOST_SHEETS] = {false};
    shelf_open(&book, path, &unheard);
    for (const shelf_item *item = book.items; item < book.items + book.count; item++) {
        has_mapping |= csv_same_heading(item->name, MAPPING_NAME);
        if (sheet_named(item->name) >= 0)
            has[sheet_named(item->name)] = true;
    }
    for (int s = 0; s < sheet_count; s++)
        has_all &= has[s] || !sheets[s].required;
    shelf_discard(&book);
    faults_free(&unheard);
    return has_mapping || has_all;
}

void unread_workbook(const dataset_source *read, const char *chosen, const char *path, faults *log)
{
    faults unheard = {0};
    dataset_source book = tables_read(path, (csv_notation){0}, &unheard);
    if (!book.network && !is_meant_as_dataset(path))
        caution(log, (origin){path, 0}, "is not read, as its folder holds %s", chosen);
    else if (read->network && read->goods && !(book.network && tables_say_the_same(&book, read)))
        reject(
            log, (origin){path, 0},
            "differs from the %s in its folder; name the workbook to plan from it, or move out whichever is not meant",
            chosen);
    source_free(&book);
    faults_free(&unheard);
}

/* The number of the first row under headings of ours, or 0. */
static int first_row_of(shelf *files, int item, int s)
{
    const sheet_layout *layout = layout_of(s);
    csv_rule rules[MOST_SHEET_COLUMNS];
    for (int c = 0; c < layout->count; c++)
        rules[c] = (csv_rule){.everyday = layout->roles[c].words.everyday};
    csv_request request = {.columns = layout->columns, .rules = rules, .count = layout->count};
    faults unheard = {0};
    cell_grid *grid = shelf_cells(files, item, csv_header_judge(&request), &unheard);
    grid_row row;
    int ours = 0, first = 0;
    if (grid && cells_find_header(grid, csv_header_judge(&request), &row))
        for (const grid_cell *cell = row.first; cell < row.end; cell++)
            ours += cells_text(grid, cell) && csv_column_of(&request, cells_text(grid, cell)) >= 0;
    while (ours >= TELLING_HEADINGS && !first && cells_next_row(&row))
        first = cells_text(grid, row.first) ? row.first->row : 0;
    cells_free(grid);
    faults_free(&unheard);
    return first;
}

void unread_tables(const char *chosen, const char *folder, faults *log)
{
    faults unheard = {0};
    shelf files;
    shelf_open(&files, folder, &unheard);
    for (int i = 0; i < files.count; i++) {
        int s = sheet_named(files.items[i].name), row = s < 0 ? 0 : first_row_of(&files, i, s);
        if (row > 0)
            reject(
                log, (origin){files.items[i].path, row},
                "would not be read, as the dataset is the %s beside it; put these rows there, and move this file out",
                chosen);
    }
    shelf_discard(&files);
    faults_free(&unheard);
}
