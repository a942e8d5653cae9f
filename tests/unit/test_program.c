/* The MPS and LP readers. The optima of tests/fixtures/mps are checked end to end, in test_linear.py. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "linear/input/gzip.h"
#include "linear/input/program.h"

static program *parsed(const char *path, const char *text)
{
    faults log = {0};
    program *p = program_parse(path, text, strlen(text), &log);
    if (!p) {
        faults_print(&log, stderr);
        fail_msg("refused:\n%s", text);
        abort();
    }
    faults_free(&log);
    return p;
}

static void assert_refusal(program *p, faults *log, long line, const char *words)
{
    const char *text = log->count ? log->items[log->count - 1].text : "accepted";
    if (p || !strstr(text, words))
        fail_msg("wanted \"%s\", got \"%s\"", words, text);
    assert_int_equal(log->items[log->count - 1].line, line);
    assert_int_equal(log->code, EXIT_BAD_INPUT);
    faults_free(log);
}

typedef struct {
    const char *input;
    long line;
    const char *words;
} refusal;

static void bad_files_are_refused_by_line(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"bad_dup_row.mps", 6, "\"need\" is already declared on line 4"},
        {"bad_empty.mps", 1, "without ENDATA"},
        {"bad_nan.mps", 12, "\"nan\" is not a finite number"},
        {"bad_no_endata.mps", 15, "without ENDATA"},
        {"bad_no_operator.lp", 4, "found \"17\""},
        {"bad_number.mps", 16, "decimal point"},
        {"bad_truncated.mps", 11, "without ENDATA"},
        {"bad_unknown_row.mps", 12, "\"needx\" is not declared"},
        {"cut_in_generals.lp", 11, "expected End"},
        {"indicator.lp", 6, "indicator rows"},
        {"indicator.mps", 19, "INDICATORS is not supported"},
        {"neg_upper.mps", 18, "no lower bound"},
        {"qcmatrix.mps", 17, "only from the LP format"},
        {"quadobj.mps", 17, "only from the LP format"},
        {"semicont.mps", 18, "semi-continuous"},
        {"sos1.lp", 11, "special ordered sets"},
        {"sos1.mps", 17, "special ordered sets"},
    };
    for (int k = 0; k < LENGTH(cases); k++) {
        faults log = {0};
        char *path = text_format("tests/fixtures/mps/%s", cases[k].input);
        assert_refusal(program_read(path, &log), &log, cases[k].line, cases[k].words);
        free(path);
    }
}

static void assert_all_refused(const char *path, const char *opening, const refusal *cases, int n)
{
    for (int k = 0; k < n; k++) {
        faults log = {0};
        char *text = text_format("%s%s", opening, cases[k].input);
        assert_refusal(program_parse(path, text, strlen(text), &log), &log, cases[k].line, cases[k].words);
        free(text);
    }
}

static void doubtful_lp_text_is_refused(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"x >= 2 + y\n + z <= 3\nend", 3, "row to end"},
        {"x >= y\nend", 3, "expected a number"},
        {"2,5 x >= 1\nend", 3, "no comma"},
        {"x−y >= 1\nend", 3, "plain ASCII"},
        {"x * y >= 1\nend", 3, "must stand in [ ]"},
        {"[ x ^ 3 ] >= 1\nend", 3, "power 2"},
        {"[ x ] >= 1\nend", 3, "only products"},
        {"1 <= x >= 0\nend", 3, "two <= or two >="},
        {"1e16 x >= 1\nend", 3, "too large"},
        {"1e999 x >= 1\nend", 3, "expected a number"},
        {"x + inf >= 1\nend", 3, "expected a variable"},
        {"x >= inf\nend", 3, "reach infinity"},
        {"a: x >= 1\na: x <= 2\nend", 4, "already declared"},
        {"a: x +\nb: x <= 2\nend", 4, "expected a variable"},
        {"bounds\nx <= -1\nend", 4, "no lower bound"},
        {"bounds\nx + y <= 1\nend", 4, "one variable"},
        {"semi-continuous\n x\nend", 4, "semi-continuous"},
        {"lazy constraints\n x <= 1\nend", 4, "lazy constraints"},
        {"max x\nend", 3, "one objective"},
        {"end\nx <= 1", 4, "nothing after End"},
    };
    assert_all_refused("a.lp", "min x\nst\n", cases, LENGTH(cases));
}

static void doubtful_mps_text_is_refused(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {" x r 2\nENDATA", 6, "second coefficient"},
        {" y r 2\n x c 1\nENDATA", 7, "stand together"},
        {" y r inf\nENDATA", 6, "too large"},
        {" m 'MARKER' 'INTEND'\nENDATA", 6, "'INTORG'"},
        {"RHS\n a r 1\n b c 1\nENDATA", 8, "second set"},
        {"RHS\n a r 1 r 2\nENDATA", 7, "in RHS twice"},
        {"RANGES\n a c 1\nENDATA", 7, "no range"},
        {"BOUNDS\n UP b y 1\nENDATA", 7, "\"y\" is not in COLUMNS"},
        {"BOUNDS\n UP b x\nENDATA", 7, "a number"},
        {"BOUNDS\n XX b x 1\nENDATA", 7, "not a bound type"},
        {"BOUNDS\n LO b x 1e30\nENDATA", 7, "plus infinity"},
        {"BONDS\n UP b x 1\nENDATA", 6, "found \"BONDS\""},
        {"OBJSENSE BEST\nENDATA", 6, "MAX or MIN"},
        {"ENDATA\nQUADOBJ\n x x 1\nENDATA", 7, "QUADOBJ is not supported"},
    };
    assert_all_refused("a.mps", "ROWS\n N c\n L r\nCOLUMNS\n x r 1\n", cases, LENGTH(cases));
}

static void keywords_may_be_names(void **state)
{
    (void)state;
    program *p = parsed("a.lp", "max\n max: gen + 2 end +\n bin\nst\n st: gen + bin <= 4\n 3eggs >= 2e1\n"
                                "bounds\ngen <= 3\nend free\ngen\n end\n bin\nend\n");
    assert_int_equal(p->variable_count, 4);
    assert_string_equal(p->rows[0].name, "st");
    assert_string_equal(p->variables[3].name, "eggs");
    assert_true(p->rows[1].lower == 20 && p->variables[0].upper == 3 && p->variables[1].lower == -INFINITY);
    assert_true(!p->variables[0].is_integer && p->variables[1].is_integer && p->variables[2].is_integer);
    program_free(p);
}

static void products_are_collected_and_halved(void **state)
{
    (void)state;
    program *p = parsed("a.lp", "min\n [ 4 x ^ 2 ] / 2\nst\n c: 1 - [ 3 x[a-1] * x - x*x[a-1] ] <= 5\nend");
    assert_int_equal(p->quadratic_line, 2);
    assert_true(p->objective.count == 1 && p->objective.terms[0].coefficient == 2);
    assert_true(p->rows[0].sum.count == 1 && p->rows[0].sum.terms[0].coefficient == -2 && p->rows[0].upper == 4);
    program_free(p);
}

static void the_sense_and_the_objective_can_be_named(void **state)
{
    (void)state;
    program *p = parsed("a.mps", "*SENSE:Maximize\nOBJNAME b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2.5D1\nENDATA");
    assert_true(p->maximise && p->objective.terms[0].coefficient == 25);
    program_free(p);
}

static size_t pack(const char *text, char *out, size_t room)
{
    z_stream z = {.next_in = (Bytef *)text, .avail_in = (uInt)strlen(text), .next_out = (Bytef *)out};
    z.avail_out = (uInt)room;
    assert_int_equal(deflateInit2(&z, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
    deflateEnd(&z);
    return z.total_out;
}

static void gzip_is_read_whole_and_within_its_limit(void **state)
{
    (void)state;
    char bytes[200];
    size_t size = pack("min x\n", bytes, sizeof bytes);
    size += pack("end\n", bytes + size, sizeof bytes - size);
    faults log = {0};
    program *p = program_parse("a.LP.gz", bytes, size, &log);
    assert_non_null(p);
    program_free(p);
    assert_refusal(program_parse("a.lp.gz", bytes, size - 1, &log), &log, 0, "cut-off gzip");
    assert_null(gzip_unpack("a.lp.gz", bytes, &size, 9, &log));
    assert_refusal(NULL, &log, 0, "more than 9 bytes");
}

static void other_encodings_give_the_same_names(void **state)
{
    (void)state;
    static const char utf16[] = "\xff\xfem\0i\0n\0 \0\xe9\0\r\0\n\0e\0n\0d\0";
    faults log = {0};
    program *wide = program_parse("a.lp", utf16, sizeof utf16 - 1, &log), *latin = parsed("a.lp", "min\xa0\xe9\rend");
    assert_string_equal(wide ? wide->variables[0].name : "", "é");
    assert_string_equal(latin->variables[0].name, "é");
    program_free(wide);
    program_free(latin);
    assert_refusal(program_parse("a.lp", "min x\n\0end", 10, &log), &log, 2, "not text");
}

enum { ROWS = 4, COLUMNS = 5 };

typedef struct {
    bool maximise, integer[COLUMNS];
    double cost[COLUMNS], lower[COLUMNS], upper[COLUMNS], a[ROWS][COLUMNS], least[ROWS], most[ROWS], constant;
} dense;

static double quarter(rng *r)
{
    return (rng_below(r, 81) - 40) / 4.0;
}

static dense random_model(rng *r)
{
    dense d = {.maximise = rng_chance(r, 0.5), .constant = quarter(r)};
    for (int j = 0; j < COLUMNS; j++) {
        double low = quarter(r);
        d.integer[j] = rng_chance(r, 0.3);
        d.cost[j] = quarter(r);
        d.lower[j] = rng_chance(r, 0.3) ? -INFINITY : low;
        d.upper[j] = rng_chance(r, 0.3) ? INFINITY : low + rng_below(r, 3);
        for (int i = 0; i < ROWS; i++)
            d.a[i][j] = rng_chance(r, 0.4) ? 0 : quarter(r);
    }
    for (int i = 0; i < ROWS; i++) {
        double low = quarter(r);
        int kind = rng_below(r, 4);
        d.least[i] = kind == 0 ? -INFINITY : low;
        d.most[i] = kind == 1 ? INFINITY : low + rng_below(r, 3);
    }
    return d;
}

/* A fixed file gets names with blanks in them. */
static char *as_mps(const dense *d, bool fixed, rng *r)
{
    text_buffer t = {0};
    const char *gap = fixed ? " " : "";
    text_add(&t, "NAME\nOBJSENSE\n    %s\nROWS\n N  cost\n", d->maximise ? "MAX" : "MIN");
    char type[ROWS];
    for (int i = 0; i < ROWS; i++) {
        type[i] = "LGE"[isinf(d->least[i]) ? 0 : isinf(d->most[i]) ? 1 : rng_below(r, 3)];
        text_add(&t, " %c  r%s%d\n", type[i], gap, i);
    }
    text_add(&t, "COLUMNS\n");
    for (int j = 0; j < COLUMNS; j++) {
        if (d->integer[j] != (j && d->integer[j - 1]))
            text_add(&t, "    m         'MARKER'                 '%s'\n", d->integer[j] ? "INTORG" : "INTEND");
        text_add(&t, "    x%s%-6d  cost      %12g\n", gap, j, d->cost[j]);
        for (int i = 0; i < ROWS; i++)
            text_add(&t, "    x%s%-6d  r%s%-6d  %12g\n", gap, j, gap, i, d->a[i][j]);
    }
    text_add(&t, "RHS\n              cost      %12g\n", -d->constant);
    for (int i = 0; i < ROWS; i++)
        text_add(&t, "              r%s%-6d  %12g\n", gap, i, type[i] == 'G' ? d->least[i] : d->most[i]);
    text_add(&t, "RANGES\n");
    for (int i = 0; i < ROWS; i++)
        if (isfinite(d->least[i] - d->most[i]))
            text_add(&t, "    set       r%s%-6d  %12g\n", gap, i, d->least[i] - d->most[i]);
    text_add(&t, "BOUNDS\n");
    for (int j = 0; j < COLUMNS; j++)
        text_add(&t, " UP set       x%s%-6d  %12g\n LO set       x%s%-6d  %12g\n", gap, j, d->upper[j], gap, j,
                 d->lower[j]);
    text_add(&t, "ENDATA");
    return text_take(&t);
}

static void add_sum(text_buffer *t, const double *a, rng *r)
{
    static const char *const gaps[] = {"", " ", "\t", "\n", " \\ note\n "};
    for (int j = 0; j < COLUMNS; j++) {
        const char *before = gaps[rng_below(r, LENGTH(gaps))], *after = gaps[rng_below(r, LENGTH(gaps))];
        text_add(t, "%s%+g%sx%d", before, a[j], after, j);
    }
}

static char *as_lp(const dense *d, rng *r)
{
    text_buffer t = {0};
    text_add(&t, "%s\n cost:", d->maximise ? "Maximize" : "min");
    add_sum(&t, d->cost, r);
    text_add(&t, " %+g\nSubject To\n", d->constant);
    for (int i = 0; i < ROWS; i++) {
        text_add(&t, " r%d: %g <=", i, d->least[i]);
        add_sum(&t, d->a[i], r);
        text_add(&t, " <= %g\n", d->most[i]);
    }
    text_add(&t, "Bounds\n");
    for (int j = 0; j < COLUMNS; j++)
        text_add(&t, rng_chance(r, 0.5) ? "%g >= x%d >= %g\n" : "x%2$d <= %1$g\n%3$g <= x%2$d\n", d->upper[j], j,
                 d->lower[j]);
    text_add(&t, "Generals\n");
    for (int j = 0; j < COLUMNS; j++)
        if (d->integer[j])
            text_add(&t, " x%d\n", j);
    text_add(&t, "End");
    return text_take(&t);
}

static void assert_sum(const polynomial *sum, const double *wanted)
{
    double found[COLUMNS] = {0};
    for (int k = 0; k < sum->count; k++)
        found[sum->terms[k].first] = sum->terms[k].coefficient;
    for (int j = 0; j < COLUMNS; j++)
        assert_true(found[j] == wanted[j]);
}

static void assert_reads_back(const char *path, char *text, const dense *d, rng *r)
{
    program *p = parsed(path, text);
    assert_true(p->row_count == ROWS && p->variable_count == COLUMNS);
    assert_true(p->maximise == d->maximise && p->constant == d->constant);
    assert_sum(&p->objective, d->cost);
    for (int i = 0; i < ROWS; i++) {
        assert_true(p->rows[i].lower == d->least[i] && p->rows[i].upper == d->most[i]);
        assert_sum(&p->rows[i].sum, d->a[i]);
    }
    for (int j = 0; j < COLUMNS; j++) {
        const program_variable *v = &p->variables[j];
        assert_true(v->lower == d->lower[j] && v->upper == d->upper[j] && v->is_integer == d->integer[j]);
    }
    program_free(p);

    faults log = {0};
    assert_null(program_parse(path, text, (size_t)rng_below(r, (int)strlen(text)), &log));
    assert_true(log.errors == 1 && log.items[log.count - 1].line > 0);
    faults_free(&log);
    free(text);
}

static void random_models_read_back_and_their_stumps_do_not(void **state)
{
    (void)state;
    rng r = {7};
    for (int trial = 0; trial < 500; trial++) {
        dense d = random_model(&r);
        assert_reads_back("free.mps", as_mps(&d, false, &r), &d, &r);
        assert_reads_back("fixed.mps", as_mps(&d, true, &r), &d, &r);
        assert_reads_back("model.lp", as_lp(&d, &r), &d, &r);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_files_are_refused_by_line),
        cmocka_unit_test(doubtful_lp_text_is_refused),
        cmocka_unit_test(doubtful_mps_text_is_refused),
        cmocka_unit_test(keywords_may_be_names),
        cmocka_unit_test(products_are_collected_and_halved),
        cmocka_unit_test(the_sense_and_the_objective_can_be_named),
        cmocka_unit_test(gzip_is_read_whole_and_within_its_limit),
        cmocka_unit_test(other_encodings_give_the_same_names),
        cmocka_unit_test(random_models_read_back_and_their_stumps_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
