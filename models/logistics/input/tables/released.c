/* A folder that release 1.0 accepted must still open. That release passed over columns and files that it did not know,
 * so they may hold anything. Where such a folder fails only through what is read since, each of those novelties is
 * tried in turn, and one that does not fit is left out with a warning. */
#include <stdlib.h>

#include "logistics/input/tables/reading.h"

typedef struct {
    reading reading;
    faults log; /* the caller frees it */
} trial;

static trial try_without(shelf *tables, csv_notation stated, novelties skipped)
{
    trial t = {.log = {0}};
    dataset_source source = {0};
    t.reading = (reading){tables, stated, &t.log, .skipped = skipped};
    if (reading_run(&t.reading, &source))
        dataset_free(dataset_build(&source, &t.log));
    source_free(&source);
    return t;
}

static bool passes(shelf *tables, csv_notation stated, novelties skipped, bool as_in_1_0)
{
    trial t = try_without(tables, stated, skipped);
    bool ok = !t.log.errors && !(as_in_1_0 && t.reading.goes_beyond_1_0);
    faults_free(&t.log);
    return ok;
}

static void tell_of_misfit(const faults *found, int s, int bit, faults *log)
{
    const fault *cause = found->items;
    while (!cause->is_error)
        cause++;
    origin at = {cause->file, cause->line};
    if (bit == WHOLE_TABLE)
        caution(log, at, "the table %s is ignored, as it does not fit: %s", sheets[s].name, cause->text);
    else
        caution(log, at, "the column for %s in %s is ignored in every row, as it does not fit: %s",
                layout_of(s)->columns[bit].name, sheets[s].name, cause->text);
}

static novelties find_misfits(shelf *tables, csv_notation stated, novelties met, novelties skipped, faults *log)
{
    for (int s = 0; s < sheet_count; s++)
        for (int bit = 0; bit <= WHOLE_TABLE; bit++) {
            if (!(met.bits[s] >> bit & 1))
                continue;
            novelties fewer = skipped;
            fewer.bits[s] &= bit == WHOLE_TABLE ? 0 : ~((uint64_t)1 << bit);
            trial t = try_without(tables, stated, fewer);
            if (t.log.errors)
                tell_of_misfit(&t.log, s, bit, log);
            else
                skipped = fewer;
            faults_free(&t.log);
        }
    return skipped;
}

static novelties all_novelties(void)
{
    novelties all = {{0}};
    for (int s = 0; s < sheet_count; s++)
        all.bits[s] = ((uint64_t)1 << (WHOLE_TABLE + !sheets[s].released)) - 1;
    return all;
}

static void pass_on(const faults *found, faults *log)
{
    for (int i = 0; i < found->count; i++) {
        const fault *f = &found->items[i];
        if (f->is_error)
            fail_with(log, found->code, (origin){f->file, f->line}, "%s", f->text);
        else
            caution(log, (origin){f->file, f->line}, "%s", f->text);
    }
}

/* Trials cost a whole reading each, so most folders are ruled out by what the first reading saw. */
static bool may_have_misfits(const reading *first, bool has_trees)
{
    if (first->shelf->book || first->has_new_table)
        return false;
    uint64_t met = 0;
    for (int s = 0; s < sheet_count; s++)
        met |= first->met.bits[s];
    if (has_trees && (!met || (first->goes_beyond_1_0 && !(met >> WHOLE_TABLE))))
        return false;
    return !has_trees || !passes(first->shelf, first->stated, (novelties){{0}}, false);
}

bool tables_parse(shelf *tables, csv_notation stated, dataset_source *source, faults *log)
{
    faults first_log = {0};
    reading first = {tables, stated, &first_log, .skipped = {{0}}};
    bool ok = reading_run(&first, source);
    if (!may_have_misfits(&first, ok) || !passes(tables, stated, all_novelties(), true)) {
        pass_on(&first_log, log);
    } else {
        source_free(source);
        reading last = {tables, stated, log, .skipped = find_misfits(tables, stated, first.met, all_novelties(), log)};
        ok = reading_run(&last, source);
    }
    faults_free(&first_log);
    return ok;
}

dataset_source tables_read(const char *path, csv_notation stated, faults *log)
{
    shelf tables;
    dataset_source source = {0};
    if (shelf_open(&tables, path, log))
        tables_parse(&tables, stated, &source, log);
    shelf_close(&tables, &source);
    return source;
}
