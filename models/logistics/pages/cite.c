/* Every figure that the verdict and its tiles give passes through here, and so stands in a table and in summary.json.
 */
#include <ctype.h>
#include <string.h>

#include "base/json.h"
#include "logistics/pages/plain.h"

static void note(const writer *out, const char *name, double value, const char *unit)
{
    const json_t *all = document_value(out->doc, "verdict_figures");
    name = say(out->w, "%c%s", toupper((unsigned char)*name), name + 1);
    for (size_t i = 0; i < json_array_size(all); i++)
        if (strcmp(json_string_value(json_object_get(json_array_get(all, i), "name")), name) == 0 &&
            json_figure_at(json_array_get(all, i), "value", NAN) == value)
            return;
    document_append_json(out->doc, "verdict_figures",
                         json_pack("{so so so}", "name", document_string(name), "value", json_figure(value), "unit",
                                   document_string(unit)));
}

const char *cite(const writer *out, const char *name, double value, const char *unit)
{
    note(out, name, value, unit);
    return with_unit(out->w, figure(value).text, unit);
}

const char *cite_money(const writer *out, const char *name, double value)
{
    return cite(out, name, value, out->data->currency);
}

const char *cite_share(const writer *out, const char *name, double share)
{
    note(out, name, 100 * share, "%");
    return say(out->w, "%s", figure_percent(share).text);
}

const char *cite_of(const writer *out, int side, const char *name, double value, const char *unit)
{
    return cite(out, say(out->w, "%s, in the %s", name, out->side[side]->in_words), value, unit);
}

const char *cite_change(const writer *out, const char *name, double from, double to, const char *unit)
{
    cite_of(out, NOMINAL, name, from, unit ? unit : out->loss_unit);
    cite_of(out, SAFER, name, to, unit ? unit : out->loss_unit);
    if (from > 0)
        cite_share(out, say(out->w, "%s: the change%s", name, unit ? "" : ", " BY_PRIORITY), share_changed(from, to));
    return say_plain_change(out->w, from, to, unit);
}

void tabulate_cited(const writer *out)
{
    const json_t *all = document_value(out->doc, "verdict_figures");
    table *t = document_table(out->doc, "verdict", "The verdict's figures");
    table_columns(t, (table_heading[]){{"Figure", COLUMN_TEXT}, {"Value", COLUMN_NUMBER}, {"Unit", COLUMN_TEXT}, {0}});
    for (size_t i = 0; i < json_array_size(all); i++) {
        const json_t *one = json_array_get(all, i);
        table_text(t, "%s", json_string_value(json_object_get(one, "name")));
        table_number(t, json_figure_at(one, "value", NAN));
        table_text(t, "%s", json_string_value(json_object_get(one, "unit")));
    }
}
