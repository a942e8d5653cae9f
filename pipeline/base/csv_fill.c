/* Makes a table's row from a sheet's cells: which are empty, which stand for a value, and which leave a doubt. */
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/memory.h"

static bool is_among(const char *text, const char *const *words, int count)
{
    for (int i = 0; i < count; i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

bool csv_says_null(const char *text)
{
    static const char *const nulls[] = {"null", "(null)", "\\N", "na", "n/a", "n.a.", "none"};
    return is_among(text, nulls, LENGTH(nulls));
}

/* Outside a matrix, a dash may as well be an accountant's zero. */
static bool says_gap(const char *text)
{
    static const char *const gaps[] = {"-", "--", "–", "—", "x", "nan", "inf", "∞", "no"};
    return is_among(text, gaps, LENGTH(gaps)) || strncasecmp(text, "no ", 3) == 0;
}

static csv_value value_of_word(const csv_rule *rule, csv_value typed)
{
    for (int i = 0; typed.text && i < rule->word_count; i++)
        if (strcasecmp(typed.text, rule->words[i].word) == 0)
            return rule->words[i].value;
    return typed;
}

/* What keeps the cell from being taken as it stands, in words that follow "the cell"; or NULL. */
static const char *doubt_about(const csv_table *t, int column, const cell_grid *grid, const grid_cell *cell)
{
    csv_kind kind = t->columns[column].kind;
    bool is_amount = kind == CSV_NUMBER || kind == CSV_HOURS;
    if (cell->type == CELL_UNREADABLE)
        return cells_text(grid, cell);
    if (cell->is_struck)
        return "is struck out, so it may or may not be meant; delete it or its row, or take the line off";
    if (is_amount && cell->merger == MERGED_FROM_LEFT)
        return "is merged with a number beside it, which may be meant for each column or for all together; give each "
               "column its own";
    if (is_amount && cell->merger == MERGED_FROM_ABOVE && !t->rules[column].is_never_a_sum)
        return "is merged with a number above it, which may be meant for each row or for all together; give each row "
               "its own";
    return NULL;
}

static void take_value(csv_cell *cell, csv_value value)
{
    cell->text = text_copy(value.text);
    cell->type = value.type;
    cell->shown = text_copy(value.shown);
}

/* Of the latest row. `text` is what `from` says, or a part of that. */
static void fill_cell(csv_table *t, int source, const cell_grid *grid, const grid_cell *from, const char *text,
                      faults *log)
{
    int row = t->row_count - 1, number = t->rows[row].number, c = t->sources[source].column;
    const csv_rule *rule = &t->rules[c];
    csv_cell *cell = &t->cells[row * t->column_count + c];
    *cell = (csv_cell){
        .row = text ? from->row : number, .place = text ? from->place : t->sources[source].place, .source = source};
    csv_value value = value_of_word(rule, (csv_value){text, text ? from->type : CELL_TEXT, cells_unit(grid, from)});
    const char *doubt = text ? doubt_about(t, c, grid, from) : NULL;
    cell->is_null = value.text && t->columns[c].kind != CSV_TEXT &&
                    (csv_says_null(value.text) || (rule->has_gaps && says_gap(value.text)));
    if (doubt) {
        csv_reject(t, row, c, log, "the cell %s", doubt);
    } else if (value.text && !cell->is_null) {
        take_value(cell, value);
    } else if (rule->fill.text && !cell->is_null) {
        *cell = (csv_cell){.row = number, .place = FILLED_IN, .source = source};
        take_value(cell, rule->fill);
    } else if (t->columns[c].required && !rule->is_optional) {
        csv_reject(t, row, c, log, "the cell %s, and needs a value", text ? "says that it is empty" : "is empty");
    }
}

void csv_add_sourced_row(csv_table *t, const cell_grid *grid, int number, const grid_cell *const *cells, int spread,
                         faults *log)
{
    *APPEND(t->rows, t->row_count, t->row_room) = (csv_row){.number = number};
    RESERVE(t->cells, t->cell_room, t->row_count * t->column_count);
    bool is_hidden = false;
    for (int c = 0; c < t->column_count; c++) {
        int source = spread >= 0 && t->sources[spread].column == c ? spread : c;
        const grid_cell *cell = cells[source];
        fill_cell(t, source, grid, cell, c == t->key_column ? t->sources[spread].key : cells_text(grid, cell), log);
        is_hidden |= cell && cell->row == number && cell->is_hidden;
    }
    if (is_hidden && number != t->last_hidden) {
        t->first_hidden = t->hidden_count++ ? t->first_hidden : number;
        t->last_hidden = number;
    }
}

void csv_add_row(csv_table *t, const cell_grid *grid, int number, const grid_cell *const *cells, faults *log)
{
    csv_add_sourced_row(t, grid, number, cells, -1, log);
}

void csv_end_rows(const csv_table *t, const cell_grid *grid, int first, faults *log)
{
    csv_condense_faults(log, first);
    origin at = {t->path, t->first_hidden};
    if (t->hidden_count == 1)
        caution(log, at, "1 hidden row is read, row %d; delete it if it is not meant", t->first_hidden);
    else if (t->hidden_count)
        caution(log, at, "%d hidden rows are read, from row %d to row %d; delete those that are not meant",
                t->hidden_count, t->first_hidden, t->last_hidden);
    if (grid->strikes_by_rule && t->row_count)
        caution(log, (origin){t->path, 0},
                "a conditional format may strike rows out, but all are read; delete those that are not meant");
}
