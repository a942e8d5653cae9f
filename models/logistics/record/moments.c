#include "logistics/record/moments.h"

#include <math.h>
#include <string.h>

#include "logistics/input/trips.h"

int due_at(const log_entry *leg)
{
    return isnan(leg->left) ? leg->planned.on.period : time_round_down(leg->left);
}

static double leaves_at(const dataset *data, const log_entry *leg, int point)
{
    const double *departs = data->links[leg->planned.on.link].departs;
    if (!isnan(leg->left))
        return leg->left;
    return point +
           (departs && point <= data->periods && !isnan(departs[point]) ? departs[point] / data->period_hours : 0);
}

static bool takes_on(const log_entry *onward, const log_entry *leg)
{
    for (int i = 0; i < leg->cargo_count; i++)
        for (int k = 0; k < onward->cargo_count; k++)
            if (leg->cargo[i].commodity == onward->cargo[k].commodity &&
                leg->cargo[i].demand == onward->cargo[k].demand)
                return true;
    return strcmp(onward->planned.name.text, leg->planned.name.text) == 0;
}

/* Whether a trip of the history leaves from the leg's end within that period, and not before the leg has `ended`. */
static bool makes_connection(const logbook *book, const log_entry *leg, double ended)
{
    const dataset *data = book->data;
    int point = time_round_down(ended), head = trip_head(data, leg->planned.on);
    for (const log_entry *onward = book->legs; point < data->frozen && onward < book->legs + book->count; onward++)
        if (due_at(onward) == point && !onward->cancelled && trip_tail(data, onward->planned.on) == head &&
            leaves_at(data, onward, point) > ended - SAME_MOMENT && takes_on(onward, leg))
            return true;
    return false;
}

log_entry leg_leaving_at(const logbook *book, const log_entry *leg, int point)
{
    const dataset *data = book->data;
    log_entry run = *leg;
    plan_departure on = leg->planned.on;
    on.arrives += on.arrives ? point - on.period : 0;
    on.period = point;
    run.began = leaves_at(data, leg, point);
    run.ended = fmin(run.began + trip_hours(data, on.link, on.vehicle) / data->period_hours, FARTHEST_POINT);
    int arrival = trip_arrival(data, on);
    bool is_stated = !isnan(leg->left) || !isnan(leg->arrived);
    if (!isnan(leg->arrived))
        run.ended = leg->arrived;
    else if (!is_stated && on.arrives)
        run.ended = arrival;
    if (isnan(leg->arrived) && leg->next && leg->next->left > run.began &&
        leg->next->left < (is_stated ? run.ended : arrival)) {
        run.ended = fmin(run.ended, leg->next->left);
        is_stated = true;
    }
    if (is_stated)
        arrival = makes_connection(book, leg, run.ended) ? time_round_down(run.ended) : time_round_up(run.ended);
    run.ran = trip_arriving(data, on, arrival > point ? arrival : point + 1);
    return run;
}
