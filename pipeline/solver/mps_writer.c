#include "solver/mps_writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/files.h"
#include "base/text.h"

#define SEAL "* Written by derisk, which replaces this file as long as it is not edited (%08lx).\n"
#define UNSEALED_HEAD "NAME logistics FREE\nROWS\n N objective\n" /* of the files of releases 1.0 and 1.1 */
enum { MOST_BYTES = 1 << 30 };

/* The last line of a file that begins with these bytes. The caller frees. */
static char *seal_of(const char *bytes, size_t size)
{
    return text_format(SEAL, crc32_z(0, (const Bytef *)bytes, size));
}

static void put_name(FILE *out, const char *name, char prefix, int index)
{
    if (name)
        fprintf(out, " %s", name);
    else
        fprintf(out, " %c%d", prefix, index);
}

/* Ends the line with a number that reads back exactly, in its short form where that does. */
static void put_value(FILE *out, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        snprintf(text, sizeof text, "%.17g", value);
    fprintf(out, " %s\n", text);
}

static void put_rows(FILE *out, const sparse_model *m)
{
    fputs("ROWS\n N objective\n", out);
    for (int i = 0; i < m->row_count; i++) {
        const sparse_row *r = &m->rows[i];
        fputs(r->lower == r->upper ? " E" : isfinite(r->lower) ? " G" : isfinite(r->upper) ? " L" : " N", out);
        put_name(out, r->name, 'R', i);
        fputc('\n', out);
    }
}

static void put_columns(FILE *out, const sparse_model *m)
{
    sparse_lines lines = sparse_by_column(m);
    fputs("COLUMNS\n", out);
    for (int j = 0; j < m->column_count; j++) {
        const sparse_column *c = &m->columns[j];
        if (c->integer && (j == 0 || !c[-1].integer))
            fputs(" MARKER 'MARKER' 'INTORG'\n", out);
        if (c->cost != 0 || lines.start[j] == lines.start[j + 1]) {
            put_name(out, c->name, 'C', j);
            fputs(" objective", out);
            put_value(out, c->cost);
        }
        for (int k = lines.start[j]; k < lines.start[j + 1]; k++) {
            put_name(out, c->name, 'C', j);
            put_name(out, m->rows[lines.index[k]].name, 'R', lines.index[k]);
            put_value(out, lines.value[k]);
        }
        if (c->integer && (j + 1 == m->column_count || !c[1].integer))
            fputs(" MARKER 'MARKER' 'INTEND'\n", out);
    }
    if (m->constant != 0) {
        fputs(" objective_constant objective", out);
        put_value(out, m->constant);
    }
    sparse_lines_free(&lines);
}

static void put_row_value(FILE *out, const char *set, const sparse_model *m, int i, double value)
{
    if (value == 0 || !isfinite(value))
        return;
    fputs(set, out);
    put_name(out, m->rows[i].name, 'R', i);
    put_value(out, value);
}

static void put_bound(FILE *out, const char *kind, const sparse_column *c, int j, double value)
{
    fprintf(out, " %s bound", kind);
    put_name(out, c->name, 'C', j);
    if (isfinite(value))
        put_value(out, value);
    else
        fputc('\n', out);
}

static void put_bounds(FILE *out, const sparse_column *c, int j)
{
    if (c->lower == c->upper) {
        put_bound(out, "FX", c, j, c->lower);
    } else if (isinf(c->lower) && isinf(c->upper)) {
        put_bound(out, "FR", c, j, INFINITY);
    } else {
        if (c->lower != 0)
            put_bound(out, isinf(c->lower) ? "MI" : "LO", c, j, c->lower);
        if (isfinite(c->upper) || c->integer) /* an integer without bounds would be read as binary */
            put_bound(out, isinf(c->upper) ? "PL" : "UP", c, j, c->upper);
    }
}

static void put_model(FILE *out, const sparse_model *m, const char *title)
{
    fprintf(out, "NAME %s FREE\n", title);
    put_rows(out, m);
    put_columns(out, m);
    fputs("RHS\n", out);
    for (int i = 0; i < m->row_count; i++)
        put_row_value(out, " rhs", m, i, isfinite(m->rows[i].lower) ? m->rows[i].lower : m->rows[i].upper);
    fputs("RANGES\n", out);
    for (int i = 0; i < m->row_count; i++)
        put_row_value(out, " range", m, i, m->rows[i].upper - m->rows[i].lower);
    fputs("BOUNDS\n", out);
    for (int j = 0; j < m->column_count; j++)
        put_bounds(out, &m->columns[j], j);
    if (m->constant != 0)
        fputs(" FX bound objective_constant 1\n", out);
    fputs("ENDATA\n", out);
}

bool mps_write(const sparse_model *m, const char *title, const char *path, faults *log)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    bool composed = out != NULL;
    if (out) {
        put_model(out, m, title);
        fflush(out);
        char *seal = seal_of(bytes, size);
        fputs(seal, out);
        free(seal);
        composed = !ferror(out);
        composed &= fclose(out) == 0;
    }
    bool written = composed ? file_write(path, bytes, size, log)
                            : fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "not enough memory to write the model");
    free(bytes);
    return written;
}

bool mps_may_replace(const char *path)
{
    if (access(path, F_OK) != 0)
        return true;
    faults unheard = {0};
    size_t size = 0;
    char *old = file_read(path, MOST_BYTES, &size, &unheard);
    faults_free(&unheard);
    if (!old)
        return false;
    const char *end = strstr(old, "\nENDATA\n");
    const char *last_line = end ? end + strlen("\nENDATA\n") : old;
    char *seal = seal_of(old, (size_t)(last_line - old));
    bool is_ours = *last_line ? strcmp(last_line, seal) == 0 : strncmp(old, UNSEALED_HEAD, strlen(UNSEALED_HEAD)) == 0;
    free(seal);
    free(old);
    return size == 0 || is_ours;
}
