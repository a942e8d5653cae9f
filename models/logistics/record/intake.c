#include "logistics/record/intake.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"

#define SAME_FIGURE 1e-6 /* of a period or a weight: release 1.1 kept six decimals */

typedef struct {
    const dataset *data;
    logbook *book;
    record *rec;
    int known; /* so many facts come from earlier runs */
    faults *log;
} intake;

/* The legs of one row. */
typedef struct {
    log_entry **items;
    int count, room;
} leg_list;

static bool is_a_name(const intake *a, const char *text)
{
    bool found = logbook_first_leg(a->book, text);
    for (int i = 0; !found && i < a->known; i++)
        found = strcasecmp(a->rec->facts[i].name.text, text) == 0;
    return found;
}

/* A planner's own names may hold blanks and commas, so a text is split only where it is no name. */
static void split_names(const intake *a, const char *text, const char *const *separators, path_list *names)
{
    if (!*separators || is_a_name(a, text)) {
        path_list_take(names, text_copy(text));
        return;
    }
    for (const char *at = text; *at;) {
        at += strspn(at, " \t");
        size_t length = strcspn(at, *separators), end = length;
        while (end > 0 && strchr(" \t", at[end - 1]))
            end--;
        char *part = text_format("%.*s", (int)end, at);
        if (*part && strcmp(part, "and") != 0)
            split_names(a, part, separators + 1, names);
        free(part);
        at += length + (at[length] != '\0');
    }
}

/* Of the vehicle, or of the one whose name is most like it, or else of any. NULL if the plan has no trips. */
static const log_entry *nearest_leg(const logbook *book, const char *name, double planned)
{
    const char **names = NEW(const char *, book->count);
    int count = 0;
    for (int i = 0; i < book->count; i++)
        if (book->legs[i].is_first)
            names[count++] = book->legs[i].planned.name.text;
    const log_entry *own = logbook_first_leg(book, name), *best = NULL;
    int alike = own ? -1 : text_nearest(name, names, count);
    const char *meant = own ? own->planned.name.text : alike >= 0 ? names[alike] : NULL;
    for (const log_entry *leg = book->legs; leg < book->legs + book->count; leg++) {
        bool is_nearer = !best || fabs(leg->planned.on.period - planned) < fabs(best->planned.on.period - planned);
        if (is_nearer && (!meant || strcmp(leg->planned.name.text, meant) == 0))
            best = leg;
    }
    free((void *)names);
    return best;
}

/* Takes over `cause`. */
static void refuse(const intake *a, const actual *row, const char *name, char *cause)
{
    enum { MOST_SUGGESTIONS = 100 }; /* more faults come from a table for another plan */
    const log_entry *near = a->log->errors < MOST_SUGGESTIONS ? nearest_leg(a->book, name, row->planned) : NULL;
    char *trip = near ? leg_in_words(a->data, near->planned.on, time_label) : NULL;
    if (near)
        reject(a->log, row->at, "row %ld: %s; the nearest is %s's %s, on \"%s\"", row->at.line, cause,
               near->planned.name.text, trip, a->data->links[near->planned.on.link].id);
    else
        reject(a->log, row->at, "row %ld: %s", row->at.line, cause);
    free(trip);
    free(cause);
}

static bool is_same(double a, double b)
{
    return isnan(a) ? isnan(b) : fabs(a - b) < SAME_FIGURE;
}

static bool say_the_same(const fact *a, const fact *b)
{
    return is_same(a->left, b->left) && is_same(a->arrived, b->arrived) && a->cancelled == b->cancelled &&
           a->commodity == b->commodity && is_same(a->total, b->total);
}

/* The latest of an earlier run about that trip; unless `settling` is NULL, one that is settled and says the same. */
static const fact *earlier_fact(const intake *a, const char *name, int planned, const fact *settling)
{
    for (int i = a->known - 1; i >= 0; i--) {
        const fact *f = &a->rec->facts[i];
        if (f->planned == planned && strcasecmp(f->name.text, name) == 0 &&
            (!settling || (f->is_settled && say_the_same(f, settling))))
            return f;
    }
    return NULL;
}

/* NULL after an error. */
static log_entry *leg_meant(const intake *a, const actual *row, const char *name)
{
    const dataset *data = a->data;
    int planned = time_round_down(row->planned);
    const fact *before = earlier_fact(a, name, planned, NULL);
    log_entry *leg = logbook_leg(a->book, name, before && before->leg != DID_NOT_LEAVE ? before->leg : planned);
    int leaves = !isnan(row->left) ? time_round_down(row->left) : leg ? leg->planned.on.period : planned;
    leaves = isnan(row->left) && row->arrived <= leaves ? time_round_up(row->arrived) - 1 : leaves;
    bool takes_back = before && !row->cancelled && isnan(row->left) && isnan(row->arrived) && row->commodity < 0;
    time_text when = time_label(data, planned), now = time_label(data, data->frozen);
    excerpt who = excerpt_of(name);
    if (leaves >= data->frozen && !takes_back)
        refuse(a, row, name,
               text_format("the trip of \"%s\" at %s lies in the future, as it is now %s%s", who.text,
                           time_label(data, leaves).text, now.text,
                           row->cancelled ? " (a scenario can forbid a trip ahead)" : ""));
    else if (leaves < 0)
        refuse(a, row, name, text_format("the trip of \"%s\" cannot have left before the plan's start", who.text));
    else if (!leg && before)
        refuse(a, row, name, text_format("an earlier re-plan took out the trip of \"%s\" at %s", who.text, when.text));
    else if (!leg && logbook_first_leg(a->book, name))
        refuse(a, row, name, text_format("\"%s\" has no trip that is planned for %s", who.text, when.text));
    else if (!leg)
        refuse(a, row, name,
               text_format("no vehicle of the previous plan that makes a trip is called \"%s\"", who.text));
    else
        return leg;
    return NULL;
}

static double planned_weight(const log_entry *leg, int commodity_index)
{
    double weight = 0;
    for (int i = 0; i < leg->cargo_count; i++)
        weight += leg->cargo[i].commodity == commodity_index ? leg->cargo[i].planned : 0;
    return weight;
}

/* The caller frees. */
static char *sentence_of(const dataset *data, const actual *row, const leg_list *legs)
{
    text_buffer text = {0};
    double planned = 0;
    for (int i = 0; i < legs->count; i++)
        planned += planned_weight(legs->items[i], row->commodity);
    for (int i = 0; i < legs->count; i++)
        text_add(&text, "%s%s", i == 0 ? "" : i + 1 < legs->count ? ", " : " and ", legs->items[i]->planned.name.text);
    plan_departure first = legs->items[0]->planned.on, last = legs->items[legs->count - 1]->planned.on;
    char *trip = first.link == last.link ? leg_in_words(data, first, time_in_words)
                                         : text_format("trips of %s", time_in_words(data, first.period).text);
    text_add(&text, row->cancelled ? " did not make the %s" : ", on the %s,", trip);
    const char *also = "";
    if (!isnan(row->left)) {
        text_add(&text, " left at %s", moment_in_words(data, row->left).text);
        also = " and";
    }
    if (!isnan(row->arrived)) {
        text_add(&text, "%s %s at %s", also, row->arrived > data->frozen ? "will arrive" : "arrived",
                 moment_in_words(data, row->arrived).text);
        also = " and";
    }
    if (row->commodity >= 0) {
        char *got = cargo_in_words(data, row->commodity, row->weight);
        text_add(&text, "%s carried %s%s, where %s was planned", also, got, legs->count > 1 ? " in all" : "",
                 exact_weight(data, planned).text);
        free(got);
    }
    if (!row->cancelled && !*also && row->commodity < 0)
        text_add(&text, " went as planned");
    text_add(&text, row->note ? " (%s)." : ".", row->note);
    free(trip);
    return text_take(&text);
}

static bool lists(const leg_list *legs, const log_entry *leg)
{
    for (int i = 0; i < legs->count; i++)
        if (legs->items[i] == leg)
            return true;
    return false;
}

/* The first vehicles get their load, so the last go short, or take what is extra. */
static void add_facts(const intake *a, const actual *row, fact said, const leg_list *legs)
{
    record *rec = a->rec;
    char *sentence = sentence_of(a->data, row, legs);
    double left = said.total;
    for (int i = 0; i < legs->count; i++) {
        log_entry *leg = legs->items[i];
        said.name = leg->planned.name;
        said.leg = leg->planned.on.period;
        said.weight = i + 1 < legs->count ? fmin(left, planned_weight(leg, said.commodity)) : left;
        said.sentence = text_copy(sentence);
        left -= said.weight;
        logbook_attach(leg, rec->fact_count);
        *APPEND(rec->facts, rec->fact_count, rec->fact_room) = said;
    }
    free(sentence);
}

static void take_in_row(const intake *a, const actual *row)
{
    path_list names = {0};
    leg_list legs = {0};
    fact said = {row->at,
                 .planned = time_round_down(row->planned),
                 .left = row->left,
                 .arrived = row->arrived,
                 .cancelled = row->cancelled,
                 .commodity = row->commodity,
                 .total = row->weight,
                 .run = (int)json_array_size(record_list(a->rec, "runs"))};
    int settled = 0;
    split_names(a, row->names, (const char *const[]){",;&\n", " \t", NULL}, &names);
    for (int i = 0; i < names.count; i++)
        settled += earlier_fact(a, names.items[i], said.planned, &said) != NULL;
    if (names.count == 0)
        refuse(a, row, "", text_copy("it names no vehicle"));
    for (int i = 0; settled < names.count && i < names.count; i++) {
        bool is_gone = row->cancelled && earlier_fact(a, names.items[i], said.planned, &said);
        log_entry *leg = is_gone ? NULL : leg_meant(a, row, names.items[i]);
        if (leg && !lists(&legs, leg))
            /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
            *APPEND(legs.items, legs.count, legs.room) = leg;
    }
    if (legs.count > 0)
        add_facts(a, row, said, &legs);
    path_list_free(&names);
    free((void *)legs.items);
}

/* Whether the table says of the leg just what the last table to speak of it said. Those facts then get its rows. */
static bool repeats(const intake *a, const log_entry *leg, int old)
{
    fact *all = a->rec->facts;
    int count = leg->fact_count - old, first = old - count;
    bool same = first >= 0 && (first == 0 || all[leg->facts[first - 1]].run != all[leg->facts[first]].run);
    for (int i = first; same && i < old; i++) {
        const fact *was = &all[leg->facts[i]], *is = &all[leg->facts[i + count]];
        same = !was->is_settled && was->run == all[leg->facts[old - 1]].run && say_the_same(was, is) &&
               is_same(was->weight, is->weight);
    }
    for (int i = first; same && i < old; i++)
        all[leg->facts[i]].at = all[leg->facts[i + count]].at;
    return same;
}

static int count_old(const intake *a, const log_entry *leg)
{
    int old = 0;
    while (old < leg->fact_count && leg->facts[old] < a->known)
        old++;
    return old;
}

/* Returns whether there were any. */
static bool drop_repeats(const intake *a)
{
    record *rec = a->rec;
    const logbook *book = a->book;
    bool *is_repeat = NEW(bool, rec->fact_count);
    int *moved_to = NEW(int, rec->fact_count), kept = 0, before = rec->fact_count;
    for (log_entry *leg = book->legs; leg < book->legs + book->count; leg++) {
        int old = count_old(a, leg);
        for (bool same = old < leg->fact_count && repeats(a, leg, old); same && leg->fact_count > old;)
            is_repeat[leg->facts[--leg->fact_count]] = true;
    }
    for (int i = 0; i < rec->fact_count; i++) {
        if (is_repeat[i])
            free(rec->facts[i].sentence);
        else
            rec->facts[moved_to[i] = kept++] = rec->facts[i];
    }
    rec->fact_count = kept;
    for (log_entry *leg = book->legs; leg < book->legs + book->count; leg++)
        for (int i = 0; i < leg->fact_count; i++)
            leg->facts[i] = moved_to[leg->facts[i]];
    FREE_ALL(is_repeat, moved_to);
    return kept < before;
}

/* From a table that keeps its old rows, one has been deleted, or given another vehicle or time. */
static void warn_of_missing_rows(const intake *a, const actuals *table)
{
    for (const log_entry *leg = a->book->legs; leg < a->book->legs + a->book->count; leg++) {
        const fact *last = leg->fact_count ? &a->rec->facts[leg->facts[leg->fact_count - 1]] : NULL;
        bool says_something =
            last && (last->cancelled || !isnan(last->left) || !isnan(last->arrived) || last->commodity >= 0);
        if (says_something && !last->is_settled && last->at.file != table->path)
            caution(a->log, (origin){table->path, 0},
                    "no longer has the row that said this, which still holds: %s To take it back, add a row with only "
                    "its name and planned time",
                    last->sentence);
    }
}

int take_in_actuals(logbook *book, const actuals *table, faults *log)
{
    intake a = {book->data, book, book->rec, book->rec->fact_count, log};
    for (int i = 0; i < table->count; i++)
        take_in_row(&a, &table->rows[i]);
    if (drop_repeats(&a))
        warn_of_missing_rows(&a, table);
    return a.rec->fact_count - a.known;
}

static bool is_same_count(const stock_count *a, const stock_count *b)
{
    return a->node == b->node && a->commodity == b->commodity && is_same(a->time, b->time);
}

/* The last of `all` that is of the same place, commodity and time; NULL if there is none. */
static stock_count *last_such(const counts *all, const stock_count *row)
{
    for (int i = all->count - 1; i >= 0; i--)
        if (is_same_count(&all->rows[i], row))
            return &all->rows[i];
    return NULL;
}

int take_in_counts(record *rec, const dataset *data, const counts *table, faults *log)
{
    counts *all = &rec->counted;
    int known = all->count;
    for (const stock_count *row = table->rows; row && row < table->rows + table->count; row++) {
        stock_count *before = last_such(all, row);
        if (time_round_up(row->time) > data->frozen) {
            reject(log, row->at, "row %ld: the count of %s lies in the future, as it is now %s", row->at.line,
                   moment_in_words(data, row->time).text, time_label(data, data->frozen).text);
        } else if (before && is_same(before->weight, row->weight)) {
            before->at = row->at;
        } else if (last_such(table, row) == row && (before || !isnan(row->weight))) {
            *APPEND(all->rows, all->count, all->room) = *row;
            all->rows[all->count - 1].note = text_copy(row->note);
        }
    }
    return all->count - known;
}
