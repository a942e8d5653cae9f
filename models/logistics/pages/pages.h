/* The report of a logistics run. Each describe_ function adds one part to the document; web/logistics/ lays them out.
 */
#ifndef LOGISTICS_PAGES_H
#define LOGISTICS_PAGES_H

#include "logistics/assess/assessment.h"
#include "logistics/pages/words.h"
#include "logistics/plan/changes.h"
#include "logistics/replay/journeys.h"
#include "report/document.h"

/* By listed plan: whether it gets a workbook. */
typedef struct {
    bool has[MOST_LISTED_PLANS];
} workbooks;

workbooks workbooks_in_time(const decision *d);
/* Writes plans/FOLDER/plan.xlsx. It may run beside the writer, but not beside itself: libxlsxwriter calls gmtime. */
bool publish_workbook(const decision *d, int index, faults *log);

/* The caller releases it with document_free. */
document *describe_run(const assessment *a, workbooks books);

/* A published plan, as the pages know it. */
typedef struct choice {
    const char *folder;                  /* under plans/ and sheets/; the ids of its tables start with it */
    const char *name, *in_words, *title; /* "Budget 1%", "option “Budget 1%”", "Option “Budget 1%”" */
    const priced_plan *plan;
    chart_ink ink;
    bool is_in_use;                /* it is the plan to use, or the same as that */
    const struct choice *shown_as; /* itself, or the same plan whose pages it shares */
} choice;

typedef struct {
    const assessment *a;
    const dataset *data;
    document *doc;
    words *w;
    const char *risk_name; /* "largest single loss" */
    const char *risk_unit;
    const char *loss_unit; /* of cargo in the run's weighting; that is the unit of risk, unless risk is harm */
    exposure_kind charted; /* the run's own kind, or departures where that has only a loss for each hazard */
    choice choices[MOST_LISTED_PLANS]; /* as the decision lists them */
    int choice_count;
    const choice *side[SIDES], *use;
    journeys cargo[SIDES];
    workbooks books;
    int most_rows; /* of a table that grows with the demands: as many as there is time for */
} writer;

/* A site's exposure is a mean, and is not called a loss. */
typedef struct {
    const char *place, *one, *many, *title; /* "corridor", "loss", "losses", "Loss" */
} exposure_words;

extern const exposure_words EXPOSURE_WORDS[EXPOSURE_KINDS];

void describe_verdict(const writer *out);
void describe_warnings(const writer *out);
void describe_stress(const writer *whole);
void describe_figures(const writer *out);
void describe_options(const writer *out);
void describe_largest_losses(const writer *out);
void describe_geography(const writer *out);
void describe_other_exposures(const writer *out);
void describe_drill(const writer *out);
void describe_grounds(const writer *out);
void describe_effort(const writer *out);
/* Of each plan: tables and sheets. Leaves what its pages see in `values`, by choice, unless it has no pages. */
void describe_load_plans(const writer *out, json_t *values[MOST_LISTED_PLANS]);
void describe_deliveries(const writer *out);
void describe_reasons(const writer *out);
void describe_moves(const writer *out);
void describe_stock(const writer *out);
void describe_rivals(const writer *out);
/* `sheets` is what the pages of the plan in use see. */
void describe_replan(const writer *out, const json_t *sheets);
void describe_operation(const writer *out);

typedef struct {
    const priced_plan *plan;
    const char *name;
    chart_ink ink;
    json_t *figures; /* NULL, or those to show in place of the plan's own */
} compared_plan;

/* Plans on one network to compare: the last with the first. Tables and charts get ids that start with `id`. */
typedef struct {
    const char *id;
    int count;
    compared_plan sides[3];
} comparison;

comparison compare_pair(const writer *out, const char *id);
/* The tables ID-costs and ID-deliveries, with a column for each plan. */
void tabulate_figures(const writer *out, const comparison *c);
/* The charts ID-routes and ID-vehicles, and the table ID of the departures that differ. Returns how many do. */
int describe_differences(const writer *out, const comparison *c);

/* The table ID of the sums of the K largest losses. */
void tabulate_top_k(const writer *out, const char *id, const comparison *c, const losses both[SIDES]);

/* Of a listed plan, as its choice has them. */
bool is_in_use(const decision *d, int index);
int shown_as(const decision *d, int index);
void list_choices(writer *out);
/* Gives each option its comparison, on a page of its own. */
void describe_choices(const writer *out);

/* "the hazard “Flood” strikes", or "each plan's own largest shipment is lost, as an attacker would choose". */
const char *say_threat(const writer *out, const stress_event *event);
/* Clauses with "; " between them; empty if nothing gets much worse than in the cheapest plan. */
const char *list_drawbacks(const writer *out, const priced_plan *p, bool is_verdict);
/* "What gets worse: …", or that nothing does. */
const char *say_drawbacks(const writer *out);
/* "Town, 12 t (Water, Rice); …" */
const char *say_who_misses(const writer *out, const misses *missed, int most_places);
/* "Tents, 4 t (not enough stock); …" */
const char *say_shortfalls(const writer *out);

/* When re-planning: "the margin of 5%", and "a cost of 100 USD and a risk of 4 t". */
const char *say_margin(const writer *out);
const char *say_best_new_plan(const writer *out);
/* Whether a table that has so many rows may get another. If not, the page says so. */
bool has_time_for_row(const writer *out, int rows);

/* "12 t Water; 120 bags (3 t) Rice", or "Empty". */
const char *say_cargo(words *w, const replay *r, const replay_departure *d);

/* "falls from 40 to 20 t", "rises from 20 to 40 t" or "stays at 40 t". */
const char *say_change(words *w, double from, double to, const char *unit);
/* Sets a chart's series to the two plans, in the column `first` and the next. */
void set_both_series(const writer *out, chart *c, int first, chart_mark mark);
/* Adds a column for each plan: "Cheapest WHAT (unit)". `what` may be "". */
void add_both_columns(const writer *out, table *t, const char *what, const char *unit);

#endif
