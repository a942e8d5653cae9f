#include "linear/input/program.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/decode.h"
#include "base/files.h"
#include "linear/input/builder.h"
#include "linear/input/gzip.h"

static bool ends_in(const char *path, size_t length, const char *ending)
{
    size_t n = strlen(ending);
    return length >= n && strncasecmp(path + length - n, ending, n) == 0;
}

program_format program_format_of(const char *path)
{
    size_t length = strlen(path);
    if (ends_in(path, length, ".gz"))
        length -= strlen(".gz");
    if (ends_in(path, length, ".mps"))
        return FORMAT_MPS;
    return ends_in(path, length, ".lp") ? FORMAT_LP : FORMAT_UNKNOWN;
}

/* Text pasted from a page or a mail has no-break spaces, which would otherwise pass for part of a name. */
static void make_spaces_plain(char *text)
{
    char *out = text;
    for (const char *c = text; *c; c++) {
        bool is_no_break = c[0] == '\xc2' && c[1] == '\xa0';
        c += is_no_break;
        *out++ = (char)(is_no_break || *c == '\f' || *c == '\v' ? ' ' : *c);
    }
    *out = '\0';
}

program *program_parse(const char *path, const char *bytes, size_t size, faults *log)
{
    program_format format = program_format_of(path);
    if (format == FORMAT_UNKNOWN) {
        reject(log, (origin){path, 0}, "must end in .mps, .lp, .mps.gz or .lp.gz");
        return NULL;
    }
    char *unpacked = NULL;
    if (is_gzip(bytes, size) && !(bytes = unpacked = gzip_unpack(path, bytes, &size, PROGRAM_MOST_BYTES, log)))
        return NULL;
    char *text = decode_text(path, bytes, size, log);
    free(unpacked);
    if (!text)
        return NULL;
    make_spaces_plain(text);
    program *p = format == FORMAT_MPS ? mps_parse(path, text, log) : lp_parse(path, text, log);
    free(text);
    return p;
}

program *program_read(const char *path, faults *log)
{
    size_t size;
    char *bytes = file_read(path, PROGRAM_MOST_BYTES, &size, log);
    program *p = bytes ? program_parse(path, bytes, size, log) : NULL;
    free(bytes);
    return p;
}

void program_free(program *p)
{
    if (!p)
        return;
    for (int j = 0; j < p->variable_count; j++)
        free(p->variables[j].name);
    for (int i = 0; i < p->row_count; i++) {
        free(p->rows[i].name);
        free(p->rows[i].sum.terms);
    }
    names_free(&p->variable_index);
    names_free(&p->row_index);
    free(p->variables);
    free(p->rows);
    free(p->objective.terms);
    free(p->path);
    free(p);
}

int program_integer_count(const program *p)
{
    int count = 0;
    for (int j = 0; j < p->variable_count; j++)
        count += p->variables[j].is_integer;
    return count;
}

double monomial_value(monomial term, const double *x)
{
    return term.coefficient * x[term.first] * (term.second == NO_VARIABLE ? 1 : x[term.second]);
}

double polynomial_value(const polynomial *sum, const double *x)
{
    double value = 0;
    for (int k = 0; k < sum->count; k++)
        value += monomial_value(sum->terms[k], x);
    return value;
}
