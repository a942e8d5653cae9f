#include "logistics/replan/replan.h"

#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/times.h"
#include "logistics/plan/pack.h"
#include "logistics/replan/rest.h"
#include "logistics/replan/spill.h"
#include "logistics/replan/stranded.h"
#include "logistics/replay/rules.h"

static const char *const NEED_PREVIOUS[] = {"now", "margin", "actuals", "counts", "freeze", "forget-scenarios", NULL};

bool replan_check_options(const options *set, faults *log)
{
    if (option_text(set, "previous"))
        return option_given(set, "now") ||
               reject(log, NOWHERE, "--previous needs --now, to tell which trips have left");
    for (const char *const *name = NEED_PREVIOUS; *name; name++)
        if (option_given(set, *name))
            return reject(log, NOWHERE, "--%s needs --previous, the plan to go on from", *name);
    return true;
}

/* A request cannot take back what it has got, nor still insist on what it is too late to bring. */
static void accept_deliveries(dataset *whole, const plan *history, faults *log)
{
    double *got = NEW(double, whole->demand_count);
    for (int i = 0; i < history->delivery_count; i++)
        got[history->deliveries[i].demand] += history->deliveries[i].weight;
    whole->demands = COPY(whole->demands, whole->demand_count);
    for (int i = 0; i < whole->demand_count; i++) {
        demand *need = &whole->demands[i];
        const commodity *goods = &whole->commodities[need->commodity];
        double least = isinf(goods->shortfall_penalty) ? need->weight : need->min_share * need->weight;
        bool is_missed = whole->frozen > 0 && need->latest < whole->frozen && exceeds(least, got[i]);
        if (is_missed)
            caution(log, need->at,
                    "demand \"%s\" of \"%s\" had to get %.10g %s by %s, and got %.10g; it is too late for the rest",
                    need->id, goods->id, least, whole->weight_unit, time_mention(whole, need->latest).text, got[i]);
        if (is_missed || exceeds(got[i], need->weight))
            need->min_share = 0;
        if ((is_missed && isinf(goods->shortfall_penalty)) || exceeds(got[i], need->weight))
            need->weight = got[i];
    }
    free(got);
}

/* Works out what the history leaves. False if the data contradicts it. */
static bool settle(replan *r, faults *log)
{
    withdraw_stranded(&r->whole, &r->history, log);
    faults found = {0};
    replay *past = replay_history(&r->whole, &r->history, &found);
    for (const fault *f = found.items; f && f < found.items + found.count; f++) {
        if (f->is_error)
            reject(log, (origin){f->file, f->line}, "the data contradicts what has happened: %s", f->text);
        else
            caution(log, (origin){f->file, f->line}, "%s", f->text);
    }
    bool holds = past->broken == 0;
    if (holds) {
        rest_free(&r->rest);
        r->rest = rest_create(past, &r->history);
        r->sunk_money = past->money;
        r->sunk = past->money + past->late_penalty;
    }
    replay_free(past);
    faults_free(&found);
    return holds;
}

replan *replan_create(const dataset *data, plan *previous, int now, faults *log)
{
    replan *r = NEW(replan, 1);
    r->previous = *previous;
    *previous = (plan){0};
    plan_sort(&r->previous);
    plan_split(&r->previous, now, &r->history, &r->ahead);
    r->whole = *data;
    r->whole.frozen = r->thaw = now;
    fleet_rows_copy(&r->whole);
    accept_deliveries(&r->whole, &r->history, log);
    if (settle(r, log))
        return r;
    replan_free(r);
    return NULL;
}

/* Adds to the history the trips of `runs` that leave before `thaw`, unless that breaks a rule. */
static bool commit_trips(replan *r, const plan *runs, int thaw)
{
    faults ignored = {0};
    plan committed = {0}, later = {0};
    plan_split(runs, thaw, &committed, &later);
    committed.delivery_count = 0; /* which request gets the cargo is still open */
    plan_append(&committed, &r->history);
    plan_sort(&committed);
    replay *past = replay_history(&r->whole, &committed, &ignored);
    bool holds = past->broken == 0 && reject_overtime(past, &committed, &ignored) == 0;
    replay_free(past);
    plan_free(holds ? &r->history : &committed);
    if (holds)
        r->history = committed;
    plan_free(&later);
    faults_free(&ignored);
    return holds;
}

/* Frozen trips are as good as made: their vehicles and cargo are not the solvers' to plan until they arrive. */
static bool freeze(replan *r, double hours, faults *log)
{
    const dataset *whole = &r->whole;
    int wanted = whole->frozen + time_round_up(fmin(hours / whole->period_hours, whole->periods - whole->frozen));
    if (wanted == whole->frozen)
        return true;
    plan runs = replan_salvage(r);
    for (r->thaw = wanted; r->thaw > whole->frozen && !commit_trips(r, &runs, r->thaw);)
        r->thaw--;
    plan_free(&runs);
    if (r->thaw < wanted)
        caution(log, NOWHERE, "the freeze ends at %s, since the trips that leave then would break a limit together",
                time_mention(whole, r->thaw).text);
    return settle(r, log);
}

static bool read_now(const dataset *whole, const char *text, int *now, faults *log)
{
    double points = 0;
    const char *cause = time_parse(whole, text, false, &points);
    if (cause)
        return reject(log, NOWHERE, "--now \"%s\" %s", excerpt_of(text).text, cause);
    *now = points > 0 ? time_round_up(points) : 0;
    return *now <= whole->periods || reject(log, NOWHERE, "--now \"%s\" lies after the plan's end, %s",
                                            excerpt_of(text).text, time_mention(whole, whole->periods).text);
}

/* Takes over `previous`. The history says where each lost vehicle stands, and what each site holds. */
static replan *create_after(const history *past, const dataset *present, plan *previous, faults *log)
{
    plan_sort(previous);
    dataset found = breakdowns_apply(present, &past->lost, previous);
    found.supplies = history_supplies(past, present, &found.supply_count);
    found.nodes = COPY(present->nodes, present->node_count);
    if (past->rec.fact_count + past->rec.counted.count > 0)
        spill_allow(&found, present->supply_count, previous, log);
    replan *r = replan_create(&found, previous, present->frozen, log);
    fleet_rows_free(&found);
    if (!r) {
        spill_free(&found);
        FREE_ALL(found.supplies, found.nodes);
    }
    return r;
}

/* On the day's first run that is the previous plan. */
static void find_held(replan *r)
{
    const record *rec = &r->past.rec;
    const json_t *runs = record_list(rec, "runs");
    plan others = {0};
    if (record_held_run(rec) == json_array_get(runs, json_array_size(runs) - 1)) {
        plan_append(&r->held, &r->previous);
        return;
    }
    plan_split(&r->previous, r->whole.frozen, &r->held, &others);
    plan_split(&rec->held, r->whole.frozen, &others, &r->held);
    plan_sort(&r->held);
    plan_free(&others);
}

replan *replan_open(const dataset *data, const scenario *what_if, const options *set, bool is_repeated, faults *log)
{
    dataset present = *data;
    plan previous = {0};
    history past = {0};
    bool ok = read_now(data, option_text(set, "now"), &present.frozen, log) &&
              history_open(&past, &present, what_if, set, is_repeated, &previous, log);
    replan *r = ok ? create_after(&past, &present, &previous, log) : NULL;
    plan_free(&previous);
    if (!r) {
        history_free(&past);
        return NULL;
    }
    r->past = past;
    find_held(r);
    if (freeze(r, option_number(set, "freeze"), log))
        return r;
    replan_free(r);
    return NULL;
}

void replan_free(replan *r)
{
    if (!r)
        return;
    rest_free(&r->rest);
    fleet_rows_free(&r->whole);
    if (r->past.rec.book) {
        spill_free(&r->whole);
        FREE_ALL(r->whole.nodes, r->whole.supplies);
    }
    free(r->whole.demands);
    history_free(&r->past);
    plan_free(&r->history);
    plan_free(&r->ahead);
    plan_free(&r->previous);
    plan_free(&r->held);
    free(r);
}
