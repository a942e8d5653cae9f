/* Gives every number, time and flag one spelling, and settles those that can be read in two ways. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"

typedef enum { TOPIC_DECIMAL, TOPIC_DATES, TOPIC_COUNT } topic;
enum { UNSETTLED = -1 };

static const char CLOCK_UNIT[] = "h:mm";

static const char *const ADVICE[TOPIC_COUNT][2] = {
    {"write it without a thousands separator or with a fourth decimal", "put point or comma in the column \"decimal\""},
    {"write it as year-month-day", "put day-first or month-first in the column \"dates\""}};

/* For each convention of a topic, a cell that can be read in no other way; NULL if there is none. */
typedef struct {
    char *witness[2];
} evidence;

typedef struct {
    csv_table *table;
    evidence own[TOPIC_COUNT], others[TOPIC_COUNT]; /* the others' witnesses are borrowed */
    bool cautioned[TOPIC_COUNT];
} subject;

static bool is_readable(const csv_readings *r)
{
    return *r->text[0] || *r->text[1];
}

/* The unit that is typed in the cell, or "", goes to `words`. */
static topic read_cell(const csv_table *t, int index, csv_readings *r, char words[CSV_LONGEST_VALUE])
{
    const csv_cell *cell = &t->cells[index];
    csv_kind kind = t->columns[index % t->column_count].kind;
    *words = '\0';
    *r = csv_read_number(cell->text);
    if (!is_readable(r) && kind == CSV_HOURS) {
        *r = csv_read_hours(cell->text);
        snprintf(words, CSV_LONGEST_VALUE, "%s", strchr(cell->text, ':') ? CLOCK_UNIT : "h");
    }
    if (!is_readable(r) && t->rules[index % t->column_count].unit)
        *r = csv_read_amount(cell->text, words);
    if (cell->type == CELL_NUMBER) /* it was not spelt by the user, and says nothing of their spelling */
        memcpy(r->text[1], r->text[0], CSV_LONGEST_VALUE);
    if (kind != CSV_TIME || is_readable(r))
        return TOPIC_DECIMAL;
    *r = csv_read_date(cell->text);
    return TOPIC_DATES;
}

static void gather_evidence(subject *s)
{
    const csv_table *t = s->table;
    for (int i = 0; i < t->row_count * t->column_count; i++) {
        csv_kind kind = t->columns[i % t->column_count].kind;
        if (!t->cells[i].text || t->cells[i].place == FILLED_IN || kind == CSV_TEXT || kind == CSV_FLAG)
            continue;
        csv_readings r;
        char words[CSV_LONGEST_VALUE];
        evidence *e = &s->own[read_cell(t, i, &r, words)];
        for (int way = 0; way < 2; way++)
            if (*r.text[way] && !*r.text[!way] && !e->witness[way])
                e->witness[way] = text_copy(t->cells[i].text);
    }
}

/* Tables with different separators were saved by different programs, and say nothing of each other. */
static void borrow_evidence(subject *s, const subject *from)
{
    for (int about = 0; from->table && from->table->separator == s->table->separator && about < TOPIC_COUNT; about++)
        for (int way = 0; way < 2; way++)
            if (from->own[about].witness[way])
                s->others[about].witness[way] = from->own[about].witness[way];
}

static int verdict(const evidence *e)
{
    return !e->witness[0] == !e->witness[1] ? UNSETTLED : e->witness[1] != NULL;
}

/* Which convention holds for a cell that both can read. *grounds is the witness where that is worth a warning. */
static int settle(const subject *s, topic about, const char *cell, csv_notation stated, const char **grounds)
{
    int own = verdict(&s->own[about]), others = verdict(&s->others[about]);
    int said = (about == TOPIC_DECIMAL ? (int)stated.decimal : (int)stated.dates) - 1;
    int as_decimal = about == TOPIC_DECIMAL ? strchr(cell, ',') != NULL : UNSETTLED;
    if (own != UNSETTLED && own == as_decimal)
        return own; /* whatever is said of other tables, 1.250 beside 12.5 is no thousand */
    if (said != UNSETTLED)
        return said;
    if (own != UNSETTLED) {
        *grounds = about == TOPIC_DECIMAL ? s->own[about].witness[own] : NULL;
        return own;
    }
    if (as_decimal == 0 && s->table->separator == ',' && !s->own[about].witness[1])
        return 0; /* the standard spelling in the standard kind of file */
    if (others != UNSETTLED && others != as_decimal)
        *grounds = s->others[about].witness[others];
    return others;
}

static const char *standard_flag(const char *cell)
{
    static const char *const yes[] = {"true", "1", "yes", "y", "x", "vrai", "oui", "wahr", "ja", "verdadero", "sí"};
    static const char *const no[] = {"false", "0", "no", "n", "faux", "non", "falsch", "nein", "falso"};
    for (int i = 0; i < LENGTH(yes); i++)
        if (strcasecmp(cell, yes[i]) == 0)
            return "true";
    for (int i = 0; i < LENGTH(no); i++)
        if (strcasecmp(cell, no[i]) == 0)
            return "false";
    return NULL;
}

/* 1:30 may be minutes and seconds, so it must agree with its heading, as a format must. */
static void note_unit(csv_cell *cell, const char *words)
{
    if (strcmp(words, CLOCK_UNIT) == 0) {
        free(cell->shown);
        cell->shown = text_copy(words);
    } else if (*words) {
        cell->spelt = text_copy(cell->text);
        cell->typed = text_copy(words);
    }
}

/* NULL, with an error, if the cell cannot be read or cannot be settled. */
static char *standard_value(subject *s, int row, int column, csv_notation stated, faults *log)
{
    const csv_table *t = s->table;
    const char *cell = csv_text(t, row, column), *grounds = NULL;
    csv_readings r;
    char words[CSV_LONGEST_VALUE];
    topic about = read_cell(t, row * t->column_count + column, &r, words);
    note_unit(&t->cells[row * t->column_count + column], words);
    if (!is_readable(&r)) {
        csv_reject(t, row, column, log, "\"%s\" is not %s", excerpt_of(cell).text,
                   about == TOPIC_DECIMAL ? "a plain number, such as 1250.5 or -3"
                                          : "a time: write a point's number, 2026-09-26 or 2026-09-26 06:00");
        return NULL;
    }
    if (!*r.text[0] || !*r.text[1] || strcmp(r.text[0], r.text[1]) == 0)
        return text_copy(r.text[!*r.text[0]]);
    int way = settle(s, about, cell, stated, &grounds);
    char *advice = stated.settings ? text_format("%s, or %s of %s", ADVICE[about][0], ADVICE[about][1], stated.settings)
                                   : text_copy(ADVICE[about][0]);
    if (way == UNSETTLED) {
        csv_reject(t, row, column, log, "\"%s\" is ambiguous: it may be %s or %s; %s", cell, r.text[0], r.text[1],
                   advice);
    } else if (grounds && !s->cautioned[about]) {
        csv_caution(t, row, column, log,
                    "\"%s\" is ambiguous, and is read as %s, going by \"%s\" elsewhere; to settle it, %s", cell,
                    r.text[way], grounds, advice);
        s->cautioned[about] = true;
    }
    free(advice);
    return way == UNSETTLED ? NULL : text_copy(r.text[way]);
}

static void standardise_table(subject *s, csv_notation stated, faults *log)
{
    csv_table *t = s->table;
    int errors = log->errors;
    for (int i = 0; i < t->row_count * t->column_count && log->errors - errors < CSV_MOST_FAULTS; i++) {
        int row = i / t->column_count, column = i % t->column_count;
        csv_kind kind = t->columns[column].kind;
        csv_cell *cell = &t->cells[i];
        if (!cell->text || kind == CSV_TEXT)
            continue;
        char *value =
            kind == CSV_FLAG ? text_copy(standard_flag(cell->text)) : standard_value(s, row, column, stated, log);
        if (!value && kind == CSV_FLAG)
            csv_reject(t, row, column, log, "\"%s\" is neither true nor false", excerpt_of(cell->text).text);
        free(cell->text);
        cell->text = value;
    }
}

bool csv_standardise(csv_table *const *tables, int count, csv_notation stated, faults *log)
{
    int errors = log->errors, before = log->count;
    subject *subjects = NEW(subject, count);
    for (int i = 0; i < count; i++)
        if ((subjects[i].table = tables[i]))
            gather_evidence(&subjects[i]);
    for (int i = 0; i < count; i++) {
        if (!tables[i])
            continue;
        for (int j = 0; j < count; j++)
            borrow_evidence(&subjects[i], &subjects[j]);
        standardise_table(&subjects[i], stated, log);
    }
    for (int i = 0; i < count; i++)
        for (int about = 0; about < TOPIC_COUNT; about++)
            for (int way = 0; way < 2; way++)
                free(subjects[i].own[about].witness[way]);
    free(subjects);
    csv_condense_faults(log, before);
    return log->errors == errors;
}
