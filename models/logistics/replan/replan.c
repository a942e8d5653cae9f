#include "logistics/replan/replan.h"

#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/replan/rest.h"
#include "logistics/replan/stranded.h"

bool replan_check_options(const options *set, faults *log)
{
    if (option_given(set, "previous"))
        return option_given(set, "now") ||
               reject(log, NOWHERE, "--previous needs --now, to tell which trips have left");
    for (const char *const *name = (const char *const[]){"now", "margin", "forget-scenarios", NULL}; *name; name++)
        if (option_given(set, *name))
            return reject(log, NOWHERE, "--%s needs --previous, the plan to go on from", *name);
    return true;
}

static void copy_fleets(dataset *data)
{
    data->vehicles = COPY(data->vehicles, data->vehicle_count);
    for (vehicle_type *type = data->vehicles; type < data->vehicles + data->vehicle_count; type++)
        type->available = type->available_count ? COPY(type->available, type->available_count) : NULL;
}

replan *replan_create(const dataset *data, plan *previous, int now, faults *log)
{
    replan *r = NEW(replan, 1);
    r->previous = *previous;
    *previous = (plan){0};
    plan_sort(&r->previous);
    plan_split(&r->previous, now, &r->history, &r->ahead);
    r->whole = *data;
    r->whole.frozen = now;
    copy_fleets(&r->whole);
    withdraw_stranded(&r->whole, &r->history, log);
    faults found = {0};
    replay *past = replay_history(&r->whole, &r->history, &found);
    for (const fault *f = found.items; f && f < found.items + found.count; f++) {
        if (f->is_error)
            reject(log, (origin){f->file, f->line}, "the data contradicts what has happened: %s", f->text);
        else
            caution(log, (origin){f->file, f->line}, "%s", f->text);
    }
    if (past->broken == 0) {
        r->rest = rest_create(past, &r->history);
        r->sunk_money = past->money;
        r->sunk = past->money + past->late_penalty;
    } else {
        replan_free(r);
        r = NULL;
    }
    replay_free(past);
    faults_free(&found);
    return r;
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

replan *replan_open(const dataset *data, const options *set, faults *log)
{
    int now = 0;
    plan previous = {0};
    replan *r = NULL;
    char *folder = plan_folder(option_text(set, "previous"));
    if (read_now(data, option_text(set, "now"), &now, log) && plan_read(data, folder, &previous, log))
        r = replan_create(data, &previous, now, log);
    free(folder);
    return r;
}

void replan_free(replan *r)
{
    if (!r)
        return;
    rest_free(&r->rest);
    for (int v = 0; v < r->whole.vehicle_count; v++)
        free(r->whole.vehicles[v].available);
    free(r->whole.vehicles);
    plan_free(&r->history);
    plan_free(&r->ahead);
    plan_free(&r->previous);
    free(r);
}
