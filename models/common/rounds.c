#include "common/rounds.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"

enum { ROUND, PHASE, COST, RISK, PHI_L, CUTS, ALL_CUTS, SECONDS, ALL_SECONDS };

/* To a tenth of a millisecond. */
static double to_ticks(double seconds)
{
    return round(1e4 * seconds) / 1e4;
}

static table *tabulate(document *doc, const trace *history, cost_risk published, const char *cost_title,
                       const char *risk_title)
{
    table *t = document_table(doc, "rounds", "The cut loop, round by round");
    const char *headings[] = {"Round",      "Phase",       cost_title, risk_title,      "As the cuts see it",
                              "Cuts added", "Cuts so far", "Seconds",  "Seconds so far"};
    for (int column = ROUND; column <= ALL_SECONDS; column++)
        table_column(t, headings[column], column == PHASE ? COLUMN_TEXT : COLUMN_NUMBER);
    double cuts = 0, seconds = 0;
    for (int i = 0; i < history->count; i++) {
        const trace_round *r = &history->rounds[i];
        table_number(t, i + 1);
        table_text(t, "%s", r->phase);
        cuts += r->cuts;
        seconds += r->seconds;
        const double cells[] = {r->cost, r->risk, r->phi_l, r->cuts, cuts, to_ticks(r->seconds), to_ticks(seconds)};
        for (int column = COST; column <= ALL_SECONDS; column++)
            table_number(t, cells[column - COST]);
    }
    table_number(t, history->count + 1);
    table_text(t, "published");
    for (int column = COST; column <= ALL_SECONDS; column++)
        table_number(t, column == COST ? published.cost : column == RISK ? published.risk : NAN);
    return t;
}

/* Takes over the finding. */
static void add_chart(document *doc, const table *t, chart c, char *finding)
{
    c.kind = CHART_PLOT;
    c.table = t;
    c.x = ROUND;
    c.x_title = "Round";
    c.finding = finding;
    document_chart(doc, &c);
    free(finding);
}

static char *first_and_last(const char *what, double first, double last)
{
    if (isnan(first))
        return text_format("The first round ended before it had a solution. The published one has a %s of %s.", what,
                           figure(last).text);
    return text_format("The %s is %s in the first round and %s in the published solution, the last point.", what,
                       figure_beside(first, last).text, figure_beside(last, first).text);
}

void describe_rounds(document *doc, const trace *history, cost_risk published, const char *cost_title,
                     const char *risk_title)
{
    int n = history->count;
    if (n == 0)
        return;
    const table *t = tabulate(doc, history, published, cost_title, risk_title);
    const trace_round *first = history->rounds;
    double seconds = 0, longest = 0;
    for (int i = 0; i < n; i++) {
        seconds += first[i].seconds;
        longest = fmax(longest, first[i].seconds);
    }
    document_set_json(doc, "has_rounds", json_true());
    add_chart(doc, t,
              (chart){"rounds-risk", "Risk by round", .value_title = risk_title,
                      .series = {{"The round's solution", RISK, INK_DERISKED, MARK_LINE_AND_POINTS},
                                 {"As the cuts see it", PHI_L, INK_DARK, MARK_LINE_AND_POINTS}}},
              first_and_last("risk", first->risk, published.risk));
    add_chart(doc, t,
              (chart){"rounds-cost", "Cost by round", .value_title = cost_title,
                      .series = {{"The round's solution", COST, INK_DERISKED, MARK_LINE_AND_POINTS}}},
              first_and_last("cost", first->cost, published.cost));
    add_chart(doc, t,
              (chart){"rounds-cuts", "Cuts by round", .value_title = "Cuts",
                      .series = {{"So far", ALL_CUTS, INK_DERISKED, MARK_LINE_AND_POINTS},
                                 {"In the round", CUTS, INK_DARK, MARK_POINTS}}},
              text_format("The loop added %s in %s.", figure_count(history->cuts, "cut").text,
                          figure_count(n, "round").text));
    add_chart(doc, t,
              (chart){"rounds-seconds", "Time by round", .value_title = "Seconds",
                      .series = {{"So far", ALL_SECONDS, INK_DERISKED, MARK_LINE_AND_POINTS},
                                 {"In the round", SECONDS, INK_DARK, MARK_POINTS}}},
              text_format("The rounds took %s s in all, and the longest %s s.", figure(to_ticks(seconds)).text,
                          figure(to_ticks(longest)).text));
}
