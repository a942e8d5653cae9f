/* Streams one XML file of a workbook's archive through libxml2, within the limits. */
#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/excerpt.h"
#include "base/workbook_private.h"

enum { SAX_NAME, SAX_VALUE = 3, SAX_VALUE_END, SAX_FIELDS }; /* of one attribute */
enum { MOST_TAG_BYTES = 256 << 10 };                         /* libxml2 compares a tag's attributes in pairs */

typedef struct {
    workbook *book;
    const char *part;
    zip_file_t *file;
    part_handler handler;
    xmlParserCtxt *context;
    text_buffer text;
    size_t since_event;
    faults *log;
    int errors;
} part_reader;

bool workbook_spend(workbook *book, size_t bytes, faults *log)
{
    book->unpacked += bytes < WORKBOOK_MOST_UNPACKED ? bytes : WORKBOOK_MOST_UNPACKED + 1;
    return book->unpacked <= WORKBOOK_MOST_UNPACKED ||
           reject(log, (origin){book->path, 0}, "unpacks to more than the limit of %d MiB",
                  WORKBOOK_MOST_UNPACKED >> 20);
}

static bool has_failed(const part_reader *p)
{
    return p->log->errors > p->errors;
}

static void fail(part_reader *p, const char *cause)
{
    if (!has_failed(p))
        reject(p->log, (origin){p->book->path, 0}, "is damaged (%s: %.*s); open it in a spreadsheet and save it again",
               excerpt_of(p->part).text, (int)strcspn(cause, "\n"), cause);
}

static int feed(void *user, char *buffer, int room)
{
    part_reader *p = user;
    if (p->since_event > MOST_TAG_BYTES)
        fail(p, "a tag is too long");
    zip_int64_t n = has_failed(p) ? 0 : zip_fread(p->file, buffer, (zip_uint64_t)room);
    if (n < 0)
        fail(p, zip_file_strerror(p->file));
    if (n <= 0 || !workbook_spend(p->book, (size_t)n, p->log))
        return 0;
    p->since_event += (size_t)n;
    return (int)n;
}

static void clear_text(part_reader *p)
{
    p->since_event = 0;
    p->text.length = 0;
    text_add_bytes(&p->text, "", 0);
}

static void on_start(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int namespace_count,
                     const xmlChar **namespaces, int count, int defaulted, const xmlChar **fields)
{
    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
    part_reader *p = user;
    clear_text(p);
    if (p->handler.start && !has_failed(p))
        p->handler.start(p->handler.context, &(part_tag){(const char *)name, count, fields});
}

static void on_end(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)prefix, (void)uri;
    part_reader *p = user;
    if (p->handler.end && !has_failed(p))
        p->handler.end(p->handler.context, (const char *)name, p->text.bytes);
    clear_text(p);
}

static void on_text(void *user, const xmlChar *text, int length)
{
    part_reader *p = user;
    p->since_event = 0;
    text_add_bytes(&p->text, (const char *)text, (size_t)length);
}

static void on_doctype(void *user, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    part_reader *p = user;
    fail(p, "a DOCTYPE is not allowed");
    xmlStopParser(p->context);
}

static void on_error(void *user, xmlError *error)
{
    if (error->level == XML_ERR_FATAL)
        fail(user, error->message ? error->message : "");
}

static void parse(part_reader *p)
{
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .startElementNs = on_start,
                             .endElementNs = on_end,
                             .characters = on_text,
                             .ignorableWhitespace = on_text,
                             .cdataBlock = on_text,
                             .internalSubset = on_doctype};
    xmlInitParser();
    xmlSetStructuredErrorFunc(p, (xmlStructuredErrorFunc)on_error);
    p->context = xmlCreateIOParserCtxt(&handler, p, feed, NULL, p, XML_CHAR_ENCODING_NONE);
    if (!p->context || xmlCtxtUseOptions(p->context, XML_PARSE_NONET) != 0 || xmlParseDocument(p->context) != 0)
        fail(p, "it is not well-formed");
    xmlFreeParserCtxt(p->context);
    xmlSetStructuredErrorFunc(NULL, NULL);
}

bool workbook_read_part(workbook *book, const char *part, part_handler handler, faults *log)
{
    part_reader p = {.book = book, .part = part, .handler = handler, .log = log, .errors = log->errors};
    zip_stat_t stated;
    if (zip_stat(book->archive, part, ZIP_FL_NOCASE, &stated) == 0 && stated.size > WORKBOOK_MOST_UNPACKED)
        return workbook_spend(book, stated.size, log);
    p.file = zip_fopen(book->archive, part, ZIP_FL_NOCASE);
    if (p.file) {
        parse(&p);
        zip_fclose(p.file);
    } else {
        fail(&p, zip_strerror(book->archive));
    }
    free(p.text.bytes);
    return !has_failed(&p);
}

/* Without entity expansion, libxml2 hands over each & as &#38;. */
part_value part_attribute(const part_tag *tag, const char *name)
{
    part_value value;
    char *out = value.text;
    for (int i = 0; i < tag->attribute_count && out == value.text; i++) {
        const unsigned char **field = tag->fields + SAX_FIELDS * i, *end = field[SAX_VALUE_END];
        if (strcmp((const char *)field[SAX_NAME], name) != 0)
            continue;
        for (const unsigned char *c = field[SAX_VALUE]; c < end && out < value.text + sizeof value.text - 1;) {
            *out++ = (char)*c;
            c += end - c >= 5 && memcmp(c, "&#38;", 5) == 0 ? 5 : 1;
        }
    }
    *out = '\0';
    return value;
}

bool part_flag(const part_tag *tag, const char *name)
{
    part_value value = part_attribute(tag, name);
    return strcmp(value.text, "1") == 0 || strcmp(value.text, "true") == 0;
}

bool part_switches_on(const part_tag *tag)
{
    return !*part_attribute(tag, "val").text || part_flag(tag, "val");
}

bool rich_text_is_escape(const char *text)
{
    return text[0] == '_' && text[1] == 'x' && strspn(text + 2, "0123456789ABCDEFabcdef") == 4 && text[6] == '_';
}

void rich_text_add(rich_text *rich, const char *text)
{
    enum { ESCAPE_LENGTH = 7 };
    for (const char *c = text; *c;) {
        bool is_escape = rich_text_is_escape(c);
        utf8proc_int32_t code = is_escape ? (utf8proc_int32_t)strtol(c + 2, NULL, 16) : (unsigned char)*c;
        is_escape = is_escape && code > 0 && utf8proc_codepoint_valid(code);
        utf8proc_uint8_t bytes[4] = {(utf8proc_uint8_t)*c};
        size_t n = is_escape ? (size_t)utf8proc_encode_char(code, bytes) : 1;
        text_add_bytes(&rich->text, (const char *)bytes, bytes[0] == '\r' ? 0 : n);
        c += is_escape ? ESCAPE_LENGTH : 1;
    }
}

void rich_text_start(rich_text *rich, const part_tag *tag)
{
    rich->in_pronunciation |= strcmp(tag->name, "rPh") == 0;
    rich->is_struck |= strcmp(tag->name, "strike") == 0 && part_switches_on(tag);
}

void rich_text_end(rich_text *rich, const char *name, const char *text)
{
    if (strcmp(name, "rPh") == 0)
        rich->in_pronunciation = false;
    else if (strcmp(name, "t") == 0 && !rich->in_pronunciation)
        rich_text_add(rich, text);
}
