#include "flow/report.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "flow/risk.h"

enum { MOST_ARCS_LISTED = 30 };

static void name_arc(const flow_network *net, int a, table *t)
{
    table_text(t, "%s", net->arcs[a].id);
    table_text(t, "%s", net->labels[net->arcs[a].from]);
    table_text(t, "%s", net->labels[net->arcs[a].to]);
    table_number(t, net->arcs[a].capacity);
}

void flow_tabulate(const flow_network *net, const double *x, table *rows)
{
    const char *headings[] = {
        "arc", "from", "to", "capacity", "flow", "cost", net->attacked ? "after_attack" : "delay"};
    for (int c = 0; c < LENGTH(headings); c++)
        table_column(rows, headings[c], c < 3 ? COLUMN_TEXT : COLUMN_PRECISE);
    double *left = net->attacked ? flow_after_attack(net, x) : NULL;
    for (int a = 0; a < net->arc_count; a++) {
        name_arc(net, a, rows);
        table_number(rows, x[a]);
        table_number(rows, x[a] * net->arcs[a].cost);
        table_number(rows, left ? left[a] : queueing_delay(net, a, x[a]));
    }
    free(left);
}

static table *arc_table(document *doc, const char *id, const char *caption)
{
    table *t = document_table(doc, id, caption);
    table_column(t, "Arc", COLUMN_TEXT);
    table_column(t, "From", COLUMN_TEXT);
    table_column(t, "To", COLUMN_TEXT);
    table_column(t, "Capacity", COLUMN_NUMBER);
    return t;
}

/* Two arcs between the same nodes would hide each other on a map. */
static bool fits_a_map(const flow_network *net)
{
    if (net->arc_count > MOST_ARCS_LISTED)
        return false;
    for (const flow_arc *a = net->arcs; a < net->arcs + net->arc_count; a++)
        for (const flow_arc *b = net->arcs; b < a; b++)
            if ((a->from == b->from && a->to == b->to) || (a->from == b->to && a->to == b->from))
                return false;
    return true;
}

static void draw_network(const flow_network *net, const study *s, document *doc, const table *flows)
{
    chart_place *places = NEW(chart_place, net->node_count);
    for (int v = 0; v < net->node_count; v++)
        places[v].name = net->labels[v];
    for (const xml_element *node = xml_first(net->root, "node"); node; node = xml_next(node))
        if (*xml_text(node, "name", ""))
            document_name(doc, xml_text(node, "name", ""), xml_text(node, "id", ""));
    int before = 0, after = 0;
    for (int a = 0; a < net->arc_count; a++) {
        before += s->nominal.x[a] > 0;
        after += s->derisked.x[a] > 0;
    }
    char *finding = text_format("The nominal flow uses %d of the %d arcs, and the de-risked flow %d.", before,
                                net->arc_count, after);
    char *axis = net->unit ? text_format("Flow (%s)", net->unit) : text_copy("Flow");
    document_chart(doc,
                   &(chart){"network", "Where the flow goes", finding, fits_a_map(net) ? CHART_MAP : CHART_BARS, flows,
                            .x = 1, .x_end = 2, .value_title = axis, .places = places, .place_count = net->node_count,
                            .series = {{"Nominal", 5, .ink = INK_NOMINAL}, {"De-risked", 6, .ink = INK_DERISKED}}});
    free(places);
    free(finding);
    free(axis);
}

static void compare_flows(const flow_network *net, const study *s, document *doc)
{
    bool lists_all = net->arc_count <= MOST_ARCS_LISTED;
    features changes = {0};
    for (int a = 0; a < net->arc_count; a++)
        features_add(&changes, a, lists_all ? 0 : fabs(s->derisked.x[a] - s->nominal.x[a]), 0);
    features_sort(&changes);
    table *t = arc_table(doc, "flows", lists_all ? "Both flows, arc by arc" : "The arcs whose flow changes most");
    table_column(t, "Cost per unit", COLUMN_NUMBER);
    table_column(t, "Nominal flow", COLUMN_NUMBER);
    table_column(t, "De-risked flow", COLUMN_NUMBER);
    table_column(t, "Nominal use", COLUMN_PERCENT);
    table_column(t, "De-risked use", COLUMN_PERCENT);
    for (int k = 0; k < changes.count && k < MOST_ARCS_LISTED; k++) {
        int a = (int)changes.items[k].id;
        name_arc(net, a, t);
        table_number(t, net->arcs[a].cost);
        table_number(t, s->nominal.x[a]);
        table_number(t, s->derisked.x[a]);
        table_number(t, s->nominal.x[a] / net->arcs[a].capacity);
        table_number(t, s->derisked.x[a] / net->arcs[a].capacity);
    }
    features_free(&changes);
    draw_network(net, s, doc, t);
}

/* Returns the ids of the arcs that are hit. */
static json_t *show_attack(const flow_network *net, const solution *which, table *t)
{
    json_t *ids = json_array();
    double *left = flow_after_attack(net, which->x);
    table_column(t, "Flow", COLUMN_NUMBER);
    table_column(t, "Lost", COLUMN_NUMBER);
    for (int a = 0; a < net->arc_count; a++)
        if (which->at.risk > 0 && left[a] < which->x[a]) {
            name_arc(net, a, t);
            table_number(t, which->x[a]);
            table_number(t, which->x[a] - left[a]);
            json_array_append_new(ids, json_string(net->arcs[a].id));
        }
    free(left);
    return ids;
}

static void describe_attacks(const flow_network *net, const study *s, document *doc, json_t *summary)
{
    json_t *plans = json_object_get(summary, "plans");
    table *before = arc_table(doc, "nominal-attack", "The worst attack on the nominal flow");
    table *after = arc_table(doc, "derisked-attack", "The worst attack on the de-risked flow");
    json_object_set_new(json_object_get(plans, "nominal"), "attack", show_attack(net, &s->nominal, before));
    json_object_set_new(json_object_get(plans, "derisked"), "attack", show_attack(net, &s->derisked, after));
    document_set(doc, "attacked", net->attacked == 1 ? "%d arc" : "up to %d arcs", net->attacked);
    document_set(doc, "loss", "%s", figure_percent(net->loss).text);
    document_set_json(doc, "own_exposures", json_true());
}

void flow_describe(const flow_network *net, const study *s, document *doc, json_t *summary)
{
    document_set(doc, "task", "%s %s must flow from %s to %s", figure(net->amount).text,
                 net->unit ? net->unit : "units", net->labels[net->source], net->labels[net->sink]);
    if (net->note)
        document_ground(doc, "About the data", "%s", net->note);
    compare_flows(net, s, doc);
    if (net->attacked) {
        describe_attacks(net, s, doc, summary);
    } else {
        document_set(doc, "headroom", "%s", figure_precise(1 + net->headroom).text);
        document_set(doc, "full_delay", "%s", figure(1 / net->headroom).text);
    }
}
