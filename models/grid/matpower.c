/* From the tables of a MATPOWER case to a grid, with every fault that can be found. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/decode.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "grid/grid.h"
#include "grid/matlab.h"

enum { BASE_MVA, BUS, GEN, BRANCH, GENCOST, VERSION, DCLINE, TABLE_COUNT };
/* MATPOWER's own names for its columns. */
enum { BUS_I, BUS_TYPE, PD, QD, GS, BS, VMAX = 11, VMIN };
enum {
    GEN_BUS,
    QMAX = 3,
    QMIN,
    GEN_STATUS = 7,
    PMAX,
    PMIN,
    PC1,
    PC2,
    QC1MIN,
    QC1MAX,
    QC2MIN,
    QC2MAX,
    RAMP_AGC,
    APF = 20
};
enum { F_BUS, T_BUS, BR_R, BR_X, BR_B, RATE_A, RATE_B, RATE_C, TAP, SHIFT, BR_STATUS, ANGMIN, ANGMAX };
enum { DC_STATUS = 2 };
enum { MODEL, STARTUP, SHUTDOWN, NCOST, COST };
enum { REFERENCE_BUS = 3, ISOLATED_BUS = 4, PIECEWISE_COST = 1, POLYNOMIAL_COST = 2 };
enum { MOST_FAULTS = 100, OUT_OF_SERVICE = -1 };

static const double LARGEST = 1e9;          /* beyond it, the solvers lose the small numbers */
static const double LEAST_IMPEDANCE = 1e-9; /* per unit; its inverse is a coefficient */
static const double SLOPE_TOLERANCE = 1e-4; /* relative; published curves are rounded */
static const double DEGREE = M_PI / 180;

/* What a file may say that the models do not hear. */
typedef enum {
    LOST_LOAD,
    LOST_RAMP,
    LOST_START,
    LOST_CURVE,
    LOST_POWER_FACTOR,
    LOST_RATING,
    LOST_TAP,
    LOST_KINDS
} omission;
static const char *const omissions[LOST_KINDS] = {
    "bus: the load of an isolated bus (type 4) is left out",
    "gen: ramp rates and participation factors (columns 17 to 21) are left out, as the model has one period",
    "gencost: start-up and shut-down costs are left out, as every unit in service runs",
    "gen: a PQ curve (columns 11 to 16) is left out unless Pc1 is below Pc2 and it leaves room for reactive power",
    "gen: the power factor of a dispatchable load is not held constant in AC",
    "branch: rateB and rateC are left out, so a rateA of 0 leaves the branch without a limit",
    "branch: tap ratios count in AC only",
};

typedef struct {
    int id, row, index;
} bus_key;

typedef struct {
    grid *g;
    matlab_matrix tables[TABLE_COUNT];
    bus_key *keys; /* by id */
    faults *log;
    int errors_before;
    bool told[LOST_KINDS];
} reader;

typedef struct {
    const char *table;
    const double *values;
    origin at;
    faults *log;
} row;

static row row_of(const reader *r, int table, int i)
{
    const matlab_matrix *m = &r->tables[table];
    return (row){m->name, m->values + i * m->width, {r->g->path, m->row_lines[i]}, r->log};
}

static bool has_row(const reader *r, int table, int i)
{
    return i < r->tables[table].row_count && r->log->errors - r->errors_before < MOST_FAULTS;
}

static bool has_any(const reader *r, int table, const row *w, int first, int last)
{
    for (int column = first; column <= last && column < r->tables[table].width; column++)
        if (w->values[column] != 0)
            return true;
    return false;
}

/* Each kind is told once, at its first row. */
static void omit_if(bool applies, reader *r, const row *w, omission kind)
{
    if (applies && !r->told[kind])
        caution(r->log, w->at, "%s, here and in any later row", omissions[kind]);
    r->told[kind] |= applies;
}

/* The value, or `least` with an error. */
static double within(const row *w, int column, const char *name, double least, double most)
{
    double value = w->values[column];
    if (value >= least && value <= most)
        return value;
    reject(w->log, w->at, "%s: %s (column %d) is %.10g; it must be from %.10g to %.10g", w->table, name, column + 1,
           value, least, most);
    return least;
}

static double number(const row *w, int column, const char *name)
{
    return within(w, column, name, -LARGEST, LARGEST);
}

static int whole(const row *w, int column, const char *name, int least, int most)
{
    double value = within(w, column, name, least, most);
    if (value != floor(value))
        reject(w->log, w->at, "%s: %s (column %d) is %.10g; it must be whole", w->table, name, column + 1, value);
    return (int)value;
}

/* A pair of limits, either of which may be absent: Inf, or as good as. */
static void limits(const row *w, int low, int high, const char *name, double unit, double *least, double *most)
{
    *least = w->values[low] < -LARGEST ? -INFINITY : w->values[low] * unit;
    *most = w->values[high] > LARGEST ? INFINITY : w->values[high] * unit;
    if (*least > *most || w->values[low] > LARGEST || w->values[high] < -LARGEST)
        reject(w->log, w->at, "%s: no value lies between %smin = %.10g (column %d) and %smax = %.10g (column %d)",
               w->table, name, w->values[low], low + 1, name, w->values[high], high + 1);
}

static int by_id(const void *left, const void *right)
{
    const bus_key *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static int by_id_and_row(const void *left, const void *right)
{
    int order = by_id(left, right);
    return order ? order : ((const bus_key *)left)->row - ((const bus_key *)right)->row;
}

static void read_buses(reader *r)
{
    grid *g = r->g;
    int count = 0;
    for (int i = 0; has_row(r, BUS, i); i++) {
        row w = row_of(r, BUS, i);
        int id = whole(&w, BUS_I, "the bus number", 0, INT_MAX), type = whole(&w, BUS_TYPE, "the type", 1, 4);
        r->keys[count++] = (bus_key){id, i, type == ISOLATED_BUS ? OUT_OF_SERVICE : g->bus_count};
        omit_if(type == ISOLATED_BUS && has_any(r, BUS, &w, PD, QD), r, &w, LOST_LOAD);
        if (type == ISOLATED_BUS)
            continue;
        grid_bus *bus = &g->buses[g->bus_count];
        *bus = (grid_bus){.at = w.at, .id = id, .reference = type == REFERENCE_BUS ? g->bus_count : -1};
        g->bus_count++;
        bus->pd = number(&w, PD, "Pd") / g->base_mva;
        bus->qd = number(&w, QD, "Qd") / g->base_mva;
        bus->gs = number(&w, GS, "Gs") / g->base_mva;
        bus->bs = number(&w, BS, "Bs") / g->base_mva;
        limits(&w, VMIN, VMAX, "V", 1, &bus->v_min, &bus->v_max);
        bus->v_min = fmax(bus->v_min, 0);
    }
    qsort(r->keys, (size_t)count, sizeof *r->keys, by_id_and_row);
    for (int i = 1; i < count && has_row(r, BUS, i); i++)
        if (r->keys[i].id == r->keys[i - 1].id)
            reject(r->log, row_of(r, BUS, r->keys[i].row).at, "bus: bus %d is already on line %ld", r->keys[i].id,
                   row_of(r, BUS, r->keys[i - 1].row).at.line);
}

static int bus_named(const reader *r, const row *w, int column)
{
    bus_key wanted = {.id = whole(w, column, "the bus number", 0, INT_MAX)};
    const bus_key *key = bsearch(&wanted, r->keys, (size_t)r->tables[BUS].row_count, sizeof wanted, by_id);
    if (!key)
        reject(r->log, w->at, "%s: column %d names bus %d, which is not in the bus table", w->table, column + 1,
               wanted.id);
    return key ? key->index : OUT_OF_SERVICE;
}

/* Coefficients run from the highest power down, and are for MW. */
static void read_polynomial(const row *w, int count, double base, grid_generator *unit)
{
    double c[3] = {0};
    for (int power = 0; power < count; power++) {
        int column = COST + count - 1 - power;
        if (power < 3)
            c[power] = number(w, column, "a coefficient");
        else if (w->values[column] != 0)
            reject(w->log, w->at, "gencost: a term of degree %d; costs may be at most quadratic", power);
    }
    if (c[2] < 0)
        reject(w->log, w->at, "gencost: the quadratic coefficient is %.10g; costs must be convex", c[2]);
    unit->quadratic = c[2] * base * base;
    unit->no_load = c[0];
    unit->lines[unit->line_count++] = (cost_line){c[1] * base, 0};
}

static void read_piecewise(const row *w, int count, double base, grid_generator *unit)
{
    for (int column = COST; column < COST + 2 * (count - 1); column += 2) {
        double p = number(w, column, "a power") / base, cost = number(w, column + 1, "a cost");
        double width = number(w, column + 2, "a power") / base - p;
        double slope = (number(w, column + 3, "a cost") - cost) / width;
        double last = unit->line_count ? unit->lines[unit->line_count - 1].slope : slope;
        if (!(width > 0) || !(fabs(slope) <= LARGEST * base) || slope < last - SLOPE_TOLERANCE * fabs(last)) {
            reject(w->log, w->at,
                   "gencost: at column %d the curve is not convex: powers must rise, and slopes not fall", column + 3);
            return;
        }
        unit->lines[unit->line_count++] = (cost_line){slope, cost - slope * p};
    }
    unit->no_load = unit->lines[0].intercept;
    for (int i = 0; i < unit->line_count; i++)
        unit->lines[i].intercept -= unit->no_load;
}

static void read_cost(reader *r, int i, grid_generator *unit)
{
    row w = row_of(r, GENCOST, i);
    bool piecewise = whole(&w, MODEL, "the cost model", PIECEWISE_COST, POLYNOMIAL_COST) == PIECEWISE_COST;
    int errors = r->log->errors, room = r->tables[GENCOST].width - COST;
    int count = whole(&w, NCOST, piecewise ? "the number of points" : "the number of coefficients", 2 * piecewise,
                      piecewise ? room / 2 : room);
    omit_if(has_any(r, GENCOST, &w, STARTUP, SHUTDOWN), r, &w, LOST_START);
    unit->lines = NEW(cost_line, count + 1);
    if (r->log->errors == errors)
        (piecewise ? read_piecewise : read_polynomial)(&w, count, r->g->base_mva, unit);
}

static q_line line_through(const row *w, int at_pc1, int at_pc2, double base)
{
    double p = number(w, PC1, "Pc1"), q = number(w, at_pc1, "a limit on Q");
    double slope = (number(w, at_pc2, "a limit on Q") - q) / (number(w, PC2, "Pc2") - p);
    return (q_line){slope, (q - slope * p) / base};
}

static void read_capability(reader *r, const row *w, grid_generator *unit)
{
    const double *v = w->values;
    unit->has_curve = r->tables[GEN].width > QC2MAX && v[PC2] - v[PC1] >= 1 / LARGEST &&
                      (v[QC1MIN] < v[QC1MAX] || v[QC2MIN] < v[QC2MAX]);
    omit_if(!unit->has_curve && has_any(r, GEN, w, PC1, QC2MAX), r, w, LOST_CURVE);
    if (!unit->has_curve)
        return;
    unit->q_floor = line_through(w, QC1MIN, QC2MIN, r->g->base_mva);
    unit->q_ceiling = line_through(w, QC1MAX, QC2MAX, r->g->base_mva);
}

static void read_generators(reader *r)
{
    grid *g = r->g;
    for (int i = 0; has_row(r, GEN, i); i++) {
        row w = row_of(r, GEN, i);
        int bus = bus_named(r, &w, GEN_BUS);
        if (bus == OUT_OF_SERVICE || w.values[GEN_STATUS] <= 0)
            continue;
        grid_generator *unit = &g->generators[g->generator_count++];
        *unit = (grid_generator){.at = w.at, .number = i + 1, .bus = bus};
        limits(&w, PMIN, PMAX, "P", 1 / g->base_mva, &unit->p_min, &unit->p_max);
        limits(&w, QMIN, QMAX, "Q", 1 / g->base_mva, &unit->q_min, &unit->q_max);
        read_capability(r, &w, unit);
        omit_if(has_any(r, GEN, &w, RAMP_AGC, APF), r, &w, LOST_RAMP);
        omit_if(unit->p_min < 0 && unit->p_max == 0 && unit->q_min < unit->q_max, r, &w, LOST_POWER_FACTOR);
        read_cost(r, i, unit);
    }
}

/* MATPOWER says "no limit" with ±360 degrees, or with 0 for both. */
static void read_angle_limits(const reader *r, const row *w, grid_branch *line)
{
    line->angle_min = -INFINITY;
    line->angle_max = INFINITY;
    if (r->tables[BRANCH].width <= ANGMAX || (w->values[ANGMIN] == 0 && w->values[ANGMAX] == 0))
        return;
    limits(w, ANGMIN, ANGMAX, "ang", DEGREE, &line->angle_min, &line->angle_max);
    if (w->values[ANGMIN] <= -360)
        line->angle_min = -INFINITY;
    if (w->values[ANGMAX] >= 360)
        line->angle_max = INFINITY;
}

static void read_branches(reader *r)
{
    grid *g = r->g;
    for (int i = 0; has_row(r, BRANCH, i); i++) {
        row w = row_of(r, BRANCH, i);
        int from = bus_named(r, &w, F_BUS), to = bus_named(r, &w, T_BUS);
        if (from == OUT_OF_SERVICE || to == OUT_OF_SERVICE || w.values[BR_STATUS] <= 0)
            continue;
        grid_branch *line = &g->branches[g->branch_count++];
        *line = (grid_branch){.at = w.at, .number = i + 1, .from = from, .to = to};
        line->r = number(&w, BR_R, "r");
        line->x = number(&w, BR_X, "x");
        line->charging = number(&w, BR_B, "b");
        double rating = within(&w, RATE_A, "rateA", 0, INFINITY);
        line->rating = rating == 0 || rating > LARGEST ? INFINITY : rating / g->base_mva;
        line->tap = w.values[TAP] == 0 ? 1 : within(&w, TAP, "the tap ratio", 1e-3, 1e3);
        line->shift = within(&w, SHIFT, "the phase shift", -360, 360) * DEGREE;
        omit_if(rating == 0 && has_any(r, BRANCH, &w, RATE_B, RATE_C), r, &w, LOST_RATING);
        omit_if(line->tap != 1, r, &w, LOST_TAP);
        read_angle_limits(r, &w, line);
        if (from == to)
            reject(r->log, w.at, "branch: both ends are bus %d", g->buses[from].id);
        if (hypot(line->r, line->x) < LEAST_IMPEDANCE)
            reject(r->log, w.at, "branch: r and x are both 0; merge its buses, or give it a small reactance");
    }
}

static void refuse_dc_lines(const reader *r)
{
    for (int i = 0; has_row(r, DCLINE, i); i++) {
        row w = row_of(r, DCLINE, i);
        if (r->tables[DCLINE].width <= DC_STATUS || w.values[DC_STATUS] > 0)
            reject(r->log, w.at,
                   "dcline: DC lines are not modelled; set its status (column 3) to 0 to solve without it");
    }
}

/* Each island gets one reference: the first that the file marks, or else any of its buses. */
static void choose_references(grid *g)
{
    int *island = grid_islands(g, -1), *chosen = COPY(island, g->bus_count);
    for (int i = g->bus_count - 1; i >= 0; i--)
        if (g->buses[i].reference == i)
            chosen[island[i]] = i;
    for (int i = 0; i < g->bus_count; i++)
        g->buses[i].reference = chosen[island[i]];
    free(island);
    free(chosen);
}

static bool check_shapes(const reader *r)
{
    static const int least_width[] = {
        [BASE_MVA] = 1, [BUS] = VMIN + 1, [GEN] = PMIN + 1, [BRANCH] = BR_STATUS + 1, [GENCOST] = COST};
    const matlab_matrix *t = r->tables;
    const char *path = r->g->path;
    for (int i = 0; i < LENGTH(least_width); i++)
        if (!t[i].line || (!t[i].row_count && i != BRANCH))
            reject(r->log, (origin){path, t[i].line}, "mpc.%s is %s; a MATPOWER case for optimal power flow needs it",
                   t[i].name, t[i].line ? "empty" : "missing");
        else if (t[i].row_count && t[i].width < least_width[i])
            reject(r->log, row_of(r, i, 0).at, "%s: rows have %d numbers, and need at least %d", t[i].name, t[i].width,
                   least_width[i]);
    if (t[VERSION].row_count && t[VERSION].values[0] != 2)
        reject(r->log, (origin){path, t[VERSION].line}, "the version is %g; only 2 is read", t[VERSION].values[0]);
    if (r->log->errors > r->errors_before)
        return false;
    origin costs = {path, t[GENCOST].line};
    if (t[GENCOST].row_count == 2 * t[GEN].row_count)
        caution(r->log, costs, "gencost: the costs of reactive power are left out");
    else if (t[GENCOST].row_count != t[GEN].row_count)
        return reject(r->log, costs, "gencost has %d rows for %d generators", t[GENCOST].row_count, t[GEN].row_count);
    return true;
}

static void read_tables(reader *r)
{
    grid *g = r->g;
    row base = row_of(r, BASE_MVA, 0);
    g->base_mva = within(&base, 0, "the value", 1e-3, 1e5);
    r->keys = NEW(bus_key, r->tables[BUS].row_count);
    g->buses = NEW(grid_bus, r->tables[BUS].row_count);
    g->generators = NEW(grid_generator, r->tables[GEN].row_count);
    g->branches = NEW(grid_branch, r->tables[BRANCH].row_count);
    read_buses(r);
    read_generators(r);
    read_branches(r);
    refuse_dc_lines(r);
    choose_references(g);
    if (r->log->errors == r->errors_before && g->generator_count == 0)
        reject(r->log, (origin){g->path, r->tables[GEN].line}, "gen: no generator is in service");
}

grid *grid_parse(const char *path, const char *bytes, size_t size, faults *log)
{
    reader r = {.g = NEW(grid, 1), .log = log, .errors_before = log->errors};
    r.g->path = text_copy(path);
    const char *const names[TABLE_COUNT] = {"baseMVA", "bus", "gen", "branch", "gencost", "version", "dcline"};
    for (int i = 0; i < TABLE_COUNT; i++)
        r.tables[i].name = names[i];
    char *text = decode_text(path, bytes, size, log);
    if (text && matlab_parse(path, text, r.tables, TABLE_COUNT, log) && check_shapes(&r))
        read_tables(&r);
    for (int i = 0; i < TABLE_COUNT; i++)
        matlab_matrix_free(&r.tables[i]);
    free(text);
    free(r.keys);
    if (log->errors == r.errors_before)
        return r.g;
    grid_free(r.g);
    return NULL;
}

grid *grid_read(const char *path, faults *log)
{
    size_t size = 0;
    char *bytes = file_read(path, GRID_MOST_BYTES, &size, log);
    grid *g = bytes ? grid_parse(path, bytes, size, log) : NULL;
    free(bytes);
    return g;
}
