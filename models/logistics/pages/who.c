/* Who goes without, as a list of places. */
#include <stdlib.h>

#include "base/names.h"
#include "base/text.h"
#include "logistics/pages/pages.h"

static void add_items(const dataset *data, const misses *missed, int node, text_buffer *list)
{
    name_index named = {0};
    for (int i = 0, count = 0; i < missed->count; i++) {
        const miss *one = &missed->items[i];
        const char *item = data->commodities[one->commodity].name;
        if (one->node == node && one->weight > SAME_WEIGHT && names_add(&named, item, i))
            text_add(list, "%s%s", count++ ? ", " : "", item);
    }
    names_free(&named);
}

const char *say_who_misses(const writer *out, const misses *missed, int most_places)
{
    const dataset *data = out->data;
    double *by_node = NEW(double, data->node_count);
    for (int i = 0; i < missed->count; i++)
        by_node[missed->items[i].node] += missed->items[i].weight;
    features places = {0};
    for (int n = 0; n < data->node_count; n++)
        if (by_node[n] > SAME_WEIGHT)
            features_add(&places, n, by_node[n], 0);
    features_sort(&places);
    text_buffer list = {0};
    for (int i = 0; i < places.count && i < most_places; i++) {
        int node = (int)places.items[i].id;
        text_add(&list, "%s%s, %s (", i ? "; " : "", say_node(out->w, node), say_weight(out->w, by_node[node]));
        add_items(data, missed, node, &list);
        text_add(&list, ")");
    }
    double rest = 0;
    for (int i = most_places; i < places.count; i++)
        rest += by_node[places.items[i].id];
    if (rest > 0)
        text_add(&list, "; %s, %s", figure_count(places.count - most_places, "other place").text,
                 say_weight(out->w, rest));
    const char *text = say(out->w, "%s", list.bytes ? list.bytes : "Nobody");
    free(list.bytes);
    features_free(&places);
    free(by_node);
    return text;
}
