#include "logistics/input/repeated_changes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    const xml_element *change;
    int twin; /* the equal change on the other side of the re-plan, or -1 */
    bool dropped;
} entry;

static bool is_a(const xml_element *change, const char *name)
{
    return strcmp(change->name, name) == 0;
}

static bool agree_on(const xml_element *a, const xml_element *b, const char *key)
{
    return !xml_find(a, key) == !xml_find(b, key) && strcmp(xml_text(a, key, ""), xml_text(b, key, "")) == 0;
}

static bool are_equal(const xml_element *a, const xml_element *b)
{
    bool equal = is_a(a, b->name) && a->attribute_count == b->attribute_count;
    for (int i = 0; equal && i < a->attribute_count; i++)
        equal = agree_on(a, b, a->attributes[i].name);
    return equal;
}

static bool may_share(const xml_element *a, const xml_element *b, const char *key)
{
    return !xml_find(a, key) || !xml_find(b, key) || agree_on(a, b, key);
}

/* Whether `b` writes to what `a` did, so that to repeat `a` undoes it. A scale or a postponement undoes nothing. */
static bool compete(const xml_element *a, const xml_element *b)
{
    if ((is_a(a, "close") && is_a(b, "open")) || (is_a(a, "open") && is_a(b, "close")))
        return may_share(a, b, "link") && may_share(a, b, "corridor");
    bool sets_weight = is_a(a, "demand") && (xml_find(a, "weight") || xml_find(a, "quantity"));
    if ((sets_weight && is_a(b, "scale")) || (xml_flag(a, "replace", false) && is_a(b, "postpone")))
        return may_share(a, b, "commodity") && may_share(a, b, "node");
    if (!is_a(a, b->name) || !agree_on(a, b, "commodity"))
        return false;
    if (is_a(a, "demand") || is_a(a, "hazard"))
        return agree_on(a, b, "id");
    if (is_a(a, "supply"))
        return agree_on(a, b, "node") && (xml_flag(a, "replace", false) || xml_flag(b, "replace", false));
    return is_a(a, "set") && agree_on(a, b, "attribute") && agree_on(a, b, "node") && agree_on(a, b, "link") &&
           agree_on(a, b, "vehicle") && agree_on(a, b, "hazard");
}

/* Each old change answers for one new one, so that a second loss of a truck in a growing file is a second loss. */
static void pair_twins(entry *all, int old, int count)
{
    for (int i = count - 1; i >= old; i--)
        for (int k = old - 1; k >= 0 && all[i].twin < 0; k--)
            if (all[k].twin < 0 && are_equal(all[i].change, all[k].change)) {
                all[i].twin = k;
                all[k].twin = i;
            }
}

/* An old change that is repeated later on overrides this one again, and so does not count. */
static bool was_overridden(const entry *all, int old, int i)
{
    for (int k = all[i].twin + 1; k < i; k++) {
        bool counts = k < old ? all[k].twin < i : !all[k].dropped;
        if (counts && compete(all[i].change, all[k].change))
            return true;
    }
    return false;
}

static bool adds_up(const xml_element *change)
{
    return (is_a(change, "lose") && !xml_find(change, "name")) || is_a(change, "gain") || is_a(change, "scale") ||
           is_a(change, "postpone") || (is_a(change, "supply") && !xml_flag(change, "replace", false));
}

static void remove_dropped(xml_element *root, const entry **next, faults *log)
{
    for (xml_element **link = &root->children; *link; ++*next) {
        xml_element *change = *link;
        if (!(*next)->dropped) {
            link = &change->next;
            continue;
        }
        if (adds_up(change))
            xml_caution(log, change, NULL, "counts once, as the previous report has the same change");
        *link = change->next;
        change->next = NULL;
        xml_free(change);
    }
}

void drop_repeated_changes(xml_element *const *roots, int inherited, int count, faults *log)
{
    entry *all = NULL;
    int old = 0, total = 0, room = 0;
    for (int i = 0; i < count; i++)
        for (const xml_element *change = roots[i]->children; change; change = change->next) {
            *APPEND(all, total, room) = (entry){change, -1, false};
            old += i < inherited;
        }
    if (!all)
        return;
    pair_twins(all, old, total);
    for (int i = old; i < total; i++)
        all[i].dropped = all[i].twin >= 0 && !was_overridden(all, old, i);
    const entry *next = all + old;
    for (int i = inherited; i < count; i++)
        remove_dropped(roots[i], &next, log);
    free(all);
}
