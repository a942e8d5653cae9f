#include "common/store.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"

static char *path_of(const study *s, stage which, const char *file)
{
    return text_format("%s/%s/%s", s->run->work, stage_name(which), file);
}

static json_t *solution_to_json(const study *s, const solution *from)
{
    return json_pack("{sf sf so}", "cost", from->at.cost, "risk", from->at.risk, "x",
                     json_figures(from->x, s->about.size));
}

static bool solution_from_json(const study *s, const json_t *from, solution *to)
{
    const json_t *x = json_object_get(from, "x");
    *to = (solution){{json_figure_at(from, "cost", NAN), json_figure_at(from, "risk", NAN)},
                     json_to_figures(x, s->about.size)};
    return json_array_size(x) == (size_t)s->about.size && isfinite(to->at.cost + to->at.risk);
}

static json_t *search_to_json(const study *s)
{
    json_t *options = json_array();
    for (int i = 0; i < s->asked.frontier_count; i++)
        json_array_append_new(options, solution_to_json(s, &s->options[i]));
    return json_pack("{so so sf so so so so sb sb si si sf}", "derisked", solution_to_json(s, &s->derisked), "options",
                     options, "theta", s->aim.theta, "cap", json_figure(s->aim.cost_cap), "floor",
                     risk_floor_to_json(&s->floor), "history", trace_to_json(&s->history), "peak_cost",
                     json_figure(s->peak_cost), "unsettled", s->unsettled, "cut_short", s->cut_short, "end",
                     (int)s->end, "other_rounds", s->other_rounds, "seconds", s->loop_seconds);
}

static bool search_from_json(study *s, const json_t *from)
{
    const json_t *options = json_object_get(from, "options");
    bool ok = solution_from_json(s, json_object_get(from, "derisked"), &s->derisked);
    for (int i = 0; i < s->asked.frontier_count; i++)
        ok &= solution_from_json(s, json_array_get(options, (size_t)i), &s->options[i]);
    risk_floor_add_json(&s->floor, json_object_get(from, "floor"));
    s->aim = (goal){json_figure_at(from, "theta", 0), json_figure_at(from, "cap", INFINITY)};
    trace_add_json(&s->history, json_object_get(from, "history"));
    s->peak_cost = json_figure_at(from, "peak_cost", NAN);
    s->unsettled = json_is_true(json_object_get(from, "unsettled"));
    s->cut_short = json_is_true(json_object_get(from, "cut_short"));
    s->end = (loop_end)json_figure_at(from, "end", 0);
    s->other_rounds = (int)json_figure_at(from, "other_rounds", 0);
    s->loop_seconds = json_figure_at(from, "seconds", 0);
    return ok && s->end <= LOOP_UNBOUNDED;
}

bool study_save(const study *s, stage which)
{
    char *path = path_of(s, which, "study.json"), *cuts = path_of(s, which, "cuts.bin");
    json_t *stored =
        json_pack("{so sb so sf}", "nominal", solution_to_json(s, &s->nominal), "cut_short", s->nominal_cut_short,
                  "cost_bound", json_figure(s->floor.least_cost), "seconds", s->nominal_seconds);
    if (which != STAGE_NOMINAL)
        json_object_set_new(stored, "search", search_to_json(s));
    bool ok =
        json_save(stored, path, s->run->log) && (which != STAGE_CUTS || cut_pool_save(s->cuts, cuts, s->run->log));
    json_decref(stored);
    free(path);
    free(cuts);
    return ok;
}

bool study_load(study *s, stage which)
{
    char *path = path_of(s, which, "study.json"), *cuts = path_of(s, which, "cuts.bin");
    json_t *stored = json_restore(path, s->run->log);
    bool ok = stored != NULL;
    if (ok && !(solution_from_json(s, json_object_get(stored, "nominal"), &s->nominal) &&
                (which == STAGE_NOMINAL || search_from_json(s, json_object_get(stored, "search")))))
        ok = fail_with(s->run->log, EXIT_INTERNAL, (origin){path, 0},
                       "this is not of the same model and options; run the %s stage again", stage_name(which));
    s->floor.least_cost = json_figure_at(stored, "cost_bound", -INFINITY);
    s->nominal_cut_short = json_is_true(json_object_get(stored, "cut_short"));
    s->nominal_seconds = json_figure_at(stored, "seconds", 0);
    ok = ok && (which != STAGE_CUTS || cut_pool_load(s->cuts, cuts, s->run->log));
    json_decref(stored);
    free(path);
    free(cuts);
    return ok;
}
