/* Finds a workbook's sheets, and reads what they share: strings, and which styles show a date (ECMA-376, part 1). */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/workbook_private.h"

enum { MOST_FORMATS = 1 << 16 };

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
    unsigned char *formats; /* by id: 1 + its number_style, or 0 where the workbook defines none */
    bool in_formats, in_cell_styles;
    faults *log;
} opening;

static bool is_true(part_value value)
{
    return strcmp(value.text, "1") == 0 || strcmp(value.text, "true") == 0;
}

static void start_in_book(void *context, const part_tag *tag)
{
    opening *o = context;
    if (strcmp(tag->name, "workbookPr") == 0)
        o->book->counts_from_1904 |= is_true(part_attribute(tag, "date1904"));
    if (strcmp(tag->name, "calcPr") == 0)
        o->book->is_uncalculated = is_true(part_attribute(tag, "fullCalcOnLoad"));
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
    path_list_take(&o->book->strings, text_copy(o->string.text.length ? o->string.text.bytes : ""));
    o->string.text.length = 0;
}

/* From a code such as  [$-409]d\-mmm\ "at"\ h:mm.  An m is a month unless there are hours or seconds. */
static number_style style_of_code(const char *code)
{
    bool date = false, clock = false, m = false, seconds = false;
    for (const char *c = code; *c && *c != ';'; c++) {
        int letter = tolower((unsigned char)*c);
        bool is_elapsed = *c == '[' && c[1] && strchr("hHmMsS", c[1]) && (c[2] == ']' || c[2] == c[1]);
        if (strchr("0#?", *c) && !date && !clock && !m)
            return SHOWN_AS_NUMBER;
        date |= letter == 'y' || letter == 'd';
        clock |= letter == 'h' || letter == 's' || is_elapsed;
        m |= letter == 'm';
        seconds |= letter == 's';
        if (*c == '"' || *c == '[')
            c = strchrnul(c + 1, *c == '"' ? '"' : ']');
        else if (strchr("\\_*", *c))
            c++;
        if (!*c)
            break;
    }
    return (date || (m && !clock) ? SHOWN_AS_DATE : 0) | (clock ? SHOWN_AS_CLOCK : 0) |
           (seconds ? SHOWN_WITH_SECONDS : 0);
}

/* The formats that every workbook has; those from 27 on are East Asian. */
static number_style style_of_id(long id)
{
    if (id == 22)
        return SHOWN_AS_DATE | SHOWN_AS_CLOCK;
    if ((id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47))
        return SHOWN_AS_CLOCK;
    return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? SHOWN_AS_DATE : SHOWN_AS_NUMBER;
}

static void start_in_styles(void *context, const part_tag *tag)
{
    opening *o = context;
    workbook *book = o->book;
    o->in_formats |= strcmp(tag->name, "numFmts") == 0;
    o->in_cell_styles |= strcmp(tag->name, "cellXfs") == 0;
    long id = strtol(part_attribute(tag, "numFmtId").text, NULL, 10);
    id = id > 0 && id < MOST_FORMATS ? id : 0;
    if (o->in_formats && strcmp(tag->name, "numFmt") == 0)
        o->formats[id] = (unsigned char)(1 + style_of_code(part_attribute(tag, "formatCode").text));
    if (o->in_cell_styles && strcmp(tag->name, "xf") == 0)
        *APPEND(book->styles, book->style_count, book->style_room) =
            o->formats[id] ? (number_style)(o->formats[id] - 1) : style_of_id(id);
}

static void end_in_styles(void *context, const char *name, const char *text)
{
    (void)text;
    opening *o = context;
    o->in_formats &= strcmp(name, "numFmts") != 0;
    o->in_cell_styles &= strcmp(name, "cellXfs") != 0;
}

static bool read_shared_parts(workbook *book, const char *main_part, faults *log)
{
    opening o = {.book = book, .formats = NEW(unsigned char, MOST_FORMATS), .log = log};
    bool ok = read_relations(book, main_part, &o.parts, log) &&
              workbook_read_part(book, main_part, (part_handler){start_in_book, NULL, &o}, log);
    const char *strings = target_with(&o.parts, &o.parts.types, "sharedStrings");
    const char *styles = target_with(&o.parts, &o.parts.types, "styles");
    if (ok && strings)
        ok = workbook_read_part(book, strings, (part_handler){start_in_strings, end_in_strings, &o}, log);
    if (ok && styles)
        ok = workbook_read_part(book, styles, (part_handler){start_in_styles, end_in_styles, &o}, log);
    relations_free(&o.parts);
    free(o.formats);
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
    free(book->styles);
    free(book);
}
