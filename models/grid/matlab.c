#include "grid/matlab.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"
#include "grid/grid.h"

enum { LONGEST_NUMBER = 63, QUOTED_LETTERS = 40 };
static const char NAME_LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

typedef struct {
    const char *next;
    origin at;
    faults *log;
} cursor;

static void skip_line(cursor *c)
{
    c->next += strcspn(c->next, "\n");
}

static void step(cursor *c)
{
    c->at.line += *c->next == '\n';
    c->next += *c->next != '\0';
}

static bool is_alone_on_its_line(const char *text, const char *mark)
{
    text += strspn(text, " \t");
    return strncmp(text, mark, 2) == 0 && strchr("\n", text[2 + strspn(text + 2, " \t")]);
}

/* Call at the start of a line. Rows between %{ and %} are comments, and such blocks nest. */
static void skip_block_comment(cursor *c)
{
    for (int depth = 0; *c->next; step(c)) {
        depth += is_alone_on_its_line(c->next, "%{");
        if (depth == 0)
            return;
        depth -= is_alone_on_its_line(c->next, "%}");
        skip_line(c);
    }
}

static void next_line(cursor *c)
{
    step(c);
    skip_block_comment(c);
}

/* Blanks, comments and "..." continuations, but not the end of a line. */
static void skip_blanks(cursor *c)
{
    for (;;) {
        c->next += strspn(c->next, " \t");
        if (strncmp(c->next, "\u00A0", 2) == 0) {
            c->next += 2;
        } else if (*c->next == '%' || *c->next == '#') {
            skip_line(c);
        } else if (strncmp(c->next, "...", 3) == 0) {
            skip_line(c);
            step(c);
        } else {
            return;
        }
    }
}

/* How much of `text` a message quotes: up to one of `ends`, and whole letters only. */
static int quoted_length(const char *text, const char *ends)
{
    size_t n = strcspn(text, ends);
    n = n < QUOTED_LETTERS ? n : QUOTED_LETTERS;
    while (n > 0 && (text[n] & 0xC0) == 0x80)
        n--;
    return (int)n;
}

static bool scan_number(cursor *c, const matlab_matrix *m, double *value)
{
    static const char ends[] = " \t\n,;]%#'\"\xC2";
    char word[LONGEST_NUMBER + 1] = "";
    size_t n = strcspn(c->next, ends);
    if (n <= LONGEST_NUMBER)
        memcpy(word, c->next, n);
    if (strcasecmp(word + (*word == '-' || *word == '+'), "inf") == 0)
        *value = *word == '-' ? -INFINITY : INFINITY;
    else if (!text_to_number(word, value))
        return reject(c->log, c->at, "%s: \"%.*s\" is not a plain number", m->name, quoted_length(c->next, " \t\n,;]"),
                      c->next);
    c->next += n;
    return true;
}

static bool add_value(cursor *c, matlab_matrix *m, int column)
{
    if (column == GRID_MOST_COLUMNS)
        return reject(c->log, c->at, "%s: the limit is %d columns", m->name, GRID_MOST_COLUMNS);
    if (m->row_count == GRID_MOST_ROWS)
        return reject(c->log, c->at, "%s: the limit is %d rows", m->name, GRID_MOST_ROWS);
    int place = m->row_count * m->width + column;
    RESERVE(m->values, m->value_room, place + 1);
    RESERVE(m->row_lines, m->line_room, m->row_count + 1);
    if (column == 0)
        m->row_lines[m->row_count] = c->at.line;
    return scan_number(c, m, &m->values[place]);
}

static bool end_row(cursor *c, matlab_matrix *m, int width)
{
    if (width == 0)
        return true;
    if (m->row_count > 0 && width != m->width)
        return reject(c->log, c->at, "%s: this row has %d numbers, but the one on line %ld has %d", m->name, width,
                      m->row_lines[0], m->width);
    m->width = width;
    m->row_count++;
    return true;
}

static bool scan_matrix(cursor *c, matlab_matrix *m)
{
    step(c);
    for (int column = 0;;) {
        skip_blanks(c);
        char next = *c->next;
        if (!next)
            return reject(c->log, c->at, "%s: the file ends before the ] of the table that opens on line %ld", m->name,
                          m->line);
        if (!strchr(",;\n]", next)) {
            if (!add_value(c, m, column++))
                return false;
            continue;
        }
        if (next != ',' && !end_row(c, m, column))
            return false;
        column = next == ',' ? column : 0;
        if (next == '\n')
            next_line(c);
        else
            step(c);
        if (next == ']')
            return true;
    }
}

static bool scan_value(cursor *c, matlab_matrix *m)
{
    if (m->line)
        return reject(c->log, c->at, "%s is set twice; the first time is on line %ld", m->name, m->line);
    m->line = c->at.line;
    if (*c->next == '[')
        return scan_matrix(c, m);
    c->next += *c->next == '\'' || *c->next == '"';
    if (!add_value(c, m, 0))
        return false;
    c->next += *c->next == '\'' || *c->next == '"';
    return end_row(c, m, 1);
}

/* To the end of the statement, over any brackets and strings, as in a list of bus names. */
static bool skip_value(cursor *c)
{
    origin start = c->at;
    int depth = 0;
    for (char before = '='; skip_blanks(c), *c->next && (depth > 0 || !strchr(";\n", *c->next)); step(c)) {
        char letter = *c->next;
        depth += (strchr("[{(", letter) != NULL) - (strchr("]})", letter) != NULL);
        if (letter == '"' || (letter == '\'' && !strchr("]})", before))) /* after a bracket it transposes */
            c->next += 1 + strcspn(c->next + 1, (char[]){letter, '\n', '\0'});
        before = letter;
    }
    return depth <= 0 || reject(c->log, start, "the bracket that opens here is never closed");
}

static bool is_word(const char *text, size_t n, const char *word)
{
    return strlen(word) == n && strncmp(text, word, n) == 0;
}

static bool refuse_statement(cursor *c)
{
    return reject(c->log, c->at,
                  "cannot read \"%.*s\": a case file may only assign plain numbers and tables, as in "
                  "mpc.bus = [ … ]; if it computes its data, write it out again with MATPOWER's savecase",
                  quoted_length(c->next, "\n"), c->next);
}

/* Names, labels and the results of an earlier solve. */
static const char *const LABELS[] = {"areas", "bus_name", "gen_name", "branch_name", "gentype", "genfuel",
                                     "name",  "f",        "success",  "et",          NULL};
/* Constraints, costs and equipment of MATPOWER's and PowerModels' extensions. */
static const char *const EXTENSIONS[] = {"A",      "N",     "if",     "reserves", "softlims", "storage",
                                         "switch", "busdc", "convdc", "branchdc", NULL};

static bool is_among(const char *field, size_t n, const char *const *names)
{
    while (*names && !is_word(field, n, *names))
        names++;
    return *names != NULL;
}

static bool is_empty(const char *assignment)
{
    const char *value = assignment + strspn(assignment, " \t=");
    return *value == '[' && value[1 + strspn(value + 1, " \t\n")] == ']';
}

static bool scan_statement(cursor *c, matlab_matrix *wanted, int count)
{
    size_t n = strspn(c->next, NAME_LETTERS);
    if (is_word(c->next, n, "function") || is_word(c->next, n, "end") || is_word(c->next, n, "endfunction") ||
        is_word(c->next, n, "return"))
        return skip_value(c);
    if (n == 0 || c->next[n] != '.')
        return refuse_statement(c);
    const char *field = c->next + n + 1;
    n = strspn(field, NAME_LETTERS);
    for (int i = 0; i < count; i++) {
        if (!is_word(field, n, wanted[i].name))
            continue;
        const char *equals = field + n + strspn(field + n, " \t");
        if (*equals != '=')
            return refuse_statement(c);
        c->next = equals + 1;
        skip_blanks(c);
        if (!scan_value(c, &wanted[i]))
            return false;
        skip_blanks(c);
        return strchr(";,\n", *c->next) || refuse_statement(c);
    }
    if (is_among(field, n, EXTENSIONS) && !is_empty(field + n))
        return reject(c->log, c->at,
                      "the field %.*s would change the dispatch, and is not modelled; remove it to solve without it",
                      (int)n, field);
    if (!is_among(field, n, LABELS) && !is_empty(field + n))
        caution(c->log, c->at, "the field %.*s is left out; only baseMVA, bus, gen, branch and gencost are read",
                quoted_length(field, " \t\n=("), field);
    return skip_value(c);
}

bool matlab_parse(const char *path, const char *text, matlab_matrix *wanted, int count, faults *log)
{
    cursor c = {text, {path, 1}, log};
    skip_block_comment(&c);
    for (skip_blanks(&c); *c.next; skip_blanks(&c))
        if (*c.next == '\n')
            next_line(&c);
        else if (*c.next == ';' || *c.next == ',')
            step(&c);
        else if (!scan_statement(&c, wanted, count))
            return false;
    return true;
}

void matlab_matrix_free(matlab_matrix *m)
{
    free(m->values);
    free(m->row_lines);
}
