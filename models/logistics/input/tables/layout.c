#include "logistics/input/tables/layout.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "logistics/input/source.h"

const sheet sheets[] = {
    {"settings", "network", .required = true},
    {"nodes", "node", .required = true},
    {"links", "link", .required = true},
    {"closures", "closed", .owner = "link"},
    {"vehicles", "vehicle", .required = true},
    {"fleet", "available", .owner = "vehicle"},
    {"pinned", "pin", .required = false},
    {"forbidden", "forbid", .required = false},
    {"hazards", "hazard", .required = false},
    {"commodities", "commodity", .of_goods = true, .required = true},
    {"supplies", "supply", "commodity", .of_goods = true, .required = true},
    {"demands", "demand", "commodity", .of_goods = true, .required = true},
};
const int sheet_count = LENGTH(sheets);
static_assert(LENGTH(sheets) <= MOST_SHEETS, "raise MOST_SHEETS");

static xml_element *schema; /* kept, as the columns' names point into it */
static sheet_layout layouts[MOST_SHEETS];

static const xml_element *type_named(const char *kind, const char *name)
{
    const xml_element *type = xml_first(schema, kind);
    while (type && strcmp(xml_text(type, "name", ""), name) != 0)
        type = xml_next(type);
    return type;
}

static csv_kind kind_of(const char *type)
{
    if (strcmp(type, "time") == 0 || strcmp(type, "date") == 0)
        return CSV_TIME;
    if (strcmp(type, "format") == 0 || strcmp(type, "xs:double") == 0 || strcmp(type, "xs:integer") == 0)
        return CSV_NUMBER;
    const xml_element *simple = type_named("simpleType", type);
    if (simple)
        return kind_of(xml_text(xml_first(simple, "restriction"), "base", ""));
    return strcmp(type, "xs:boolean") == 0 ? CSV_FLAG : CSV_TEXT;
}

static int find_column(const sheet_layout *layout, const char *name)
{
    for (int c = 0; c < layout->count; c++)
        if (strcmp(layout->columns[c].name, name) == 0)
            return c;
    return -1;
}

/* The schema has one type for all amounts, but their names tell. */
static csv_kind kind_of_column(const char *name, const char *type)
{
    if (kind_of(type) != CSV_NUMBER)
        return kind_of(type);
    return strstr(name, "hours") ? CSV_HOURS : CSV_NUMBER;
}

static int table_referred_to(const char *name, const char *type)
{
    if (strcmp(type, "id") != 0 && strcmp(type, "ids") != 0)
        return -1;
    if (strcmp(name, "from") == 0 || strcmp(name, "to") == 0)
        return sheet_of_element("node");
    return sheet_of_element(name) >= 0 ? sheet_of_element(name) : sheet_named(name);
}

static void add_column(int s, const char *name, const char *type, bool required, unsigned use)
{
    sheet_layout *layout = &layouts[s];
    int c = find_column(layout, name);
    if (c < 0) {
        assert(layout->count < MOST_SHEET_COLUMNS);
        layout->columns[c = layout->count++] = (csv_column){name, kind_of_column(name, type), required};
        layout->roles[c] = (column_role){.refers_to = table_referred_to(name, type),
                                         .is_list = strcmp(type, "ids") == 0,
                                         .words = words_for_column(sheets[s].name, name)};
    }
    layout->roles[c].use |= use;
}

static void add_attributes(int s, const char *element, column_use use)
{
    for (const xml_element *a = xml_first(type_named("complexType", element), "attribute"); a; a = xml_next(a))
        add_column(s, xml_text(a, "name", ""), xml_text(a, "type", ""), strcmp(xml_text(a, "use", ""), "required") == 0,
                   use);
}

static void lay_out(void)
{
    faults log = {0};
    schema = xml_parse(dataset_schema, strlen(dataset_schema), "dataset.xsd", &log);
    assert(schema);
    for (int s = 0; s < sheet_count; s++) {
        if (sheets[s].owner)
            add_column(s, sheets[s].owner, "id", true, 0);
        add_attributes(s, sheets[s].element, sheets[s].of_goods ? FOR_GOODS : FOR_NETWORK);
    }
    add_attributes(SETTINGS, "commodities", FOR_GOODS);
    add_column(SETTINGS, "decimal", "xs:string", false, 0);
    add_column(SETTINGS, "dates", "xs:string", false, 0);
}

const sheet_layout *layout_of(int s)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, lay_out);
    return &layouts[s];
}

int layout_column(int s, const char *name)
{
    return find_column(layout_of(s), name);
}

int sheet_named(const char *name)
{
    size_t length = strlen(name += strspn(name, " "));
    while (length > 0 && name[length - 1] == ' ')
        length--;
    for (int s = 0; s < sheet_count; s++)
        if (strlen(sheets[s].name) == length && strncasecmp(name, sheets[s].name, length) == 0)
            return s;
    return -1;
}

char *table_file_stem(const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot || (strcasecmp(dot, ".csv") != 0 && strcasecmp(dot, ".tsv") != 0 && strcasecmp(dot, ".txt") != 0))
        return NULL;
    return text_format("%.*s", (int)(dot - name), name);
}

int sheet_of_file(const char *name)
{
    char *stem = table_file_stem(name);
    int s = stem ? sheet_named(stem) : -1;
    free(stem);
    return s;
}

int sheet_of_element(const char *name)
{
    for (int s = 0; s < sheet_count; s++)
        if (strcmp(sheets[s].element, name) == 0)
            return s;
    return -1;
}

bool holds_cargo(int s)
{
    return layout_column(s, "weight") >= 0;
}

bool is_cargo_amount(int s, int column)
{
    return column >= 0 && (column == layout_column(s, "weight") || column == layout_column(s, "quantity"));
}
