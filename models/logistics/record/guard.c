#include "logistics/record/guard.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/json.h"
#include "logistics/record/inherit.h"

static const char *previous_of(const options *set)
{
    return options_find(set, "previous") ? option_text(set, "previous") : NULL;
}

static bool goes_on_in_place(const options *set, const char *out)
{
    char *report = previous_of(set) && out ? report_of(previous_of(set)) : NULL;
    struct stat one, other;
    bool same = report && stat(report, &one) == 0 && stat(out, &other) == 0 && one.st_dev == other.st_dev &&
                one.st_ino == other.st_ino;
    free(report);
    return same;
}

static json_t *time_of(const json_t *summary)
{
    return json_object_get(json_object_get(summary, "run"), "time");
}

void record_note_source(const record *rec, const options *set)
{
    json_t *summary = previous_summary(previous_of(set));
    const char *out = options_find(set, "out") ? option_text(set, "out") : NULL;
    json_object_set_new(rec->book, "source",
                        json_pack("{sO? ss sb}", "time", time_of(summary), "use", text_at(summary, "use"), "in_place",
                                  goes_on_in_place(set, out)));
    json_decref(summary);
    for (const char *const *name = (const char *const[]){"actuals", "counts", NULL}; *name; name++)
        if (option_given(set, *name) && !option_given(set, "previous"))
            json_object_set_new(record_map(rec, "tables"), *name, json_true());
}

static bool was_given(const json_t *summary, const char *flag)
{
    return strstr(text_at(json_object_get(summary, "run"), "options"), flag);
}

static bool descends_from(const char *previous, const json_t *summary)
{
    json_t *book = previous_json(previous, RECORD_FILE), *runs = json_object_get(book, "runs");
    bool descends = false;
    for (size_t i = 0; i < json_array_size(runs); i++)
        descends |= json_equal(json_object_get(json_array_get(runs, i), "time"), time_of(summary));
    json_decref(book);
    return descends;
}

/* A what-if, or a re-plan that was written beside its previous report, can be made again from there. */
static bool check_past(const options *set, const char *out, const json_t *summary, faults *log)
{
    json_t *book = json_find("%s/" RECORD_FILE, out), *source = json_object_get(book, "source");
    bool has_past = json_figure_at(summary, "now", json_figure_at(book, "now", 0)) > 0 ||
                    json_array_size(json_object_get(book, "counts")) > 0;
    bool is_aside = source ? json_is_false(json_object_get(source, "in_place")) : was_given(summary, "--previous ");
    json_decref(book);
    if (!has_past || was_given(summary, "--base ") || goes_on_in_place(set, out))
        return true;
    if (previous_of(set))
        return is_aside || descends_from(previous_of(set), summary) ||
               reject(log, (origin){out, 0},
                      "holds the record of an operation, which a re-plan from another report would replace; choose "
                      "another --out or, " TO_START_AFRESH);
    return reject(log, (origin){out, 0},
                  "holds the record of an operation under way, which a first plan would replace. To roll it forward, "
                  "give its dataset a table \"actuals\" with the headings name and planned, or give --previous and "
                  "--now; " TO_START_AFRESH);
}

static bool check_source(const char *out, const json_t *summary, const char *fresh, faults *log)
{
    json_t *book = json_find("%s/" RECORD_FILE, fresh), *source = json_object_get(book, "source");
    bool is_unchanged = !time_of(summary) || (json_equal(json_object_get(source, "time"), time_of(summary)) &&
                                              strcmp(text_at(source, "use"), text_at(summary, "use")) == 0);
    json_decref(book);
    return is_unchanged ||
           reject(log, (origin){out, 0}, "has changed since this run read it, and stays as it is now; run again");
}

bool record_may_be_replaced(const options *set, const char *out, const char *fresh, faults *log)
{
    json_t *summary = json_find("%s/summary.json", out);
    json_t *own = summary && fresh ? json_find("%s/summary.json", fresh) : NULL;
    bool is_same_run = json_equal(time_of(summary), time_of(own));
    bool may = is_same_run || (check_past(set, out, summary, log) &&
                               (!fresh || !goes_on_in_place(set, out) || check_source(out, summary, fresh, log)));
    json_decref(own);
    json_decref(summary);
    return may;
}
