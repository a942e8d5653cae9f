#include "base/zone.h"

#include <stdlib.h>
#include <time.h>
#include <unicode/ucal.h>
#include <unicode/ustring.h>

#include "base/text.h"

enum { MOST_LETTERS = 80, MILLISECONDS = 1000 };

typedef struct {
    UChar letters[MOST_LETTERS + 1];
} zone_id;

static zone_id id_of(const char *name)
{
    zone_id id = {0};
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(id.letters, MOST_LETTERS, NULL, name, -1, &status);
    return id;
}

bool zone_is_known(const char *name)
{
    zone_id canonical;
    UBool is_listed = false;
    UErrorCode status = U_ZERO_ERROR;
    ucal_getCanonicalTimeZoneID(id_of(name).letters, -1, canonical.letters, MOST_LETTERS, &is_listed, &status);
    return U_SUCCESS(status) && is_listed;
}

static int offset_of(const char *name, time_t at)
{
    UErrorCode status = U_ZERO_ERROR;
    UCalendar *calendar = ucal_open(id_of(name).letters, -1, "", UCAL_GREGORIAN, &status);
    ucal_setMillis(calendar, (double)at * MILLISECONDS, &status);
    int offset = ucal_get(calendar, UCAL_ZONE_OFFSET, &status) + ucal_get(calendar, UCAL_DST_OFFSET, &status);
    ucal_close(calendar);
    return U_SUCCESS(status) ? offset / MILLISECONDS : 0;
}

int64_t zone_clock(const char *name)
{
    time_t now = time(NULL);
    return now + offset_of(name, now);
}

char *zone_here(void)
{
    zone_id id = {0};
    char name[MOST_LETTERS + 1] = "";
    UErrorCode status = U_ZERO_ERROR;
    ucal_getDefaultTimeZone(id.letters, MOST_LETTERS, &status);
    u_strToUTF8(name, MOST_LETTERS, NULL, id.letters, -1, &status);
    time_t now = time(NULL);
    struct tm local = {0};
    localtime_r(&now, &local);
    if (zone_is_known(name) && offset_of(name, now) == local.tm_gmtoff)
        return text_copy(name);
    long minutes = labs(local.tm_gmtoff) / 60;
    return text_format("GMT%c%02ld:%02ld", local.tm_gmtoff < 0 ? '-' : '+', minutes / 60, minutes % 60);
}
