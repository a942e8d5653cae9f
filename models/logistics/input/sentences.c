#include "logistics/input/sentences.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/times.h"
#include "report/figures.h"

/* {x} is the change's attribute x. What stands in square brackets is left out if the change lacks that attribute.
 * Of an element's patterns the last one holds that fits: one with a key is for the changes that have that attribute. */
static const struct {
    const char *element, *pattern, *key;
} SENTENCES[] = {
    {"close", "[Link {link}][Corridor {corridor}][Every link of {node}] is closed[ from {from}][ until {until}].",
     NULL},
    {"lose", "The fleet loses {count} × {vehicle}[ at {node}][ from {from} on].", NULL},
    {"lose", "The fleet loses {count} × {vehicle}[ at {node}][ from {from}] until {until}.", "until"},
    {"lose", "{name} is out[ from {from}][ until {until}].", "name"},
    {"open", "[Link {link}][Corridor {corridor}][Every link of {node}] is open[ from {from}][ until {until}].", NULL},
    {"postpone", "Supplies[ of {commodity}][ at {node}][ that are not ready by {from}] come {hours} hours later.",
     NULL},
    {"scale", "Demands[ for {commodity}][ at {node}][ that are due from {from} on] are multiplied by {factor}.", NULL},
    {"gain",
     "The fleet gains {count} × {vehicle} at {node}[ from {from}][ until {until}]"
     "[, {times} times][, every {every-hours} hours][, except {except}].",
     NULL},
    {"demand",
     "Demand {id} asks for [{weight} of ][{quantity} × ]{commodity}[ at {node}][, not before {not-before}][, due {due}]"
     "[, at the latest {latest}][, with priority {priority}][, with a minimum share of {min-share}]"
     "[, {times} times][, every {every-hours} hours][, except {except}].",
     NULL},
    {"supply",
     "{node} has a supply of [{weight} of ][{quantity} × ]{commodity}[, ready {ready}]"
     "[, {times} times][, every {every-hours} hours][, except {except}][, {replace} what it had].",
     NULL},
    {"set", "The {attribute} of [{node}][link {link}][{vehicle}][{commodity}][hazard {hazard}] becomes {value}.", NULL},
    {"hazard",
     "Hazard {id}[ ({name})] may strike[ link {link}][ corridor {corridor}][ {node}][ as in {scenario}]"
     "[ from {from}][ until {until}][, for {hours} hours][, and {effect}][ a share of {share}]"
     "[, with a chance of {chance}].",
     NULL},
    {"pin", "A trip of [{count} × ]{vehicle} on link {link} is pinned at {period}[, leaving {from}].", NULL},
    {"forbid", "Trips[ of {vehicle}] on link {link} are forbidden at {period}[, leaving {from}].", NULL},
};

static const char *name_of(const dataset *base, const char *kind, const char *id)
{
    for (int i = 0; strcmp(kind, "node") == 0 && i < base->node_count; i++)
        if (strcmp(base->nodes[i].id, id) == 0)
            return base->nodes[i].name;
    for (int i = 0; strcmp(kind, "vehicle") == 0 && i < base->vehicle_count; i++)
        if (strcmp(base->vehicles[i].id, id) == 0)
            return base->vehicles[i].name;
    for (int i = 0; strcmp(kind, "commodity") == 0 && i < base->commodity_count; i++)
        if (strcmp(base->commodities[i].id, id) == 0)
            return base->commodities[i].name;
    return NULL;
}

static bool add_value(text_buffer *text, const dataset *base, const xml_element *change, const char *key)
{
    const char *value = xml_text(change, key, NULL);
    if (!value)
        return false;
    bool is_place = strcmp(key, "from") == 0 && xml_find(change, "period");
    const char *name = name_of(base, is_place ? "node" : key, value);
    char padded[24];
    snprintf(padded, sizeof padded, " %s ", key);
    if (name)
        text_add(text, "%s", name);
    else if (strcmp(key, "replace") == 0)
        text_add(text, "%s", xml_flag(change, key, false) ? "in place of" : "on top of");
    else if (strcmp(key, "weight") == 0)
        text_add(text, "%s", figure_amount(value, base->weight_unit).text);
    else if (!strstr(" from until not-before due latest ready period ", padded))
        text_add(text, "%s", value);
    else if (strchr(value, 'T'))
        text_add(text, "%.*s %s", (int)strcspn(value, "T"), value, strchr(value, 'T') + 1);
    else
        text_add(text, "%s", strchr(value, '-') ? value : time_in_words(base, strtod(value, NULL)).text);
    return true;
}

char *change_sentence(const dataset *base, const xml_element *change)
{
    const char *pattern = "";
    for (int i = 0; i < LENGTH(SENTENCES); i++)
        if (strcmp(SENTENCES[i].element, change->name) == 0 &&
            (!SENTENCES[i].key || xml_find(change, SENTENCES[i].key)))
            pattern = SENTENCES[i].pattern;
    text_buffer text = {0};
    text_add(&text, "%s", "");
    int bracket = 0;
    bool complete = true;
    for (const char *c = pattern; *c; c++) {
        if (*c == '[') {
            bracket = text.length;
            complete = true;
        } else if (*c == ']') {
            text.length = complete ? text.length : bracket;
        } else if (*c == '{') {
            char key[16];
            snprintf(key, sizeof key, "%.*s", (int)strcspn(c + 1, "}"), c + 1);
            complete = add_value(&text, base, change, key);
            c += strlen(key) + 1;
        } else {
            text_add_bytes(&text, c, 1);
        }
    }
    return text_take(&text);
}
