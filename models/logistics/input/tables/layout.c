#include "logistics/input/tables/layout.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>
#include <strings.h>

#include "logistics/input/source.h"

const sheet sheets[SHEET_COUNT] = {
    {"settings", "network", .required = true},
    {"nodes", "node", .required = true},
    {"links", "link", .required = true},
    {"closures", "closed", .owner = "link"},
    {"vehicles", "vehicle", .required = true},
    {"fleet", "available", .owner = "vehicle"},
    {"pinned", "pin", .required = false},
    {"forbidden", "forbid", .required = false},
    {"commodities", "commodity", .of_goods = true, .required = true},
    {"supplies", "supply", "commodity", .of_goods = true, .required = true},
    {"demands", "demand", "commodity", .of_goods = true, .required = true},
};

static xml_element *schema; /* kept, as the columns' names point into it */
static sheet_layout layouts[SHEET_COUNT];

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
    if (strcmp(type, "share") == 0)
        return CSV_SHARE;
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

static void add_column(sheet_layout *layout, csv_column column, unsigned use)
{
    int c = find_column(layout, column.name);
    if (c < 0) {
        assert(layout->count < MOST_SHEET_COLUMNS);
        layout->columns[c = layout->count++] = column;
    }
    layout->uses[c] |= use;
}

static void add_attributes(sheet_layout *layout, const char *element, column_use use)
{
    for (const xml_element *a = xml_first(type_named("complexType", element), "attribute"); a; a = xml_next(a)) {
        bool required = strcmp(xml_text(a, "use", ""), "required") == 0;
        add_column(layout, (csv_column){xml_text(a, "name", ""), kind_of(xml_text(a, "type", "")), required}, use);
    }
}

static void lay_out(void)
{
    faults log = {0};
    schema = xml_parse(dataset_schema, strlen(dataset_schema), "dataset.xsd", &log);
    assert(schema);
    for (int s = 0; s < SHEET_COUNT; s++) {
        if (sheets[s].owner)
            add_column(&layouts[s], (csv_column){sheets[s].owner, CSV_TEXT, true}, 0);
        add_attributes(&layouts[s], sheets[s].element, sheets[s].of_goods ? FOR_GOODS : FOR_NETWORK);
    }
    add_attributes(&layouts[SETTINGS], "commodities", FOR_GOODS);
    add_column(&layouts[SETTINGS], (csv_column){"decimal", CSV_TEXT, false}, 0);
    add_column(&layouts[SETTINGS], (csv_column){"dates", CSV_TEXT, false}, 0);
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

int sheet_of_file(const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot || (strcasecmp(dot, ".csv") != 0 && strcasecmp(dot, ".tsv") != 0 && strcasecmp(dot, ".txt") != 0))
        return -1;
    size_t length = (size_t)(dot - name);
    for (int s = 0; s < SHEET_COUNT; s++)
        if (strlen(sheets[s].name) == length && strncasecmp(name, sheets[s].name, length) == 0)
            return s;
    return -1;
}

int sheet_of_element(const char *name)
{
    for (int s = 0; s < SHEET_COUNT; s++)
        if (strcmp(sheets[s].element, name) == 0)
            return s;
    return -1;
}
