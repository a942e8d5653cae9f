/* Converts each amount from the unit that is stated for it. A heading, a row of units, the cell's format and a column
 * of units must agree; what is typed in the cell beats them. The user's factor overrides them all. */
#include "base/csv_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"

typedef struct {
    unit said;
    const char *text; /* the latest that stated anything */
    const char *odd;  /* a text in the place of a unit that names none */
    bool may_be_unit; /* that text */
} statement;

/* What holds for all cells under one heading. */
typedef struct {
    unit_goal goal;
    statement above;
    const char *caption; /* that states another unit, where the heading states none */
    currency money;      /* of its first cell, where a factor converts that */
} column_unit;

typedef struct {
    csv_table *table;
    csv_scales *scales;
    faults *log;
    int row, column;
    double item_weight; /* of the row, or NAN */
} converter;

static size_t singular_length(const char *word, size_t n)
{
    return n - (n > 1 && word[n - 1] == 's');
}

static bool names_an_item(const csv_scales *scales, const char *text)
{
    size_t n = singular_length(text, strcspn(text, ")]"));
    for (int i = 0; scales && i < scales->item_names.count; i++) {
        const char *name = scales->item_names.items[i];
        if (singular_length(name, strlen(name)) == n && strncasecmp(name, text, n) == 0)
            return true;
    }
    return false;
}

/* Of one unknown word: a plural, an abbreviation or another script may be a unit. "Covered" is a remark. */
static bool looks_like_unit(const char *text)
{
    size_t n = strcspn(text, ")]"), letters = strspn(text, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < n; i++)
        if (text[i] & 0x80)
            return true;
    return (n > 0 && text[n - 1] == 's') || (letters > 0 && n <= 3);
}

/* `text` stands where a unit is expected. */
static void add_unit(statement *s, const char *text, bool overrides, const unit_goal *goal, const csv_scales *scales)
{
    if (!text)
        return;
    unit u = units_read(text, goal);
    if (goal->wanted.above[UNIT_ITEMS] != 0 && u.above[UNIT_WEIGHT] == 0 && u.known && names_an_item(scales, text))
        return;
    units_add(&s->said, &u, overrides);
    if (u.known || u.is_muddled)
        s->text = text;
    else if (u.unknown)
        *s = (statement){s->said, s->text, text, u.unknown == 1 && looks_like_unit(text)};
}

/* A unit may stand among other words, as in "Payload t", but is expected in brackets. */
static statement read_heading(const char *heading, const unit_goal *goal, const csv_scales *scales)
{
    statement s = {.text = NULL};
    if (!heading)
        return s;
    size_t n = strcspn(heading, "([");
    char *words = text_format("%.*s", (int)n, heading);
    s.said = units_read(words, goal);
    free(words);
    if (s.said.unknown && goal->wanted.above[UNIT_DURATION] == 0) /* as in "Stock on day 1" */
        s.said.above[UNIT_DURATION] = 0;
    add_unit(&s, heading[n] ? heading + n + 1 : NULL, true, goal, scales);
    s.text = s.said.known || s.said.is_muddled ? heading : NULL;
    s.odd = s.odd ? heading : NULL;
    return s;
}

double csv_heading_factor(const char *heading, const char *wanted)
{
    unit_goal goal = units_goal(wanted, (unit_labels){0});
    statement s = read_heading(heading, &goal, NULL);
    return s.odd ? NAN : units_factor(&s.said, &goal, 0);
}

bool csv_is_unit(const char *text, const char *wanted)
{
    unit_goal goal = units_goal(wanted, (unit_labels){0});
    unit u = units_read(text, &goal);
    return u.known && !u.unknown && !isnan(units_factor(&u, &goal, 0));
}

/* As "Stock (kg)" and "All weights in kg" do. */
static bool states_other_unit(const char *caption, const unit_goal *goal)
{
    for (const char *c = caption; *c; c++) {
        bool is_in = (c == caption || c[-1] == ' ') && strncasecmp(c, "in ", 3) == 0;
        if (!is_in && *c != '(')
            continue;
        const char *start = c + (is_in ? 3 : 1);
        char *word = text_format("%.*s", (int)strcspn(start, " ,;)"), start);
        unit u = units_read(word, goal);
        free(word);
        double factor = units_factor(&u, goal, 0);
        if (units_measure_things(&u) && !u.unknown && factor > 0 && factor != 1)
            return true;
    }
    return false;
}

static column_unit read_source(const converter *c, const csv_source *source, const char *wanted)
{
    const csv_table *t = c->table;
    column_unit found = {.goal = units_goal(wanted, c->scales->labels)};
    found.above = read_heading(source->heading, &found.goal, c->scales);
    add_unit(&found.above, source->units, false, &found.goal, c->scales);
    const unit *u = &found.goal.wanted;
    bool is_in_name = source->has_own_name && u->above[UNIT_WEIGHT] == 0 && u->above[UNIT_VOLUME] == 0; /* as km is */
    for (int i = 0; i < t->captions.count && !is_in_name && !found.above.said.known; i++)
        if (states_other_unit(t->captions.items[i], &found.goal))
            found.caption = t->captions.items[i];
    return found;
}

static csv_cell *cell_in(const converter *c, int column)
{
    return &c->table->cells[c->row * c->table->column_count + column];
}

static statement read_cell(const converter *c, const csv_cell *cell, const column_unit *column)
{
    const unit_goal *goal = &column->goal;
    statement s = cell->place == FILLED_IN ? (statement){.text = NULL} : column->above;
    bool is_percentage = cell->shown && strchr(cell->shown, '%'); /* which is stored as a fraction */
    if (is_percentage)
        s.said.above[UNIT_SHARE] = 0;
    else if (!cell->typed)
        add_unit(&s, cell->shown, false, goal, c->scales);
    unit beside = units_read(cell->beside, goal);
    if (!s.said.known || units_measure_things(&beside)) /* under "Weight (t)", a unit "bag" is the packing */
        add_unit(&s, cell->beside, false, goal, c->scales);
    add_unit(&s, cell->typed, true, goal, c->scales);
    return s;
}

/* Any three capitals may be a currency. */
static bool read_typed(const converter *c, const char *typed, const unit_goal *goal, unit *u)
{
    *u = units_read(typed, goal);
    if (strpbrk(typed, "<>~?(") || strstr(typed, "\xE2\x89")) /* as ≈, ≤ and ≥ start */
        return false;
    bool is_code = strlen(typed) == 3 && strspn(typed, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 3;
    if (u->unknown && is_code && goal->wanted.above[UNIT_MONEY] != 0) {
        memcpy(u->money.text, typed, 4);
        return true;
    }
    return (u->known && !u->unknown) || (goal->wanted.above[UNIT_ITEMS] != 0 && names_an_item(c->scales, typed));
}

static bool check_currency(const converter *c, currency money, currency earlier)
{
    return !*money.text || !*earlier.text || currency_may_be(money, earlier) ||
           csv_reject(c->table, c->row, c->column, c->log,
                      "this is in %s, and other money in %s; use one currency, or give the column a factor in "
                      "\"headings\"",
                      money.text, earlier.text);
}

static void note_currency(const converter *c, currency money)
{
    csv_scales *scales = c->scales;
    bool is_new = *money.text;
    for (int i = 0; is_new && i < scales->currency_count; i++)
        is_new = strcmp(scales->currencies[i].text, money.text) != 0 && check_currency(c, money, scales->currencies[i]);
    if (is_new && scales->currency_count < LENGTH(scales->currencies))
        scales->currencies[scales->currency_count++] = money;
}

static void refuse_misfit(const converter *c, const statement *s, const unit_goal *goal)
{
    const char *text = s->odd && s->may_be_unit ? s->odd : s->text, *wanted = c->table->rules[c->column].unit;
    const unit_labels *labels = &goal->labels;
    int length = (int)(strstr(wanted, "/while") ? strcspn(wanted, " /") : strlen(wanted));
    text_buffer cause = {0};
    if (s->said.is_muddled)
        text_add(&cause, "is unclear, or makes two units for one cell");
    else if (strstr(wanted, "weight"))
        text_add(&cause, "cannot be converted to %.*s, where the weight-unit is %s", length, wanted,
                 excerpt_of(labels->weight ? labels->weight : "t").text);
    else if (strstr(wanted, "volume"))
        text_add(&cause, "cannot be converted to the volume-unit, %s",
                 excerpt_of(labels->volume ? labels->volume : "m³").text);
    else
        text_add(&cause, "cannot be converted to %.*s", length, wanted);
    csv_reject(c->table, c->row, c->column, c->log,
               "the unit in \"%s\" %s; mend it, or give the column a factor in \"headings\"",
               excerpt_of(text ? text : "").text, cause.bytes);
    free(cause.bytes);
}

/* NAN if it does not fit. */
static double factor_of(const converter *c, const statement *s, const unit_goal *goal)
{
    bool is_unknown = s->odd && s->may_be_unit && !s->said.known && units_measure_things(&goal->wanted);
    return is_unknown ? NAN : units_factor(&s->said, goal, c->item_weight);
}

static void multiply(csv_cell *cell, double factor)
{
    if (factor == 1)
        return;
    char *product = text_format("%.15g", strtod(cell->text, NULL) * factor);
    free(cell->text);
    cell->text = product;
}

/* A quantity in tonnes is a weight. */
static bool convert_as_weight(const converter *c, const csv_source *source)
{
    const csv_table *t = c->table;
    int other = 0;
    while (other < t->column_count && t->rules[other].role != CSV_WEIGHT_OF_ROW)
        other++;
    if (t->rules[c->column].role != CSV_ITEMS_OF_ROW || other == t->column_count || cell_in(c, other)->text)
        return false;
    column_unit column = read_source(c, source, t->rules[other].unit);
    csv_cell cell = *cell_in(c, c->column);
    statement s = read_cell(c, &cell, &column);
    double factor = factor_of(c, &s, &column.goal);
    if (isnan(factor))
        return false;
    multiply(&cell, factor);
    *cell_in(c, c->column) = *cell_in(c, other);
    *cell_in(c, other) = cell;
    return true;
}

static void apply_factor(const converter *c, double factor, const unit *typed, column_unit *column)
{
    csv_cell *cell = cell_in(c, c->column);
    double own = units_measure_things(typed) ? units_factor(typed, &column->goal, 0) : NAN;
    if (fabs(own / factor - 1) > 1e-2)
        csv_reject(c->table, c->row, c->column, c->log,
                   "the cell's own unit, %s, contradicts the column's factor in \"headings\"; remove one",
                   excerpt_of(cell->typed).text);
    currency money = *typed->money.text ? typed->money : units_read(cell->shown, &column->goal).money;
    if (check_currency(c, money, column->money) && *money.text)
        column->money = money;
    multiply(cell, factor);
}

static void apply_unit(const converter *c, const csv_source *source, const unit *typed, const column_unit *column)
{
    csv_table *t = c->table;
    csv_cell *cell = cell_in(c, c->column);
    statement s = read_cell(c, cell, column);
    double factor = factor_of(c, &s, &column->goal), value = strtod(cell->text, NULL);
    if (isnan(factor)) {
        if (!convert_as_weight(c, source))
            refuse_misfit(c, &s, &column->goal);
        return;
    }
    if (column->caption && !s.said.known && cell->place != FILLED_IN)
        csv_reject(t, c->row, c->column, c->log,
                   "\"%s\" states a unit that the heading does not; state it there, or give the column a factor in "
                   "\"headings\"",
                   excerpt_of(column->caption).text);
    else if (s.said.above[UNIT_SHARE] != 0 && factor != 1 && !cell->typed && value > 0 && value <= 1)
        csv_reject(t, c->row, c->column, c->log, "%s is ambiguous under \"%s\"; write %s%% or %g%%", cell->text,
                   excerpt_of(s.text).text, cell->text, 100 * value);
    else if (s.odd && !s.said.known && !cell->typed && column->goal.wanted.above[UNIT_ITEMS] == 0)
        csv_caution(t, c->row, c->column, c->log, "\"%s\" names no known unit, so nothing is converted",
                    excerpt_of(s.odd).text);
    note_currency(c, *typed->money.text ? typed->money : s.said.money);
    multiply(cell, factor);
}

static void convert_cell(const converter *c, column_unit *columns)
{
    const csv_table *t = c->table;
    csv_cell *cell = cell_in(c, c->column);
    if (!cell->text || cell->is_converted)
        return;
    cell->is_converted = true;
    const csv_source *source = &t->sources[cell->source];
    column_unit *column = &columns[cell->source];
    double factor = cell->place == FILLED_IN ? 0 : source->factor;
    unit typed = {.known = 0};
    if (!t->rules[c->column].unit)
        multiply(cell, factor != 0 ? factor : 1);
    else if (cell->typed && !read_typed(c, cell->typed, &column->goal, &typed))
        csv_reject(t, c->row, c->column, c->log, "\"%s\" is not a plain number, nor one with a known unit",
                   excerpt_of(cell->spelt).text);
    else if (factor != 0)
        apply_factor(c, factor, &typed, column);
    else
        apply_unit(c, source, &typed, column);
}

void csv_expect_unit(csv_table *t, int column, const char *wanted)
{
    t->rules[column].unit = wanted;
}

bool csv_convert(csv_table *t, csv_scales *scales, faults *log)
{
    int errors = log->errors, before = log->count;
    converter c = {.table = t, .scales = scales, .log = log};
    if (!scales->currency_count && scales->labels.money && currency_at(scales->labels.money, scales->currencies))
        scales->currency_count = 1;
    column_unit *columns = NEW(column_unit, t->source_count);
    for (int i = 0; i < t->source_count; i++)
        if (t->rules[t->sources[i].column].unit)
            columns[i] = read_source(&c, &t->sources[i], t->rules[t->sources[i].column].unit);
    for (; c.row < t->row_count && log->count - before < CSV_MOST_FAULTS; c.row++) {
        c.item_weight = NAN;
        for (c.column = 0; c.column < t->column_count; c.column++)
            if (t->rules[c.column].role == CSV_WEIGHT_OF_ITEM) {
                convert_cell(&c, columns);
                c.item_weight = csv_number(t, c.row, c.column);
            }
        for (c.column = 0; c.column < t->column_count; c.column++)
            convert_cell(&c, columns);
    }
    free(columns);
    csv_condense_faults(log, before);
    return log->errors == errors;
}
