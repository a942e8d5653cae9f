#include "linear/input/start.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv.h"
#include "base/decode.h"
#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"

static const char BLANKS[] = " \t";
static const double LARGEST_VALUE = 1e20; /* the solvers' infinity */

typedef struct {
    const program *p;
    double *x; /* NAN until it is given */
    int given;
    faults *log;
} start_reader;

/* Some solvers put the objective's value among those of the variables. */
static bool is_objective(const char *name)
{
    static const char *const labels[] = {"=obj=", "objvar", "objective value:"};
    for (int k = 0; k < LENGTH(labels); k++)
        if (strcasecmp(name, labels[k]) == 0)
            return true;
    return false;
}

static bool assign(start_reader *r, origin at, const char *name, const char *number)
{
    int j = names_find(&r->p->variable_index, name);
    if (j < 0)
        return is_objective(name) || reject(r->log, at, "the model has no variable \"%s\"", excerpt_of(name).text);
    if (!isnan(r->x[j]))
        return reject(r->log, at, "\"%s\" is given a second value", excerpt_of(name).text);
    if (!text_to_number(number, &r->x[j]) || fabs(r->x[j]) >= LARGEST_VALUE)
        return reject(r->log, at, "the value \"%s\" of \"%s\" is not a number below %g with a decimal point",
                      excerpt_of(number).text, excerpt_of(name).text, LARGEST_VALUE);
    r->given++;
    return true;
}

static void trim_end(char *text)
{
    for (size_t n = strlen(text); n && strchr(BLANKS, text[n - 1]); n--)
        text[n - 1] = '\0';
}

/* The value is the last word, since a name from a fixed MPS file can hold blanks. */
static bool read_line(start_reader *r, origin at, char *line)
{
    line += strspn(line, BLANKS);
    if (!*line || *line == '#')
        return true;
    trim_end(line);
    char *number = line + strlen(line);
    while (number > line && !strchr(BLANKS, number[-1]))
        number--;
    if (number == line)
        return reject(r->log, at, "expected a variable's name, a blank and a value, found \"%s\"",
                      excerpt_of(line).text);
    number[-1] = '\0';
    trim_end(line);
    return assign(r, at, line, number);
}

static bool read_lines(start_reader *r, const char *path, const char *bytes, size_t size)
{
    char *text = decode_text(path, bytes, size, r->log), *rest = text;
    bool ok = text != NULL;
    for (long line = 1; ok && rest; line++)
        ok = read_line(r, (origin){path, line}, strsep(&rest, "\n"));
    free(text);
    return ok;
}

static bool read_table(start_reader *r, const char *path, const char *bytes, size_t size)
{
    static const csv_column columns[] = {{"variable", CSV_TEXT, true}, {"value", CSV_NUMBER, true}};
    int errors = r->log->errors;
    csv_table *t = csv_parse(path, bytes, size, columns, LENGTH(columns), r->log);
    bool ok = t && csv_standardise(&t, 1, (csv_notation){0}, r->log) && r->log->errors == errors;
    for (int row = 0; ok && row < csv_row_count(t); row++)
        ok = assign(r, csv_origin(t, row), csv_text(t, row, 0), csv_text(t, row, 1));
    csv_free(t);
    return ok;
}

double *start_parse(const program *p, const char *path, const char *bytes, size_t size, faults *log)
{
    start_reader r = {p, memory_filled(p->variable_count, NAN), 0, log};
    const char *ending = strrchr(path, '.');
    bool is_table = ending && strcasecmp(ending, ".csv") == 0;
    if (!(is_table ? read_table : read_lines)(&r, path, bytes, size) ||
        (!r.given && !reject(log, (origin){path, 0}, "gives no variable a value"))) {
        free(r.x);
        return NULL;
    }
    for (int j = 0; j < p->variable_count; j++)
        if (isnan(r.x[j]))
            r.x[j] = fmin(fmax(0, p->variables[j].lower), p->variables[j].upper);
    return r.x;
}

double *start_read(const program *p, const char *path, faults *log)
{
    size_t size;
    char *bytes = file_read(path, CSV_MOST_BYTES, &size, log);
    double *x = bytes ? start_parse(p, path, bytes, size, log) : NULL;
    free(bytes);
    return x;
}
