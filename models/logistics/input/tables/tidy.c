/* Rows that are ordinary in a table but would be refused as XML: a matrix's diagonal and gaps, a missing mode, totals,
 * and the products of a catalogue that nobody ordered. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/input/tables/reading.h"

#define USUAL_MODE "road"

static row_list *rows_of(reading *r, const char *element)
{
    return &r->rows[sheet_of_element(element)];
}

void tidy_drop_row(table_row *row)
{
    xml_free(row->element);
    row->element = NULL;
}

static bool is_diagonal(const xml_element *link)
{
    const char *from = xml_text(link, "from", NULL);
    return from && strcmp(from, xml_text(link, "to", "")) == 0;
}

static bool has_null(const table_row *row, const char *column)
{
    return csv_is_null(row->part->table, row->index, layout_column(row->part->sheet, column));
}

static bool has_length(const xml_element *link)
{
    return xml_number(link, "km", 0) + xml_number(link, "hours", 0) > 0;
}

/* A list is a matrix if it has a diagonal; one row that ends where it starts, at some length, is a slip. A row without
 * a length is a gap, if it says so or stands in a matrix. */
void tidy_drop_gaps(reading *r)
{
    row_list *links = rows_of(r, "link");
    int *signs_of_matrix = NEW(int, r->part_count);
    for (const table_row *row = links->items; row < links->items + links->count; row++)
        if (is_diagonal(row->element))
            signs_of_matrix[row->part - r->parts] += has_length(row->element) ? 1 : 2;
    for (table_row *row = links->items; row < links->items + links->count; row++) {
        const xml_element *e = row->element;
        bool is_gap = !xml_find(e, "km") && !xml_find(e, "hours");
        bool is_matrix = row->part->is_square || signs_of_matrix[row->part - r->parts] > 1;
        if (is_diagonal(e) && !is_matrix)
            xml_reject(r->log, e, "to", "is where the link starts; mend it, or delete the row");
        else if (is_gap && (is_matrix || has_null(row, "km") || has_null(row, "hours")))
            tidy_drop_row(row);
        else if (is_gap)
            xml_reject(r->log, e, NULL, "needs km or hours; where there is no such way, write - in their place");
    }
    free(signs_of_matrix);
}

/* The first column in which two rows for one type of vehicle differ, or that may be meant for each; or NULL. */
static const char *clash_between(const xml_element *first, const xml_element *second)
{
    const sheet_layout *layout = layout_of(sheet_of_element("vehicle"));
    for (int c = 0; c < layout->count; c++) {
        const char *name = layout->columns[c].name, *a = xml_text(first, name, ""), *b = xml_text(second, name, "");
        if (strcmp(a, b) != 0 && xml_number(first, name, NAN) != xml_number(second, name, NAN))
            return name;
    }
    return NULL;
}

/* A sheet that gives the fleet too has a row for each type and base. */
void tidy_join_vehicles(reading *r)
{
    static const char *const totals[] = {"max-hours", "max-at-once"};
    row_list *vehicles = rows_of(r, "vehicle");
    row_register labels = {0};
    for (int i = 0; i < vehicles->count; i++) {
        xml_element *e = vehicles->items[i].element;
        const char *label = xml_text(e, "id", xml_text(e, "name", NULL));
        int earlier = label ? register_find(&labels, label, BY_ID) : NO_ROW;
        if (label && earlier == NO_ROW)
            register_id(&labels, label, i);
        if (earlier == NO_ROW)
            continue;
        const xml_element *first = vehicles->items[earlier].element;
        const char *clash = clash_between(first, e);
        if (clash)
            xml_reject(r->log, e, clash, "is a duplicate of row %ld with another %s; give both the same, or two names",
                       first->at.line, clash);
        for (int t = 0; !clash && t < LENGTH(totals); t++)
            if (xml_find(e, totals[t]))
                xml_reject(r->log, e, totals[t],
                           "may be meant for this row or for the type with row %ld; give the rows two names",
                           first->at.line);
        tidy_drop_row(&vehicles->items[i]);
    }
    register_free(&labels);
}

static bool names_a_total(reading *r, const xml_element *e, const char *column)
{
    const char *name = xml_text(e, column, NULL);
    return name && csv_says_total(name) && register_find(&rows_of(r, column)->known, name, BY_LIKENESS) == NO_ROW;
}

/* Under a column for each item, a row of totals has every cell that a row needs. */
void tidy_drop_totals(reading *r)
{
    for (int s = 0; s < sheet_count; s++)
        for (table_row *row = r->rows[s].items; holds_cargo(s) && row < r->rows[s].items + r->rows[s].count; row++)
            if (names_a_total(r, row->element, "node") || names_a_total(r, row->element, "commodity")) {
                if (row->index == 0 || csv_origin(row->part->table, row->index - 1).line != row->element->at.line)
                    caution(r->log, row->element->at, "row %ld holds totals and is ignored", row->element->at.line);
                tidy_drop_row(row);
            }
}

static bool lacks_mode(const table_row *row)
{
    return row->element && !xml_find(row->element, "mode") &&
           !csv_has_column(row->part->table, layout_column(row->part->sheet, "mode"));
}

/* The mode that all of the rows have that state one; NULL if they differ. */
static const char *common_mode(const row_list *rows)
{
    const char *common = NULL;
    for (const table_row *row = rows->items; row < rows->items + rows->count; row++) {
        const char *mode = row->element ? xml_text(row->element, "mode", NULL) : NULL;
        if (mode && common && strcmp(mode, common) != 0)
            return NULL;
        common = mode ? mode : common;
    }
    return common ? common : USUAL_MODE;
}

/* A table without the column takes the mode of the other table, if that has only one. */
static void fill_modes(reading *r, row_list *rows, const row_list *others)
{
    const char *mode = common_mode(others);
    for (table_row *row = rows->items; row < rows->items + rows->count; row++) {
        if (!lacks_mode(row))
            continue;
        if (mode)
            xml_set(row->element, "mode", mode, row->element->at);
        else
            xml_reject(r->log, row->element, NULL,
                       "needs a mode, as there are several; add that column, or give it a value in \"headings\"");
    }
}

static char *route_of(const xml_element *link, bool back)
{
    return text_format("%s %s %s", xml_text(link, back ? "to" : "from", ""), xml_text(link, back ? "from" : "to", ""),
                       xml_text(link, "mode", ""));
}

/* A matrix of km and one of hours describe the same links. */
static void join_squares(reading *r, row_list *links)
{
    row_register routes = {0};
    for (int i = 0; i < links->count; i++) {
        table_row *row = &links->items[i];
        if (!row->element || !row->part->is_square)
            continue;
        char *route = route_of(row->element, false);
        const char *measure = xml_find(row->element, "km") ? "km" : "hours";
        int earlier = register_find(&routes, route, BY_ID);
        xml_element *same = earlier >= 0 ? links->items[earlier].element : NULL;
        register_id(&routes, route, i);
        free(route);
        if (same && xml_find(same, measure)) {
            xml_reject(r->log, row->element, measure, "is the second figure for the way from \"%s\" to \"%s\"",
                       xml_text(same, "from", ""), xml_text(same, "to", ""));
        } else if (same) {
            const xml_attribute *figure = xml_find(row->element, measure);
            xml_set(same, measure, figure->value, figure->at);
            xml_find(same, measure)->place = text_copy(figure->place);
            tidy_drop_row(row);
        }
    }
    register_free(&routes);
}

/* As from depots down the side to towns across the top. */
static void tell_of_one_way(reading *r, const row_list *links)
{
    row_register routes = {0};
    const table_row *first = NULL;
    bool has_way_back = false;
    for (const table_row *row = links->items; row < links->items + links->count && !has_way_back; row++) {
        if (!row->element || !row->part->is_square)
            continue;
        char *route = route_of(row->element, false), *back = route_of(row->element, true);
        first = first ? first : row;
        has_way_back = xml_find(row->element, "both-ways") || register_find(&routes, back, BY_ID) >= 0;
        register_id(&routes, route, 0);
        free(route);
        free(back);
    }
    if (first && !has_way_back)
        caution(r->log, (origin){first->part->path, 0},
                "the matrix gives no way back, so its links are one-way; fill its other half, or give both-ways a "
                "value in \"headings\"");
    register_free(&routes);
}

void tidy_complete_links(reading *r)
{
    row_list *links = rows_of(r, "link"), *vehicles = rows_of(r, "vehicle");
    for (table_row *row = links->items; row < links->items + links->count; row++) {
        if (!row->element || !is_diagonal(row->element))
            continue;
        if (!row->part->is_square && has_length(row->element))
            xml_caution(r->log, row->element, NULL, "ends where it starts, and is passed over");
        tidy_drop_row(row);
    }
    fill_modes(r, vehicles, links);
    fill_modes(r, links, vehicles);
    join_squares(r, links);
    tell_of_one_way(r, links);
}

/* Totals and footnotes can pass for a row that needs only a name. It is one if another row names it. */
void tidy_drop_unnamed(reading *r)
{
    static const char *const kinds[] = {"node", "vehicle", "commodity", "hazard"};
    for (int k = 0; k < LENGTH(kinds); k++) {
        row_list *rows = rows_of(r, kinds[k]);
        for (table_row *row = rows->items; row < rows->items + rows->count; row++) {
            if (!row->element)
                continue;
            const xml_element *e = row->element;
            bool acts_alone =
                xml_flag(e, "hired", false) || xml_find(e, "link") || xml_find(e, "corridor") || xml_find(e, "node");
            bool is_aside = csv_is_aside(row->part->table, row->index) && !acts_alone;
            origin at = row->element->at;
            if (row->is_named || !(is_aside || strcmp(kinds[k], "commodity") == 0))
                continue;
            if (is_aside)
                caution(r->log, at, "row %ld holds totals or a note, and is ignored", at.line);
            tidy_drop_row(row);
        }
    }
}

static xml_element *add_nothing(xml_element *goods, const char *kind, const xml_element *beside)
{
    xml_element *e = NEW(xml_element, 1), **end = &goods->children;
    *e = (xml_element){.at = goods->at, .name = text_copy(kind), .place = text_copy(goods->place)};
    xml_set(e, "node", xml_text(beside, "node", ""), e->at);
    xml_set(e, "weight", "0", e->at);
    while (*end && strcmp(kind, "demand") == 0)
        end = &(*end)->next;
    e->next = *end;
    *end = e;
    return e;
}

/* Every commodity has a supply and a demand, if only of weight 0. */
void tidy_complete_commodities(reading *r, xml_element *goods)
{
    for (xml_element *e = xml_first(goods, "commodity"); e; e = xml_next(e)) {
        const xml_element *stock = xml_first(e, "supply"), *need = xml_first(e, "demand");
        if (need && !stock) {
            xml_caution(r->log, e, NULL, "is asked for, but there is no supply of it");
            add_nothing(e, "supply", need);
        } else if (stock && !need) {
            xml_set(add_nothing(e, "demand", stock), "id", "none", e->at);
        }
    }
}
