#include "logistics/input/time_slips.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "logistics/input/tables/layout.h"
#include "logistics/input/times.h"

/* 99999, 1000000 and the largest int are ways to say "never". */
static bool is_far_point(const char *text)
{
    bool never = !text[strspn(text, "9")] || !text[1 + strspn(text + 1, "0")] || strcmp(text, "2147483647") == 0;
    double point;
    return !never && text_to_number(text, &point) && point > MOST_PERIODS;
}

time_text time_meant_by(const dataset *data, const char *text)
{
    enum { DAY = 24 * 3600, YEAR = 366 * DAY, DAYS_TO_1970 = 25569 }; /* as a spreadsheet counts them */
    bool may_be_seconds = strlen(text) == 10 || strlen(text) == 13;
    if (!is_far_point(text) || (may_be_seconds && !data->dated))
        return (time_text){""};
    double seconds = (strtod(text, NULL) - DAYS_TO_1970) * DAY;
    if (!data->dated || fabs(seconds - (double)data->start) > YEAR)
        return time_in_digits(text, data->dated ? &data->start : NULL);
    time_text date;
    struct tm parts;
    strftime(date.text, sizeof date.text, "%F", gmtime_r(&(time_t){(time_t)seconds}, &parts));
    return date;
}

static void tell_of_last_minute(const dataset *data, const xml_element *e, const xml_attribute *a, faults *log)
{
    time_text day = time_whole_day(a->value);
    double stated, meant;
    if (!*day.text || time_parse(data, a->value, true, &stated) || time_parse(data, day.text, true, &meant))
        return;
    int point = time_round_down(stated);
    if (point < time_round_down(meant) && point < data->periods)
        xml_caution(log, e, a->name, "is rounded down to %s; for the end of the day, as a table reads it, write %s",
                    time_stamp(data, point).text, day.text);
}

void time_slips_tell(const dataset *data, const xml_element *element, faults *log)
{
    int s = sheet_of_element(element->name);
    bool grows = strcmp(element->name, "closed") == 0 || strcmp(element->name, "hazard") == 0;
    for (int c = 0; s > SETTINGS && c < layout_of(s)->count; c++) {
        const csv_column *column = &layout_of(s)->columns[c];
        const xml_attribute *a = column->kind == CSV_TIME ? xml_find(element, column->name) : NULL;
        if (!a || !*a->value)
            continue;
        if (is_far_point(a->value))
            xml_caution(log, element, a->name, "is read as a point's number, long after the plan's end");
        else if (time_ends_day(a->name) && !grows)
            tell_of_last_minute(data, element, a, log);
    }
    for (const xml_element *child = element->children; child; child = child->next)
        time_slips_tell(data, child, log);
}
