#include "logistics/record/issue.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/plan/fingerprint.h"
#include "logistics/plan/pack.h"
#include "logistics/record/inherit.h"
#include "logistics/record/news.h"

void record_seal(const record *rec, const dataset *data, const plan *published)
{
    json_object_set_new(rec->book, "past", json_integer(plan_fingerprint(data, published, 0, data->frozen)));
}

void plan_name_if_needed(const dataset *data, plan *p)
{
    faults unheard = {0};
    plan by_legs = {0};
    plan_append(&by_legs, p);
    plan_add_up_legs(&by_legs);
    if (!p->has_manifest || plan_fingerprint(data, &by_legs, 0, INT_MAX) != plan_fingerprint(data, p, 0, INT_MAX)) {
        plan_pack(data, p, p, &unheard);
        p->sealed = true;
    }
    plan_free(&by_legs);
    faults_free(&unheard);
}

/* The copy outlives the files that the rows were read from. */
static void replace_plan(plan *p, plan rows)
{
    memcpy(rows.paths, p->paths, sizeof rows.paths);
    memset(p->paths, 0, sizeof p->paths);
    plan_free(p);
    *p = rows;
    plan_sort(p);
}

static plan copy_of(const plan *p)
{
    plan copy = {0};
    plan_append(&copy, p);
    return copy;
}

/* Where the record cannot tell how the plan came by its history, that is taken as it stands. */
static void start_from(record *rec, const plan *previous, int then)
{
    replace_plan(&rec->issued, copy_of(previous));
    for (int i = 0; i < rec->fact_count; i++) {
        rec->facts[i].is_settled = true;
        rec->facts[i].leg = rec->facts[i].leaves;
    }
    json_object_del(rec->book, "lapsed");
    json_object_set_new(rec->book, "replans", json_pack("[i]", then));
}

static bool has_leg(const plan *p, const vehicle_name *name, int period)
{
    for (int i = 0; i < p->leg_count; i++)
        if (p->legs[i].on.period == period && strcmp(p->legs[i].name.text, name->text) == 0)
            return true;
    return false;
}

/* A trip that left before `then` belongs to the past, even if it was planned for later. */
static void keep_early_trip(record *rec, fact early, int then)
{
    plan *p = &rec->issued;
    int period = early.leaves;
    while (period + 1 < then && has_leg(p, &early.name, period))
        period++;
    for (int i = 0; i < p->leg_count; i++)
        if (p->legs[i].on.period == early.leg && strcmp(p->legs[i].name.text, early.name.text) == 0)
            p->legs[i].on.period = period;
    for (int i = 0; i < p->parcel_count; i++)
        if (p->parcels[i].period == early.leg && strcmp(p->parcels[i].name.text, early.name.text) == 0)
            p->parcels[i].period = period;
    for (int i = 0; i < rec->fact_count; i++)
        if (rec->facts[i].leg == early.leg && strcmp(rec->facts[i].name.text, early.name.text) == 0)
            rec->facts[i].leg = period;
}

/* From `then` on, the previous plan was in force. */
static void take_over(record *rec, const dataset *data, const plan *previous, int then)
{
    if (plan_fingerprint(data, previous, then, INT_MAX) != plan_fingerprint(data, &rec->issued, then, INT_MAX))
        json_array_append_new(record_list(rec, "replans"), json_integer(then));
    for (int i = 0; i < rec->fact_count; i++) {
        fact *f = &rec->facts[i];
        if (f->leg >= then && f->leaves != DID_NOT_LEAVE)
            keep_early_trip(rec, *f, then);
        else if (f->leg >= then)
            f->leg = DID_NOT_LEAVE;
    }
    plan stitched = {0}, others = {0};
    plan_split(&rec->issued, then, &stitched, &others);
    plan_split(previous, then, &others, &stitched);
    replace_plan(&rec->issued, stitched);
    plan_free(&others);
}

/* This run decides again what is overdue at its time. */
static void forget_lapses(const record *rec, int now)
{
    const char *key;
    json_t *lapsed = record_map(rec, "lapsed"), *at;
    void *next;
    json_object_foreach_safe(lapsed, next, key, at) if (json_number_value(at) >= now) json_object_del(lapsed, key);
}

/* Its figures stay as its report gave them. */
static void add_run(const record *rec, const json_t *summary, const char *folder)
{
    static const char *const KEPT[] = {"cost",          "money",   "late_penalty", "shortfall_penalty",
                                       "risk",          "on_time", "late",         "undelivered",
                                       "lateness",      "trips",   "fill",         "empty_trips",
                                       "expected_cost", "holding", "summed_risk",  "delivered_so_far"};
    char *name = path_name(folder);
    const json_t *all = figures_of(summary, name);
    json_t *figures = json_object();
    for (int i = 0; i < LENGTH(KEPT); i++)
        json_object_set(figures, KEPT[i], json_object_get(all, KEPT[i]));
    json_array_append_new(
        record_list(rec, "runs"),
        json_pack("{sO? sO? sO? so sO?}", "time", json_object_get(json_object_get(summary, "run"), "time"), "now",
                  json_object_get(summary, "now"), "measure", json_object_get(summary, "measure"), "figures", figures,
                  "happened", json_object_get(json_object_get(summary, "replan"), "happened")));
    free(name);
}

static void note_first_plan(const record *rec, const dataset *data, const plan *first)
{
    json_t *days = record_map(rec, "first_plan");
    for (int i = 0; i < first->delivery_count; i++) {
        char *day = text_format("%d", time_of_day(data, first->deliveries[i].period).day);
        json_object_set_new(days, day, json_real(json_figure_at(days, day, 0) + first->deliveries[i].weight));
        free(day);
    }
}

static void hand_out(record *rec, const plan *previous, int now)
{
    replace_plan(&rec->held, copy_of(previous));
    json_object_set_new(rec->book, "since", json_integer(now));
    json_object_set_new(rec->book, "held",
                        json_pack("{sI sO?}", "run", (json_int_t)json_array_size(record_list(rec, "runs")) - 1, "known",
                                  json_object_get(rec->book, "known")));
}

bool record_issue(record *rec, const dataset *data, const plan *previous, const char *folder, faults *log)
{
    json_t *summary = previous_summary(folder);
    int then = (int)fmax(0, fmin(json_figure_at(summary, "now", record_point(rec, data, "now")), FARTHEST_POINT));
    int now = data->frozen;
    bool has_plans = json_is_number(json_object_get(rec->book, "now"));
    bool is_edited = has_plans && json_figure_at(rec->book, "past", -1) != plan_fingerprint(data, previous, 0, then);
    add_run(rec, summary, folder);
    json_decref(summary);
    if (now < then)
        return reject(log, (origin){folder, 0},
                      "was made at %s, so --now %s would plan its past again; give a later time or, " TO_START_AFRESH,
                      time_mention(data, then).text, time_mention(data, now).text);
    if (is_edited)
        caution(log, (origin){folder, 0}, "its history has been edited, and is taken as it stands");
    plan named = copy_of(previous);
    plan_name_if_needed(data, &named);
    if (!has_plans && then == 0)
        note_first_plan(rec, data, &named);
    if (!has_plans || is_edited || then == 0)
        start_from(rec, &named, then);
    else if (now > then)
        take_over(rec, data, &named, then);
    if (!has_plans || is_edited || time_of_day(data, now).day > time_of_day(data, then).day)
        hand_out(rec, &named, now);
    plan_free(&named);
    forget_lapses(rec, now);
    news_keep_arrivals(json_object_get(rec->book, "known"), data, &rec->issued);
    json_object_set_new(rec->book, "now", json_integer(now));
    return true;
}
