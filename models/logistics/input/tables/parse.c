/* From rows to the elements that the dataset reader checks. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/reading.h"

enum { LONGEST_CELL = XML_MOST_TAG_BYTES / 8 }; /* so that it fits a tag however it is escaped */

static bool fits_xml(const char *text)
{
    for (const char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' && *c != '\t' && *c != '\n')
            return false;
    return !strstr(text, "\xEF\xBF\xBE") && !strstr(text, "\xEF\xBF\xBF");
}

static void check_cell(const reading *r, const table_part *part, int row, int column)
{
    const csv_table *t = part->table;
    const char *cell = csv_text(t, row, column);
    if (strlen(cell) > LONGEST_CELL)
        csv_reject(t, row, column, r->log, "the cell has %zu bytes; the limit is %d", strlen(cell), LONGEST_CELL);
    else if (!fits_xml(cell))
        csv_reject(t, row, column, r->log, "\"%s\" holds a control character; type it again", excerpt_of(cell).text);
}

/* As the XML reader would give it. */
static char *trimmed(const char *cell)
{
    char *value = text_copy(cell + strspn(cell, " \t\n"));
    for (size_t n = strlen(value); n > 0 && strchr(" \t\n", value[n - 1]); n--)
        value[n - 1] = '\0';
    return value;
}

/* "Fair" is fair. A mode is any word, and keeps its case. */
static void spell_choice(const sheet_layout *layout, int c, char *value)
{
    const char *choices = strcmp(layout->columns[c].name, "mode") != 0 ? layout->roles[c].words.choices : NULL;
    for (const char *word = choices; word; word = strchr(word, ',') ? strchr(word, ',') + 1 : NULL)
        if (strcspn(word, ",") == strlen(value) && strncasecmp(word, value, strlen(value)) == 0)
            memcpy(value, word, strlen(value));
}

/* The column that names a row's owner is an attribute too, until the row is put in its place. */
static xml_element *element_of_row(const reading *r, const table_part *part, int row, const char *name, column_use use)
{
    const csv_table *t = part->table;
    const sheet_layout *layout = layout_of(part->sheet);
    xml_element *element = NEW(xml_element, 1);
    *element = (xml_element){
        .at = {part->path, csv_origin(t, row).line}, .name = text_copy(name), .place = csv_place(t, row, -1)};
    if (!sheets[part->sheet].required && !part->is_mapped)
        element->remedy = TABLE_REMEDY;
    for (int c = 0; c < layout->count; c++) {
        bool names_owner = c == 0 && sheets[part->sheet].owner;
        if (!(layout->roles[c].use & use || names_owner) || !csv_text(t, row, c))
            continue;
        check_cell(r, part, row, c);
        time_text time = layout->columns[c].kind == CSV_TIME ? values_time_meant(r, part, row, c) : (time_text){""};
        char *value = trimmed(*time.text ? time.text : csv_text(t, row, c));
        spell_choice(layout, c, value);
        xml_set(element, layout->columns[c].name, value, (origin){part->path, csv_cell_origin(t, row, c).line});
        xml_attribute *added = &element->attributes[element->attribute_count - 1];
        added->place = csv_place(t, row, c);
        added->remedy = csv_remedy(t, row, c);
        free(value);
    }
    return element;
}

/* A row with a column for each day makes several demands, which cannot share its id. */
static void add_day_to_id(const table_part *part, xml_element *e)
{
    xml_attribute *id = xml_find(e, "id");
    if (!id || !part->is_by_day)
        return;
    char *dated = text_format("%s-%s", id->value, xml_text(e, "due", ""));
    free(id->value);
    id->value = dated;
}

static void make_rows(reading *r)
{
    for (int s = 0; s < sheet_count; s++)
        RESERVE(r->rows[s].items, r->rows[s].room, 1);
    for (table_part *part = r->parts + 1; part < r->parts + r->part_count; part++) {
        const sheet *about = &sheets[part->sheet];
        for (int c = 0; c < layout_of(part->sheet)->count; c++)
            part->holds_days[c] = values_are_days(part, c);
        row_list *rows = &r->rows[part->sheet];
        for (int i = 0; i < csv_row_count(part->table); i++) {
            xml_element *e = element_of_row(r, part, i, about->element, about->of_goods ? FOR_GOODS : FOR_NETWORK);
            add_day_to_id(part, e);
            *APPEND(rows->items, rows->count, rows->room) = (table_row){e, part, i, NO_ROW, false};
        }
    }
}

/* A row that has a name gets its id first. One that has none is called after the rows that it names. */
static void settle_names(reading *r)
{
    int links = sheet_of_element("link");
    tidy_join_vehicles(r);
    for (int s = SETTINGS + 1; s < sheet_count; s++)
        if (layout_column(s, "name") >= 0)
            naming_give_ids(r, s);
    tidy_drop_totals(r);
    tidy_drop_gaps(r);
    naming_follow_names(r, links);
    tidy_complete_links(r);
    naming_give_ids(r, links);
    for (int s = SETTINGS + 1; s < sheet_count; s++) {
        if (s == links)
            continue;
        naming_follow_names(r, s);
        if (layout_column(s, "id") >= 0 && layout_column(s, "name") < 0)
            naming_give_ids(r, s);
    }
}

static void drop_attribute(xml_element *e, const char *name)
{
    xml_attribute *a = xml_find(e, name);
    free(a->name);
    free(a->value);
    free(a->place);
    memmove(a, a + 1, (size_t)(e->attributes + --e->attribute_count - a) * sizeof *a);
}

/* From the last row to the first, so that each goes in front of its siblings and before its owner has moved. */
static void nest_rows(reading *r, dataset_source *source)
{
    for (int s = sheet_count - 1; s > SETTINGS; s--)
        for (int i = r->rows[s].count - 1; i >= 0; i--) {
            table_row *row = &r->rows[s].items[i];
            if (!row->element)
                continue;
            xml_element *parent = sheets[s].of_goods ? source->goods : source->network;
            if (sheets[s].owner) {
                parent = r->rows[sheet_of_element(sheets[s].owner)].items[row->owner].element;
                drop_attribute(row->element, sheets[s].owner);
            }
            row->element->next = parent->children;
            parent->children = row->element;
            row->element = NULL;
        }
}

static void assemble(reading *r, dataset_source *source)
{
    int errors = r->log->errors, before = r->log->count;
    source->network = element_of_row(r, &r->parts[0], 0, "network", FOR_NETWORK);
    source->goods = element_of_row(r, &r->parts[0], 0, "commodities", FOR_GOODS);
    make_rows(r);
    settle_names(r);
    if (r->log->errors == errors) {
        tidy_drop_unnamed(r);
        nest_rows(r, source);
        tidy_complete_commodities(r, source->goods);
    }
    csv_condense_faults(r->log, before);
}

static void reading_free(reading *r)
{
    for (row_list *rows = r->rows; rows < r->rows + sheet_count; rows++) {
        for (int i = 0; i < rows->count; i++)
            tidy_drop_row(&rows->items[i]);
        free(rows->items);
        register_free(&rows->known);
    }
    for (int i = 0; i < r->part_count; i++)
        csv_free(r->parts[i].table);
    free(r->parts);
    mapping_free(&r->mapping);
}

bool tables_parse(shelf *tables, csv_notation stated, dataset_source *source, faults *log)
{
    int errors = log->errors;
    reading r = {.shelf = tables, .stated = stated, .log = log};
    bool has_parts = parts_read(&r);
    if (values_settle(&r) && has_parts)
        assemble(&r, source);
    reading_free(&r);
    if (log->errors == errors)
        return true;
    source_free(source);
    return false;
}

dataset_source tables_read(const char *path, csv_notation stated, faults *log)
{
    shelf tables;
    dataset_source source = {0};
    if (shelf_open(&tables, path, log))
        tables_parse(&tables, stated, &source, log);
    shelf_close(&tables, &source);
    return source;
}
