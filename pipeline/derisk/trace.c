#include "derisk/trace.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"

void trace_add(trace *t, const char *phase, trace_round round)
{
    snprintf(round.phase, sizeof round.phase, "%s", phase ? phase : "lp");
    round.round = t->count;
    *APPEND(t->rounds, t->count, t->room) = round;
    t->cuts += round.cuts;
    t->greedy_fallbacks += round.fell_back;
}

json_t *trace_to_json(const trace *t)
{
    json_t *rounds = json_array();
    for (int i = 0; i < t->count; i++) {
        const trace_round *r = &t->rounds[i];
        json_array_append_new(rounds, json_pack("{ss si so so so si sb sf}", "phase", r->phase, "round", r->round,
                                                "cost", json_figure(r->cost), "risk", json_figure(r->risk), "phi_l",
                                                json_figure(r->phi_l), "cuts", r->cuts, "greedy_fallback", r->fell_back,
                                                "seconds", r->seconds));
    }
    return rounds;
}

void trace_add_json(trace *t, const json_t *rounds)
{
    for (size_t i = 0; i < json_array_size(rounds); i++) {
        const json_t *r = json_array_get(rounds, i);
        trace_add(t, json_string_value(json_object_get(r, "phase")),
                  (trace_round){.cost = json_figure_at(r, "cost", NAN),
                                .risk = json_figure_at(r, "risk", NAN),
                                .phi_l = json_figure_at(r, "phi_l", NAN),
                                .cuts = (int)json_figure_at(r, "cuts", 0),
                                .fell_back = json_is_true(json_object_get(r, "greedy_fallback")),
                                .seconds = json_figure_at(r, "seconds", 0)});
    }
}

void trace_free(trace *t)
{
    free(t->rounds);
    *t = (trace){0};
}
