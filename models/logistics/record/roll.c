#include "logistics/record/roll.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/zone.h"
#include "logistics/input/times.h"
#include "logistics/record/inherit.h"
#include "logistics/record/record.h"

#define REPLAN_SECONDS "13" /* it starts from a good plan, and people are waiting for it */

static bool holds_plans(const char *report)
{
    char *trips = report ? text_format("%s/plans/derisked/trips.csv", report) : NULL;
    bool found = trips && is_file(trips);
    free(trips);
    return found;
}

/* A dataset's tables of news, with what it takes to read them. */
typedef struct {
    char *actuals_path, *counts_path; /* NULL where it has none */
    dataset *data;                    /* NULL if it has faults, which the stages tell */
    actuals table;
    counts counted;
    faults found; /* in the two tables */
} news_tables;

/* The operation's time in points; NAN unless it lies within the plan. */
static double clock_point(const dataset *data, const json_t *book)
{
    char *here = zone_here();
    const char *zone = data->zone ? data->zone : *text_at(book, "zone") ? text_at(book, "zone") : here;
    double points = (double)(zone_clock(zone) - data->start) / 3600 / data->period_hours;
    free(here);
    return data->dated && points >= 0 && points <= data->periods ? points : NAN;
}

/* The first point by which all that the tables tell of has happened; 0 if they are empty. */
static double point_after(const news_tables *t)
{
    double last = 0;
    for (const actual *row = t->table.rows; row && row < t->table.rows + t->table.count; row++)
        last = fmax(last, fmax(time_round_down(isnan(row->left) ? row->planned : row->left) + 1, row->arrived));
    for (int i = 0; i < t->counted.count; i++)
        last = fmax(last, t->counted.rows[i].time);
    return last;
}

/* 0 while nothing has happened. */
static int present_point(const news_tables *t, const char *report, const json_t *book)
{
    json_t *summary = previous_summary(report);
    double now = 1, then = fmin(json_figure_at(summary, "now", 0), FARTHEST_POINT);
    json_decref(summary);
    if (t->data && t->found.errors == 0)
        now = fmin(isnan(clock_point(t->data, book)) ? point_after(t) : clock_point(t->data, book), t->data->periods);
    return time_round_up(fmax(now, then));
}

/* Else its news would go unread from now on. */
static void miss_table(const json_t *book, const char *name, const char *path, const char *input, faults *log)
{
    if (!path && json_is_true(json_object_get(json_object_get(book, "tables"), name)))
        reject(log, (origin){input, 0},
               "has lost its table \"%s\", by which it has been rolled forward; put it back, if only with its headings",
               name);
}

/* A scenario goes on from its base's report, whose vehicles the actuals name. Returns whether there is a re-plan. */
static bool roll_forward(const news_tables *t, const char *input, options *set, faults *log)
{
    const char *report = option_text(set, option_given(set, "base") ? "base" : "out");
    if (!holds_plans(report)) {
        for (int i = 0; report && i < 2; i++)
            if ((i ? t->counted.count : t->table.count) > 0)
                caution(log, (origin){i ? t->counts_path : t->actuals_path, 0},
                        "its %s are not read, since %s holds no plan that they could speak of",
                        i ? "counts" : "actuals", report);
        return false;
    }
    json_t *book = previous_json(report, RECORD_FILE);
    int point = present_point(t, report, book);
    miss_table(book, "actuals", t->actuals_path, input, log);
    miss_table(book, "counts", t->counts_path, input, log);
    json_decref(book);
    if (!option_given(set, "now") && point == 0 && t->counted.count == 0)
        return false;
    char now[16];
    snprintf(now, sizeof now, "%d", point);
    if (!option_given(set, "now"))
        options_set(set, "now", now, log);
    options_preset(set, "previous", report);
    return true;
}

/* The user gave the dataset as `typed`, which may be the folder of its workbook. The caller frees. */
static char *find_table(const field_table *kind, const char *typed, const char *input)
{
    char *path = field_table_find(kind, typed);
    return path || strcmp(typed, input) == 0 || !is_file(input) ? path : field_table_find(kind, input);
}

/* In the same workbook, or in the same folder. The caller frees. */
static char *counts_beside(const char *path)
{
    char *folder = text_format("%.*s.", strrchr(path, '/') ? (int)(strrchr(path, '/') - path + 1) : 0, path);
    char *found = find_table(&COUNTS_TABLE, folder, path);
    free(folder);
    return found;
}

static void read_tables(news_tables *t, const char *input)
{
    faults unheard = {0};
    t->data = dataset_read(input, &unheard);
    if (t->data && t->actuals_path)
        actuals_read(t->data, t->actuals_path, &t->table, &t->found);
    if (t->data && t->counts_path)
        counts_read(t->data, t->counts_path, &t->counted, &t->found);
    faults_free(&unheard);
}

static void use_tables(news_tables *t, const char *input, options *set, faults *log)
{
    if (!option_given(set, "previous"))
        read_tables(t, input);
    if (option_given(set, "previous") || roll_forward(t, input, set, log)) {
        if (t->actuals_path)
            options_set(set, "actuals", t->actuals_path, log);
        if (t->counts_path)
            options_set(set, "counts", t->counts_path, log);
        return;
    }
    faults_append(log, &t->found); /* no stage of a first plan reads them */
    for (const char *const *name = (const char *const[]){"now", "freeze", "margin", NULL}; *name; name++)
        options_unset(set, *name); /* later plans will need these */
}

void replan_imply_options(const char *typed, const char *input, options *set, faults *log)
{
    bool has_own = option_given(set, "actuals") || option_given(set, "counts");
    news_tables t = {0};
    t.actuals_path = option_given(set, "actuals") ? NULL : find_table(&ACTUALS_TABLE, typed, input);
    if (!option_given(set, "counts") && option_given(set, "actuals"))
        t.counts_path = counts_beside(option_text(set, "actuals"));
    if (!option_given(set, "counts") && !t.counts_path)
        t.counts_path = find_table(&COUNTS_TABLE, typed, input);
    if ((t.actuals_path || t.counts_path) && (option_given(set, "previous") || !has_own))
        use_tables(&t, input, set, log);
    if (option_text(set, "previous"))
        options_preset(set, "seconds", REPLAN_SECONDS);
    actuals_free(&t.table);
    counts_free(&t.counted);
    faults_free(&t.found);
    dataset_free(t.data);
    FREE_ALL(t.actuals_path, t.counts_path);
}
