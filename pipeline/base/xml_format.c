/* From a tree back to text, one element a line. */
#include <string.h>

#include "base/text.h"
#include "base/xml.h"

/* A parser would turn a bare tab or line end into a space. */
static void add_escaped(text_buffer *out, const char *value)
{
    static const char special[] = "&<>\"\t\n\r";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#9;", "&#10;", "&#13;"};
    while (*value) {
        size_t plain = strcspn(value, special);
        text_add_bytes(out, value, plain);
        value += plain;
        if (*value)
            text_add(out, "%s", entities[strchr(special, *value++) - special]);
    }
}

static void add_element(text_buffer *out, const xml_element *element, int indent)
{
    text_add(out, "%*s<%s", indent, "", element->name);
    for (int i = 0; i < element->attribute_count; i++) {
        text_add(out, " %s=\"", element->attributes[i].name);
        add_escaped(out, element->attributes[i].value);
        text_add(out, "\"");
    }
    text_add(out, "%s>\n", element->children ? "" : "/");
    for (const xml_element *child = element->children; child; child = child->next)
        add_element(out, child, indent + 2);
    if (element->children)
        text_add(out, "%*s</%s>\n", indent, "", element->name);
}

char *xml_format(const xml_element *root)
{
    text_buffer out = {0};
    add_element(&out, root, 0);
    return text_take(&out);
}
