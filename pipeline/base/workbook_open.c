/* Finds a workbook's sheets, and reads what they share: strings and styles (ECMA-376, part 1). */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/workbook_private.h"

bool workbook_named(const char *path)
{
    const char *dot = strrchr(path, '.'), *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    bool is_lock = strncmp(name, "~$", 2) == 0; /* which Excel puts beside an open workbook */
    return dot && !is_lock && (strcasecmp(dot, ".xlsx") == 0 || strcasecmp(dot, ".xlsm") == 0);
}

/* The parts that one part refers to. */
typedef struct {
    char *folder; /* of that part: "" or "xl/" */
    path_list ids, types, targets;
} relations;

static void start_relation(void *context, const part_tag *tag)
{
    relations *r = context;
    if (strcmp(tag->name, "Relationship") != 0 || r->ids.count > 2 * WORKBOOK_MOST_SHEETS)
        return;
    part_value type = part_attribute(tag, "Type"), target = part_attribute(tag, "Target");
    const char *slash = strrchr(type.text, '/'), *path = target.text + (strncmp(target.text, "./", 2) == 0 ? 2 : 0);
    path_list_take(&r->ids, text_copy(part_attribute(tag, "Id").text));
    path_list_take(&r->types, text_copy(slash ? slash + 1 : ""));
    path_list_take(&r->targets, *path == '/' ? text_copy(path + 1) : text_format("%s%s", r->folder, path));
}

static bool read_relations(workbook *book, const char *part, relations *r, faults *log)
{
    const char *name = strrchr(part, '/') ? strrchr(part, '/') + 1 : part;
    r->folder = text_format("%.*s", (int)(name - part), part);
    char *path = text_format("%s_rels/%s.rels", r->folder, name);
    bool ok = workbook_read_part(book, path, (part_handler){start_relation, NULL, r}, log);
    free(path);
    return ok;
}

static const char *target_with(const relations *r, const path_list *keys, const char *key)
{
    for (int i = 0; i < keys->count; i++)
        if (strcmp(keys->items[i], key) == 0)
            return r->targets.items[i];
    return NULL;
}

static void relations_free(relations *r)
{
    free(r->folder);
    path_list_free(&r->ids);
    path_list_free(&r->types);
    path_list_free(&r->targets);
}

typedef struct {
    workbook *book;
    relations parts;
    rich_text string;
    faults *log;
} opening;

static void start_in_book(void *context, const part_tag *tag)
{
    opening *o = context;
    if (strcmp(tag->name, "workbookPr") == 0)
        o->book->counts_from_1904 |= part_flag(tag, "date1904");
    if (strcmp(tag->name, "calcPr") == 0)
        o->book->is_uncalculated = part_flag(tag, "fullCalcOnLoad");
    if (strcmp(tag->name, "sheet") != 0)
        return;
    const char *part = target_with(&o->parts, &o->parts.ids, part_attribute(tag, "id").text);
    path_list_take(&o->book->names, text_copy(part_attribute(tag, "name").text));
    path_list_take(&o->book->parts, text_copy(part ? part : "a sheet"));
    if (o->book->names.count > WORKBOOK_MOST_SHEETS)
        reject(o->log, (origin){o->book->path, 0}, "is past the limit of %d sheets", WORKBOOK_MOST_SHEETS);
}

static void start_in_strings(void *context, const part_tag *tag)
{
    rich_text_start(&((opening *)context)->string, tag);
}

static void end_in_strings(void *context, const char *name, const char *text)
{
    enum { OVERHEAD = 32 }; /* bytes that a string takes, however short */
    opening *o = context;
    rich_text_end(&o->string, name, text);
    if (strcmp(name, "si") != 0 || !workbook_spend(o->book, OVERHEAD, o->log))
        return;
    workbook *book = o->book;
    path_list_take(&book->strings, text_copy(o->string.text.length ? o->string.text.bytes : ""));
    RESERVE(book->struck_strings, book->struck_room, book->strings.count);
    book->struck_strings[book->strings.count - 1] = o->string.is_struck;
    o->string.text.length = 0;
    o->string.is_struck = false;
}

/* Release 1.1 exported a deadline at midnight as it would look if a date were typed over a time. Its workbooks bear
 * this stamp until a spreadsheet saves them. */
static void end_in_properties(void *context, const char *name, const char *text)
{
    if (strcmp(name, "modified") == 0)
        ((workbook *)context)->is_as_exported = strcmp(text, "2000-01-01T00:00:00Z") == 0;
}

static bool read_shared_parts(workbook *book, const char *main_part, faults *log)
{
    opening o = {.book = book, .log = log};
    bool ok = read_relations(book, main_part, &o.parts, log) &&
              workbook_read_part(book, main_part, (part_handler){start_in_book, NULL, &o}, log);
    const char *strings = target_with(&o.parts, &o.parts.types, "sharedStrings");
    const char *styles = target_with(&o.parts, &o.parts.types, "styles");
    if (ok && strings)
        ok = workbook_read_part(book, strings, (part_handler){start_in_strings, end_in_strings, &o}, log);
    if (ok && styles)
        ok = workbook_read_styles(book, styles, log);
    relations_free(&o.parts);
    free(o.string.text.bytes);
    return ok;
}

static bool open_archive(workbook *book, const char *bytes, size_t size, faults *log)
{
    origin at = {book->path, 0};
    if (size >= 4 && memcmp(bytes, "\xD0\xCF\x11\xE0", 4) == 0)
        return reject(log, at, "has a password, or is in the old .xls format; save it as .xlsx without a password");
    zip_source_t *source = zip_source_buffer_create(bytes, size, 0, NULL);
    book->archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!book->archive)
        zip_source_free(source);
    return (book->archive && zip_name_locate(book->archive, "_rels/.rels", ZIP_FL_NOCASE) >= 0) ||
           reject(log, at, "is not an .xlsx workbook, or is cut short; save it again in that format");
}

workbook *workbook_open(const char *path, const char *bytes, size_t size, faults *log)
{
    workbook *book = NEW(workbook, 1);
    book->path = path;
    relations root = {0};
    bool ok = open_archive(book, bytes, size, log) && read_relations(book, "", &root, log);
    const char *main_part = target_with(&root, &root.types, "officeDocument");
    ok = ok && read_shared_parts(book, main_part ? main_part : "xl/workbook.xml", log);
    const char *properties = target_with(&root, &root.types, "core-properties");
    faults unheard = {0};
    if (ok && properties)
        workbook_read_part(book, properties, (part_handler){NULL, end_in_properties, book}, &unheard);
    faults_free(&unheard);
    relations_free(&root);
    if (ok)
        return book;
    workbook_free(book);
    return NULL;
}

int workbook_sheet_count(const workbook *book)
{
    return book->names.count;
}

const char *workbook_sheet_name(const workbook *book, int index)
{
    return book->names.items[index];
}

void workbook_free(workbook *book)
{
    if (!book)
        return;
    if (book->archive)
        zip_discard(book->archive);
    path_list_free(&book->names);
    path_list_free(&book->parts);
    path_list_free(&book->strings);
    for (int i = 0; i < book->style_count; i++)
        free(book->styles[i].unit);
    free(book->styles);
    free(book->struck_strings);
    free(book->rule_strikes);
    free(book);
}
