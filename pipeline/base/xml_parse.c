/* Builds the tree from libxml2's SAX events. Its own tree is several times larger, and loses count of lines. */
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/xml.h"

enum { SAX_NAME, SAX_PREFIX, SAX_URI, SAX_VALUE, SAX_VALUE_END, SAX_FIELDS }; /* of one attribute */
enum { MOST_ATTRIBUTES = 64 };

typedef struct {
    const char *bytes, *path;
    size_t size, offset, offset_at_event;
    xmlParserCtxt *context;
    faults *log;
    bool failed;
    int depth, element_count;
    xml_element *root;
    xml_element *open[XML_MOST_DEPTH];
    xml_element **tail[XML_MOST_DEPTH + 1]; /* where the next element of each depth is attached */
    const xml_element *has_text;            /* so that each stray text is reported once */
} parser;

static origin here(const parser *p)
{
    return (origin){p->path, p->context && p->context->input ? p->context->input->line : 0};
}

/* Only the first fault of syntax is reported: the later ones follow from it. */
static void fail(parser *p, char *cause)
{
    if (!p->failed)
        reject(p->log, here(p), "%s", cause);
    p->failed = true;
    free(cause);
}

static int feed(void *user, char *buffer, int room)
{
    parser *p = user;
    if (p->offset - p->offset_at_event > XML_MOST_TAG_BYTES)
        fail(p, text_format("a tag or comment is too long; the limit on its size is %d bytes", XML_MOST_TAG_BYTES));
    size_t n = p->failed ? 0 : p->size - p->offset;
    if (n > (size_t)room)
        n = (size_t)room;
    memcpy(buffer, p->bytes + p->offset, n);
    p->offset += n;
    return (int)n;
}

static bool is_blank(xmlChar c)
{
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

/* Without entity expansion, libxml2 hands over each & as &#38;. */
static char *clean_value(const xmlChar *start, const xmlChar *end)
{
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    char *value = NEW(char, end - start + 1), *out = value;
    while (start < end) {
        *out++ = (char)*start;
        start += end - start >= 5 && memcmp(start, "&#38;", 5) == 0 ? 5 : 1;
    }
    return value;
}

/* The line on which `spot`, a place in the tag that was just read, stands; the tag's first if it is elsewhere. */
static origin origin_in_tag(const parser *p, const xmlChar *spot)
{
    origin at = here(p);
    const xmlParserInput *input = p->context->input;
    for (const xmlChar *c = input->cur; c > input->base && c != spot && c[-1] != '<'; c--)
        at.line -= c[-1] == '\n';
    return at;
}

static void read_attributes(const parser *p, xml_element *element, int count, const xmlChar **fields)
{
    element->attributes = NEW(xml_attribute, count);
    for (int i = 0; i < count; i++, fields += SAX_FIELDS)
        if (!fields[SAX_PREFIX]) /* xsi:noNamespaceSchemaLocation and the like are for editors */
            element->attributes[element->attribute_count++] =
                (xml_attribute){origin_in_tag(p, fields[SAX_VALUE]), text_copy((const char *)fields[SAX_NAME]),
                                .value = clean_value(fields[SAX_VALUE], fields[SAX_VALUE_END])};
}

static void on_start(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int namespace_count,
                     const xmlChar **namespaces, int count, int defaulted, const xmlChar **fields)
{
    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
    parser *p = user;
    p->offset_at_event = p->offset;
    if (p->depth == XML_MOST_DEPTH)
        fail(p, text_format("elements are nested too deeply; the limit on nesting is %d", XML_MOST_DEPTH));
    if (++p->element_count > XML_MOST_ELEMENTS)
        fail(p, text_format("there are too many elements; the limit is %d in one file", XML_MOST_ELEMENTS));
    if (count > MOST_ATTRIBUTES)
        fail(p, text_format("there are too many attributes; the limit is %d in one tag", MOST_ATTRIBUTES));
    if (p->failed) {
        xmlStopParser(p->context);
        return;
    }
    xml_element *element = NEW(xml_element, 1);
    element->at = origin_in_tag(p, NULL);
    element->name = text_copy((const char *)name);
    read_attributes(p, element, count, fields);
    *p->tail[p->depth] = p->open[p->depth] = element;
    p->tail[p->depth] = &element->next;
    p->tail[++p->depth] = &element->children;
}

static void on_end(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name, (void)prefix, (void)uri;
    parser *p = user;
    p->depth -= p->depth > 0;
}

static void on_text(void *user, const xmlChar *text, int length)
{
    parser *p = user;
    p->offset_at_event = p->offset;
    xml_element *element = p->depth > 0 && !p->failed ? p->open[p->depth - 1] : NULL;
    int blanks = 0;
    while (blanks < length && is_blank(text[blanks]))
        blanks++;
    if (!element || blanks == length || p->has_text == element)
        return;
    p->has_text = element;
    char *value = clean_value(text, text + length);
    origin at = here(p);
    for (int i = blanks; i < length; i++)
        at.line -= text[i] == '\n';
    if (strcmp(element->name, "documentation") == 0) /* of a schema */
        xml_set(element, "text", value, at);
    else
        reject(p->log, at, "%s: stray text \"%s\"; values belong in attributes", excerpt_of(element->name).text,
               excerpt_of(value).text);
    free(value);
}

static void on_comment(void *user, const xmlChar *text)
{
    (void)text;
    parser *p = user;
    p->offset_at_event = p->offset;
}

static void on_doctype(void *user, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    parser *p = user;
    fail(p, text_copy("a DOCTYPE is not allowed; remove it"));
    xmlStopParser(p->context);
}

static const char *advice(int code)
{
    switch (code) {
    case XML_ERR_NAME_REQUIRED:
    case XML_ERR_ENTITYREF_SEMICOL_MISSING:
    case XML_ERR_UNDECLARED_ENTITY:
    case XML_ERR_LT_IN_ATTRIBUTE:
        return "; check the quotes, and write & as &amp; and < as &lt;";
    case XML_ERR_INVALID_CHAR:
    case XML_ERR_INVALID_ENCODING:
    case XML_I18N_CONV_FAILED:
        return "; save the file as UTF-8, or name its encoding in the first line";
    default:
        return "";
    }
}

static void on_error(void *user, xmlError *error)
{
    if (error->level < XML_ERR_ERROR)
        return;
    const char *message = error->message ? error->message : "";
    int length = (int)strcspn(message, "\n");
    fail(user, text_format("is not well-formed XML: %.*s%s", length, message, advice(error->code)));
}

xml_element *xml_parse(const char *bytes, size_t size, const char *path, faults *log)
{
    parser p = {.bytes = bytes, .size = size, .path = path, .log = log};
    p.tail[0] = &p.root;
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .startElementNs = on_start,
                             .endElementNs = on_end,
                             .characters = on_text,
                             .cdataBlock = on_text,
                             .comment = on_comment,
                             .internalSubset = on_doctype};
    xmlInitParser();
    xmlSetStructuredErrorFunc(&p, (xmlStructuredErrorFunc)on_error); /* encoding errors reach no other handler */
    p.context = xmlCreateIOParserCtxt(&handler, &p, feed, NULL, &p, XML_CHAR_ENCODING_NONE);
    if (p.context) {
        xmlCtxtUseOptions(p.context, XML_PARSE_NONET);
        xmlParseDocument(p.context);
    }
    if (!p.root)
        fail(&p, text_copy("holds no XML"));
    xmlFreeParserCtxt(p.context);
    xmlSetStructuredErrorFunc(NULL, NULL);
    if (!p.failed)
        return p.root;
    xml_free(p.root);
    return NULL;
}

xml_element *xml_read(const char *path, faults *log)
{
    size_t size;
    char *bytes = file_read(path, XML_MOST_BYTES, &size, log);
    xml_element *root = bytes ? xml_parse(bytes, size, path, log) : NULL;
    free(bytes);
    return root;
}
