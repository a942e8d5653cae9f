#include "logistics/record/facts.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/trips.h"
#include "logistics/replay/rules.h"

static bool has_times(const fact *f)
{
    return !isnan(f->left) || !isnan(f->arrived);
}

static bool is_blank(const fact *f)
{
    return !f->cancelled && !has_times(f) && f->commodity < 0;
}

/* In one table, one row may say when a trip left, and another when it arrived. */
static bool completes(const fact *later, const fact *f)
{
    return later->run == f->run && (later->arrived > f->left || later->left < f->arrived) &&
           isnan(later->left + f->left) && isnan(later->arrived + f->arrived);
}

/* What is left of the leg's i-th fact after the later ones. */
static fact standing_part(const logbook *book, const log_entry *leg, int i)
{
    const fact *whole = &book->rec->facts[leg->facts[i]];
    fact f = *whole;
    for (int k = i + 1; k < leg->fact_count; k++) {
        const fact *later = &book->rec->facts[leg->facts[k]];
        if (is_blank(later) || (has_times(later) && !completes(later, whole)))
            f.left = f.arrived = NAN;
        if (is_blank(later) || later->commodity == f.commodity)
            f.commodity = -1;
        f.cancelled = false;
    }
    return f;
}

/* The first requests get theirs, so the last go short. */
static void state_load(log_entry *leg, int commodity_index, double weight)
{
    for (claim *c = leg->cargo; c && c < leg->cargo + leg->cargo_count; c++)
        if (c->commodity == commodity_index) {
            c->is_stated = true;
            c->wanted = fmin(c->planned, weight);
            weight -= c->wanted;
        }
    if (exceeds(weight, 0))
        *APPEND(leg->cargo, leg->cargo_count, leg->cargo_room) =
            (claim){commodity_index, NO_DEMAND, .wanted = weight, .is_stated = true};
}

static void apply_to_leg(const logbook *book, log_entry *leg, bool *stands)
{
    for (int i = 0; i < leg->fact_count; i++) {
        fact f = standing_part(book, leg, i);
        bool is_last = i + 1 == leg->fact_count;
        if (f.is_settled)
            continue;
        stands[leg->facts[i]] =
            is_last || (!is_blank(&f) && !book->rec->facts[leg->facts[leg->fact_count - 1]].cancelled);
        if (is_blank(&f))
            continue;
        leg->row = f.at;
        leg->cancelled = f.cancelled;
        leg->left = isnan(f.left) ? leg->left : f.left;
        leg->arrived = isnan(f.arrived) ? leg->arrived : f.arrived;
        if (f.commodity >= 0)
            state_load(leg, f.commodity, f.weight);
    }
    plan_departure on = leg->planned.on;
    if (leg->cancelled)
        leg->left = leg->arrived = NAN;
    else if (isnan(leg->left) && leg->arrived <= on.period) /* so it left early */
        leg->left = fmax(0, leg->arrived - trip_hours(book->data, on.link, on.vehicle) / book->data->period_hours);
}

void facts_apply(logbook *book, path_list *said)
{
    const record *rec = book->rec;
    bool *stands = NEW(bool, rec->fact_count);
    for (log_entry *leg = book->legs; leg < book->legs + book->count; leg++)
        apply_to_leg(book, leg, stands);
    name_index seen = {0};
    for (int i = 0; i < rec->fact_count; i++)
        if (stands[i] && names_add(&seen, rec->facts[i].sentence, i))
            path_list_take(said, text_copy(rec->facts[i].sentence));
    names_free(&seen);
    free(stands);
}

void facts_note_outcomes(const logbook *book)
{
    for (const log_entry *leg = book->legs; leg < book->legs + book->count; leg++)
        for (int i = 0; i < leg->fact_count; i++)
            book->rec->facts[leg->facts[i]].leaves = leg->outcome == LEG_RAN ? leg->ran.period : DID_NOT_LEAVE;
}
