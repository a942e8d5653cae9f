/* Power grids as a subject of the shared stages. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "common/store.h"
#include "common/study.h"
#include "grid/ac_study.h"
#include "grid/check.h"
#include "grid/comparison.h"
#include "grid/dc.h"
#include "grid/listing.h"
#include "grid/point.h"
#include "grid/reasons.h"
#include "solver/nlp.h"

static const char EXTRAS_FILE[] = "grid.json";

static const option grid_options[] = {
    {"angle-limit", OPTION_NUMBER, "DEGREES", NULL, STAGE_CHECK,
     "replace every branch's limits on the angle across it; 360 for none", 1e-3, 360},
    {"ignore-shifts", OPTION_FLAG, NULL, NULL, STAGE_CHECK,
     .help = "leave phase shifts out of the DC model, as PGLib's published DC costs do"},
    {"ac", OPTION_FLAG, NULL, NULL, STAGE_RESOLVE,
     .help = "solve the AC model before the comparison, however large (default: after it, if there is time)"},
    {"dc-only", OPTION_FLAG, NULL, NULL, STAGE_RESOLVE, .help = "leave out the AC model"},
    {"no-comparison", OPTION_FLAG, NULL, NULL, STAGE_RESOLVE, .help = "leave out the comparison of four measures"},
    {0},
};

typedef struct {
    grid *g;
    dc_model *dc;
    char *title;
} grid_subject;

static void *open_grid(const stage_context *run, ask *asked, subject *about)
{
    (void)asked;
    grid *g = grid_read(run->input, run->log);
    if (!g || !check_capacity(g, run->log)) {
        grid_free(g);
        return NULL;
    }
    if (option_given(run->options, "angle-limit"))
        grid_limit_angles(g, option_number(run->options, "angle-limit"));
    for (int j = 0; j < g->branch_count; j++)
        g->branches[j].dc_shift = option_flag(run->options, "ignore-shifts") ? 0 : g->branches[j].shift;
    grid_subject *self = NEW(grid_subject, 1);
    *self = (grid_subject){g, dc_create(g), text_format("Power grid: %s", run->name)};
    *about = (subject){.size = self->dc->base.column_count,
                       .master = self->dc->master,
                       .fixed_cost = grid_no_load_cost(g),
                       .page = "grid/index.html",
                       .title = self->title,
                       .cost_name = "generation cost",
                       .feature_name = "heat",
                       .feature_owner = "branch",
                       .peak_name = "the heat in the hottest branch",
                       .cost_unit = "per hour",
                       .risk_unit = "pu"};
    return self;
}

static void close_grid(void *opened)
{
    grid_subject *self = opened;
    dc_free(self->dc);
    grid_free(self->g);
    free(self->title);
    free(self);
}

static master_point solve(void *opened, const solve_request *request, double *x, meter *limit)
{
    return tangents_solve(((grid_subject *)opened)->dc->master, request, x, limit);
}

static bool may_be_feasible(void *opened, const stage_context *run)
{
    meter slice = meter_slice(run->meter, meter_left(run->meter) / 2);
    bool may = dc_can_balance(((grid_subject *)opened)->dc, run->log, &slice);
    meter_join(run->meter, &slice);
    return may;
}

static const grid *grid_of(void *opened)
{
    return ((grid_subject *)opened)->g;
}

static bool expose(void *opened, const double *x, features *at, meter *limit)
{
    (void)limit;
    point_expose(grid_of(opened), x, at);
    return true;
}

static char *check(void *opened, const double *x, double *cost)
{
    *cost = point_running_cost(grid_of(opened), x);
    return check_point(grid_of(opened), x, false);
}

static char *name_feature(void *opened, feature_id id)
{
    const grid *g = grid_of(opened);
    const grid_branch *line = &g->branches[id];
    return text_format("%d (bus %d → %d)", line->number, g->buses[line->from].id, g->buses[line->to].id);
}

static void tabulate(void *opened, const double *x, table *rows)
{
    list_point(grid_of(opened), x, false, rows);
}

static char *explain_peak(void *opened, const double *x, feature_id id)
{
    return explain_heat(grid_of(opened), x, (int)id);
}

static bool solve_extras(void *opened, study *s)
{
    const grid *g = grid_of(opened);
    const options *set = s->run->options;
    meter *limit = s->run->meter;
    bool ac_first = option_flag(set, "ac"), ac_last = !ac_first && !option_flag(set, "dc-only");
    json_t *stored = json_object();
    if (ac_first)
        json_object_set_new(stored, "ac", ac_study_solve(g, s, limit));
    if (!option_flag(set, "no-comparison")) {
        meter slice = meter_slice(limit, meter_left(limit) / (ac_last && ac_fits(g, meter_left(limit)) ? 2 : 1));
        json_object_set_new(stored, "measures", comparison_solve(g, s, &slice));
        meter_join(limit, &slice);
    }
    if (ac_last)
        json_object_set_new(stored, "ac",
                            ac_fits(g, meter_left(limit)) ? ac_study_solve(g, s, limit) : ac_study_skip());
    char *path = stage_file(s->run, STAGE_RESOLVE, EXTRAS_FILE);
    bool ok = json_save(stored, path, s->run->log);
    free(path);
    json_decref(stored);
    return ok;
}

static bool describe(void *opened, const study *s, document *doc, json_t *summary)
{
    const grid *g = grid_of(opened);
    document_set(doc, "size", "%s buses, %s branches and %s in service, on a base of %s MVA", figure(g->bus_count).text,
                 figure(g->branch_count).text, figure_count(g->generator_count, "generator").text,
                 figure(g->base_mva).text);
    document_set_json(doc, "own_exposures", json_true());
    list_hottest(g, s->nominal.x, s->derisked.x, "dc", doc);
    list_redispatch(g, s->nominal.x, s->derisked.x, doc);
    char *path = stage_file(s->run, STAGE_RESOLVE, EXTRAS_FILE);
    json_t *stored = json_restore(path, s->run->log);
    comparison_describe(g, s, json_object_get(stored, "measures"), doc, summary);
    bool ok = stored && ac_study_describe(g, s, json_object_get(stored, "ac"), doc, summary);
    free(path);
    json_decref(stored);
    return ok;
}

static const subject_kind grid_kind = {.name = "grid",
                                       .open = open_grid,
                                       .close = close_grid,
                                       .solve = solve,
                                       .expose = expose,
                                       .check = check,
                                       .name_feature = name_feature,
                                       .tabulate = tabulate,
                                       .may_be_feasible = may_be_feasible,
                                       .explain_peak = explain_peak,
                                       .after_resolve = solve_extras,
                                       .describe = describe};

DEFINE_STUDY_STAGES(grid_kind)

static bool recognises(const char *path)
{
    const char *ending = strrchr(path, '.');
    return ending && strcasecmp(ending, ".m") == 0 && !is_folder(path);
}

static bool check_options(const options *set, faults *log)
{
    if (option_flag(set, "ac") && option_flag(set, "dc-only"))
        return reject(log, NOWHERE, "--ac contradicts --dc-only; give one of them");
    return ask_check(set, log) && (!option_flag(set, "ac") || nlp_require("AC power flow", NOWHERE, log));
}

const model_kind grid_model = {.name = "grid",
                               .summary = "a power grid, as a MATPOWER case (.m)",
                               .recognises = recognises,
                               .option_tables = (const option *const[]){grid_options, ask_options, NULL},
                               .check_options = check_options,
                               .stages = STUDY_STAGES,
                               .shares = STUDY_SHARES};
