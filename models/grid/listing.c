#include "grid/listing.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "common/describe.h"
#include "grid/point.h"

static const double LEAST_CHANGE = 1e-5, NO_FLOW = 1e-6; /* per unit */
enum { LISTED_GENERATORS = 20 };

/* NAN leaves a cell empty. */
typedef struct {
    const char *element;
    int number, bus, other_bus;
    double power, limit, heat, angle, reactive, voltage;
} point_row;

static void add_point_row(table *rows, point_row row, bool is_ac)
{
    table_text(rows, "%s", row.element);
    table_text(rows, "%d", row.number);
    table_text(rows, "%d", row.bus);
    if (row.other_bus < 0)
        table_text(rows, "%s", "");
    else
        table_text(rows, "%d", row.other_bus);
    const double cells[] = {row.power, row.limit, row.heat, row.angle, row.reactive, row.voltage};
    for (int i = 0; i < LENGTH(cells) - (is_ac ? 0 : 2); i++)
        table_number(rows, cells[i]);
}

void list_point(const grid *g, const double *x, bool is_ac, table *rows)
{
    static const char *const names[] = {"element", "number", "bus", "to_bus"};
    static const char *const figures[] = {"power_mw",      "limit_mw",      "heat_pu",
                                          "angle_degrees", "reactive_mvar", "voltage_pu"};
    for (int i = 0; i < LENGTH(names); i++)
        table_column(rows, names[i], COLUMN_TEXT);
    for (int i = 0; i < LENGTH(figures) - (is_ac ? 0 : 2); i++)
        table_column(rows, figures[i], COLUMN_PRECISE);
    point_layout in = point_layout_of(g);
    double mw = g->base_mva;
    for (int k = 0; k < g->generator_count; k++) {
        const grid_generator *unit = &g->generators[k];
        add_point_row(rows,
                      (point_row){"generator", unit->number, g->buses[unit->bus].id, -1, x[in.power + k] * mw,
                                  unit->p_max * mw, NAN, NAN, is_ac ? x[in.reactive + k] * mw : NAN, NAN},
                      is_ac);
    }
    for (int j = 0; j < g->branch_count; j++) {
        const grid_branch *line = &g->branches[j];
        double flow = x[in.flow + j];
        add_point_row(rows,
                      (point_row){"branch", line->number, g->buses[line->from].id, g->buses[line->to].id, flow * mw,
                                  line->rating * mw, branch_heat(line, flow), NAN, NAN, NAN},
                      is_ac);
    }
    for (int i = 0; i < g->bus_count; i++)
        add_point_row(rows,
                      (point_row){"bus", g->buses[i].id, g->buses[i].id, -1, NAN, NAN, NAN,
                                  x[in.angle + i] * 180 / M_PI, NAN, is_ac ? x[in.voltage + i] : NAN},
                      is_ac);
}

features hottest_branches(const grid *g, const double *x)
{
    features at = {0};
    const double *flow = x + point_layout_of(g).flow;
    for (int j = 0; j < g->branch_count; j++)
        features_add(&at, j, branch_heat(&g->branches[j], flow[j]), 0);
    features_sort(&at);
    at.count = at.count < CHARTED_BRANCHES ? at.count : CHARTED_BRANCHES;
    return at;
}

static bool is_listed(const features *hottest, feature_id id)
{
    for (int k = 0; k < hottest->count && k < LISTED_BRANCHES; k++)
        if (hottest->items[k].id == id)
            return true;
    return false;
}

/* With `before`, branches that are not among its ten are marked. */
static void list_top_ten(const grid *g, const double *x, const features *hottest, const features *before, table *rows)
{
    table_column(rows, "Rank", COLUMN_NUMBER);
    table_column(rows, "Branch", COLUMN_TEXT);
    table_column(rows, "Buses", COLUMN_TEXT);
    table_column(rows, "Heat (pu)", COLUMN_NUMBER);
    table_column(rows, "Flow (MW)", COLUMN_NUMBER);
    table_column(rows, "Of rating", COLUMN_PERCENT);
    if (before)
        table_column(rows, "Note", COLUMN_TEXT);
    for (int k = 0; k < hottest->count && k < LISTED_BRANCHES; k++) {
        const feature *f = &hottest->items[k];
        const grid_branch *line = &g->branches[f->id];
        double flow = x[point_layout_of(g).flow + f->id];
        flow = fabs(flow) < NO_FLOW ? 0 : flow;
        bool is_new = before && !is_listed(before, f->id);
        if (is_new)
            table_stress(rows);
        table_number(rows, k + 1);
        table_text(rows, "%d", line->number);
        table_text(rows, "%d → %d", g->buses[line->from].id, g->buses[line->to].id);
        table_number(rows, f->value);
        table_number(rows, flow * g->base_mva);
        table_number(rows, isfinite(line->rating) ? fabs(flow) / line->rating : NAN);
        if (before)
            table_text(rows, "%s", is_new ? "new" : "");
    }
}

chart heat_chart(const char *id, const table *rows, const char *finding)
{
    return (chart){.id = id,
                   .title = "The hottest branches of each solution",
                   .finding = finding,
                   .kind = CHART_PLOT,
                   .table = rows,
                   .x_title = "Rank of the branch in its own solution",
                   .value_title = "Heat r × P² (per unit)"};
}

static void chart_hottest(const features *before, const features *after, const char *id, document *doc)
{
    table *rows = document_table(doc, id, "Heat by rank");
    describe_ranks(rows, "pu", before, after, before->count, 1);
    int cooler = 0;
    for (int k = 0; k < before->count; k++)
        cooler += after->items[k].value < before->items[k].value * (1 - 1e-4);
    char *finding =
        text_format("The de-risked solution is cooler at %d of the %d highest ranks.", cooler, before->count);
    chart picture = heat_chart(id, rows, finding);
    picture.series[0] = (chart_series){"Nominal", 1, INK_NOMINAL, MARK_LINE_AND_POINTS};
    picture.series[1] = (chart_series){"De-risked", 2, INK_DERISKED, MARK_LINE_AND_POINTS};
    document_chart(doc, &picture);
    free(finding);
}

void list_hottest(const grid *g, const double *nominal, const double *derisked, const char *prefix, document *doc)
{
    features before = hottest_branches(g, nominal), after = hottest_branches(g, derisked);
    char *ids[] = {text_format("%s-top-nominal", prefix), text_format("%s-top-derisked", prefix),
                   text_format("%s-heat", prefix)};
    list_top_ten(g, nominal, &before, NULL, document_table(doc, ids[0], "Hottest branches, nominal"));
    list_top_ten(g, derisked, &after, &before, document_table(doc, ids[1], "Hottest branches, de-risked"));
    chart_hottest(&before, &after, ids[2], doc);
    for (int i = 0; i < LENGTH(ids); i++)
        free(ids[i]);
    features_free(&before);
    features_free(&after);
}

void list_redispatch(const grid *g, const double *nominal, const double *derisked, document *doc)
{
    const double *before = nominal + point_layout_of(g).power, *after = derisked + point_layout_of(g).power;
    features changes = {0};
    double moved = 0;
    for (int k = 0; k < g->generator_count; k++)
        if (fabs(after[k] - before[k]) > LEAST_CHANGE) {
            features_add(&changes, k, fabs(after[k] - before[k]), 0);
            moved += fmax(0, after[k] - before[k]) * g->base_mva;
        }
    if (changes.count == 0)
        return;
    features_sort(&changes);
    document_set(doc, "redispatch", "%s MW move between %s.", figure(moved).text,
                 figure_count(changes.count, "generator").text);
    table *rows = document_table(doc, "redispatch", "The generators that change most");
    table_column(rows, "Generator", COLUMN_TEXT);
    table_column(rows, "Bus", COLUMN_TEXT);
    table_column(rows, "Nominal (MW)", COLUMN_NUMBER);
    table_column(rows, "De-risked (MW)", COLUMN_NUMBER);
    table_column(rows, "Change in cost (per hour)", COLUMN_NUMBER);
    for (int i = 0; i < changes.count && i < LISTED_GENERATORS; i++) {
        feature_id k = changes.items[i].id;
        const grid_generator *unit = &g->generators[k];
        table_text(rows, "%d", unit->number);
        table_text(rows, "%d", g->buses[unit->bus].id);
        table_number(rows, fabs(before[k]) < NO_FLOW ? 0 : before[k] * g->base_mva);
        table_number(rows, fabs(after[k]) < NO_FLOW ? 0 : after[k] * g->base_mva);
        table_number(rows, generator_cost(unit, after[k]) - generator_cost(unit, before[k]));
    }
    features_free(&changes);
}
