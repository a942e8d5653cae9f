/* Whatever the bytes, the reader gives either an error or a network whose indices and numbers are sound. */
#include <assert.h>
#include <math.h>
#include <stdint.h>

#include "flow/check.h"
#include "flow/risk.h"

static bool is_node(const flow_network *net, int node)
{
    return node >= 0 && node < net->node_count;
}

static void check_network(const flow_network *net, faults *log)
{
    assert(is_node(net, net->source) && is_node(net, net->sink) && net->source != net->sink);
    assert(net->attacked ? net->loss > 0 && net->loss <= 1 : net->headroom > 0);
    for (int a = 0; a < net->arc_count; a++) {
        const flow_arc *arc = &net->arcs[a];
        assert(is_node(net, arc->from) && is_node(net, arc->to) && arc->capacity >= 0 && isfinite(arc->cost));
        assert(net->attacked || isfinite(queueing_delay(net, a, arc->capacity)));
    }
    bool fits = check_amount(net, log);
    assert(fits == (log->errors == 0));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    faults log = {0};
    flow_network *net = flow_network_from(xml_parse((const char *)bytes, size, "fuzz.xml", &log), &log);
    assert(!net == (log.errors > 0));
    if (net)
        check_network(net, &log);
    flow_network_free(net);
    faults_free(&log);
    return 0;
}
