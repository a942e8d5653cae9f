/* The MPS format, free or in fixed columns. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"
#include "linear/input/builder.h"
#include "linear/input/mps_fields.h"

typedef struct {
    char type;      /* N, E, L or G */
    double rhs;     /* NAN until it is given */
    double range;   /* likewise */
    long last_line; /* of either */
} row_notes;

typedef struct mps_section mps_section;

typedef struct {
    builder b;
    bool fixed_columns;
    const mps_section *section;
    unsigned seen;      /* a bit for each section */
    const char *set;    /* the name of this section's RHS, RANGES or BOUNDS set */
    const char *wanted; /* the row that OBJNAME makes the objective */
    row_notes *notes;   /* by row */
    int note_room;
    bool sense_given, in_integers, ended;
} mps_reader;

struct mps_section {
    const char *name;
    bool takes_argument;
    bool (*read)(mps_reader *r, const mps_fields *f);
    const char *refusal; /* what it holds, if we do not model that */
};

static bool is(const char *word, const char *keyword)
{
    return strcasecmp(word, keyword) == 0;
}

static bool wrong_shape(mps_reader *r, const char *shape)
{
    return reject(r->b.log, builder_at(&r->b), "a line in %s must hold %s", r->section->name, shape);
}

static bool read_number(mps_reader *r, const char *field, double *value)
{
    return mps_number(field, value) ||
           reject(r->b.log, builder_at(&r->b), "\"%.60s\" is not a finite number%s", field,
                  strchr(field, ',') ? "; write a decimal point, and no thousands separator" : "");
}

static int find_row(mps_reader *r, const char *name)
{
    int i = names_find(&r->b.p->row_index, name);
    if (i < 0)
        reject(r->b.log, builder_at(&r->b), "row \"%.60s\" is not declared in ROWS", name);
    return i;
}

static bool read_sense(mps_reader *r, const mps_fields *f)
{
    const char *word = f->text[0];
    r->b.p->maximise = is(word, "MAX") || is(word, "MAXIMIZE") || is(word, "MAXIMISE");
    bool known = r->b.p->maximise || is(word, "MIN") || is(word, "MINIMIZE") || is(word, "MINIMISE");
    if (f->count != 1 || !known || r->sense_given)
        return wrong_shape(r, "MAX or MIN, once");
    r->sense_given = true;
    return true;
}

static bool read_objective_name(mps_reader *r, const mps_fields *f)
{
    if (f->count != 1 || r->wanted)
        return wrong_shape(r, "the name of one row");
    r->wanted = f->text[0];
    return true;
}

static bool read_row(mps_reader *r, const mps_fields *f)
{
    const char *type = f->text[0];
    if (f->count != 2 || type[1] || !strchr("NELGnelg", *type))
        return wrong_shape(r, "N, E, L or G and a name");
    int i = builder_row(&r->b, f->text[1]);
    if (i < 0)
        return false;
    RESERVE(r->notes, r->note_room, i + 1);
    r->notes[i] = (row_notes){(char)(*type & ~0x20), NAN, NAN, r->b.line};
    return true;
}

static bool read_marker(mps_reader *r, const char *kind)
{
    if (!is(kind, r->in_integers ? "'INTEND'" : "'INTORG'"))
        return reject(r->b.log, builder_at(&r->b), "expected the marker %s, found %.60s",
                      r->in_integers ? "'INTEND'" : "'INTORG'", kind);
    r->in_integers = !r->in_integers;
    return true;
}

static bool read_coefficient(mps_reader *r, int j, const char *row, const char *number)
{
    double value;
    int i = find_row(r, row);
    if (i < 0 || !read_number(r, number, &value))
        return false;
    polynomial *sum = &r->b.p->rows[i].sum;
    if (sum->count && sum->terms[sum->count - 1].first == j)
        return reject(r->b.log, builder_at(&r->b), "column \"%s\" has a second coefficient in row \"%s\"",
                      r->b.p->variables[j].name, row);
    return builder_term(&r->b, sum, (monomial){j, NO_VARIABLE, value});
}

static bool read_column(mps_reader *r, const mps_fields *f)
{
    if (f->count == 3 && is(f->text[1], "'MARKER'"))
        return read_marker(r, f->text[2]);
    if (f->count != 3 && f->count != 5)
        return wrong_shape(r, "a column, then one or two pairs of a row and a number");
    program *p = r->b.p;
    int j = builder_variable(&r->b, f->text[0]);
    if (j < 0)
        return false;
    if (j != p->variable_count - 1)
        return reject(r->b.log, builder_at(&r->b), "column \"%s\" began on line %ld; its lines must stand together",
                      f->text[0], p->variables[j].line);
    p->variables[j].is_integer |= r->in_integers;
    return read_coefficient(r, j, f->text[1], f->text[2]) &&
           (f->count == 3 || read_coefficient(r, j, f->text[3], f->text[4]));
}

/* Some solvers read only the first set of a section, and others all of them. */
static bool check_set(mps_reader *r, const char *name)
{
    if (!r->set)
        r->set = name;
    return strcmp(r->set, name) == 0 ||
           reject(r->b.log, builder_at(&r->b), "%s has a second set, \"%.60s\" after \"%.60s\"; keep only one",
                  r->section->name, name, r->set);
}

static bool read_row_values(mps_reader *r, const mps_fields *f, bool is_range)
{
    if (f->count < 2 || f->count > 5)
        return wrong_shape(r, "a set's name, then one or two pairs of a row and a number");
    int named = f->count % 2;
    for (int k = named; k < f->count; k += 2) {
        int i = find_row(r, f->text[k]);
        if (i < 0)
            return false;
        double *value = is_range ? &r->notes[i].range : &r->notes[i].rhs;
        if (!isnan(*value))
            return reject(r->b.log, builder_at(&r->b), "row \"%s\" is in %s twice", f->text[k], r->section->name);
        if (is_range && r->notes[i].type == 'N')
            return reject(r->b.log, builder_at(&r->b), "row \"%s\" is of type N and can have no range", f->text[k]);
        if (!read_number(r, f->text[k + 1], value))
            return false;
        r->notes[i].last_line = r->b.line;
    }
    return !named || check_set(r, f->text[0]);
}

static bool read_rhs(mps_reader *r, const mps_fields *f)
{
    return read_row_values(r, f, false);
}

static bool read_range(mps_reader *r, const mps_fields *f)
{
    return read_row_values(r, f, true);
}

typedef struct {
    const char *name;
    bool sets_lower, sets_upper, makes_integer;
    bool takes_value;
    double lower, upper; /* where it takes none */
} bound_type;

static const bound_type bound_types[] = {
    {"UP", false, true, false, true, 0, 0},         {"LO", true, false, false, true, 0, 0},
    {"FX", true, true, false, true, 0, 0},          {"UI", false, true, true, true, 0, 0},
    {"LI", true, false, true, true, 0, 0},          {"MI", true, false, false, false, -INFINITY, 0},
    {"PL", false, true, false, false, 0, INFINITY}, {"FR", true, true, false, false, -INFINITY, INFINITY},
    {"BV", true, true, true, false, 0, 1},
};

static const bound_type *find_bound_type(mps_reader *r, const char *name)
{
    for (int k = 0; k < LENGTH(bound_types); k++)
        if (is(name, bound_types[k].name))
            return &bound_types[k];
    if (is(name, "SC") || is(name, "SI"))
        reject(r->b.log, builder_at(&r->b), "semi-continuous bounds (%s) are not supported; use a binary variable",
               name);
    else
        reject(r->b.log, builder_at(&r->b), "\"%.60s\" is not a bound type: UP, LO, FX, UI, LI, MI, PL, FR or BV",
               name);
    return NULL;
}

/* The set's name may be missing, and a type that needs no value may have one all the same. */
static bool bound_names_its_set(const mps_reader *r, const mps_fields *f, const bound_type *type)
{
    if (f->count != 3)
        return f->count == 4;
    const name_index *columns = &r->b.p->variable_index;
    double unused;
    if (names_find(columns, f->text[1]) >= 0 && mps_number(f->text[2], &unused))
        return !type->takes_value && r->set && strcmp(r->set, f->text[1]) == 0;
    return !type->takes_value || names_find(columns, f->text[2]) >= 0;
}

static bool read_bound(mps_reader *r, const mps_fields *f)
{
    const bound_type *type = find_bound_type(r, f->text[0]);
    if (!type)
        return false;
    int at = 1 + bound_names_its_set(r, f, type);
    if (f->count > 4 || f->count < at + 1 + type->takes_value)
        return wrong_shape(r, "a type, a set's name, a column and, for most types, a number");
    int j = names_find(&r->b.p->variable_index, f->text[at]);
    if (j < 0)
        return reject(r->b.log, builder_at(&r->b), "column \"%.60s\" is not in COLUMNS", f->text[at]);
    double value = 0;
    if ((at == 2 && !check_set(r, f->text[1])) || (at + 1 < f->count && !read_number(r, f->text[at + 1], &value)))
        return false;
    r->b.p->variables[j].is_integer |= type->makes_integer;
    return (!type->sets_lower || builder_set_lower(&r->b, j, type->takes_value ? value : type->lower)) &&
           (!type->sets_upper || builder_set_upper(&r->b, j, type->takes_value ? value : type->upper));
}

static const char QUADRATIC[] = "quadratic terms, which are read only from the LP format";

static const mps_section sections[] = {
    {"NAME", true, NULL, NULL},
    {"OBJSENSE", true, read_sense, NULL},
    {"OBJSENCE", true, read_sense, NULL},
    {"OBJNAME", true, read_objective_name, NULL},
    {"ROWS", false, read_row, NULL},
    {"COLUMNS", false, read_column, NULL},
    {"RHS", false, read_rhs, NULL},
    {"RANGES", false, read_range, NULL},
    {"BOUNDS", false, read_bound, NULL},
    {"ENDATA", false, NULL, NULL},
    {"QUADOBJ", false, NULL, QUADRATIC},
    {"QMATRIX", false, NULL, QUADRATIC},
    {"QSECTION", true, NULL, QUADRATIC},
    {"QCMATRIX", true, NULL, QUADRATIC},
    {"CSECTION", true, NULL, "cones"},
    {"SOS", false, NULL, "special ordered sets"},
    {"SETS", false, NULL, "special ordered sets"},
    {"INDICATORS", false, NULL, "indicator rows"},
    {"LAZYCONS", false, NULL, "lazy rows; list them in ROWS"},
    {"USERCUTS", false, NULL, "user cuts; list them in ROWS"},
    {"GENCONS", false, NULL, "general constraints"},
    {"PWLOBJ", false, NULL, "a piecewise linear objective"},
};

/* Only its keyword tells a heading from a data line, because free files need not indent. */
static const mps_section *heading_of(const mps_reader *r, const char *line)
{
    const char *word = line + strspn(line, " \t");
    size_t n = strcspn(word, " \t");
    bool alone = !word[n + strspn(word + n, " \t")];
    for (const mps_section *s = sections; s < sections + LENGTH(sections); s++)
        if (strncasecmp(word, s->name, n) == 0 && !s->name[n] &&
            (alone || (s->takes_argument && (word == line || !r->section || !r->section->read))))
            return s;
    return NULL;
}

static bool enter_section(mps_reader *r, const mps_section *s, char *line)
{
    unsigned bit = 1U << (s - sections);
    if (s->refusal)
        return reject(r->b.log, builder_at(&r->b), "%s is not supported: it holds %s", s->name, s->refusal);
    if (r->ended || (r->seen & bit))
        return reject(r->b.log, builder_at(&r->b), "%s comes %s", s->name, r->ended ? "after ENDATA" : "twice");
    r->seen |= bit;
    r->section = s;
    r->set = NULL;
    r->ended = is(s->name, "ENDATA");
    mps_fields argument = mps_split_free(strcasestr(line, s->name) + strlen(s->name));
    return !argument.count || !s->read || s->read(r, &argument);
}

static bool read_line(mps_reader *r, char *line)
{
    if (!r->section && strncasecmp(line, "*SENSE:Max", strlen("*SENSE:Max")) == 0)
        r->b.p->maximise = true; /* PuLP says it nowhere else */
    if (*line == '*' || !line[strspn(line, " \t")])
        return true;
    const mps_section *heading = heading_of(r, line);
    if (heading)
        return enter_section(r, heading, line);
    if (r->ended)
        return true; /* some files keep notes or branching priorities there */
    mps_fields f;
    bool indented = *line == ' ' || *line == '\t';
    if (!r->fixed_columns || !indented)
        f = mps_split_free(line);
    else if (!mps_split_fixed(line, &f))
        return reject(r->b.log, builder_at(&r->b), "names hold blanks, so fields must keep to the fixed columns");
    if (!r->section || !r->section->read || (!indented && f.count == 1 && !r->section->takes_argument))
        return reject(r->b.log, builder_at(&r->b), "expected an MPS section such as ROWS or BOUNDS, found \"%.60s\"",
                      f.text[0]);
    return r->section->read(r, &f);
}

/* The first row of type N, unless OBJNAME picks another. Its right-hand side is minus the constant. */
static bool take_objective(mps_reader *r)
{
    program *p = r->b.p;
    int i = 0;
    while (i < p->row_count && (r->notes[i].type != 'N' || (r->wanted && strcmp(p->rows[i].name, r->wanted) != 0)))
        i++;
    if (i == p->row_count)
        return reject(r->b.log, builder_at(&r->b), "ROWS has no row of type N %s%.60s",
                      r->wanted ? "named " : "for the objective", r->wanted ? r->wanted : "");
    p->objective = p->rows[i].sum;
    p->rows[i].sum = (polynomial){0};
    p->constant = isnan(r->notes[i].rhs) ? 0 : -r->notes[i].rhs;
    r->b.line = r->notes[i].last_line;
    return builder_check_coefficient(&r->b, p->constant);
}

static bool set_row_limits(mps_reader *r, int i)
{
    const row_notes *n = &r->notes[i];
    double rhs = isnan(n->rhs) ? 0 : n->rhs, width = fabs(n->range);
    if (isnan(n->range))
        width = n->type == 'E' ? 0 : INFINITY;
    bool reaches_down = n->type == 'L' || (n->type == 'E' && n->range < 0);
    r->b.line = n->last_line;
    if (reaches_down)
        return builder_set_limits(&r->b, i, isinf(width) ? -INFINITY : rhs - width, rhs);
    return builder_set_limits(&r->b, i, rhs, isinf(width) ? INFINITY : rhs + width);
}

/* Gives each row its limits, and drops the rows of type N, which limit nothing. */
static bool settle_rows(mps_reader *r)
{
    program *p = r->b.p;
    for (int i = 0; i < p->row_count; i++)
        if (r->notes[i].type != 'N' && !set_row_limits(r, i))
            return false;
    names_free(&p->row_index);
    int kept = 0;
    for (int i = 0; i < p->row_count; i++)
        if (r->notes[i].type == 'N') {
            free(p->rows[i].name);
            free(p->rows[i].sum.terms);
        } else {
            names_add(&p->row_index, p->rows[i].name, kept);
            p->rows[kept++] = p->rows[i];
        }
    p->row_count = kept;
    return true;
}

static void bound_bare_integers(mps_reader *r)
{
    bool told = false;
    for (program_variable *v = r->b.p->variables; v < r->b.p->variables + r->b.p->variable_count; v++) {
        if (!v->is_integer || v->lower_line || v->upper_line)
            continue;
        v->upper = 1;
        if (!told)
            caution(r->b.log, (origin){r->b.p->path, v->line},
                    "integer columns without bounds, such as \"%s\", are 0 or 1 in MPS; a PL bound lifts that",
                    v->name);
        told = true;
    }
}

static program *parse_as(const char *path, const char *text, bool fixed_columns, faults *log)
{
    mps_reader r = {.b = builder_start(path, log), .fixed_columns = fixed_columns};
    RESERVE(r.notes, r.note_room, 1);
    char *copy = text_copy(text), *rest = copy;
    bool ok = true;
    do {
        r.b.line++;
        ok = read_line(&r, strsep(&rest, "\n"));
    } while (ok && rest && *rest);
    ok = ok && (r.ended || reject(log, builder_at(&r.b), "the file ends without ENDATA; is it cut off?"));
    ok = ok && take_objective(&r) && settle_rows(&r);
    if (ok && r.b.p->maximise && !r.sense_given)
        caution(log, (origin){path, 1}, "maximising, as the comment *SENSE says; most solvers would minimise");
    if (ok && r.b.p->variable_count)
        bound_bare_integers(&r);
    free(r.notes);
    free(copy);
    return builder_finish(&r.b, ok);
}

static long error_line(const faults *log)
{
    return log->items[log->count - 1].line;
}

/* Nothing in a file says which of the two formats it has. If both fail, the one that read further is believed. */
program *mps_parse(const char *path, const char *text, faults *log)
{
    faults as_free = {0}, as_fixed = {0};
    const faults *heard = &as_free;
    program *p = parse_as(path, text, false, &as_free);
    if (!p && ((p = parse_as(path, text, true, &as_fixed)) || error_line(&as_fixed) > error_line(&as_free)))
        heard = &as_fixed;
    for (int k = 0; k < heard->count; k++) {
        const fault *f = &heard->items[k];
        if (f->is_error)
            reject(log, (origin){path, f->line}, "%s", f->text);
        else
            caution(log, (origin){path, f->line}, "%s", f->text);
    }
    faults_free(&as_free);
    faults_free(&as_fixed);
    return p;
}
