#include "logistics/record/logbook.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"

logbook logbook_open(const dataset *data, record *rec)
{
    const plan *issued = &rec->issued;
    logbook book = {data, rec, NEW(log_entry, issued->leg_count), .count = issued->leg_count};
    int *latest = NEW(int, book.count); /* per first leg: that vehicle's latest so far */
    for (int i = 0; i < book.count; i++) {
        log_entry *leg = &book.legs[i];
        *leg = (log_entry){issued->legs[i], .left = NAN, .arrived = NAN};
        leg->is_first = names_add(&book.firsts, leg->planned.name.text, i);
        int first = names_find(&book.firsts, leg->planned.name.text), count = 0;
        if (!leg->is_first)
            book.legs[latest[first]].next = leg;
        latest[first] = i;
        const plan_parcel *rows = plan_parcels_of(issued, &leg->planned, &count);
        for (int k = 0; k < count; k++)
            *APPEND(leg->cargo, leg->cargo_count, leg->cargo_room) =
                (claim){rows[k].commodity, rows[k].demand, .planned = rows[k].weight, .wanted = rows[k].weight};
    }
    free(latest);
    for (int i = 0; i < rec->fact_count; i++) {
        log_entry *leg = logbook_leg(&book, rec->facts[i].name.text, rec->facts[i].leg);
        if (leg)
            logbook_attach(leg, i);
    }
    return book;
}

void logbook_close(logbook *book)
{
    for (int i = 0; i < book->count; i++)
        FREE_ALL(book->legs[i].cargo, book->legs[i].facts);
    names_free(&book->firsts);
    free(book->legs);
}

log_entry *logbook_first_leg(const logbook *book, const char *name)
{
    int found = names_find(&book->firsts, name);
    for (int i = 0; found < 0 && i < book->count; i++)
        if (strcasecmp(book->legs[i].planned.name.text, name) == 0)
            found = i;
    return found < 0 ? NULL : &book->legs[found];
}

log_entry *logbook_leg(const logbook *book, const char *name, int period)
{
    log_entry *leg = logbook_first_leg(book, name);
    while (leg && leg->planned.on.period != period)
        leg = leg->next;
    return leg;
}

void logbook_attach(log_entry *leg, int fact_index)
{
    *APPEND(leg->facts, leg->fact_count, leg->fact_room) = fact_index;
}

time_text moment_in_words(const dataset *data, double points)
{
    double minutes = 60 * data->period_hours;
    return time_in_words(data, round(fmax(0, fmin(points, FARTHEST_POINT)) * minutes) / minutes);
}

char *leg_in_words(const dataset *data, plan_departure on, time_text (*say_time)(const dataset *, double))
{
    return text_format("trip of %s from %s to %s", say_time(data, on.period).text,
                       data->nodes[trip_tail(data, on)].name, data->nodes[trip_head(data, on)].name);
}

amount_text exact_weight(const dataset *data, double weight)
{
    return figure_amount(figure_precise(weight).text, data->weight_unit);
}

char *cargo_in_words(const dataset *data, int commodity_index, double weight)
{
    return text_format("%s of %s", exact_weight(data, weight).text, data->commodities[commodity_index].name);
}
