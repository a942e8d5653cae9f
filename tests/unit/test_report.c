/* The parts of a report that every model shares: figures, CSV, templates, pages, the stale banner and the index. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/tree.h"
#include "report/document.h"
#include "report/stages.h"
#include "report/template.h"

static void figures_read_as_people_write_them(void **state)
{
    (void)state;
    assert_string_equal(figure(1234567.8).text, "1,234,568");
    assert_string_equal(figure(12.345).text, "12.3");
    assert_string_equal(figure(999.96).text, "1,000");
    assert_string_equal(figure(-0.012345).text, "−0.0123");
    assert_string_equal(figure(-1e-13).text, "0");
    assert_string_equal(figure_percent(0.123).text, "12.3%");
    assert_string_equal(figure_percent(0.99999).text, "99.9%");
    assert_string_equal(figure_beside(100.04, 100.01).text, "100.04");
    assert_string_equal(figure_time(86400 + 3600).text, "1970-01-02 01:00 UTC");
}

static char *load_template(void *text, const char *name, faults *log)
{
    (void)log;
    return text_copy(strcmp(name, "parts/sign.html") == 0 ? "by {{who}}" : text);
}

/* The rendered text, or the first fault. */
static void assert_renders(const char *template, const char *expected)
{
    json_t *values = json_pack("{ss s[ss] s{sf} sb s[]}", "who", "<A&\"B\">", "list", "x", "y", "plan", "cost", 1234.0,
                               "no", false, "empty");
    faults log = {0};
    text_buffer out = {0};
    template_source source = {load_template, NULL, (void *)template, "web"};
    if (!template_render(&source, "page.html", values, &out, &log)) {
        free(text_take(&out));
        text_add(&out, "%s:%ld: %s", log.items[0].file, log.items[0].line, log.items[0].text);
    }
    char *text = text_take(&out);
    assert_string_equal(text, expected);
    free(text);
    faults_free(&log);
    json_decref(values);
}

static void templates_fill_in_values_and_sections(void **state)
{
    (void)state;
    assert_renders("{{> sign}}", "by &#60;A&#38;&#34;B&#34;&#62;");
    assert_renders("{{ plan.cost }}{{absent}}{{plan.absent.deeper}}", "1,234");
    assert_renders("{{#list}}[{{.}}]{{/list}}{{#plan}}{{cost}}{{/plan}}", "[x][y]1,234");
    assert_renders("{{?list}}a{{/list}}{{?empty}}b{{/empty}}{{^no}}c{{/no}}{{^list}}d{{/list}}", "ac");
}

static void a_faulty_template_is_refused_with_its_line(void **state)
{
    (void)state;
    assert_renders("\n{{#list}}\n", "web/page.html:2: this section has no {{/list}}");
    assert_renders("{{#no}}\n\n{{/list}}", "web/page.html:3: {{/list}} does not close the section that is open");
    assert_renders("{{graph x}}", "web/page.html:1: {{graph x}} is not a known tag");
    assert_renders("{{who", "web/page.html:1: \"{{\" is not closed within 100 characters");
    assert_renders("{{> itself}}", "web/parts/itself.html:1: sections and parts are nested more than 24 deep");
    assert_renders("{{#list}}{{#list}}{{/list}}{{/list}}", "web/page.html:1: {{#list}} repeats a list within itself");
}

typedef struct {
    char folder[32];
    char *out, *history;
} place;

static char *contents(const char *folder, const char *name)
{
    faults log = {0};
    char *path = text_format("%s/%s", folder, name), *text = file_read(path, 1 << 24, NULL, &log);
    assert_non_null(text);
    free(path);
    return text;
}

static bool holds(const char *folder, const char *name, const char *part)
{
    char *text = contents(folder, name);
    bool found = strstr(text, part) != NULL;
    free(text);
    return found;
}

static int make_report(void **state)
{
    place *at = *state = NEW(place, 1);
    *at = (place){.folder = "/tmp/derisk-report-XXXXXX"};
    assert_non_null(mkdtemp(at->folder));
    at->out = text_format("%s/a b", at->folder);
    at->history = text_format("%s/history.json", at->folder);
    document *doc = document_create("<b>Mine</b> \xff");
    document_verdict(doc, VERDICT_RECOMMENDED, "Risk falls.");
    table *t = document_table(doc, "names", "Names");
    table_column(t, "=Name", COLUMN_TEXT);
    table_column(t, "Share", COLUMN_PERCENT);
    const char *names[] = {"+1", " @x", "-a, \"b\"", "é;ü"};
    for (int i = 0; i < LENGTH(names); i++) {
        table_text(t, "%s", names[i]);
        table_number(t, i == 0 ? NAN : -0.125 * i);
    }
    document_page(doc, "index.html", "parts/verdict.html", "Verdict", NULL);
    document_page(doc, "runs.html", "parts/history.html", "Runs", NULL);
    const char *runs = "{\"format\": 1, \"runs\": [{\"time\": 0, \"derisked\": {\"cost\": 5, \"risk\": 7}},"
                       "{\"time\": 60, \"derisked\": {\"cost\": 6, \"risk\": 4}}]}";
    faults log = {0};
    report_request request = {at->folder, at->out, "web", at->history, .jobs = 2};
    assert_true(file_write(at->history, runs, strlen(runs), &log) && document_write(doc, at->folder, at->out, &log));
    assert_true(report_charts(&request, &log) && report_pages(&request, &log) && log.count == 0);
    document_free(doc);
    return 0;
}

static int remove_report(void **state)
{
    place *at = *state;
    tree_remove(at->folder);
    free(at->out);
    free(at->history);
    free(at);
    return 0;
}

static void names_stay_text(void **state)
{
    const place *at = *state;
    char *csv = contents(at->out, "tables/names.csv");
    assert_string_equal(csv, "\uFEFF'=Name,Share (%)\n'+1,\n' @x,-12.5\n\"'-a, \"\"b\"\"\",-25\n\"é;ü\",-37.5\n");
    free(csv);
    assert_true(holds(at->out, "index.html", "<h1>&#60;b&#62;Mine&#60;/b&#62; \uFFFD</h1>"));
}

static void earlier_runs_are_charted(void **state)
{
    const place *at = *state;
    assert_true(holds(at->out, "runs.html", "alt=\"The de-risked risk is 4 in this run, and was 7 in the one before."));
    assert_true(holds(at->out, "charts/history-risk.png", "PNG"));
    assert_true(holds(at->out, "tables/history.csv", "2,1970-01-01 00:01 UTC,,6,,4\n"));
}

static void the_stale_banner_comes_and_goes(void **state)
{
    const place *at = *state;
    faults log = {0};
    char *before = contents(at->out, "runs.html");
    assert_true(report_mark_stale(at->out, "first", &log) && report_mark_stale(at->out, "<!--/notice--> fails", &log));
    assert_true(holds(at->out, "index.html", "&#60;!--/notice--&#62; fails") && holds(at->out, "runs.html", "fails"));
    assert_false(holds(at->out, "runs.html", ": first"));
    assert_true(report_mark_stale(at->out, NULL, &log));
    char *after = contents(at->out, "runs.html");
    assert_string_equal(after, before);
    free(before);
    free(after);
}

static void the_index_has_each_verdict_age_and_state(void **state)
{
    const place *at = *state;
    faults log = {0};
    report_entry entries[] = {{"a b", REPORT_STALE, "the disk is full"}, {"broken", REPORT_FAILED, "line <7>"}};
    assert_true(report_index(at->folder, "web", entries, 2, time(NULL) + 3 * 86400 + 3600, &log));
    const char *parts[] = {"href=\"a%20b/index.html\"", "Risk falls.",      "3 days old", ">Stale<",
                           "the disk is full",          "line &#60;7&#62;", ">Failed<"};
    for (int i = 0; i < LENGTH(parts); i++)
        assert_true(holds(at->folder, "index.html", parts[i]));
    assert_false(holds(at->folder, "index.html", "broken/index.html"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_read_as_people_write_them),
        cmocka_unit_test(templates_fill_in_values_and_sections),
        cmocka_unit_test(a_faulty_template_is_refused_with_its_line),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(earlier_runs_are_charted),
        cmocka_unit_test(the_stale_banner_comes_and_goes),
        cmocka_unit_test(the_index_has_each_verdict_age_and_state),
    };
    return cmocka_run_group_tests(tests, make_report, remove_report);
}
