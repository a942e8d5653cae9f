/* XML files as small trees whose every element and attribute knows its file and line.
 * Data lives in attributes. A DOCTYPE is refused, and nothing is ever fetched. */
#ifndef BASE_XML_H
#define BASE_XML_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"

enum { XML_MOST_BYTES = 16 << 20, XML_MOST_TAG_BYTES = 64 << 10, XML_MOST_ELEMENTS = 200000, XML_MOST_DEPTH = 16 };

typedef struct {
    origin at;
    char *name, *value; /* UTF-8, without blanks at either end */
    bool faulty;        /* already reported */
    char *place;        /* NULL, or where in a spreadsheet it came from: "row 7, column D (km)" */
    const char *remedy; /* NULL, or a constant that is said with each error in it */
} xml_attribute;

typedef struct xml_element {
    origin at;
    char *name;
    char *place; /* as an attribute's, and so is the next */
    const char *remedy;
    xml_attribute *attributes;
    int attribute_count;
    struct xml_element *children, *next;
} xml_element;

/* The root element, or NULL if the file is not well-formed or is past a limit. Origins point at `path` itself,
 * which must outlive them. */
xml_element *xml_read(const char *path, faults *log);
xml_element *xml_parse(const char *bytes, size_t size, const char *path, faults *log);
void xml_free(xml_element *element);               /* with its children; NULL is fine */
xml_element *xml_copy(const xml_element *element); /* likewise */
char *xml_format(const xml_element *root);         /* without a declaration; the caller frees */

/* Logs every breach of `schema`, the text of an XSD without a target namespace. A bad value's message says that it
 * "must be" what its simple type's xs:documentation says. Unknown elements are removed and bad attributes marked, so
 * that a reader can go on to find more faults. Returns false only if nothing can be read: the root is not `name`. */
bool xml_validate(xml_element *root, const char *name, const char *schema, faults *log);

/* for (const xml_element *e = xml_first(parent, "link"); e; e = xml_next(e)) */
xml_element *xml_first(const xml_element *parent, const char *name);
xml_element *xml_next(const xml_element *element);          /* the next sibling of the same name */
int xml_count(const xml_element *parent, const char *name); /* of any name if it is NULL */

xml_attribute *xml_find(const xml_element *element, const char *name); /* NULL if absent */
/* Each gives its fallback where the attribute is absent or faulty. */
const char *xml_text(const xml_element *element, const char *name, const char *fallback);
double xml_number(const xml_element *element, const char *name, double fallback);
bool xml_flag(const xml_element *element, const char *name, bool fallback);
/* Adds an attribute, or replaces the one of that name. */
void xml_set(xml_element *element, const char *name, const char *value, origin at);

/* Logs the error  link "a-b": km="-3" <cause>  at the attribute's line and marks the attribute as faulty, or
 * link "a-b": <cause>  where `attribute` is NULL or absent. Returns false. */
bool xml_reject(faults *log, const xml_element *element, const char *attribute, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void xml_caution(faults *log, const xml_element *element, const char *attribute, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
