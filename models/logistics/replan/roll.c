#include "logistics/replan/roll.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/json.h"
#include "base/text.h"
#include "logistics/input/actuals.h"
#include "logistics/input/times.h"
#include "logistics/replan/inherit.h"

#define REPLAN_SECONDS "13" /* it starts from a good plan, and people are waiting for it */

static bool holds_plans(const char *report)
{
    char *trips = report ? text_format("%s/plans/derisked/trips.csv", report) : NULL;
    bool found = trips && is_file(trips);
    free(trips);
    return found;
}

/* The local time in points; NAN unless it lies within the plan. */
static double clock_point(const dataset *data)
{
    time_t now = time(NULL);
    struct tm local;
    if (!data->dated || !localtime_r(&now, &local))
        return NAN;
    double points = (double)(now + local.tm_gmtoff - data->start) / 3600 / data->period_hours;
    return points >= 0 && points <= data->periods ? points : NAN;
}

/* The first point by which all that the table tells of has happened; 0 if it is empty. */
static double point_after(const actuals *table)
{
    double last = 0;
    for (int i = 0; i < table->count; i++) {
        const actual *row = &table->rows[i];
        last = fmax(last, fmax(time_round_down(isnan(row->left) ? row->planned : row->left) + 1, row->arrived));
    }
    return last;
}

/* 0 while nothing has happened. Faults are left for the stages to tell. */
static int present_point(const char *input, const char *path, const char *report)
{
    faults unheard = {0};
    actuals table = {0};
    dataset *data = dataset_read(input, &unheard);
    json_t *summary = previous_summary(report);
    double now = 1;
    if (data && actuals_read(data, path, &table, &unheard)) {
        now = isnan(clock_point(data)) ? point_after(&table) : clock_point(data);
        now = fmin(fmax(now, json_figure_at(summary, "now", 0)), data->periods);
    }
    json_decref(summary);
    actuals_free(&table);
    dataset_free(data);
    faults_free(&unheard);
    return time_round_up(now);
}

static bool has_rows(const char *input, const char *path)
{
    faults unheard = {0};
    actuals table = {0};
    dataset *data = dataset_read(input, &unheard);
    if (data)
        actuals_read(data, path, &table, &unheard);
    bool found = table.count > 0;
    actuals_free(&table);
    dataset_free(data);
    faults_free(&unheard);
    return found;
}

/* A scenario goes on from its base's report, whose vehicles the actuals name. Returns whether there is a re-plan. */
static bool roll_forward(const char *input, const char *path, options *set, faults *log)
{
    const char *report = option_text(set, option_given(set, "base") ? "base" : "out");
    if (!holds_plans(report)) {
        if (report && has_rows(input, path))
            caution(log, (origin){path, 0}, "its actuals are not read, since %s holds no plan that they could speak of",
                    report);
        return false;
    }
    if (!option_given(set, "now")) {
        char now[16];
        snprintf(now, sizeof now, "%d", present_point(input, path, report));
        if (strcmp(now, "0") == 0)
            return false;
        options_set(set, "now", now, log);
    }
    options_preset(set, "previous", report);
    return true;
}

void replan_imply_options(const char *typed, const char *input, options *set, faults *log)
{
    char *kept = option_given(set, "actuals") ? NULL : actuals_of_dataset(typed);
    if (!kept && !option_given(set, "actuals") && strcmp(typed, input) != 0 && is_file(input))
        kept = actuals_of_dataset(input);
    if (kept && (option_given(set, "previous") || roll_forward(input, kept, set, log)))
        options_set(set, "actuals", kept, log);
    else if (kept) /* the first plan, with the options that later ones will need */
        for (const char *const *name = (const char *const[]){"now", "freeze", "margin", NULL}; *name; name++)
            options_unset(set, *name);
    if (option_text(set, "previous"))
        options_preset(set, "seconds", REPLAN_SECONDS);
    free(kept);
}
