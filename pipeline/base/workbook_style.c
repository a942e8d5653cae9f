/* What a cell's style says of its value: a date, a unit, or that it is struck out (ECMA-376, part 1, 18.8). */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/memory.h"
#include "base/workbook_private.h"

enum { MOST_FORMATS = 1 << 16 };

/* From a code such as  [$-409]d\-mmm\ "at"\ h:mm.  An m is a month unless there are hours or seconds. */
static number_style style_of_code(const char *code)
{
    bool date = false, clock = false, m = false, seconds = false;
    for (const char *c = code; *c && *c != ';'; c++) {
        int letter = tolower((unsigned char)*c);
        bool is_elapsed = *c == '[' && c[1] && strchr("hHmMsS", c[1]) && (c[2] == ']' || c[2] == c[1]);
        if ((strchr("0#?", *c) || strncasecmp(c, "General", 7) == 0) && !date && !clock && !m)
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

static size_t character_length(const char *c)
{
    size_t n = *c != '\0';
    while (n && (c[n] & 0xC0) == 0x80)
        n++;
    return n;
}

/* Adds what the part of a code at `c` shows beside the number, and returns the next part. */
static const char *add_literal(text_buffer *words, const char *c)
{
    if (*c == '"' || *c == '[') {
        const char *end = strchrnul(c + 1, *c == '"' ? '"' : ']');
        if (*c == '"')
            text_add_bytes(words, c + 1, (size_t)(end - c - 1));
        else if (c[1] == '$') /* [$€-407] */
            text_add_bytes(words, c + 2, strcspn(c + 2, "-]"));
        return end + (*end != '\0');
    }
    bool is_marked = strchr("\\_*", *c) != NULL;
    size_t n = character_length(c + is_marked);
    if (*c != '_' && *c != '*' && *c != '@')
        text_add_bytes(words, c + is_marked, n);
    return c + is_marked + n;
}

/* The words around a number, as in  #,##0 "kg";  NULL if there are none. Each comma after the digits shows the number a
 * thousand times smaller, so  0.0,"t"  counts thousandths of a tonne. */
static char *unit_of_code(const char *c)
{
    text_buffer words = {0};
    int commas = 0;
    while (*c && *c != ';') {
        size_t n = strncasecmp(c, "General", 7) == 0 ? 7 : strchr("0#?", *c) ? strspn(c, "0#?.,") : 0;
        if (!n) {
            c = add_literal(&words, c);
            continue;
        }
        for (commas = 0; c[n - 1 - (size_t)commas] == ',';)
            commas++;
        c += n;
        c += strncasecmp(c, "E+", 2) == 0 || strncasecmp(c, "E-", 2) == 0 ? 2 : 0;
        text_add(&words, " ");
    }
    char *plain = words.length ? csv_plain_text(words.bytes) : NULL;
    bool has_letters = false;
    for (const char *letter = plain; letter && *letter; letter++)
        has_letters |= isalpha((unsigned char)*letter) != 0;
    char *scaled = commas && has_letters ? text_format("%s %s", commas > 1 ? "millionths" : "thousandths", plain)
                                         : text_copy(plain);
    free(plain);
    free(words.bytes);
    return scaled;
}

typedef struct {
    workbook *book;
    char **codes;  /* of the formats that the workbook defines, by id */
    bool *strikes; /* of each font */
    int font_count, font_room;
    char section[16]; /* the list that is being read */
    faults *log;
} style_reader;

static void add_style(style_reader *r, const part_tag *tag, long id)
{
    enum { PERCENT = 9, PERCENT_WITH_DECIMALS };
    const char *code = r->codes[id] ? r->codes[id] : id == PERCENT || id == PERCENT_WITH_DECIMALS ? "0%" : NULL;
    long font = strtol(part_attribute(tag, "fontId").text, NULL, 10);
    cell_style style = {.shown = code ? style_of_code(code) : style_of_id(id),
                        .is_struck = font >= 0 && font < r->font_count && r->strikes[font]};
    if (code && style.shown == SHOWN_AS_NUMBER && workbook_spend(r->book, strlen(code), r->log))
        style.unit = unit_of_code(code);
    *APPEND(r->book->styles, r->book->style_count, r->book->style_room) = style;
}

static bool is_in(const style_reader *r, const char *section, const part_tag *tag, const char *name)
{
    return strcmp(r->section, section) == 0 && strcmp(tag->name, name) == 0;
}

static void start_in_styles(void *context, const part_tag *tag)
{
    static const char *const sections[] = {"numFmts", "fonts", "cellXfs", "dxfs"};
    style_reader *r = context;
    workbook *book = r->book;
    for (int i = 0; i < LENGTH(sections); i++)
        if (strcmp(tag->name, sections[i]) == 0)
            snprintf(r->section, sizeof r->section, "%s", sections[i]);
    long id = strtol(part_attribute(tag, "numFmtId").text, NULL, 10);
    id = id > 0 && id < MOST_FORMATS ? id : 0;
    if (is_in(r, "numFmts", tag, "numFmt")) {
        free(r->codes[id]);
        r->codes[id] = text_copy(part_attribute(tag, "formatCode").text);
    } else if (is_in(r, "fonts", tag, "font")) {
        *APPEND(r->strikes, r->font_count, r->font_room) = false;
    } else if (is_in(r, "fonts", tag, "strike") && r->font_count) {
        r->strikes[r->font_count - 1] = part_switches_on(tag);
    } else if (is_in(r, "cellXfs", tag, "xf")) {
        add_style(r, tag, id);
    } else if (is_in(r, "dxfs", tag, "dxf")) {
        *APPEND(book->rule_strikes, book->rule_count, book->rule_room) = false;
    } else if (is_in(r, "dxfs", tag, "strike") && book->rule_count) {
        book->rule_strikes[book->rule_count - 1] = part_switches_on(tag);
    }
}

static void end_in_styles(void *context, const char *name, const char *text)
{
    (void)text;
    style_reader *r = context;
    if (strcmp(name, r->section) == 0)
        r->section[0] = '\0';
}

bool workbook_read_styles(workbook *book, const char *part, faults *log)
{
    style_reader r = {.book = book, .codes = NEW(char *, MOST_FORMATS), .log = log};
    bool ok = workbook_read_part(book, part, (part_handler){start_in_styles, end_in_styles, &r}, log);
    for (int id = 0; id < MOST_FORMATS; id++)
        free(r.codes[id]);
    free(r.codes);
    free(r.strikes);
    return ok;
}
