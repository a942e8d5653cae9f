/* The paper's two introductory problems: a minimum-cost flow under queueing delays, or under capacity interdiction. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"
#include "common/tangents.h"
#include "flow/adversary.h"
#include "flow/check.h"
#include "flow/report.h"
#include "flow/risk.h"

static const double DUST = 1e-11;     /* of the amount: a smaller flow is the solver's rounding */
static const double SAME_LOSS = 1e-6; /* likewise */

typedef struct {
    flow_network *net;
    sparse_model base; /* a column for each arc */
    tangent_master *master;
    adversary *foe; /* NULL for queueing, whose features are the arcs */
} flow;

static sparse_model cheapest_flow(const flow_network *net)
{
    sparse_model m = {0};
    for (int v = 0; v < net->node_count; v++) {
        double out = v == net->source ? net->amount : v == net->sink ? -net->amount : 0;
        sparse_add_row(&m, out, out);
    }
    for (const flow_arc *arc = net->arcs; arc < net->arcs + net->arc_count; arc++) {
        int column = sparse_add_column(&m, 0, arc->capacity, arc->cost, false);
        sparse_add_entry(&m, arc->from, column, 1);
        sparse_add_entry(&m, arc->to, column, -1);
    }
    return m;
}

/* The delay is convex, with slope phi^2 / u. */
static void delay_tangent(void *self, feature_id id, const double *x, affine *below)
{
    const flow_network *net = ((flow *)self)->net;
    int a = (int)id;
    double at = fmin(x[a], net->arcs[a].capacity), delay = queueing_delay(net, a, at);
    double slope = delay * delay / net->arcs[a].capacity;
    below->constant = delay - slope * at;
    affine_add(below, a, slope);
}

/* min(x_a, z_a) is at most either term, so the loss is nowhere below that of the attack which is worst at x. */
static void loss_tangent(void *self, feature_id id, const double *x, affine *below)
{
    const flow *f = self;
    const flow_network *net = f->net;
    const bool *near = adversary_set(f->foe, id);
    bool *hit = NEW(bool, net->arc_count);
    loss_at(net, near, x, hit);
    below->constant = net->amount;
    for (int a = 0; a < net->arc_count; a++)
        if (hit[a])
            below->constant -= capacity_left(net, a);
        else if (near[net->arcs[a].from] && !near[net->arcs[a].to])
            affine_add(below, a, -1);
    free(hit);
}

static subject introduce(const flow_network *net)
{
    subject about = {.size = solution_size(net), .cost_name = "cost", .cost_unit = net->currency};
    about.peak_only = net->attacked > 0;
    about.page = net->attacked ? "flow/interdiction.html" : "flow/queueing.html";
    about.title = net->name ? net->name : net->attacked ? "Capacity interdiction" : "Queueing delays";
    about.feature_name = net->attacked ? "loss to an attack" : "queueing delay";
    about.peak_name = net->attacked ? "the loss to the worst attack" : "the queueing delay on the slowest arc";
    about.feature_owner = net->attacked ? "the arcs" : "arc";
    about.risk_unit = net->attacked ? net->unit : NULL;
    return about;
}

static void *open_flow(const stage_context *run, ask *asked, subject *about)
{
    flow_network *net = flow_network_from(xml_read(run->input, run->log), run->log);
    bool ok = net != NULL;
    if (ok && net->attacked && asked->risk.count > 1)
        ok = reject(run->log, xml_first(net->root, "interdiction")->at,
                    "--measure %s contradicts <interdiction>, whose risk is the one worst attack; use --measure max",
                    option_text(run->options, "measure"));
    if (!ok || !check_amount(net, run->log)) {
        flow_network_free(net);
        return NULL;
    }
    flow *f = NEW(flow, 1);
    *f = (flow){net, cheapest_flow(net), NULL, net->attacked ? adversary_create(net) : NULL};
    f->master = tangents_create(
        &(tangent_problem){&f->base, f, net->attacked ? loss_tangent : delay_tangent, .first_method = LP_COLD});
    *about = introduce(net);
    about->master = f->master;
    return f;
}

static void close_flow(void *self)
{
    flow *f = self;
    tangents_free(f->master);
    adversary_free(f->foe);
    sparse_free(&f->base);
    flow_network_free(f->net);
    free(f);
}

static master_point solve(void *self, const solve_request *request, double *x, meter *limit)
{
    flow *f = self;
    const flow_network *net = f->net;
    master_point point = tangents_solve(f->master, request, x, limit);
    if (point.status != MASTER_SOLVED)
        return point;
    for (int a = 0; a < net->arc_count; a++)
        x[a] = x[a] <= DUST * net->amount ? 0 : fmin(x[a], net->arcs[a].capacity);
    if (f->foe) {
        feature_id worst = adversary_guess(f->foe, x, limit);
        bool is_proven = adversary_solve(f->foe, x, &worst, limit);
        set_worst_set(net, x, adversary_set(f->foe, worst), is_proven);
    }
    return point;
}

static bool expose(void *self, const double *x, features *at, meter *limit)
{
    (void)limit;
    flow *f = self;
    if (!f->foe) {
        for (int a = 0; a < f->net->arc_count; a++)
            if (queueing_delay(f->net, a, x[a]) > 0)
                features_add(at, a, queueing_delay(f->net, a, x[a]), 0);
        return true;
    }
    bool *near = worst_set(f->net, x);
    adversary_meet(f->foe, near);
    adversary_expose(f->foe, x, at);
    free(near);
    return worst_set_is_proven(f->net, x);
}

/* Plays the worst attack, and compares what still arrives with what the adversary claimed. */
static char *check_attack(const flow_network *net, const double *x)
{
    bool *near = worst_set(net, x);
    double *left = flow_after_attack(net, x);
    double claimed = fmax(0, loss_at(net, near, x, NULL)), lost = net->amount - most_flow(net, left, NULL);
    free(near);
    free(left);
    if (fabs(fmax(0, lost) - claimed) <= SAME_LOSS * net->amount)
        return NULL;
    return text_format("the worst attack takes %.12g, not %.12g", lost, claimed);
}

static char *check(void *self, const double *x, double *cost)
{
    const flow *f = self;
    char *wrong = check_flow(f->net, x, cost);
    return wrong || !f->foe || !worst_set_is_proven(f->net, x) ? wrong : check_attack(f->net, x);
}

static char *name_feature(void *self, feature_id id)
{
    const flow *f = self;
    return f->foe ? name_cut(f->net, adversary_set(f->foe, id), "") : text_copy(f->net->arcs[id].id);
}

/* Looks for a way round the arc on which every queue is shorter than its own. */
static char *explain_peak(void *self, const double *x, feature_id id)
{
    const flow *f = self;
    const flow_network *net = f->net;
    if (f->foe)
        return text_copy("All the flow must cross these arcs.");
    double *room = NEW(double, net->arc_count), use = x[id] / net->arcs[id].capacity;
    for (int a = 0; a < net->arc_count; a++)
        room[a] = net->arcs[a].capacity * (net->arcs[a].is_safe ? 1 : use);
    bool is_bottleneck = most_flow(net, room, NULL) <= net->amount * (1 + SAME_LOSS);
    free(room);
    return !is_bottleneck ? NULL
                          : text_format("It lies in a bottleneck that all the flow must cross, which fills each arc "
                                        "there to %s of its capacity.",
                                        figure_percent(use).text);
}

static void tabulate(void *self, const double *x, table *rows)
{
    flow_tabulate(((flow *)self)->net, x, rows);
}

static bool describe(void *self, const study *s, document *doc, json_t *summary)
{
    flow_describe(((flow *)self)->net, s, doc, summary);
    return true;
}

static const subject_kind flow_subject = {.name = "flow",
                                          .open = open_flow,
                                          .close = close_flow,
                                          .solve = solve,
                                          .expose = expose,
                                          .check = check,
                                          .name_feature = name_feature,
                                          .tabulate = tabulate,
                                          .explain_peak = explain_peak,
                                          .describe = describe};

DEFINE_STUDY_STAGES(flow_subject)

/* Any XML file but the two of a logistics dataset, so that a broken one still gets its error by line. */
static bool recognises(const char *path)
{
    char *name = path_name(path);
    const char *ending = strrchr(name, '.');
    bool is_ours = is_file(path) && ending && strcasecmp(ending, ".xml") == 0 && strcasecmp(name, "network.xml") != 0 &&
                   strcasecmp(name, "commodities.xml") != 0;
    free(name);
    return is_ours;
}

static const option *const option_tables[] = {ask_options, NULL};

const model_kind flow_model = {.name = "flow",
                               .summary = "a flow network under queueing or interdiction, as an .xml file",
                               .recognises = recognises,
                               .option_tables = option_tables,
                               .check_options = ask_check,
                               .stages = STUDY_STAGES,
                               .shares = STUDY_SHARES};
