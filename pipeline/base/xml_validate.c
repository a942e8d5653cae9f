/* Plays a tree to libxml2's streaming validator. That validator skips the rest of a parent after one unknown child
 * and never suggests a name, so names are first looked up in the schema's own tree. */
#include <libxml/parser.h>
#include <libxml/xmlschemas.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/xml.h"

enum { MOST_DECLARATIONS = 64, SAX_FIELDS = 5 };

/* The attributes, or the children, that the schema allows an element. */
typedef struct {
    const xml_element *items[MOST_DECLARATIONS];
    const char *names[MOST_DECLARATIONS];
    int count;
} declarations;

/* What the schema allows one kind of element; looked up once, as a file has many of each. */
typedef struct allowance {
    const xml_element *declaration;
    declarations attributes, children;
    struct allowance *next;
} allowance;

typedef struct {
    xml_element *schema;
    allowance *allowances;
    xmlSAXHandler *sax;
    void *sax_data;
    faults *log;
    xml_element *element; /* being validated */
    const declarations *attributes;
} validator;

static const xml_element *global(const validator *v, const char *kind, const char *name)
{
    for (const xml_element *e = xml_first(v->schema, kind); name && e; e = xml_next(e))
        if (strcmp(xml_text(e, "name", ""), name) == 0)
            return e;
    return NULL;
}

/* Adds the declarations of `kind` that `part` holds or refers to, without entering those of its children. */
static void collect(const validator *v, const xml_element *part, const char *kind, declarations *found)
{
    const xml_element *named[] = {global(v, "complexType", xml_text(part, "type", xml_text(part, "base", NULL))),
                                  global(v, part->name, xml_text(part, "ref", NULL))};
    for (int i = 0; i < LENGTH(named); i++)
        if (named[i])
            collect(v, named[i], kind, found);
    for (const xml_element *e = part->children; e; e = e->next) {
        if (strcmp(e->name, kind) == 0 && found->count < MOST_DECLARATIONS) {
            found->items[found->count] = e;
            found->names[found->count++] = xml_text(e, "name", xml_text(e, "ref", ""));
        } else if (strcmp(e->name, "element") != 0) {
            collect(v, e, kind, found);
        }
    }
}

static const xml_element *declared(const declarations *known, const char *name)
{
    for (int i = 0; i < known->count; i++)
        if (strcmp(known->names[i], name) == 0)
            return known->items[i];
    return NULL;
}

/* The nearest name, or else all of them. The caller frees. */
static char *alternatives(const validator *v, const char *word, const declarations *known)
{
    excerpt suggestion = excerpt_suggestion(word, known->names, known->count, v->log);
    text_buffer result = {0};
    text_add(&result, "%s", suggestion.text);
    for (int i = 0; !*suggestion.text && i < known->count; i++)
        text_add(&result, "%s%s", i ? ", " : "; expected one of: ", known->names[i]);
    return text_take(&result);
}

static const char *documentation(const validator *v, const xml_element *attribute)
{
    const xml_element *type = global(v, "simpleType", xml_text(attribute, "type", NULL));
    type = type ? type : xml_first(attribute, "simpleType");
    const xml_element *note = type ? xml_first(type, "annotation") : NULL;
    note = note ? xml_first(note, "documentation") : NULL;
    if (note)
        return xml_text(note, "text", NULL);
    return strcmp(xml_text(attribute, "type", ""), "xs:boolean") == 0 ? "true or false" : NULL;
}

/* Messages start with  Element 'link', attribute 'km':  or with  Element 'link':  */
static void on_error(void *user, xmlError *error)
{
    const validator *v = user;
    if (error->level < XML_ERR_ERROR || !error->message || error->code == XML_SCHEMAV_CVC_COMPLEX_TYPE_4)
        return; /* that code is a missing attribute, which check_names reports */
    char name[64] = "";
    const char *cause = strstr(error->message, "': ");
    cause = cause ? cause + 3 : error->message;
    const xml_element *attribute = NULL;
    if (sscanf(error->message, "Element '%*[^']', attribute '%63[^']'", name) == 1)
        attribute = declared(v->attributes, name);
    if (attribute && !xml_text(v->element, name, NULL))
        return;
    const char *expected = attribute ? documentation(v, attribute) : NULL;
    if (expected)
        xml_reject(v->log, v->element, name, "must be %s", expected);
    else
        xml_reject(v->log, v->element, name, "%.*s", (int)strcspn(cause, "\n"), cause);
}

static void check_names(const validator *v, const xml_element *element, const declarations *known)
{
    bool misspelt[MOST_DECLARATIONS] = {false};
    for (int i = 0; i < element->attribute_count; i++) {
        const xml_attribute *a = &element->attributes[i];
        if (a->faulty || declared(known, a->name))
            continue;
        char *others = alternatives(v, a->name, known);
        xml_reject(v->log, element, a->name, "is an unknown attribute%s", others);
        free(others);
        int meant = strstr(v->log->items[v->log->count - 1].text, "did you mean")
                        ? text_nearest(a->name, known->names, known->count)
                        : -1;
        if (meant >= 0)
            misspelt[meant] = true;
    }
    for (int i = 0; i < known->count; i++) {
        if (xml_find(element, known->names[i]))
            continue;
        if (misspelt[i]) { /* stands in as faulty, so that nothing reports it as missing too */
            xml_set((xml_element *)element, known->names[i], "", element->at);
            element->attributes[element->attribute_count - 1].faulty = true;
        } else if (strcmp(xml_text(known->items[i], "use", ""), "required") == 0) {
            xml_reject(v->log, element, NULL, "the attribute \"%s\" is missing", known->names[i]);
        }
    }
}

static void play_start(const validator *v, const xml_element *element)
{
    const xmlChar **fields = NEW(const xmlChar *, SAX_FIELDS * element->attribute_count);
    int count = 0;
    for (int i = 0; i < element->attribute_count; i++) {
        const xml_attribute *a = &element->attributes[i];
        const char *field[SAX_FIELDS] = {a->name, NULL, NULL, a->value, a->value + strlen(a->value)};
        if (!a->faulty)
            memcpy(fields + SAX_FIELDS * count++, field, sizeof field);
    }
    v->sax->startElementNs(v->sax_data, (const xmlChar *)element->name, NULL, NULL, 0, NULL, count, 0, fields);
    free(fields);
}

static const allowance *allowance_of(validator *v, const xml_element *declaration)
{
    for (const allowance *known = v->allowances; known; known = known->next)
        if (known->declaration == declaration)
            return known;
    allowance *added = NEW(allowance, 1);
    added->declaration = declaration;
    added->next = v->allowances;
    collect(v, declaration, "attribute", &added->attributes);
    collect(v, declaration, "element", &added->children);
    return v->allowances = added;
}

static void play(validator *v, xml_element *element, const xml_element *declaration)
{
    const allowance *allowed = allowance_of(v, declaration);
    check_names(v, element, &allowed->attributes);
    v->element = element;
    v->attributes = &allowed->attributes;
    play_start(v, element);
    for (xml_element **link = &element->children; *link;) {
        xml_element *child = *link;
        const xml_element *known = declared(&allowed->children, child->name);
        if (known) {
            play(v, child, known);
            link = &child->next;
            continue;
        }
        char *others = alternatives(v, child->name, &allowed->children);
        reject(v->log, child->at, "<%s> is not an element of <%s>%s", excerpt_of(child->name).text, element->name,
               others);
        free(others);
        *link = child->next;
        xml_free(child);
    }
    v->element = element;
    v->attributes = &allowed->attributes;
    v->sax->endElementNs(v->sax_data, (const xmlChar *)element->name, NULL, NULL);
    v->attributes = NULL;
}

bool xml_validate(xml_element *root, const char *name, const char *schema, faults *log)
{
    if (strcmp(root->name, name) != 0)
        return reject(log, root->at, "the outermost element is <%s>; expected <%s>", excerpt_of(root->name).text, name);
    validator v = {.schema = xml_parse(schema, strlen(schema), "schema", log), .log = log};
    xmlSchemaParserCtxt *compiler = xmlSchemaNewMemParserCtxt(schema, (int)strlen(schema));
    xmlSchema *compiled = xmlSchemaParse(compiler);
    xmlSchemaValidCtxt *context = xmlSchemaNewValidCtxt(compiled);
    xmlSchemaSetValidStructuredErrors(context, (xmlStructuredErrorFunc)on_error, &v);
    const xml_element *declaration = v.schema && compiled ? global(&v, "element", name) : NULL;
    xmlSchemaSAXPlugStruct *plug = declaration ? xmlSchemaSAXPlug(context, &v.sax, &v.sax_data) : NULL;
    if (plug) {
        play(&v, root, declaration);
        xmlSchemaSAXUnplug(plug);
    }
    xmlSchemaFreeValidCtxt(context);
    xmlSchemaFree(compiled);
    xmlSchemaFreeParserCtxt(compiler);
    xml_free(v.schema);
    while (v.allowances) {
        allowance *next = v.allowances->next;
        free(v.allowances);
        v.allowances = next;
    }
    return plug || fail_with(log, EXIT_INTERNAL, NOWHERE, "the schema for <%s> cannot be loaded", name);
}
