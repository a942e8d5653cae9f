#include "report/history.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/text.h"
#include "report/stored.h"

#define YEAR_10000 253402300800.0 /* in seconds since 1970 */
enum { RUN, WHEN, FIRST_COST, FIRST_RISK = FIRST_COST + 2 };

static const char *nominal_name(const json_t *values)
{
    const char *own = stored_text(values, "nominal_name");
    return *own ? own : "Nominal";
}

static table *history_table(document *doc, const json_t *runs, const char *nominal)
{
    table *t = document_table(doc, HISTORY_TABLE, "Earlier runs");
    table_column(t, "Run", COLUMN_NUMBER);
    table_column(t, "Made", COLUMN_TEXT);
    for (int k = 0; k < 4; k++) {
        char *heading = text_format("%s %s", k % 2 ? "De-risked" : nominal, k < 2 ? "cost" : "risk");
        table_column(t, heading, COLUMN_NUMBER);
        free(heading);
    }
    for (size_t i = 0; i < json_array_size(runs); i++) {
        const json_t *run = json_array_get(runs, i);
        double made = json_number_value(json_object_get(run, "time"));
        table_number(t, (double)i + 1);
        table_text(t, "%s", made > 0 && made < YEAR_10000 ? figure_time((int64_t)made).text : "unknown");
        for (int k = 0; k < 4; k++)
            table_number(
                t, json_figure_at(json_object_get(run, k % 2 ? "derisked" : "nominal"), k < 2 ? "cost" : "risk", NAN));
    }
    return t;
}

static void history_chart(document *doc, const table *t, const json_t *values, bool of_risk)
{
    const char *key = of_risk ? "risk" : "cost", *unit = stored_text(values, of_risk ? "risk_unit" : "cost_unit");
    int first = of_risk ? FIRST_RISK : FIRST_COST, last = table_row_count(t->stored) - 1;
    double was = table_value(t->stored, last - 1, first + 1), is = table_value(t->stored, last, first + 1);
    char *finding = text_format("The de-risked %s is %s in this run, and was %s in the one before.", key,
                                figure_beside(is, was).text, figure_beside(was, is).text);
    char *title = text_format(*unit ? "%s (%s)" : "%s%s", of_risk ? "Risk" : "Cost", unit);
    char *span = text_format("Run, since %s", table_label(t->stored, 0, WHEN));
    document_chart(doc, &(chart){.id = of_risk ? "history-risk" : "history-cost",
                                 .title = of_risk ? "Risk, run by run" : "Cost, run by run",
                                 .finding = finding,
                                 .kind = CHART_PLOT,
                                 .table = t,
                                 .x = RUN,
                                 .x_title = span,
                                 .value_title = title,
                                 .series = {{nominal_name(values), first, INK_NOMINAL, MARK_LINE_AND_POINTS},
                                            {"De-risked", first + 1, INK_DERISKED, MARK_LINE_AND_POINTS}}});
    free(finding);
    free(title);
    free(span);
}

/* A history that cannot be read is left out: it must not cost the reader today's report. */
static void add_history(json_t *stored, const char *path)
{
    json_t *history = json_load_file(path, 0, NULL), *runs = json_object_get(history, "runs");
    json_t *values = json_object_get(stored, "values");
    if (json_array_size(runs) > 1) {
        document *extra = document_create("");
        const table *t = history_table(extra, runs, nominal_name(values));
        history_chart(extra, t, values, true);
        history_chart(extra, t, values, false);
        json_object_update(json_object_get(stored, "tables"), json_object_get(document_stored(extra), "tables"));
        json_object_update(json_object_get(stored, "charts"), json_object_get(document_stored(extra), "charts"));
        json_object_set_new(values, "has_history", json_true());
        document_free(extra);
    }
    json_decref(history);
}

json_t *document_with_history(const report_request *request, faults *log)
{
    char *path = text_format("%s/" REPORT_DOCUMENT, request->work);
    json_t *stored = json_restore(path, log);
    if (stored && stored_int(stored, "format") != DOCUMENT_FORMAT) {
        fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "another version wrote this; run the assess stage again");
        json_decref(stored);
        stored = NULL;
    }
    if (stored && request->history)
        add_history(stored, request->history);
    free(path);
    return stored;
}
