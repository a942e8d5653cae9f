#include "logistics/replan/logbook.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "report/figures.h"

logbook logbook_open(const dataset *data, const plan *previous)
{
    logbook book = {data, previous, NEW(log_entry, previous->leg_count), previous->leg_count};
    name_index firsts = {0};
    int *latest = NEW(int, book.count); /* per first leg: that vehicle's latest so far */
    for (int i = 0; i < book.count; i++) {
        log_entry *leg = &book.legs[i];
        *leg = (log_entry){previous->legs[i], .left = NAN, .arrived = NAN};
        leg->is_first = names_add(&firsts, leg->planned.name.text, i);
        int first = names_find(&firsts, leg->planned.name.text), count = 0;
        if (!leg->is_first)
            book.legs[latest[first]].next = leg;
        latest[first] = i;
        const plan_parcel *rows = plan_parcels_of(previous, &leg->planned, &count);
        for (int k = 0; k < count; k++)
            *APPEND(leg->cargo, leg->cargo_count, leg->cargo_room) =
                (claim){rows[k].commodity, rows[k].demand, .planned = rows[k].weight, .wanted = rows[k].weight};
    }
    names_free(&firsts);
    free(latest);
    return book;
}

void logbook_close(logbook *book)
{
    for (int i = 0; i < book->count; i++)
        free(book->legs[i].cargo);
    free(book->legs);
}

char *leg_in_words(const dataset *data, plan_departure on)
{
    return text_format("trip of %s from %s to %s", time_label(data, on.period).text,
                       data->nodes[trip_tail(data, on)].name, data->nodes[trip_head(data, on)].name);
}

char *cargo_in_words(const dataset *data, int commodity_index, double weight)
{
    return text_format("%s %s of %s", figure_precise(weight).text, data->weight_unit,
                       data->commodities[commodity_index].name);
}
