#include "base/xml.h"

#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"

void xml_free(xml_element *element)
{
    if (!element)
        return;
    while (element->children) {
        xml_element *child = element->children;
        element->children = child->next;
        xml_free(child);
    }
    for (int i = 0; i < element->attribute_count; i++) {
        free(element->attributes[i].name);
        free(element->attributes[i].value);
        free(element->attributes[i].place);
    }
    free(element->attributes);
    free(element->name);
    free(element->place);
    free(element);
}

xml_element *xml_copy(const xml_element *element)
{
    if (!element)
        return NULL;
    xml_element *copy = COPY(element, 1), **end = &copy->children;
    copy->name = text_copy(element->name);
    copy->place = text_copy(element->place);
    copy->next = NULL;
    copy->attributes = NEW(xml_attribute, element->attribute_count);
    for (int i = 0; i < element->attribute_count; i++) {
        xml_attribute *a = &copy->attributes[i];
        *a = element->attributes[i];
        a->name = text_copy(a->name);
        a->value = text_copy(a->value);
        a->place = text_copy(a->place);
    }
    for (const xml_element *child = element->children; child; child = child->next) {
        *end = xml_copy(child);
        end = &(*end)->next;
    }
    return copy;
}

static xml_element *first_named(xml_element *element, const char *name)
{
    while (element && strcmp(element->name, name) != 0)
        element = element->next;
    return element;
}

xml_element *xml_first(const xml_element *parent, const char *name)
{
    return first_named(parent->children, name);
}

xml_element *xml_next(const xml_element *element)
{
    return first_named(element->next, element->name);
}

int xml_count(const xml_element *parent, const char *name)
{
    int count = 0;
    for (const xml_element *e = parent->children; e; e = e->next)
        count += !name || strcmp(e->name, name) == 0;
    return count;
}

xml_attribute *xml_find(const xml_element *element, const char *name)
{
    for (int i = 0; i < element->attribute_count; i++)
        if (strcmp(element->attributes[i].name, name) == 0)
            return &element->attributes[i];
    return NULL;
}

const char *xml_text(const xml_element *element, const char *name, const char *fallback)
{
    const xml_attribute *attribute = xml_find(element, name);
    return attribute && !attribute->faulty ? attribute->value : fallback;
}

double xml_number(const xml_element *element, const char *name, double fallback)
{
    double value;
    return text_to_number(xml_text(element, name, ""), &value) ? value + 0.0 : fallback; /* the sum turns -0 to 0 */
}

bool xml_flag(const xml_element *element, const char *name, bool fallback)
{
    const char *text = xml_text(element, name, NULL);
    return text ? strcmp(text, "true") == 0 || strcmp(text, "1") == 0 : fallback;
}

void xml_set(xml_element *element, const char *name, const char *value, origin at)
{
    xml_attribute fresh = {.at = at, .name = text_copy(name), .value = text_copy(value)};
    xml_attribute *old = xml_find(element, name);
    if (old) {
        free(old->name);
        free(old->value);
        free(old->place);
        *old = fresh;
    } else {
        int room = element->attribute_count;
        *APPEND(element->attributes, element->attribute_count, room) = fresh;
    }
}

static void complain(faults *log, bool is_error, const xml_element *element, const char *name, char *cause)
{
    xml_attribute *attribute = name ? xml_find(element, name) : NULL;
    const xml_attribute *id = xml_find(element, "id");
    text_buffer message = {0};
    const char *place = attribute ? attribute->place : element->place;
    if (place)
        text_add(&message, "%s: ", place);
    text_add(&message, "%s", element->name);
    if (id && id != attribute)
        text_add(&message, " \"%s\"", excerpt_of(id->value).text);
    text_add(&message, ": ");
    if (attribute) {
        text_add(&message, "%s=\"%s\" ", excerpt_of(attribute->name).text, excerpt_of(attribute->value).text);
        attribute->faulty |= is_error;
    }
    text_add(&message, "%s", cause);
    const char *remedy = attribute ? attribute->remedy : element->remedy;
    if (is_error && remedy)
        text_add(&message, " (%s)", remedy);
    origin at = attribute ? attribute->at : element->at;
    if (is_error)
        reject(log, at, "%s", message.bytes);
    else
        caution(log, at, "%s", message.bytes);
    free(message.bytes);
    free(cause);
}

bool xml_reject(faults *log, const xml_element *element, const char *attribute, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(log, true, element, attribute, text_vformat(format, arguments));
    va_end(arguments);
    return false;
}

void xml_caution(faults *log, const xml_element *element, const char *attribute, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(log, false, element, attribute, text_vformat(format, arguments));
    va_end(arguments);
}
