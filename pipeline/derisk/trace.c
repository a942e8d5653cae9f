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

void trace_stash(stash *s, trace *t)
{
    STASH(s, t->cuts);
    STASH(s, t->greedy_fallbacks);
    STASH_LENGTH(s, t->rounds, t->count, t->room);
    for (int i = 0; i < t->count; i++) {
        trace_round *r = &t->rounds[i];
        r->round = i;
        stash_chars(s, r->phase, sizeof r->phase);
        STASH(s, r->cost);
        STASH(s, r->risk);
        STASH(s, r->phi_l);
        STASH(s, r->cuts);
        STASH(s, r->fell_back);
        STASH(s, r->seconds);
    }
}

void trace_free(trace *t)
{
    free(t->rounds);
    *t = (trace){0};
}
