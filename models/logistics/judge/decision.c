#include "logistics/judge/decision.h"

#include <stdlib.h>

#include "logistics/judge/overcount.h"
#include "logistics/plan/rows_stash.h"

void decision_start(decision *d, const job *j)
{
    *d = (decision){j, .budget = j->asked.kind == ASK_BUDGET ? j->asked.budget : NAN, .theta = NAN,
                    .overcount = j->by_harm ? 1 : most_overcount(j->whole, j->exposure), .stress = stress_create(j)};
    if (!j->replan)
        return;
    plan_append(&d->previous.rows, &j->replan->previous);
    plan_price(&d->previous, j->whole, j, &d->breaches);
}

void decision_free(decision *d)
{
    for (int i = 0; i < d->plan_count; i++)
        priced_plan_free(&d->plans[i]);
    priced_plan_free(&d->previous);
    faults_free(&d->breaches);
    trace_free(&d->history);
    stress_free(&d->stress);
}

static bool check_rule(const decision *d, const char *broken)
{
    return !broken || fail_with(d->job->run->log, EXIT_INTERNAL, NOWHERE, "a plan of ours %s", broken);
}

static bool check_pair(const decision *d, const lineup *l, const priced_plan *p, double budget)
{
    return check_rule(d, broken_pair_rule(&l->pair[NOMINAL]->score, &p->score, budget));
}

static bool check_lineup(const decision *d, const lineup *l)
{
    bool holds = check_pair(d, l, l->pair[DERISKED], d->budget) && check_pair(d, l, l->peak_only, d->budget);
    for (const priced_option *o = l->options; holds && o < l->options + l->option_count; o++)
        holds = check_pair(d, l, o->plan, o->budget);
    const char *broken =
        l->best_value ? broken_terms(&l->pair[NOMINAL]->score, &l->best_value->score, d->budget) : NULL;
    return holds && check_rule(d, broken);
}

bool decision_check(decision *d)
{
    faults why = {0};
    for (priced_plan *p = d->plans; p < d->plans + d->plan_count; p++)
        plan_price(p, d->job->whole, d->job, &why);
    return own_plan_holds(&why, d->job->run->log) && check_lineup(d, &d->found);
}

static void stash_choice(stash *s, decision *d, const priced_plan **p)
{
    int slot = (int)stash_number(s, *p ? (*p)->slot : -1);
    *p = slot < 0 ? NULL : &d->plans[slot];
}

static void stash_lineup(stash *s, decision *d, lineup *l)
{
    for (int side = 0; side < SIDES; side++) {
        stash_choice(s, d, &l->pair[side]);
        STASH(s, l->is_proven[side]);
    }
    stash_choice(s, d, &l->peak_only);
    stash_choice(s, d, &l->best_value);
    STASH(s, l->cost_bound);
    STASH(s, l->risk_bound);
    STASH(s, l->target_bound);
    STASH(s, l->option_count);
    for (priced_option *o = l->options; o < l->options + l->option_count; o++) {
        STASH(s, o->budget);
        STASH(s, o->risk_bound);
        stash_choice(s, d, &o->plan);
    }
    STASH(s, l->floor_count);
    for (floor_point *point = l->floor; point < l->floor + l->floor_count; point++) {
        STASH(s, point->spent);
        STASH(s, point->risk);
    }
}

static void stash_decision(stash *s, void *thing)
{
    decision *d = thing;
    STASH(s, d->theta);
    STASH(s, d->plan_count);
    STASH(s, d->our_count);
    for (priced_plan *p = d->plans; p < d->plans + d->plan_count; p++) {
        STASH(s, p->slot);
        stash_chars(s, p->found_by, sizeof p->found_by);
        plan_stash(s, &p->rows);
        STASH(s, p->score.harm.risk);
        STASH(s, p->score.harm.sum);
        STASH(s, p->score.harm.lost);
    }
    stash_lineup(s, d, &d->found);
    effort_stash(s, &d->done);
    trace_stash(s, &d->history);
    STASH(s, d->cut_short);
    STASH(s, d->still_improving);
    stash_choice(s, d, &d->own);
    stash_choice(s, d, &d->kept);
    stash_choice(s, d, &d->calm);
    STASH(s, d->fate);
    stress_stash(s, &d->stress);
    stash_lineup(s, d, &d->chosen);
    d->listed_count = lineup_list(&d->chosen, d->budget, d->listed);
    stash_choice(s, d, &d->best_new);
    STASH(s, d->use);
    STASH(s, d->advised);
    STASH(s, d->weighed);
    STASH(s, d->stance.budget);
    STASH(s, d->stance.is_planners);
    STASH(s, d->verdict.kind);
    STASH(s, d->verdict.reason);
}

bool decision_save(const decision *d, const char *folder)
{
    char *path = path_join(folder, DECISION_FILE);
    bool ok = stash_save(path, stash_decision, d, d->job->run->log);
    free(path);
    return ok;
}

bool decision_load(decision *d, const char *folder)
{
    char *path = path_join(folder, DECISION_FILE);
    bool ok = stash_load(path, stash_decision, d, d->job->run->log) && decision_check(d) && check_lineup(d, &d->chosen);
    free(path);
    return ok;
}
