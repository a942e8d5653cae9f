#include "logistics/input/tables/mapping.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/layout.h"

enum { MOST_MAPPINGS = 500 };

const csv_column mapping_columns[MAP_COLUMNS] = {
    {"table", CSV_TEXT, true},   {"sheet", CSV_TEXT, false},    {"heading", CSV_TEXT, false},
    {"column", CSV_TEXT, false}, {"factor", CSV_NUMBER, false}, {"value", CSV_TEXT, false},
    {"word", CSV_TEXT, false},
};

const char *const mapping_notes[MAP_COLUMNS] = {
    "The table that this row is about, such as demands. Empty: the sheet is passed over.",
    "A sheet of your own that holds rows of that table. Empty: every sheet that does.",
    "A heading of your own. Without a column, it is passed over.",
    "The column that it stands for, such as due.",
    "Multiplies the column's numbers, whatever unit they state: 0.025 turns bags of 25 kg into t.",
    "Stands in the column wherever a cell is empty, or the column is missing. With a word, it stands for that.",
    "A word in the column's cells, such as Urgent, that is read as the value.",
};

static int item_named(const shelf *s, const char *name)
{
    char *stem = s->book ? NULL : table_file_stem(name);
    int found = -1;
    for (int i = 0; i < s->count; i++) {
        bool is_exact = strcmp(s->items[i].name, stem ? stem : name) == 0;
        if (is_exact || (found < 0 && csv_same_heading(s->items[i].name, stem ? stem : name)))
            found = i;
    }
    free(stem);
    return found;
}

static void reject_unknown(const mapping *m, int row, int column, const char *kind, const char *const *known, int count,
                           faults *log)
{
    const char *cell = csv_text(m->cells, row, column);
    text_buffer advice = {0};
    text_add(&advice, "%s", excerpt_suggestion(cell, known, count, log).text);
    for (int i = 0, lists = !advice.length && count <= MOST_SHEET_COLUMNS; lists && i < count; i++)
        text_add(&advice, "%s%s", i ? ", " : "; there are: ", excerpt_of(known[i]).text);
    csv_reject(m->cells, row, column, log, "\"%s\" is no %s%s", excerpt_of(cell).text, kind, advice.bytes);
    free(advice.bytes);
}

static int read_table(const mapping *m, int row, faults *log)
{
    const char *known[MOST_SHEETS];
    for (int t = 0; t < sheet_count; t++)
        known[t] = sheets[t].name;
    const char *name = csv_text(m->cells, row, MAP_TABLE);
    int table = name ? sheet_named(name) : -1;
    bool says_more = !csv_text(m->cells, row, MAP_SHEET);
    for (int c = MAP_HEADING; c < MAP_COLUMNS; c++)
        says_more |= csv_text(m->cells, row, c) != NULL;
    if (!name && says_more)
        csv_reject(m->cells, row, MAP_TABLE, log, "the cell is empty, and needs a value unless a sheet is passed over");
    else if (name && table < 0)
        reject_unknown(m, row, MAP_TABLE, "table", known, sheet_count, log);
    return table;
}

static int read_item(const mapping *m, const shelf *s, int row, faults *log)
{
    const char *name = csv_text(m->cells, row, MAP_SHEET);
    int item = name ? item_named(s, name) : -1;
    if (!name || item >= 0)
        return item;
    const char **known = NEW(const char *, s->count);
    for (int i = 0; i < s->count; i++)
        known[i] = s->items[i].name;
    reject_unknown(m, row, MAP_SHEET, s->book ? "sheet of the workbook" : "file in the folder", known, s->count, log);
    free(known);
    return -1;
}

static int read_column(const mapping *m, int row, int table, faults *log)
{
    const char *name = csv_text(m->cells, row, MAP_COLUMN), *known[MOST_SHEET_COLUMNS];
    const sheet_layout *layout = layout_of(table);
    for (int c = 0; name && c < layout->count; c++)
        if (csv_same_heading(name, known[c] = layout->columns[c].name))
            return c;
    if (name)
        reject_unknown(m, row, MAP_COLUMN, "column of that table", known, layout->count, log);
    else if (csv_text(m->cells, row, MAP_FACTOR) || csv_text(m->cells, row, MAP_VALUE) ||
             csv_text(m->cells, row, MAP_WORD))
        csv_reject(m->cells, row, MAP_COLUMN, log,
                   "the cell is empty, but a factor, a value or a word needs its column");
    return -1;
}

static mapping_row read_row(const mapping *m, const shelf *s, int row, faults *log)
{
    mapping_row said = {read_table(m, row, log), read_item(m, s, row, log), -1};
    if (said.table >= 0)
        said.column = read_column(m, row, said.table, log);
    const char *value = csv_text(m->cells, row, MAP_VALUE);
    if (value && strlen(value) > CSV_LONGEST_SHARED_CELL)
        csv_reject(m->cells, row, MAP_VALUE, log, "the cell is past the limit of %d bytes", CSV_LONGEST_SHARED_CELL);
    if (said.column < 0 || !csv_text(m->cells, row, MAP_FACTOR))
        return said;
    csv_kind kind = layout_of(said.table)->columns[said.column].kind;
    if (kind == CSV_TEXT || kind == CSV_TIME || kind == CSV_FLAG)
        csv_reject(m->cells, row, MAP_FACTOR, log, "that column holds no amounts to multiply");
    else if (csv_number(m->cells, row, MAP_FACTOR) == 0)
        csv_reject(m->cells, row, MAP_FACTOR, log, "a factor must not be 0");
    return said;
}

static bool is_ours(const cell_grid *grid, const csv_request *request)
{
    grid_row header;
    int known = 0;
    bool has_table = false;
    if (!cells_find_header(grid, csv_header_judge(request), &header))
        return false;
    for (const grid_cell *cell = header.first; cell < header.end; cell++) {
        int column = cells_text(grid, cell) ? csv_column_of(request, cells_text(grid, cell)) : -1;
        known += column >= 0;
        has_table |= column == MAP_TABLE;
    }
    return known > (has_table ? 1 : 2);
}

static void check_tables_are_held(const mapping *m, const shelf *s, faults *log)
{
    for (int row = 0; row < m->count; row++) {
        if (m->rows[row].item < 0 && !mapping_is_held(m, s, m->rows[row].table))
            csv_reject(m->cells, row, MAP_SHEET, log, "nothing holds the table %s; name its sheet",
                       sheets[m->rows[row].table].name);
    }
}

mapping mapping_read(shelf *s, csv_notation stated, faults *log)
{
    mapping m = {.item = item_named(s, MAPPING_NAME)};
    csv_rule rules[MAP_COLUMNS] = {
        [MAP_TABLE].is_optional = true, [MAP_SHEET].everyday = "file", [MAP_FACTOR].is_never_a_sum = true};
    csv_request request = {.columns = mapping_columns, .rules = rules, .count = MAP_COLUMNS};
    int errors = log->errors;
    faults unheard = {0};
    cell_grid *grid = m.item < 0 ? NULL : shelf_cells(s, m.item, csv_header_judge(&request), &unheard);
    if (grid && grid->count && (s->book || is_ours(grid, &request)))
        m.cells = csv_table_of(grid, &request, log);
    else if (!grid && m.item >= 0 && s->book)
        reject(log, (origin){unheard.items[0].file, 0}, "%s", unheard.items[0].text);
    cells_free(grid);
    faults_free(&unheard);
    if (!m.cells || !csv_standardise(&m.cells, 1, stated, log) || log->errors > errors)
        return m;
    if (csv_row_count(m.cells) > MOST_MAPPINGS) {
        csv_reject(m.cells, MOST_MAPPINGS, -1, log, "the table is past the limit of %d rows", MOST_MAPPINGS);
        return m;
    }
    m.rows = NEW(mapping_row, csv_row_count(m.cells));
    for (; m.count < csv_row_count(m.cells); m.count++)
        m.rows[m.count] = read_row(&m, s, m.count, log);
    if (log->errors == errors)
        check_tables_are_held(&m, s, log);
    return m;
}

void mapping_free(mapping *m)
{
    csv_free(m->cells);
    free(m->rows);
}

bool mapping_names_item(const mapping *m, int item)
{
    for (int row = 0; row < m->count; row++)
        if (m->rows[row].item == item)
            return true;
    return false;
}

bool mapping_holds(const mapping *m, const shelf *s, int item, int table)
{
    for (int row = 0; row < m->count; row++)
        if (m->rows[row].item == item && m->rows[row].table == table)
            return true;
    return sheet_named(s->items[item].name) == table && !mapping_names_item(m, item);
}

bool mapping_is_held(const mapping *m, const shelf *s, int table)
{
    for (int item = 0; item < s->count; item++)
        if (mapping_holds(m, s, item, table))
            return true;
    return false;
}

/* Each of these returns false if an earlier row says otherwise. */
static bool set_factor(double *factor, double stated)
{
    bool agrees = *factor == 0 || *factor == stated;
    *factor = stated;
    return agrees;
}

static bool add_word(csv_rule *rule, const char *word, csv_value value)
{
    for (int i = 0; i < rule->word_count; i++)
        if (strcasecmp(rule->words[i].word, word) == 0)
            return false;
    *APPEND(rule->words, rule->word_count, rule->word_room) = (csv_word){word, value};
    return true;
}

static csv_spread *spread_for(csv_request *request, const char *heading, int column)
{
    for (csv_spread *s = request->spreads; s && s < request->spreads + request->spread_count; s++)
        if (s->column == column && csv_same_heading(s->heading, heading))
            return s;
    csv_spread *added = APPEND(request->spreads, request->spread_count, request->spread_room);
    *added = (csv_spread){heading, .column = column};
    return added;
}

static void apply_to_column(const mapping *m, int row, csv_request *request, faults *log)
{
    mapping_row said = m->rows[row];
    csv_rule *rule = &request->rules[said.column];
    const char *heading = csv_text(m->cells, row, MAP_HEADING), *word = csv_text(m->cells, row, MAP_WORD);
    csv_value value = csv_cell_value(m->cells, row, MAP_VALUE);
    double *factor = &rule->factor;
    bool agrees = true;
    if (heading && is_cargo_amount(said.table, said.column)) {
        factor = &spread_for(request, heading, said.column)->factor;
    } else if (heading) {
        agrees = !rule->mapped || csv_same_heading(rule->mapped, heading);
        rule->mapped = heading;
    }
    if (csv_text(m->cells, row, MAP_FACTOR))
        agrees &= set_factor(factor, csv_number(m->cells, row, MAP_FACTOR));
    if (word) {
        agrees &= add_word(rule, word, value);
    } else if (value.text) {
        agrees &= !rule->fill.text;
        rule->fill = value;
    }
    if (!agrees)
        csv_reject(m->cells, row, MAP_COLUMN, log, "an earlier row says otherwise of this column in the same sheet");
}

int mapping_apply(const mapping *m, int item, int table, csv_request *request, faults *log)
{
    int bare_column = -1;
    for (int row = 0; row < m->count; row++) {
        mapping_row said = m->rows[row];
        const char *heading = csv_text(m->cells, row, MAP_HEADING);
        if (said.table != table || (said.item >= 0 && said.item != item))
            continue;
        if (said.column >= 0)
            apply_to_column(m, row, request, log);
        else if (heading)
            path_list_take(&request->passed, text_copy(heading));
        if (said.column >= 0 && !heading && !csv_text(m->cells, row, MAP_VALUE) && !csv_text(m->cells, row, MAP_WORD))
            bare_column = said.column;
    }
    return bare_column;
}
