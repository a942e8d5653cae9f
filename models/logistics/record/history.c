#include "logistics/record/history.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/outages.h"
#include "logistics/record/facts.h"
#include "logistics/record/guard.h"
#include "logistics/record/inherit.h"
#include "logistics/record/intake.h"
#include "logistics/record/issue.h"
#include "logistics/replay/ledger.h"

supply *history_supplies(const history *h, const dataset *data, int *count)
{
    int more = 0;
    supply *differences = record_differences(&h->rec, data, &more), *all = NEW(supply, data->supply_count + more);
    memcpy(all, data->supplies, (size_t)data->supply_count * sizeof *all);
    memcpy(all + data->supply_count, differences, (size_t)more * sizeof *all);
    *count = data->supply_count + more;
    free(differences);
    return all;
}

static bool has_missed_trips(const history *h, const plan *rows, int now)
{
    for (int i = 0; i < h->lost.count; i++)
        if (outage_is_broken(&h->lost.items[i], rows, now))
            return true;
    return false;
}

bool history_work_out(history *h, const dataset *present, plan *out, faults *log)
{
    record *rec = &h->rec;
    int errors = log->errors;
    logbook book = logbook_open(present, rec);
    int fresh = take_in_actuals(&book, &h->table, log) + take_in_counts(rec, present, &h->counted, log);
    h->told.is_amended = fresh > 0 || has_missed_trips(h, &h->published, present->frozen);
    h->told.is_behind = NEW(bool, present->demand_count);
    if (rec->fact_count + rec->counted.count == 0 && !has_missed_trips(h, &rec->issued, present->frozen)) {
        plan_append(out, &rec->issued);
    } else if (log->errors == errors) {
        facts_apply(&book, &h->told.said);
        logbook_follow(&book, &h->lost, out, &h->told, log);
        facts_note_outcomes(&book);
    }
    logbook_close(&book);
    return log->errors == errors;
}

/* Supplies are those of the start. Whoever lowers one to what is left would otherwise take cargo off past trips. */
static bool check_supplies(const history *h, const dataset *data, const plan *published, faults *log)
{
    faults ignored = {0};
    plan past = {0}, ahead = {0};
    plan_split(published, data->frozen, &past, &ahead);
    replay *played = replay_history(data, &past, &ignored);
    ledger book = ledger_of_cargo(played, &past);
    int errors = log->errors;
    for (const ledger_entry *e = book.entries; e && !h->told.is_amended && e < book.entries + book.count; e++)
        if (e->missing > 0)
            reject(log, e->at,
                   "the data contradicts what has happened: this row lacks cargo, %.10g %s of \"%s\" at \"%s\"; keep "
                   "the supplies as "
                   "they were at the start, and report a loss as a count",
                   e->missing, data->weight_unit, data->commodities[e->thing].id, data->nodes[e->node].id);
    free(book.entries);
    replay_free(played);
    plan_free(&past);
    plan_free(&ahead);
    faults_free(&ignored);
    return log->errors == errors;
}

/* In place of the issued rows that lie ahead. */
static void go_on_from(const history *h, const dataset *present, plan *out)
{
    plan kept = {0}, others = {0}, named = {0};
    plan_append(&named, &h->published);
    plan_name_if_needed(present, &named);
    plan_split(out, present->frozen, &kept, &others);
    plan_split(&named, present->frozen, &others, &kept);
    plan_sort(&kept);
    plan_free(out);
    *out = kept;
    plan_free(&others);
    plan_free(&named);
}

static bool read_tables(history *h, const dataset *data, const options *set, faults *log)
{
    const char *listed = option_text(set, "actuals"), *counted = option_text(set, "counts");
    bool ok = !listed || actuals_read(data, listed, &h->table, log);
    return (!counted || counts_read(data, counted, &h->counted, log)) && ok;
}

static bool is_planners_choice(const char *previous)
{
    json_t *summary = previous_summary(previous);
    bool is = strcmp(text_at(summary, "use_by"), "planner") == 0;
    json_decref(summary);
    return is;
}

static bool read_previous(history *h, const dataset *data, const char *previous, faults *log)
{
    char *folder = plan_folder(previous), *report = report_of(previous);
    bool ok = record_read(data, report, &h->rec, log);
    if (ok && !plan_read(data, folder, &h->published, log))
        ok = reject(log, (origin){previous, 0},
                    "its plan does not fit this dataset; keep in the dataset all that it names or, " TO_START_AFRESH);
    plan_tidy(&h->published);
    FREE_ALL(folder, report);
    return ok;
}

/* A run that repeats the last one's time goes on from its plan. But with other facts it starts where that one did, so
 * that a mistake leaves no trace. */
static bool add_this_run(history *h, const dataset *present, const scenario *what_if, const options *set, plan *out,
                         faults *log)
{
    const char *previous = option_text(set, "previous");
    char *folder = plan_folder(previous);
    bool is_again = json_figure_at(h->rec.book, "now", -1) == present->frozen;
    dataset as_published = *present;
    as_published.supplies = history_supplies(h, present, &as_published.supply_count);
    news_keep_arrivals(json_object_get(h->rec.book, "known"), present, &h->published);
    bool ok = record_issue(&h->rec, present, &h->published, folder, log) && read_tables(h, present, set, log) &&
              breakdowns_find(present, what_if, &h->rec, &h->lost, log);
    if (ok) {
        news_learn(&h->rec, present, what_if->base_checksum);
        record_note_source(&h->rec, set);
    }
    ok = ok && history_work_out(h, present, out, log) && check_supplies(h, &as_published, &h->published, log);
    if (ok && is_again && (!h->told.is_amended || is_planners_choice(previous)))
        go_on_from(h, present, out);
    FREE_ALL(folder, as_published.supplies);
    return ok;
}

static bool repeat_this_run(history *h, const dataset *present, const scenario *what_if, plan *out, faults *log)
{
    bool ok = breakdowns_find(present, what_if, &h->rec, &h->lost, log) && history_work_out(h, present, out, log);
    if (ok)
        go_on_from(h, present, out);
    return ok;
}

bool history_open(history *h, const dataset *present, const scenario *what_if, const options *set, bool is_repeated,
                  plan *out, faults *log)
{
    bool ok = read_previous(h, present, option_text(set, "previous"), log) &&
              (is_repeated ? repeat_this_run(h, present, what_if, out, log)
                           : add_this_run(h, present, what_if, set, out, log));
    if (ok)
        news_sift(&h->told, &h->rec, present, what_if);
    return ok;
}

void history_free(history *h)
{
    record_free(&h->rec);
    plan_free(&h->published);
    actuals_free(&h->table);
    counts_free(&h->counted);
    news_free(&h->told);
    free(h->lost.items);
}

bool history_publish(const history *h, const dataset *data, const scenario *what_if, const plan *in_use,
                     const char *report, faults *log)
{
    if (h) {
        record_seal(&h->rec, data, in_use);
        return record_write(&h->rec, data, report, log);
    }
    record first = record_create(data);
    news none = {0};
    news_learn(&first, data, what_if->base_checksum);
    news_sift(&none, &first, data, what_if);
    bool ok = record_write(&first, data, report, log);
    news_free(&none);
    record_free(&first);
    return ok;
}
