/* From elements to rows. */
#include <stdlib.h>
#include <string.h>

#include "logistics/input/tables/tables.h"

typedef struct {
    const dataset_source *source;
    int sheet;
    bool decimal_comma;
    text_buffer text;
} sheet_writer;

static void add_cell(sheet_writer *w, int column, const char *value)
{
    csv_kind kind = layout_of(w->sheet)->columns[column].kind;
    text_add_bytes(&w->text, w->decimal_comma ? ";" : ",", column > 0);
    if (value && kind == CSV_TEXT) {
        csv_add_text(&w->text, value);
        return;
    }
    for (const char *c = value; c && *c; c++) {
        if (kind == CSV_TIME && *c == 'T') /* with a blank, spreadsheets know it for a time */
            text_add_bytes(&w->text, " ", 1);
        else
            text_add_bytes(&w->text, kind != CSV_TIME && *c == '.' && w->decimal_comma ? "," : c, 1);
    }
}

static void add_settings(sheet_writer *w)
{
    const sheet_layout *layout = layout_of(SETTINGS);
    for (int c = 0; c < layout->count; c++) {
        const char *name = layout->columns[c].name;
        if (strcmp(name, "format") == 0)
            add_cell(w, c, xml_text(w->source->network, name, "1"));
        else if (strcmp(name, "decimal") == 0)
            add_cell(w, c, w->decimal_comma ? "comma" : NULL);
        else
            add_cell(w, c, xml_text(layout->uses[c] & FOR_GOODS ? w->source->goods : w->source->network, name, NULL));
    }
    text_add(&w->text, "\n");
}

static void add_rows(sheet_writer *w, const xml_element *parent)
{
    const sheet_layout *layout = layout_of(w->sheet);
    for (const xml_element *e = xml_first(parent, sheets[w->sheet].element); e; e = xml_next(e)) {
        for (int c = 0; c < layout->count; c++)
            add_cell(w, c, layout->uses[c] ? xml_text(e, layout->columns[c].name, NULL) : xml_text(parent, "id", NULL));
        text_add(&w->text, "\n");
    }
}

/* Excel takes a file without a byte order mark for Windows-1252. Plain ASCII is spared the mark. */
static char *marked_if_needed(char *text)
{
    const char *c = text;
    while (*c && !(*c & 0x80))
        c++;
    char *result = text_format("%s%s", *c ? "\uFEFF" : "", text);
    free(text);
    return result;
}

static char *format_sheet(sheet_writer w)
{
    const sheet *about = &sheets[w.sheet];
    const sheet_layout *layout = layout_of(w.sheet);
    const xml_element *root = about->of_goods ? w.source->goods : w.source->network;
    for (int c = 0; c < layout->count; c++)
        text_add(&w.text, "%s%c", layout->columns[c].name, c + 1 == layout->count ? '\n' : w.decimal_comma ? ';' : ',');
    if (w.sheet == SETTINGS)
        add_settings(&w);
    else if (!about->owner)
        add_rows(&w, root);
    else
        for (const xml_element *owner = xml_first(root, about->owner); owner; owner = xml_next(owner))
            add_rows(&w, owner);
    return marked_if_needed(text_take(&w.text));
}

void tables_format(const dataset_source *source, bool decimal_comma, char *texts[SHEET_COUNT])
{
    for (int s = 0; s < SHEET_COUNT; s++)
        texts[s] = format_sheet((sheet_writer){.source = source, .sheet = s, .decimal_comma = decimal_comma});
}

bool tables_say_the_same(const dataset_source *tables, const dataset_source *other)
{
    if (!other->network || !other->goods)
        return false;
    char *exported[SHEET_COUNT], *ours[SHEET_COUNT], *theirs[SHEET_COUNT] = {NULL};
    table_file files[SHEET_COUNT];
    tables_format(tables, false, ours);
    tables_format(other, false, exported);
    for (int s = 0; s < SHEET_COUNT; s++)
        files[s] = (table_file){sheets[s].name, exported[s], strlen(exported[s])};
    faults log = {0};
    dataset_source imported = {0}; /* the way back gives each value its one spelling */
    bool same = tables_parse(files, (csv_notation){0}, &imported, &log);
    if (same)
        tables_format(&imported, false, theirs);
    for (int s = 0; s < SHEET_COUNT; s++) {
        same = same && strcmp(ours[s], theirs[s]) == 0;
        free(exported[s]);
        free(ours[s]);
        free(theirs[s]);
    }
    source_free(&imported);
    faults_free(&log);
    return same;
}
