#include "flow/network.h"

#include <stdlib.h>

#include "base/embed.h"
#include "base/excerpt.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"

EMBED_TEXT(flow_schema, "models/flow/flow.xsd");

typedef struct {
    const char **ids;
    name_index index;
    int count;
} node_ids;

/* The index holds each id's line while its kind is read. */
static const char *read_id(const xml_element *element, name_index *seen, faults *log)
{
    const char *id = xml_text(element, "id", "");
    if (*id && !names_add(seen, id, (int)element->at.line))
        xml_reject(log, element, "id", "is a duplicate of the %s on line %d", element->name, names_find(seen, id));
    return id;
}

static const char *text_or_null(const xml_element *element, const char *attribute)
{
    const char *text = xml_text(element, attribute, "");
    return *text ? text : NULL;
}

static node_ids read_nodes(flow_network *net, faults *log)
{
    node_ids nodes = {.ids = NEW(const char *, xml_count(net->root, "node"))};
    name_index lines = {0}, labels = {0};
    net->labels = NEW(char *, xml_count(net->root, "node"));
    for (const xml_element *e = xml_first(net->root, "node"); e; e = xml_next(e), nodes.count++) {
        const char *id = nodes.ids[nodes.count] = read_id(e, &lines, log), *name = text_or_null(e, "name");
        const char *label = name ? name : id;
        names_add(&nodes.index, id, nodes.count);
        net->labels[nodes.count] = names_add(&labels, label, 0) ? text_copy(label) : text_format("%s (%s)", label, id);
    }
    net->node_count = nodes.count;
    names_free(&lines);
    names_free(&labels);
    return nodes;
}

static int read_node_reference(const xml_element *element, const char *attribute, const node_ids *nodes, faults *log)
{
    const char *id = xml_text(element, attribute, NULL);
    int node = id ? names_find(&nodes->index, id) : -1;
    if (id && node < 0)
        xml_reject(log, element, attribute, "is an unknown node%s",
                   excerpt_suggestion(id, nodes->ids, nodes->count, log).text);
    return node;
}

static void read_arcs(flow_network *net, const node_ids *nodes, faults *log)
{
    name_index lines = {0};
    net->arcs = NEW(flow_arc, xml_count(net->root, "arc"));
    for (const xml_element *e = xml_first(net->root, "arc"); e; e = xml_next(e)) {
        flow_arc *arc = &net->arcs[net->arc_count++];
        arc->id = read_id(e, &lines, log);
        arc->from = read_node_reference(e, "from", nodes, log);
        arc->to = read_node_reference(e, "to", nodes, log);
        arc->capacity = xml_number(e, "capacity", 0);
        arc->cost = xml_number(e, "cost", 0);
        arc->is_safe = xml_flag(e, "safe", false);
        if (arc->from >= 0 && arc->from == arc->to)
            xml_reject(log, e, "to", "is also where the arc starts");
    }
    if (net->arc_count == 0)
        xml_reject(log, net->root, NULL, "has no <arc>");
    names_free(&lines);
}

static void read_risk(flow_network *net, faults *log)
{
    const xml_element *queueing = xml_first(net->root, "queueing"), *attack = xml_first(net->root, "interdiction");
    const xml_element *first = queueing ? queueing : attack;
    if (!first)
        xml_reject(log, net->root, NULL, "names no risk: add <queueing/> or <interdiction arcs=\"2\"/>");
    else if (xml_next(first) || (queueing && attack))
        xml_reject(log, xml_next(first) ? xml_next(first) : attack, NULL,
                   "is a second risk, beside the <%s> on line %ld; keep one", first->name, first->at.line);
    if (queueing)
        net->headroom = xml_number(queueing, "headroom", 0.01);
    if (attack) {
        net->attacked = (int)xml_number(attack, "arcs", 1);
        net->loss = xml_number(attack, "loss", 1);
    }
}

static void read_network(flow_network *net, faults *log)
{
    const xml_element *root = net->root;
    node_ids nodes = read_nodes(net, log);
    net->name = text_or_null(root, "name");
    net->note = text_or_null(root, "note");
    net->unit = text_or_null(root, "unit");
    net->currency = text_or_null(root, "currency");
    net->amount = xml_number(root, "amount", 0);
    net->source = read_node_reference(root, "source", &nodes, log);
    net->sink = read_node_reference(root, "sink", &nodes, log);
    if (net->source >= 0 && net->source == net->sink)
        xml_reject(log, root, "sink", "is also the source");
    read_risk(net, log);
    read_arcs(net, &nodes, log);
    names_free(&nodes.index);
    free(nodes.ids);
}

static bool is_within_limit(const xml_element *root, const char *kind, int most, faults *log)
{
    int count = xml_count(root, kind);
    return count <= most || reject(log, root->at, "there are %d %ss; the limit is %d", count, kind, most);
}

flow_network *flow_network_from(xml_element *root, faults *log)
{
    if (!root)
        return NULL;
    flow_network *net = NEW(flow_network, 1);
    net->root = root;
    if (is_within_limit(root, "node", MOST_FLOW_NODES, log) && is_within_limit(root, "arc", MOST_FLOW_ARCS, log) &&
        xml_validate(root, "flow", flow_schema, log))
        read_network(net, log);
    if (log->errors == 0) /* stray text is an error that still leaves a tree */
        return net;
    flow_network_free(net);
    return NULL;
}

void flow_network_free(flow_network *net)
{
    if (!net)
        return;
    for (int v = 0; v < net->node_count; v++)
        free(net->labels[v]);
    free(net->labels);
    free(net->arcs);
    xml_free(net->root);
    free(net);
}
